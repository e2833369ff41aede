"""One column's cells, read as numbers where they are numbers."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.entries import QUOTED_LENGTH, is_missing, tidy
from harmonic_toolkit.tables.numbers import is_number, parse_number, split_unit

_PLAIN_CHARACTERS = re.compile(r"[0-9.eE+-]*")


class Column:
    """The n cells of a column. Each reading of them is worked out when first asked for.

    Two shortcuts keep large tables quick: a column of `plain` numbers is converted in one call,
    and in any other column each `distinct` cell is read once.

    Parameters
    ----------
    name : str
        The column's name, for messages.
    typed : sequence of n str
        The cells exactly as the file has them.
    lines : sequence of n int
        The line of the file on which each cell stands.
    """

    def __init__(self, name: str, typed: Sequence[str], lines: Sequence[int]) -> None:
        self.name = name
        self.typed = typed
        self.lines = lines

    @cached_property
    def plain(self) -> Array | None:
        """The values, if every cell is blank (NaN) or a finite number as a program writes it."""
        if not _PLAIN_CHARACTERS.fullmatch("".join(self.typed)):
            return None
        try:
            values = np.array([cell or "nan" for cell in self.typed], float)
        except ValueError:  # the right characters in another order, as in 2024-05-01
            return None
        return None if np.isinf(values).any() else values

    @cached_property
    def _factorised(self) -> tuple[Array, list[str]]:
        """Each row's position among the distinct cells, and those cells."""
        positions, distinct = pd.factorize(np.array(self.typed, object))
        return positions, [tidy(cell) for cell in distinct]

    @property
    def distinct(self) -> list[str]:
        """The differently typed cells, tidied, in order of appearance."""
        return self._factorised[1]

    def each(self, read: Callable[[str], object], dtype: type = bool) -> Array:
        """`read(cell)` for the tidied cell of each row, as an array of shape (n,)."""
        positions, distinct = self._factorised
        return np.array([read(cell) for cell in distinct], dtype)[positions]

    @cached_property
    def cells(self) -> Array:
        """The tidied cells."""
        return self.each(str, object)

    @cached_property
    def present(self) -> Array:
        """A mask of the cells that are neither blank nor a marker such as NA."""
        if self.plain is not None:
            return ~np.isnan(self.plain)
        return ~self.each(is_missing)

    @cached_property
    def units(self) -> list[str]:
        """The units of a column of measurements, such as "37.6 mm". Any other column has none."""
        if self.plain is not None:
            return []
        units = set()
        for cell in self.distinct:
            _, unit = split_unit(cell)
            if unit:
                units.add(unit)
            elif not is_missing(cell) and not is_number(cell):
                return []
        return sorted(units)

    @cached_property
    def _has_one_unit(self) -> bool:
        """Whether most cells name one unit. A lone "3 kg" among bare numbers may well differ."""
        if len(self.units) != 1:
            return False
        has_unit = self.each(lambda cell: split_unit(cell)[1] != "")
        return has_unit.sum() > self.present.sum() / 2

    @cached_property
    def under_point(self) -> Array:
        """The values if the decimal mark is a point; NaN where a cell is then no number."""
        if self.plain is not None:
            return self.plain
        return self._under(".")

    @cached_property
    def under_comma(self) -> Array:
        """The values if the decimal mark is a comma; NaN where a cell is then no number."""
        return self._under(",")

    @cached_property
    def is_number(self) -> Array:
        """A mask of the cells that are numbers under either decimal mark."""
        if self.plain is not None:
            return self.present
        return np.isfinite(self.under_point) | np.isfinite(self.under_comma)

    @property
    def is_numeric(self) -> bool:
        """Whether most of the cells that are present are numbers."""
        return self.is_number.sum() > self.present.sum() / 2

    @cached_property
    def marks(self) -> list[str]:
        """The decimal marks under which every cell that is present is a number."""
        if self.plain is not None:
            # The points may all group thousands, as in 1.234. The first that cannot settles it.
            dotted = (cell for cell in self.typed if "." in cell)
            may_group = all(parse_number(cell, ",") is not None for cell in dotted)
            return [".", ","] if may_group else ["."]
        readings = {".": self.under_point, ",": self.under_comma}
        return [
            mark for mark, values in readings.items() if np.isfinite(values[self.present]).all()
        ]

    @property
    def likeliest(self) -> Array:
        """The values under the mark that makes more cells numbers. Good enough for a guess."""
        if self.plain is not None:
            return self.plain
        comma_reads_more = np.isfinite(self.under_comma).sum() > np.isfinite(self.under_point).sum()
        return self.under_comma if comma_reads_more else self.under_point

    def numbers(self, stated: str | None, usual: str | None) -> Array:
        """The values to compute with.

        Parameters
        ----------
        stated : ".", "," or None
            The decimal mark that the user gave, which overrules all else.
        usual : ".", "," or None
            The one that the rest of the table implies, for a column that fits both.

        Returns
        -------
        ndarray of shape (n,)
            NaN where a cell is missing.

        Raises
        ------
        ValueError
            If a cell is no number, or if its value depends on a mark that nothing settles.
        """
        if stated or self.marks:
            mark = stated or (self.marks[0] if len(self.marks) == 1 else usual)
            if mark is None:
                self._require_one_reading()
            values = self.under_comma if mark == "," else self.under_point
        else:  # no mark fits every cell, so blame those that the likelier one leaves unread
            values = self.likeliest
        unread = self.present & ~np.isfinite(values)
        if unread.any():
            raise self.fault(unread, "is not a finite number like the others.")
        return values

    def only(self, rows: Array) -> "Column":
        """The column of the cells at these positions."""
        return Column(self.name, [self.typed[i] for i in rows], [self.lines[i] for i in rows])

    def fault(self, where: Array, complaint: str) -> ValueError:
        """An error that quotes the first cell of the mask `where`, with its line."""
        row = int(where.argmax())
        cell = self.cells[row][:QUOTED_LENGTH]
        return ValueError(f"Line {self.lines[row]}, column {self.name!r}: {cell!r} {complaint}")

    def _under(self, mark: str) -> Array:
        if self._has_one_unit:
            return self.each(lambda cell: parse_number(split_unit(cell)[0], mark), float)
        return self.each(lambda cell: parse_number(cell, mark), float)

    def _require_one_reading(self) -> None:
        differ = self.present & (self.under_point != self.under_comma)
        if differ.any():
            raise self.fault(differ, "is ambiguous. Set --decimal to . or ,")
