"""A user's table on its way through a command."""

import codecs
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from harmonic_extension.core.checks import check_count
from harmonic_toolkit.commands.common import check_output
from harmonic_toolkit.tables.codes import without_codes
from harmonic_toolkit.tables.entries import tidy
from harmonic_toolkit.tables.features import Choices, table_features
from harmonic_toolkit.tables.reading import NoColumnError, read_table
from harmonic_toolkit.tables.rows import data_rows
from harmonic_toolkit.tables.streams import STANDARD
from harmonic_toolkit.tables.typed import keep_copy, typed_lines
from harmonic_toolkit.tables.writing import output_delimiter, write_result

NEIGHBORS = 10  # the library's default
_LARGE_FILE = 5 * 10**6  # bytes, from which a command takes long enough to say what it is doing
_STANDARD_INPUT = Path("/dev/stdin")  # which leads to the file, if one is redirected


def check_table_options(arguments: Namespace) -> None:
    """Raise a ValueError for a bad option among those that `label` and `extend` share."""
    output_delimiter(arguments.output)
    _delimiter(arguments.delimiter)
    if arguments.n_neighbors is not None:
        check_count("--n-neighbors", arguments.n_neighbors)
    try:
        codecs.lookup(arguments.encoding or "utf-8")
    except LookupError:
        raise ValueError(f"There is no encoding called {arguments.encoding!r}.") from None


class Sheet:
    """The input file of `label` or `extend`, read and turned into points.

    Parameters
    ----------
    arguments : Namespace
        The command's options.
    target : str
        The name of the column whose blanks are to be filled.
    dates, globe, groups, pieces, encoder, prompt
        As in `Choices`.
    missing : sequence of str
        Codes that count as blanks.

    Attributes
    ----------
    table : Table
        Every row of the file, as it will be written back.
    rows : ndarray of shape (n,)
        The positions in `table` of the rows that are data, unlike totals and units.
    data : Table
        Those n rows, with blanks for the `missing` codes.
    target : Column
        The column of `data` that is to be filled.
    keys : list of Column
        Those that `groups` names.
    features : Features
        The other columns of `data`, as n points.
    notes : list of str
        What was decided along the way, for the user to read.
    output_name : str
        Where the result goes, for messages.
    """

    def __init__(
        self,
        arguments: Namespace,
        target: str,
        *,
        dates: bool = False,
        globe: bool = False,
        groups: Sequence[str] = (),
        missing: Sequence[str] = (),
        pieces: bool = False,
        encoder: str | None = None,
        prompt: str | None = None,
    ) -> None:
        self._output = arguments.output
        source = _STANDARD_INPUT if arguments.data == STANDARD else arguments.data
        if self._output != STANDARD:
            check_output(self._output, source)
        self.output_name = "standard output" if self._output == STANDARD else str(self._output)
        delimiter = _delimiter(arguments.delimiter)
        self._input_file = None if arguments.data == STANDARD else arguments.data.stat()

        self.progress(f"Reading {arguments.data}")
        self.table = read_table(
            arguments.data, target, arguments.encoding, delimiter, arguments.sheet
        )

        self.progress(f"Preparing the columns of {len(self.table.rows):,} rows")
        blanked, code_notes = without_codes(self.table, missing, arguments.decimal)
        self.rows, row_notes = data_rows(blanked)
        self.data = blanked.only(self.rows)
        self.target = self.data.columns[self.data.target]
        groups = self._column_names(groups)
        self.keys = [self.data.columns[self.data.position(name)] for name in groups]
        choices = Choices(
            text_columns=arguments.text_column,
            ignore=self._column_names(arguments.ignore),
            keep=self._column_names(arguments.keep),
            scale=arguments.scale,
            decimal=arguments.decimal,
            dates=dates,
            date_order=arguments.date_order if dates else None,
            globe=globe,
            groups=groups,
            pieces=pieces,
            encoder=encoder,
            prompt=prompt,
        )
        self.features = table_features(self.data, choices)
        self.notes = [*self.table.notes, *code_notes, *row_notes, *self.features.notes]

    def progress(self, step: str) -> None:
        """Say what is being done, if the file is large enough to keep the user waiting."""
        if self._input_file and self._input_file.st_size > _LARGE_FILE:
            print(f"{step} ...", file=sys.stderr, flush=True)

    def say(self, *lines: str) -> None:
        """Print notes, on standard error if the table takes up standard output."""
        print(*lines, sep="\n", file=sys.stderr if self._output == STANDARD else sys.stdout)

    def write(self, added: Mapping[str, Sequence[str]], filled: Sequence[str] = ()) -> list[str]:
        """As `write_result`, but an earlier output that was typed into is first copied."""
        self.progress(f"Writing {self.output_name}")
        if self._output != STANDARD and (reason := self._reason_to_keep(filled)):
            copy = keep_copy(self._output)
            advice = "Copy what you typed into the input, and run this again."
            if not filled:
                advice = f"To learn from what you typed, run this with {copy} as the input."
            warnings.warn(
                f"{self._output} {reason}, so it was kept as {copy}. {advice}", stacklevel=2
            )
        return write_result(self._output, self.table, added, filled)

    def _reason_to_keep(self, filled: Sequence[str]) -> str | None:
        """Why the file that is about to be replaced may hold a user's work, if it may."""
        self._output.parent.mkdir(parents=True, exist_ok=True)  # as in new/../out.csv
        try:
            old = read_table(self._output, self.target.name)
        except (FileNotFoundError, NoColumnError):
            return None
        except (OSError, ValueError):
            return "was there already, and could not be checked for typed cells"
        source = self._input_file
        is_newer = source is not None and self._output.stat().st_mtime_ns > source.st_mtime_ns
        if lines := typed_lines(old, self.table, filled, is_newer):
            return (
                f"had {len(lines)} cell(s) in {self.target.name!r} that the input lacks, "
                f"from line {lines[0]}"
            )
        return None

    def spread(self, cells: Iterable[str]) -> list[str]:
        """From a cell for each row of `data` to one for each row of `table`, blank elsewhere."""
        result = [""] * len(self.table.rows)
        for row, cell in zip(self.rows.tolist(), cells, strict=True):
            result[row] = cell
        return result

    def _column_names(self, values: Sequence[str]) -> list[str]:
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
