"""A user's table on its way through a command."""

import sys
from argparse import Namespace
from collections.abc import Iterable

from harmonic_toolkit.commands.common import check_output
from harmonic_toolkit.tables.entries import tidy
from harmonic_toolkit.tables.features import Choices, table_features
from harmonic_toolkit.tables.reading import read_table
from harmonic_toolkit.tables.rows import data_rows

_LARGE_FILE = 5 * 10**6  # bytes, from which a command takes long enough to say what it is doing


class Sheet:
    """The input file of `label` or `extend`, read and turned into points.

    Parameters
    ----------
    arguments : Namespace
        The command's options.
    target : str
        The name of the column whose blanks are to be filled.
    dates, pieces, encoder
        As in `Choices`.

    Attributes
    ----------
    table : Table
        Every row of the file, as it will be written back.
    rows : ndarray of shape (n,)
        The positions in `table` of the rows that are data, unlike totals and units.
    data : Table
        Those n rows.
    target : Column
        The column of `data` that is to be filled.
    features : Features
        The other columns of `data`, as n points.
    notes : list of str
        What was decided along the way, for the user to read.
    """

    def __init__(
        self,
        arguments: Namespace,
        target: str,
        *,
        dates: bool = False,
        pieces: bool = False,
        encoder: str | None = None,
    ) -> None:
        check_output(arguments.output, arguments.data)
        if arguments.output.suffix.lower() in (".xlsx", ".xls"):
            raise ValueError("--output is written as text: give it the ending .csv or .tsv.")
        delimiter = _delimiter(arguments.delimiter)
        self._is_large = arguments.data.stat().st_size > _LARGE_FILE

        self.progress(f"Reading {arguments.data}")
        self.table = read_table(
            arguments.data, target, arguments.encoding, delimiter, arguments.sheet
        )

        self.progress(f"Preparing the columns of {len(self.table.rows):,} rows")
        self.rows, row_notes = data_rows(self.table)
        self.data = self.table.only(self.rows)
        self.target = self.data.columns[self.data.target]
        choices = Choices(
            text_columns=arguments.text_column,
            ignore=self._column_names(arguments.ignore),
            keep=self._column_names(arguments.keep),
            scale=arguments.scale,
            decimal=arguments.decimal,
            dates=dates,
            date_order=arguments.date_order if dates else None,
            pieces=pieces,
            encoder=encoder,
        )
        self.features = table_features(self.data, choices)
        self.notes = [*self.table.notes, *row_notes, *self.features.notes]

    def progress(self, step: str) -> None:
        """Say what is being done, if the file is large enough to keep the user waiting."""
        if self._is_large:
            print(f"{step} ...", file=sys.stderr, flush=True)

    def spread(self, cells: Iterable[str]) -> list[str]:
        """From a cell for each row of `data` to one for each row of `table`, blank elsewhere."""
        result = [""] * len(self.table.rows)
        for row, cell in zip(self.rows.tolist(), cells, strict=True):
            result[row] = cell
        return result

    def _column_names(self, values: list[str]) -> list[str]:
        """An option's value is one column's name, or else several with commas between."""
        header = {tidy(name).casefold() for name in self.table.header}
        names = []
        for value in values:
            names += [value] if tidy(value).casefold() in header else value.split(",")
        return names


def _delimiter(typed: str | None) -> str | None:
    """The character that --delimiter names."""
    if typed in ("tab", "\\t"):
        return "\t"
    if typed is not None and (len(typed) != 1 or typed in '"\r\n'):
        raise ValueError(f"--delimiter must be one character or 'tab', not {typed!r}.")
    return typed
