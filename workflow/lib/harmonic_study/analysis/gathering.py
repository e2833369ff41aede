"""Gathering the jobs' trials into tables. Many small jobs do this, so it loads no pandas."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from harmonic_extension.core.files import PathLike, write_text

Row = dict[str, Any]

_TRIALS = ["dataset", "method", "labels_per_class", "trial", "error"]
_COLUMNS = {
    "sensitivity_trials": [*_TRIALS, "variant"],
    "controls_knn": [*_TRIALS, "decision"],
    "frontier": [*_TRIALS, "features", "class_sizes"],
    "compare": [*_TRIALS, "graph", "macro_f1", "seconds"],
    "eigenvalues": ["dataset", "labels_per_class", "trial", "negative", "value"],
    "suite": [
        *("dataset", "half", "labelling", "trial", "method", "accuracy", "balanced_accuracy"),
        *("calibration_error", "near_90", "right_near_90", "macro_f1", "worst_recall", "synthetic"),
        "confidence",
    ],
    **{
        name: [*_TRIALS, "reading", "decision"]
        for name in ("controls", "controls_poisson", "unequal")
    },
}


def columns_of(table: str) -> list[str]:
    return [*_TRIALS, "value"] if table.startswith("sweep_") else _COLUMNS.get(table, _TRIALS)


def gather(files: Sequence[PathLike], sources: Iterable[Mapping[str, Any]]) -> Iterator[Row]:
    """The trials of each source, in the order of their cases and numbers.

    A source has the positions of its "files"; the values that select its rows "where" they are;
    the "cases" (none for all) and the number of "trials" to take; and "columns" to add.
    """
    tables = [read_rows(path) for path in files]
    for source in sources:
        cases = [str(case) for case in source["cases"]]
        rows = [
            row | {"labelling": row["labels_per_class"]} | source["columns"]
            for position in source["files"]
            for row in tables[position]
            if all(row[column] == str(value) for column, value in source["where"].items())
            and (not cases or row["labels_per_class"] in cases)
            and int(row["trial"]) < source["trials"]
        ]
        if cases and len(rows) != len(cases) * source["trials"]:
            raise ValueError(f"Some trials of {source['columns']} are missing.")
        yield from sorted(rows, key=lambda row: (_rank(row["labelling"], cases), int(row["trial"])))


def _rank(case: str, cases: list[str]) -> float:
    return float(case) if case.replace(".", "").isdigit() else cases.index(case)


def read_rows(path: PathLike) -> list[Row]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path: PathLike, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Write these columns of the rows. What a row lacks is blank."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(path, text.getvalue())
