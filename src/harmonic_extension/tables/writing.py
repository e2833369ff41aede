"""Writing a table back with its predictions."""

import csv
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from harmonic_extension.core.files import atomic
from harmonic_extension.tables.numbers import parse_number
from harmonic_extension.tables.reading import Table

ADDED_COLUMNS = ("predicted_label", "confidence")


def write_predictions(
    path: Path, table: Table, labels: Sequence[str], confidence: Sequence[float]
) -> list[str]:
    """Write UTF-8, with tabs for a .tsv and commas otherwise. Returns the new columns' names."""
    suffixes = (f"_{number}" if number > 1 else "" for number in count(1))
    options = ([name + suffix for name in ADDED_COLUMNS] for suffix in suffixes)
    added = next(names for names in options if not set(names) & set(table.header))
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t" if path.suffix.lower() == ".tsv" else ",")
        writer.writerow(map(as_inert, [*table.header, *added]))
        for row, label, share in zip(table.rows, labels, confidence, strict=True):
            writer.writerow(map(as_inert, [*row, label, f"{share:.4f}"]))
    return added


def as_inert(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    text = " ".join(cell.split())
    if not text.startswith(("=", "+", "-", "@")) or not text.strip("+-"):
        return cell
    is_number = any(parse_number(text, mark) is not None for mark in ".,")
    return cell if is_number else "'" + cell
