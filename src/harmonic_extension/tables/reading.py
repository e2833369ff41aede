"""CSV, TSV and xlsx files as cells of text, exactly as typed."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import mode
from typing import Any

from harmonic_extension.tables.decoding import decode
from harmonic_extension.tables.numbers import parse_number

Rows = list[tuple[int, list[str]]]  # line numbers and cells
_DELIMITERS = ",;\t|"
_TITLE_LINES = 50


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    label: int
    delimiter: str  # "" for a workbook
    notes: list[str]

    def column(self, name: str) -> int:
        found = _matches(self.header, name)
        if not found:
            raise ValueError(f"There is no column {name!r}. The columns are: {_list(self.header)}.")
        if len(found) > 1:
            raise ValueError(
                f"The column name {name!r} is ambiguous: {len(found)} columns have it."
            )
        return found[0]

    def name(self, column: int) -> str:
        return tidy(self.header[column]) or f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        return [tidy(row[column]) for row in self.rows]

    def labels(self) -> list[str | None]:
        return [cell or None for cell in self.cells(self.label)]


def tidy(cell: str) -> str:
    """Without stray or invisible spaces, and with accents composed."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", cell))
    return " ".join(cell.split())


def lookalikes(values: Iterable[str]) -> list[list[str]]:
    """Groups of values that differ only in case, width, a closing stop, or a number's spelling."""
    groups: dict[str | float, list[str]] = {}
    for value in values:
        plain = unicodedata.normalize("NFKC", value).casefold().rstrip(".,;:!")
        number = parse_number(plain, ".")
        groups.setdefault(plain if number is None else number, []).append(value)
    return [group for group in groups.values() if len(group) > 1]


def read_table(
    path: Path,
    label_column: str,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
) -> Table:
    """The header is the first row that names `label_column`; that also settles the delimiter."""
    content = path.read_bytes()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            f"{path} is an old .xls or an encrypted workbook. Save it as .xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        (rows, notes), delimiter = _workbook_rows(content, path, label_column, sheet), ""
    else:
        text, notes = decode(content, str(path), encoding)
        rows, delimiter = _text_rows(text, label_column, delimiter)
    filled = [(line, cells) for line, cells in rows if any(map(tidy, cells))]
    if not filled:
        raise ValueError(f"{path} is empty.")
    start = _header_position(filled, label_column)
    if start is None:
        widest = max((cells for _, cells in filled[:_TITLE_LINES]), key=_filled_width)
        raise ValueError(f"There is no column {label_column!r}. The columns are: {_list(widest)}.")
    if start:
        notes.append(f"Skipped {start} line(s) above the header, which is line {filled[start][0]}.")
    if len(filled) < len(rows):
        notes.append(f"Skipped {len(rows) - len(filled)} blank line(s).")
    return _assemble(filled[start:], label_column, delimiter, notes)


def _assemble(rows: Rows, label_column: str, delimiter: str, notes: list[str]) -> Table:
    (_, header), *body = rows
    if not body:
        raise ValueError("The table has a header but no rows.")
    label = _matches(header, label_column)[0]
    for line, cells in body:
        if _filled_width(cells) > len(header):
            raise ValueError(
                f"Line {line} has {len(cells)} cells but the header has {len(header)}. "
                f"A cell that contains {delimiter!r} needs quotes."
            )
        # A blank label at the end may be left off; any other gap could be anywhere in the row.
        if len(cells) < _filled_width(header) - (label == _filled_width(header) - 1):
            raise ValueError(
                f"Line {line} has {len(cells)} cell(s) but the header has {len(header)}."
            )
        if list(map(tidy, cells)) == list(map(tidy, header)):
            raise ValueError(f"Line {line} repeats the header. Remove it.")
    width = max(_filled_width(cells) for _, cells in rows)
    padded = [(cells + [""] * width)[:width] for _, cells in body]
    table = Table(header[:width], padded, [line for line, _ in body], label, delimiter, notes)
    table.column(label_column)  # raises if two columns have the name
    return table


