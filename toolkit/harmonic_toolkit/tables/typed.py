"""Finding what a user has typed into an output, so that the next run does not write over it.

The file does not say what a command wrote to it. So it is compared with the input, and with the
results that stand in it. Where that leaves a doubt, a cell counts as typed.
"""

import re
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import numpy as np

from harmonic_extension.core.files import atomic
from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.entries import is_missing
from harmonic_toolkit.tables.rounds import earlier_columns
from harmonic_toolkit.tables.streams import split_name
from harmonic_toolkit.tables.table import Table
from harmonic_toolkit.tables.writing import earlier_results, without_apostrophe

Meaning = float | str

_ALL_DIGITS = re.compile(r"[1-9](?:[.,]?\d){16}")  # `number_cell` writes 17, and nobody types them


def typed_lines(old: Table, table: Table, filled: Sequence[str], old_is_newer: bool) -> list[int]:
    """The lines of an earlier output whose label or value a new output would lose.

    Parameters
    ----------
    old : Table
        The earlier output. Its rows may have been sorted, or come from another input.
    table : Table
        This run's input, of n rows.
    filled : sequence of n str, or empty
        The target column as this run writes it, if that is not as the input has it.
    old_is_newer : bool
        Whether `old` was saved after the input. If not, a cell that both hold and that differs
        was corrected in the input.
    """
    target, given = old.columns[old.target], table.columns[table.target]
    new = Column(given.name, filled, table.lines) if filled else given
    if list(target.typed) == list(new.typed):
        return []

    old_keys, keys = _keys(old, table)
    written = defaultdict(set)
    for key, *cells in zip(keys, _meanings(new), _meanings(given), strict=True):
        written[key].update(cells)  # the input still holds a code that this run fills
    open_keys = {key for key, present in zip(keys, given.present, strict=True) if not present}

    as_given, as_computed = _explained(old)
    lines = []
    for row, (key, cell) in enumerate(zip(old_keys, _meanings(target), strict=True)):
        is_kept = cell in written.get(key, ())
        if cell == "" or is_kept or as_computed[row]:
            continue
        if not as_given[row] or key in open_keys or (key in written and old_is_newer):
            lines.append(old.lines[row])
    return lines


def keep_copy(path: Path) -> Path:
    """Copy a file to a free name beside it, such as out.kept.csv, and return that."""
    stem, ending = split_name(path)
    marks = ("kept" if number == 1 else f"kept-{number}" for number in count(1))
    names = (path.with_name(f"{stem}.{mark}{ending}") for mark in marks)
    copy = next(name for name in names if not name.exists())
    with atomic(copy) as scratch:
        shutil.copy2(path, scratch)
    return copy


def _explained(old: Table) -> tuple[Array, Array]:
    """Masks of the target's cells that the results beside them show as given, and as computed."""
    target = old.columns[old.target]
    given, computed = np.zeros((2, len(old.rows)), bool)
    last = {
        kind: columns[-1]
        for kind in ("predicted_label", "confidence", "label_next", "extended")
        if (columns := earlier_columns(old, kind))
    }
    if "predicted_label" in last and "confidence" in last:
        is_repeated = target.cells == last["predicted_label"].cells
        given = (is_repeated & (last["confidence"].likeliest == 1)) | target.each(is_missing)
        if "label_next" in last:
            given &= ~last["label_next"].present
    if "extended" in last:
        was_filled = last["extended"].cells == "yes"
        computed = was_filled & target.each(_ALL_DIGITS.search)
        if "predicted_label" not in last:
            given = ~was_filled
    return given, computed


def _keys(old: Table, table: Table) -> tuple[list[tuple[Meaning, ...]], ...]:
    """For each row of either table, its cells in the other columns that both have."""
    skipped = {table.target, *earlier_results(table)}
    by_name = {without_apostrophe(column.name): column for column in old.columns}
    old_columns, columns = [], []
    for position, column in enumerate(table.columns):
        if position not in skipped and column.name in by_name:
            old_columns.append(by_name[column.name])
            columns.append(column)
    if not columns:  # no row of the one is a row of the other
        return [("old",)] * len(old.rows), [("new",)] * len(table.rows)
    return tuple(list(zip(*map(_meanings, side), strict=True)) for side in (old_columns, columns))


def _meanings(column: Column) -> Iterator[Meaning]:
    """Numbers count by their value, since a spreadsheet saves 007 as 7."""
    texts = "" if column.plain is not None else column.each(without_apostrophe, object)
    values = column.likeliest
    return iter(np.where(np.isfinite(values), values.astype(object), texts))
