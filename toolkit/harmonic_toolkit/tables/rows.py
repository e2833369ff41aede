"""Rows that are no data: totals, and units under the header."""

import re

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.entries import WEAK_MARKERS, tidy
from harmonic_toolkit.tables.table import Table

_SUMMARY_WORD = re.compile(
    r"((grand|sub|overall|column)[ -]?)?(totals?|sums?|totale?|totaal|summe|gesamt|somme|suma|"
    r"итого|合計|合计|mean|average|avg|median|std|sd|min|max|count)( ?\(.*\))?[:.]?",
    re.IGNORECASE,
)
_LONGEST_SUMMARY_WORD = 39  # characters, with a remark in brackets
# How a measurement starts, as in "3 kg" or "<5". A unit such as "1/s" does not.
_AMOUNT = re.compile(r"(?!1/)[-+<>~]?\d|inf")

_LAST_ROWS = 6  # where a block of summaries may stand
_FIRST_ROWS = 2  # where units are expected
_MOST_CHECKED = 1000  # rows with a summary's word, since each check passes over the whole table
_FEWEST_ROWS_TO_SUM = 6  # in a shorter table, a row equals the others' sum too easily by chance
_SUM_TOLERANCE = 2e-3  # relative; the cells may have been rounded after they were summed
_MEAN_TOLERANCE = 0.03  # in standard deviations, for the same reason
_LARGEST_SQUARED = 1e150  # the variance of larger numbers would overflow
_LISTED_LINES = 10  # in a note


def data_rows(table: Table) -> tuple[Array, list[str]]:
    """Set aside the rows of totals and of units, which would be outliers among the points.

    Returns
    -------
    rows : ndarray of shape (n,)
        The positions of the other rows.
    notes : list of str
        One for each kind of row that was set aside.
    """
    numeric = [column for column in table.columns if column.is_numeric]
    target = table.columns[table.target]
    totals = _named_totals(table.columns, numeric) | _bare_totals(numeric, target)
    units = _units(table.columns, numeric) & ~totals

    notes = []
    for kind, found in ("a total or other summary", totals), ("units or headings", units):
        if found.any():
            lines = (str(table.lines[row]) for row in np.flatnonzero(found)[:_LISTED_LINES])
            notes.append(
                f"Line(s) {', '.join(lines)} hold {kind}: "
                "kept in the output, but left out of the fit."
            )
    rows = np.flatnonzero(~(totals | units))
    if len(rows) == 0:
        raise ValueError(" ".join(["No row of data is left.", *notes]))
    return rows, notes


def _named_totals(columns: list[Column], numeric: list[Column]) -> Array:
    """A mask of the rows with a word such as "Total", unless that is an ordinary category."""
    n = len(columns[0].typed)
    found = np.zeros(n, bool)
    for column in columns:
        if column.plain is not None:
            continue
        named = column.each(_is_summary_word)
        is_category = named.sum() > max(n / 3, 1)
        if is_category or not named.any():
            continue
        other_texts = column.present & ~named & ~column.is_number
        if not other_texts.any():
            found |= named
            continue
        # Among other texts "average" may be a grade, so the word needs more to bear it out.
        for row in np.flatnonzero(named)[:_MOST_CHECKED]:
            if _is_lone_total(column, row, named) or _is_summary(numeric, row, named, found):
                found[row] = True
    return found


def _is_summary_word(cell: str) -> bool:
    return len(cell) <= _LONGEST_SUMMARY_WORD and bool(_SUMMARY_WORD.fullmatch(cell))


def _is_lone_total(column: Column, row: int, named: Array) -> bool:
    """Whether the column's only such word is "total", at the top or the bottom."""
    at_an_end = row == 0 or row >= len(named) - _LAST_ROWS
    return named.sum() == 1 and at_an_end and "total" in column.cells[row].casefold()


def _is_summary(numeric: list[Column], row: int, named: Array, found: Array) -> bool:
    """Whether `row` sums up all the ordinary rows, or those since the last summary `found`."""
    earlier = np.flatnonzero(found[:row])
    start = earlier[-1] + 1 if len(earlier) else 0
    section = np.zeros(len(named), bool)
    section[start:row] = True
    filled = [column for column in numeric if column.is_number[row]]
    groups = ~named, ~named & section
    return any(_sums_up(filled, row, group, or_averages=True) for group in groups)


def _bare_totals(numeric: list[Column], target: Column) -> Array:
    """A mask of the first and the last row, if they hold sums with no word to say so."""
    n = len(target.typed)
    found = np.zeros(n, bool)
    if n < _FEWEST_ROWS_TO_SUM:
        return found
    for row in 0, n - 1:
        filled = [column for column in numeric if column.is_number[row]]
        has_label = target.present[row] and target not in filled
        if not has_label:
            found[row] = _sums_up(filled, row, np.arange(n) != row, or_averages=False)
    return found


def _sums_up(columns: list[Column], row: int, others: Array, or_averages: bool) -> bool:
    """Whether, in most columns, `row` holds the sum of the rows in the mask `others`."""
    agreeing = 0
    for column in columns:
        value = column.likeliest[row]
        rest = column.likeliest[others & column.is_number]
        if len(rest) < 2 or np.abs(rest).max() >= _LARGEST_SQUARED:
            continue
        # A centred column, or a flag with a single 1, sums to one of its own values by chance.
        stands_out = abs(value) > np.abs(rest).max()
        is_sum = stands_out and np.isclose(value, rest.sum(), rtol=_SUM_TOLERANCE, atol=0)
        is_mean = or_averages and abs(value - rest.mean()) < _MEAN_TOLERANCE * rest.std()
        if is_sum or is_mean:
            agreeing += 1
    return agreeing > len(columns) / 2


def _units(columns: list[Column], numeric: list[Column]) -> Array:
    """A mask of the rows with words and no number, in the columns where others have numbers."""
    n = len(columns[0].typed)
    n_words = np.zeros(n, int)
    for column in numeric:
        if column.plain is None:
            is_word = column.present & ~column.is_number & ~column.each(_AMOUNT.match)
            n_words[is_word] += 1
    has_number = np.any([column.is_number for column in numeric], axis=0)
    # Further down, a single word is more likely a slip, which the user should be told of.
    words_needed = np.where(np.arange(n) < _FIRST_ROWS, 1, 2)
    found = ~has_number & (n_words >= words_needed)
    found[0] |= _starts_with_dashes(columns, numeric)
    return found


def _starts_with_dashes(columns: list[Column], numeric: list[Column]) -> bool:
    """A dash is the unit of a pure number: in every numeric column, or in some and nothing else."""
    dashes = [tidy(column.typed[0]) in WEAK_MARKERS for column in numeric]
    is_otherwise_blank = not any(column.present[0] for column in columns)
    return any(dashes) and (all(dashes) or is_otherwise_blank)
