"""From a CSV, TSV or xlsx file to a table."""

from dataclasses import replace
from pathlib import Path

from harmonic_toolkit.tables.decoding import decode, is_bare_utf8
from harmonic_toolkit.tables.delimited import delimited_rows
from harmonic_toolkit.tables.entries import Rows, tidy
from harmonic_toolkit.tables.limits import require_within
from harmonic_toolkit.tables.streams import name_of, read_bytes
from harmonic_toolkit.tables.table import (
    TITLE_LINES,
    Table,
    header_position,
    listing,
    matches,
)

# A file's first bytes say what it is, whatever its name ends in.
_OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"
_ZIP_FILE = b"PK\x03\x04"  # which an xlsx workbook is


class NoColumnError(ValueError):
    """The file lacks the column that is to be filled."""


def read_table(
    path: Path,
    target: str,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a file's header and the rows below it.

    Parameters
    ----------
    path : Path
        A CSV, TSV or xlsx file, which gzip may have packed; or "-" for standard input.
    target : str
        The name of the column to be filled. The header is the first full row that has it.
    encoding, delimiter, sheet : str, optional
        Each is worked out from the file unless it is given.

    Returns
    -------
    Table
        Without title lines and blank rows, which its notes count.
    """
    content, name = read_bytes(path), name_of(path)
    if content.startswith(_OLD_OFFICE_FILE):
        raise ValueError(
            f"{name} is an old .xls or an encrypted workbook. Save it as .xlsx or CSV."
        )
    if content.startswith(_ZIP_FILE):
        from harmonic_toolkit.tables.workbook import workbook_rows  # slow to import

        rows, notes = workbook_rows(content, name, target, sheet)
        delimiter = ""
        needs_bom = True
    else:
        text, notes = decode(content, name, encoding)
        needs_bom = not is_bare_utf8(content, encoding)
        rows, delimiter = delimited_rows(text, target, delimiter)

    filled = [row for row in rows if any(map(tidy, row[1]))]
    if not filled:
        raise NoColumnError(f"{name} is empty.")
    start = _find_header(filled, target)
    if start:
        header_line, _ = filled[start]
        notes.append(f"Skipped {start} line(s) above the header, which is line {header_line}.")
    last_line, _ = filled[-1]
    n_rows = len(rows) if delimiter else last_line  # a workbook's empty rows were never listed
    if n_blank := n_rows - len(filled):
        notes.append(f"Skipped {n_blank} blank line(s).")
    table = _assemble(filled[start:], target, delimiter, notes)
    return replace(table, needs_bom=needs_bom)


def _find_header(rows: Rows, target: str) -> int:
    start = header_position(rows, target)
    if start is None:
        widest = max((cells for _, cells in rows[:TITLE_LINES]), key=_filled_width)
        raise NoColumnError(f"There is no column {target!r}. The columns are: {listing(widest)}.")
    return start


def _assemble(rows: Rows, target: str, delimiter: str, notes: list[str]) -> Table:
    """Check the rows against the first, which is the header, and give them all one width."""
    (_, header), *body = rows
    if not body:
        raise ValueError("The table has a header but no rows.")
    names = [tidy(name) for name in header[: _filled_width(header)]]
    position = matches(header, target)[0]
    overhanging = [_filled_width(cells) for _, cells in body if len(cells) > len(names)]
    width = max([len(names), *overhanging])
    require_within("cells", width * len(body))

    # A blank target at the end of a row may be left off. Any other gap could be anywhere in it.
    target_is_last = position == len(names) - 1
    fewest = len(names) - 1 if target_is_last else len(names)
    for line, cells in body:
        if delimiter and len(cells) != len(header):  # a workbook's cells know their column
            _check_length(line, cells, fewest, len(header), delimiter)
        if len(cells) != width:
            cells[:] = _fitted(cells, width)
        repeats_target = tidy(cells[position]) == names[position]
        if repeats_target and [tidy(cell) for cell in cells[: len(names)]] == names:
            raise ValueError(f"Line {line} repeats the header. Remove it.")

    table = Table(
        header=_fitted(header, width),
        rows=[cells for _, cells in body],
        lines=[line for line, _ in body],
        target=position,
        delimiter=delimiter,
        notes=notes,
    )
    table.position(target)  # raises if two columns have the name
    return table


def _check_length(line: int, cells: list[str], fewest: int, most: int, delimiter: str) -> None:
    if len(cells) > most and _filled_width(cells) > most:
        raise ValueError(
            f"Line {line} has {len(cells)} cells but the header has {most}. "
            f"A cell that contains {delimiter!r} needs quotes."
        )
    if len(cells) < fewest:
        raise ValueError(f"Line {line} has {len(cells)} cell(s) but the header has {most}.")


def _fitted(cells: list[str], width: int) -> list[str]:
    """Cut, or padded with blanks, to this width."""
    return (cells + [""] * width)[:width]


def _filled_width(cells: list[str]) -> int:
    """The number of cells, without the blank ones at the end."""
    width = len(cells)
    while width and not tidy(cells[width - 1]):
        width -= 1
    return width
