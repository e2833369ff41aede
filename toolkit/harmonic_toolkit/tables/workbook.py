"""The rows of an xlsx workbook, read as a stream so that empty space costs nothing."""

import datetime
import re
import warnings
import zipfile
from io import BytesIO

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL, ReadOnlyCell
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from harmonic_toolkit.tables.entries import Formula, Rows
from harmonic_toolkit.tables.limits import LimitError, require_within
from harmonic_toolkit.tables.table import TITLE_LINES, header_position, listing

_LARGEST_WHOLE = 1e16  # beyond it, a float no longer holds every digit


def workbook_rows(
    content: bytes, name: str, target: str, sheet: str | None
) -> tuple[Rows, list[str]]:
    """Read one sheet's cells as text.

    Parameters
    ----------
    content : bytes
        The workbook.
    name : str
        Its name, for messages.
    target : str
        The name of a column.
    sheet : str or None
        If None, it is the sheet that has that column.

    Returns
    -------
    rows : Rows
        Those that hold anything.
    notes : list of str
        Which sheet was read, if there was a choice.
    """
    tops = _read_sheets(content, name, most_rows=TITLE_LINES)
    if sheet is not None and sheet not in tops:
        raise ValueError(f"There is no sheet {sheet!r}. The sheets are: {listing(list(tops))}.")
    if not tops:
        raise ValueError(f"{name} has no sheet of cells.")
    notes = []
    if sheet is None:
        sheet = _sheet_with_column(tops, target)
        if len(tops) > 1:
            notes.append(f"Read the sheet {sheet!r}.")
    return _read_sheets(content, name, only=sheet)[sheet], notes


def _sheet_with_column(tops: dict[str, Rows], target: str) -> str:
    """Or the first sheet if none has it, whose columns an error will then list."""
    found = [name for name, rows in tops.items() if header_position(rows, target) is not None]
    if len(found) > 1:
        raise ValueError(f"The sheets {listing(found)} all have that column. Choose with --sheet.")
    return found[0] if found else next(iter(tops))


def _read_sheets(
    content: bytes, name: str, only: str | None = None, most_rows: int | None = None
) -> dict[str, Rows]:
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            require_within("unpacked bytes", sum(part.file_size for part in archive.infolist()))
        # openpyxl gives either a formula or its saved result, so the file is read twice.
        with warnings.catch_warnings(action="ignore"):  # they are about styles, which are not read
            values = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(BytesIO(content), read_only=True)
            return {
                sheet.title: _filled_rows(sheet, formulas[sheet.title], most_rows)
                for sheet in values.worksheets
                if only in (None, sheet.title)
            }
    except (LimitError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise ValueError(f"{name} is not a readable .xlsx workbook ({error}).") from None


def _filled_rows(
    values: ReadOnlyWorksheet, formulas: ReadOnlyWorksheet, most_rows: int | None
) -> Rows:
    # A sheet's stated size counts cells that are merely formatted.
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows: Rows = []
    n_cells = 0
    for line, (saved, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        require_within("lines", line)
        texts = _texts_by_position(saved, typed)
        if not texts:
            continue
        width = max(texts) + 1
        n_cells += width
        require_within("cells", n_cells)
        require_within("columns", width)
        require_within("characters in a cell", max(map(len, texts.values())))
        rows.append((line, [texts.get(position, "") for position in range(width)]))
        if len(rows) == most_rows:
            break
    return rows


def _texts_by_position(
    saved_row: tuple[ReadOnlyCell, ...], typed_row: tuple[ReadOnlyCell, ...]
) -> dict[int, str]:
    """The cells of one row that hold anything."""
    texts = {}
    for position, (saved, typed) in enumerate(zip(saved_row, typed_row, strict=True)):
        if saved is EMPTY_CELL:
            continue
        text = _unsaved_text(saved, typed) if saved.value is None else _saved_text(saved)
        if text:
            texts[position] = text
    return texts


def _saved_text(cell: ReadOnlyCell) -> str:
    """A value as a CSV file would have it."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, int | float) and abs(value) < _LARGEST_WHOLE and value == int(value):
        digits = str(int(value))
        is_padded = re.fullmatch("0+", cell.number_format)  # codes such as 007
        return digits.zfill(len(cell.number_format)) if is_padded else digits
    return str(value)


def _unsaved_text(saved: ReadOnlyCell, typed: ReadOnlyCell) -> str:
    """A cell without a value is blank, or holds a formula that was never computed."""
    gave_empty_text = saved.data_type == "str"
    if gave_empty_text or typed.value is None:
        return ""
    if isinstance(typed.value, str):
        return Formula(typed.value)
    # An array formula is an object with a text, and a data table is one without.
    return Formula(getattr(typed.value, "text", None) or "=TABLE()")
