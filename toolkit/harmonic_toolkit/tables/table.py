"""A table as cells of text, exactly as typed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.entries import QUOTED_LENGTH, Formula, Rows, tidy

TITLE_LINES = 50  # that are searched for the header
MOST_LISTED = 30  # names in one message


@dataclass(frozen=True)
class Table:
    """A header and the n rows below it, all of one width.

    Attributes
    ----------
    header : list of str
    rows : list of n lists of str
    lines : list of n int
        The line of the file on which each row starts, for messages.
    target : int
        The position of the column whose blanks are to be filled.
    delimiter : str
        That of the file, or "" for a workbook.
    notes : list of str
        What was assumed or skipped in reading it.
    needs_bom : bool
        Whether the file seems to come from Excel or Windows, which read UTF-8 as such only after
        a byte-order mark.
    """

    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    target: int
    delimiter: str
    notes: list[str]
    needs_bom: bool = False

    @cached_property
    def columns(self) -> list[Column]:
        """The same cells by column. One with no name is called "column 1", and so on."""
        names = (tidy(name) or f"column {number}" for number, name in enumerate(self.header, 1))
        cells = zip(*self.rows, strict=True)
        return [Column(name, typed, self.lines) for name, typed in zip(names, cells, strict=True)]

    def position(self, name: str) -> int:
        """That of the one column with this name. None, or several, are a ValueError."""
        found = matches(self.header, name)
        if not found:
            raise ValueError(
                f"There is no column {name!r}. The columns are: {listing(self.header)}."
            )
        if len(found) > 1:
            raise ValueError(
                f"The column name {name!r} is ambiguous: {len(found)} columns have it."
            )
        return found[0]

    def only(self, rows: Array) -> Self:
        """The table of the rows at these ascending positions."""
        if len(rows) == len(self.rows):
            return self  # with all that its columns have worked out
        return replace(self, rows=[self.rows[i] for i in rows], lines=[self.lines[i] for i in rows])

    def require_values(self, positions: list[int]) -> None:
        """Refuse these columns if they have formulas that no spreadsheet has computed."""
        if self.delimiter:  # only a workbook has formulas
            return
        columns = (self.columns[i] for i in positions)
        names = [column.name for column in columns if _has_formulas(column)]
        if names:
            raise ValueError(
                f"The formulas in {listing(names)} have no saved values. Open the workbook in a "
                "spreadsheet and save it again, or --ignore those columns."
            )


def _has_formulas(column: Column) -> bool:
    return any(isinstance(cell, Formula) for cell in column.typed)


def matches(header: list[str], name: str) -> list[int]:
    """The positions of the cells that spell `name`; failing that, in any letter case."""
    name = tidy(name)
    cells = [tidy(cell) for cell in header]
    exact = [i for i, cell in enumerate(cells) if cell == name]
    return exact or [i for i, cell in enumerate(cells) if cell.casefold() == name.casefold()]


def listing(names: list[str]) -> str:
    """The first few names, shortened to fit in a message."""
    shown = [tidy(name)[:QUOTED_LENGTH] for name in names[:MOST_LISTED]]
    if len(names) > MOST_LISTED:
        shown.append("...")
    return ", ".join(shown)


def header_position(rows: Rows, target: str) -> int | None:
    """The first full row that names the target column. A short one that does is a title."""
    n_filled = {
        position: len([cell for cell in cells if tidy(cell)])
        for position, (_, cells) in enumerate(rows[:TITLE_LINES])
        if matches(cells, target)
    }
    if not n_filled:
        return None
    # A header may lack one name, as R and pandas write it above the rows' names.
    enough = max(max(n_filled.values()) - 1, 2)
    full = [position for position, count in n_filled.items() if count >= enough]
    return full[0] if full else max(n_filled)