def _matches(header: list[str], name: str) -> list[int]:
    exact = [i for i, cell in enumerate(header) if tidy(cell) == tidy(name)]
    return exact or [i for i, c in enumerate(header) if tidy(c).casefold() == tidy(name).casefold()]


def _list(header: list[str]) -> str:
    return ", ".join(map(tidy, header[:30])) + (", ..." if len(header) > 30 else "")


def _filled_width(cells: list[str]) -> int:
    return next((i + 1 for i in reversed(range(len(cells))) if tidy(cells[i])), 0)


def _header_position(rows: Rows, label_column: str) -> int | None:
    """The first full row that names the label column; a short one that does is a title."""
    named = [i for i, (_, cells) in enumerate(rows[:_TITLE_LINES]) if _matches(cells, label_column)]
    if not named:
        return None
    counts = {i: sum(bool(tidy(cell)) for cell in rows[i][1]) for i in named}
    return next(
        i
        for i in named
        if counts[i] >= max(counts.values()) - 1 and (counts[i] > 1 or i == named[-1])
    )


def _text_rows(text: str, label_column: str, delimiter: str | None) -> tuple[Rows, str]:
    csv.field_size_limit(2**31 - 1)
    if delimiter is None and (hint := re.match(r'"?sep=(.)"?\s', text)):  # Excel's own hint
        delimiter = hint[1]

    def merit(candidate: str) -> tuple[bool, int]:
        reader = csv.reader(io.StringIO(text[:1_000_000], newline=""), delimiter=candidate)
        rows = [(0, cells) for cells, _ in zip(filter(None, reader), range(200), strict=False)]
        start = _header_position(rows, label_column)
        if start is not None:
            return len(rows[start][1]) > 1, len(rows[start][1])
        return False, mode([len(cells) for _, cells in rows] or [0])

    delimiter = delimiter or max(_DELIMITERS, key=merit)
    try:
        rows = _split(text, delimiter)
    except ValueError:
        if delimiter != "\t":
            raise
        return _split(text, delimiter, quoting=csv.QUOTE_NONE), delimiter  # many TSVs never quote
    if any(re.match(' +"', cell) for _, cells in rows for cell in cells):  # a, "b, c"
        rows = _split(text, delimiter, skipinitialspace=True)
    return rows, delimiter


def _split(text: str, delimiter: str, **dialect: Any) -> Rows:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True, **dialect)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"The quotes in the row on line {line} do not pair up ({error})."
        ) from None
    return rows


def _workbook_rows(
    content: bytes, path: Path, label_column: str, sheet: str | None
) -> tuple[Rows, list[str]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content))
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise ValueError(f"{path} is not a readable .xlsx workbook ({error}).") from None
    sheets = {
        page.title: [
            (line, list(map(_cell_text, cells, typed)))
            for line, (cells, typed) in enumerate(
                zip(page.rows, formulas[page.title].rows, strict=True), 1
            )
        ]
        for page in values.worksheets
    }
    if sheet is not None:
        if sheet not in sheets:
            raise ValueError(f"There is no sheet {sheet!r}. The sheets are: {_list(list(sheets))}.")
        return sheets[sheet], []
    named = [
        name for name, rows in sheets.items() if _header_position(rows, label_column) is not None
    ]
    if len(named) > 1:
        raise ValueError(f"The sheets {_list(named)} all have that column. Choose with --sheet.")
    name = (named or list(sheets))[0]
    return sheets[name], [f"Read the sheet {name!r}."] if len(sheets) > 1 else []


def _cell_text(cell: Any, typed: Any) -> str:
    """A formula gives its saved result, or its own text if the workbook holds none."""
    value = cell.value
    if value is None:
        return "" if cell.data_type == "str" or typed.value is None else str(typed.value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, int | float) and value == int(value) and abs(value) < 1e16:
        padded = re.fullmatch("0+", cell.number_format)  # codes such as 007
        return str(int(value)).zfill(len(cell.number_format) if padded else 0)
    return str(value)
