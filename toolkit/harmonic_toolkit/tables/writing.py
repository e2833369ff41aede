"""Writing a table back with what was worked out."""

import csv
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from harmonic_toolkit.tables.numbers import is_number
from harmonic_toolkit.tables.streams import split_name, text_output
from harmonic_toolkit.tables.table import Table

_RESULT_NAME = re.compile(
    r"(?P<kind>predicted_label|confidence|label_next|extended)(?P<suffix>(_\d+)?)"
)
_FORMULA_STARTS = ("=", "+", "-", "@")
# Endings that promise a format which is not written. Any other ending gets CSV.
_OTHER_FORMATS = re.compile(
    r"""\.(
      xls[xmb]? | ods | numbers | docx? | pdf | html? | xml | ya?ml | (geo|nd)?json | jsonl
    | parquet | pq | feather | arrow | orc | avro | h5 | hdf5? | nc | np[yz] | mat | pkl | pickle
    | rds | rda(ta)? | sav | dta | sas7bdat | sqlite3? | (duck)?db | dbf | gpkg | shp | km[lz]
    | zip | bz2 | xz | zst | lz4 | lzma | 7z | rar | tar | tgz | png | jpe?g | tiff?
    )""",
    re.VERBOSE,
)
_ROUND_DIGITS = 10


def output_delimiter(path: Path) -> str:
    """The delimiter that an output's name promises. A ValueError if that is another format."""
    ending = split_name(path)[1].lower().removesuffix(".gz")
    if _OTHER_FORMATS.fullmatch(ending):
        raise ValueError(
            f"--output is written as text, and not as {ending}: give it the ending .csv or .tsv, "
            "to which .gz may be added."
        )
    return "\t" if ending in (".tsv", ".tab") else ","


def number_cell(value: float) -> str:
    """A number as text that reads back exactly: short if it is round, and else with 17 digits.

    Examples
    --------
    >>> number_cell(2.5), number_cell(1 / 3)
    ('2.5', '0.33333333333333331')
    """
    short = f"{value:.{_ROUND_DIGITS}g}"
    return short if float(short) == value else f"{value:#.17g}"


def write_result(
    path: Path, table: Table, added: Mapping[str, Sequence[str]], target: Sequence[str] = ()
) -> list[str]:
    """Write a table and its new columns as UTF-8, all at once or not at all.

    Parameters
    ----------
    path : Path
        Its name decides between commas and tabs, and asks for gzip. "-" is standard output.
    table : Table
        Its cells are written as they were typed.
    added : mapping of str to a sequence of str
        The new columns by name, each with a cell for every row.
    target : sequence of str, optional
        Cells to replace those of the table's target column.

    Returns
    -------
    list of str
        The new columns' names, which end in _2, _3 and so on if the table had them already.
    """
    names = _unused_names(added, table.header)
    columns: list[Iterable[str]] = [
        column.typed if column.plain is not None else map(as_inert, column.typed)
        for column in table.columns
    ]
    if target:
        columns[table.target] = map(as_inert, target)
    columns += [map(as_inert, cells) for cells in added.values()]
    delimiter = output_delimiter(path)
    encoding = "utf-8-sig" if table.needs_bom else "utf-8"
    with text_output(path, encoding) as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(map(as_inert, [*table.header, *names]))
        writer.writerows(zip(*columns, strict=True))
    return names


def _unused_names(wanted: Collection[str], header: list[str]) -> list[str]:
    """All get the same suffix, so that the columns of one run can be told."""
    names = list(wanted)
    run = 1
    while set(names) & set(header):
        run += 1
        names = [f"{name}_{run}" for name in wanted]
    return names


def earlier_results(table: Table) -> list[int]:
    """The positions of the columns that an earlier run added."""
    positions = []
    for position, name in enumerate(table.header):
        match = _RESULT_NAME.fullmatch(name)
        if not match or position == table.target:
            continue
        # With no prediction beside it, "confidence" is a column of the user's own.
        if match["kind"] != "confidence" or f"predicted_label{match['suffix']}" in table.header:
            positions.append(position)
    return positions


def as_inert(cell: str) -> str:
    """The cell, with an apostrophe in front if a spreadsheet would run it as a formula."""
    text = " ".join(cell.split())
    if not text.startswith(_FORMULA_STARTS):
        return cell
    is_signs_alone = not text.strip("+-")
    return cell if is_signs_alone or is_number(text) else "'" + cell


def without_apostrophe(cell: str) -> str:
    """Undo `as_inert`, for a tidy cell of our own output."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell
