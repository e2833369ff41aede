"""Codes such as -9999, which instruments and archives write where a value is missing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.entries import tidy
from harmonic_toolkit.tables.numbers import parse_number
from harmonic_toolkit.tables.table import Table

# Runs of nines, the -999.25 of well logs, the ends of 16-bit integers, and numbers from 1e20 up.
_USUAL_CODE = re.compile(r"-?(99+(\.9+|\.25)?|3276[78]|65535|[\d.]+e\+([2-9]\d|\d{3}))")
_MOST_CODES = 5  # at each end of a column's values; matching all of them would be slow


def without_codes(
    table: Table, codes: Sequence[str], decimal: str | None
) -> tuple[Table, list[str]]:
    """The table with blanks in the place of the `codes`, and notes on where they stood.

    In the target column every such cell counts. In another column of numbers, a number counts only
    if it stands apart from the rest: 0 may mean "no reading", and yet be a true coordinate.
    """
    if not codes:
        return table, []
    texts = {tidy(code).casefold() for code in codes}
    numbers = [number for code in codes if (number := _number(code, decimal)) is not None]
    rows = [list(row) for row in table.rows]
    notes = []
    for position, column in enumerate(table.columns):
        if position != table.target and not column.is_numeric:
            continue
        values = _values(column, decimal)
        found = np.isin(values, numbers)
        if position != table.target:
            found = _stand_apart(values, found)
        if column.plain is None:
            found |= ~column.is_number & column.each(lambda cell: cell.casefold() in texts)
        for row in np.flatnonzero(found):
            rows[row][position] = ""
        if found.any():
            notes.append(f"Took {found.sum()} cell(s) of {column.name!r} as missing (--missing).")
    return replace(table, rows=rows), notes or ["No cell holds a code that --missing names."]


def suspected_codes(columns: Sequence[Column], decimal: str | None) -> Iterator[str]:
    """A warning for each usual code that stands apart from the other numbers of its column."""
    for column in columns:
        values = _values(column, decimal)
        distinct = np.unique(values[np.isfinite(values)])
        ends = np.append(distinct[:_MOST_CODES], distinct[-_MOST_CODES:])
        usual = [value for value in ends if _USUAL_CODE.fullmatch(f"{value:.15g}")]
        for code in np.unique(values[_stand_apart(values, np.isin(values, usual))]):
            rows = np.flatnonzero(values == code)
            yield (
                f"{column.name!r} holds {code:.15g} in {len(rows)} row(s), from line "
                f"{column.lines[rows[0]]}, apart from its other values. It was used as a number. "
                f"If it means no value, pass --missing={float(code)!r}".removesuffix(".0")
            )


def _stand_apart(values: Array, marked: Array) -> Array:
    """Those `marked` values that lie a whole range beyond the rest, or alone are negative."""
    rest = values[~marked & np.isfinite(values)]
    if len(rest) == 0:
        return np.zeros(len(values), bool)
    lowest, highest = float(rest.min()), float(rest.max())
    spread = highest - lowest
    floor = max(lowest - spread, 0) if lowest >= 0 else lowest - spread
    return marked & ((values < floor) | (values > highest + spread))


def _values(column: Column, decimal: str | None) -> Array:
    if decimal is None:
        return column.likeliest
    return column.under_comma if decimal == "," else column.under_point


def _number(code: str, decimal: str | None) -> float | None:
    """A code's value, under the stated decimal mark if that fits, and else under either."""
    readings = (parse_number(tidy(code), mark) for mark in (decimal or ".", ".", ","))
    return next((value for value in readings if value is not None), None)
