"""The rows of a CSV or TSV text, whichever delimiter and quoting it has."""

import csv
import gc
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from statistics import mode
from typing import NamedTuple

from harmonic_toolkit.tables.entries import Rows
from harmonic_toolkit.tables.limits import LIMITS, require_within
from harmonic_toolkit.tables.table import header_position

_DELIMITERS = ",;\t|"  # a tie goes to the earlier one
_SAMPLE_ROWS = 200  # on which each is tried
_EXCELS_HINT = re.compile(r'"?sep=([^"\r\n])"?\s')  # a first line such as sep=;
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")  # with its ending, if it has one


class _Fit(NamedTuple):
    """How well a delimiter splits a text. The greater is the better."""

    splits_header: bool
    n_columns: int


def delimited_rows(text: str, target: str, delimiter: str | None) -> tuple[Rows, str]:
    """Split a text into cells.

    Parameters
    ----------
    text : str
        The whole file.
    target : str
        The name of a column, by which the header is recognised.
    delimiter : str or None
        If None, it is the one that splits the header into the most columns.

    Returns
    -------
    rows : Rows
        Every row, blank ones and titles included.
    delimiter : str
        The one that was used.
    """
    csv.field_size_limit(LIMITS["characters in a cell"])
    require_within("lines", max(text.count("\n"), text.count("\r")))
    if delimiter is None and (hint := _EXCELS_HINT.match(text)):
        delimiter = hint[1]
    if not delimiter:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text, target, candidate))
    require_within("columns", _fit(text, target, delimiter).n_columns)
    require_within("cells", text.count(delimiter))

    try:
        rows = _split(text, delimiter)
    except ValueError:
        if delimiter != "\t":
            raise
        return _split(text, delimiter, quoted=False), delimiter  # many TSV files never quote
    if ' "' in text and _has_space_before_quotes(rows):
        rows = _split(text, delimiter, skip_spaces=True)
    return rows, delimiter


def _fit(text: str, target: str, delimiter: str) -> _Fit:
    sample = io.StringIO(text[: csv.field_size_limit()], newline="")  # no cell can be too long
    filled = filter(None, csv.reader(sample, delimiter=delimiter))
    rows = list(enumerate(islice(filled, _SAMPLE_ROWS)))
    widths = [len(cells) for _, cells in rows]
    start = header_position(rows, target)
    if start is None:
        return _Fit(splits_header=False, n_columns=mode(widths or [0]))
    return _Fit(splits_header=widths[start] > 1, n_columns=widths[start])


def _has_space_before_quotes(rows: Rows) -> bool:
    """As in `a, "b, c"`, where the space keeps the quotes from counting."""
    return any(re.match(' +"', cell) for _, cells in rows for cell in cells)


def _split(text: str, delimiter: str, quoted: bool = True, skip_spaces: bool = False) -> Rows:
    reader = csv.reader(
        (match[0] for match in _LINE.finditer(text)),  # StringIO would take 4 bytes a character
        delimiter=delimiter,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        skipinitialspace=skip_spaces,
        strict=True,
    )
    rows: Rows = []
    line = 1  # on which the next row starts; a quoted cell may span several
    with _no_garbage_collection():
        try:
            for cells in reader:
                require_within("columns", len(cells))
                rows.append((line, cells))
                line = reader.line_num + 1
        except MemoryError:
            rows.clear()  # CPython can loop for ever if it cannot allocate while it unwinds
            raise
        except csv.Error as error:
            raise ValueError(_complaint(error, line)) from None
    return rows


def _complaint(error: csv.Error, line: int) -> str:
    if "field limit" in str(error):
        return (
            f"A cell on line {line} has more than the limit of {csv.field_size_limit():,} "
            "characters, or its quotes do not pair up."
        )
    return f"The quotes in the row on line {line} do not pair up ({error})."


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """The collector would pass over the growing list of rows again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
