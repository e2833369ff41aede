"""Filling in the blank cells of a numeric column."""

import warnings
from argparse import Namespace
from collections.abc import Sequence

import numpy as np

from harmonic_extension.core.checks import check_choice
from harmonic_extension.core.types import Array
from harmonic_extension.methods import EXTENSION_METHODS
from harmonic_toolkit.commands.common import reported_warnings
from harmonic_toolkit.commands.filling import Filling, fill
from harmonic_toolkit.commands.sheet import Sheet, check_table_options
from harmonic_toolkit.heldout import TooFewValuesError, pooled_error
from harmonic_toolkit.tables.angles import looks_like_angles
from harmonic_toolkit.tables.codes import suspected_codes
from harmonic_toolkit.tables.features import usual_mark
from harmonic_toolkit.tables.groups import check_one_series, rows_by_group
from harmonic_toolkit.tables.table import listing
from harmonic_toolkit.tables.writing import number_cell


def check_options(arguments: Namespace) -> None:
    """Raise a ValueError for an option that is wrong whatever the files hold."""
    check_choice("--method", arguments.method, ["auto", *EXTENSION_METHODS])
    check_table_options(arguments)


def run(arguments: Namespace) -> None:
    """Read the table, extend its known values to the blank cells, and say how good they are."""
    if arguments.scale is None:
        arguments.scale = "auto" if arguments.method == "auto" else "none"
    sheet = Sheet(
        arguments,
        arguments.value_column,
        dates=True,
        globe=not arguments.flat,
        groups=arguments.group,
        missing=arguments.missing,
    )
    arguments.metric = arguments.metric or sheet.features.metric
    column = sheet.target
    values = column.numbers(arguments.decimal, usual_mark(sheet.data))
    if not column.present.any():
        raise ValueError(f"The column {column.name!r} has no values to extend.")

    with reported_warnings() as doubts:
        doubts += _doubts(sheet, values[column.present], arguments.decimal)
        sheet.progress("Extending the values")
        if sheet.keys:
            values, fillings = _fill_groups(sheet, values, arguments)
        else:
            check_one_series(sheet.features)
            fillings = [fill(sheet.features, values, column.lines, arguments)]
            values = fillings[0].values
        sheet.progress("Estimating the error")
        quality = _quality(fillings)
        filled = ~column.present & ~np.isnan(values)
        flag = _write(sheet, values, filled, arguments)

        means = " or ".join(dict.fromkeys(filling.means for filling in fillings))
        summary = f"Filled {filled.sum()} of {len(filled)} cells of {column.name!r}"
        if sheet.keys:
            summary += f" in {len(fillings)} group(s)"
        if means:
            summary += f" with {means}"
        summary += f", and marked them in {flag!r}. Wrote {sheet.output_name}."
        scalings = dict.fromkeys(filling.note for filling in fillings)
        sheet.say(*filter(None, [*sheet.notes, *scalings, summary, quality]))


def _doubts(sheet: Sheet, known_values: Array, decimal: str | None) -> list[str]:
    """Warnings about numbers that may not mean what they say."""
    column = sheet.target
    numeric = [other for other in sheet.features.used if other.is_numeric]
    doubts = list(suspected_codes([column, *numeric], decimal))
    if looks_like_angles(column, known_values):
        doubts.append(
            f"{column.name!r} looks like an angle, but was filled as a plain number: halfway from "
            "359 degrees to 1 lies 180. Fill its sine and its cosine, and take the angle of those."
        )
    return doubts


def _fill_groups(sheet: Sheet, values: Array, arguments: Namespace) -> tuple[Array, list[Filling]]:
    """The values with each group's blanks filled from that group alone, and how that was done."""
    values = values.copy()
    lines = np.array(sheet.target.lines)
    fillings = []
    empty = []
    for name, rows in rows_by_group(sheet.keys).items():
        blank = np.isnan(values[rows])
        if blank.all():
            empty.append(name)
        elif blank.any():
            features = sheet.features.only(rows)
            try:
                check_one_series(features)
                fillings.append(fill(features, values[rows], lines[rows].tolist(), arguments))
            except ValueError as error:
                raise ValueError(f"In the group {name}: {error}") from None
            values[rows] = fillings[-1].values
    if empty:
        warnings.warn(
            f"{len(empty)} group(s) have no known value, and stay blank: {listing(empty)}.",
            stacklevel=2,
        )
    return values, fillings


def _quality(fillings: Sequence[Filling]) -> str:
    """The error on hidden known values, in words."""
    try:
        result = pooled_error([f.extension.held_out_error for f in fillings if f.extension])
    except TooFewValuesError as error:
        return f"The error cannot be estimated. {error}"
    words = (
        f"RMS error on {result.hidden} known value(s) that were hidden in turn: "
        f"{result.error:.3g}. Taking the nearest value gives {result.baseline:.3g}."
    )
    if result.caveat:
        words += f"\nThat says little of the filled cells. {result.caveat}"
    return words


def _write(sheet: Sheet, values: Array, filled: Array, arguments: Namespace) -> str:
    """Write the table with `values` in the rows `filled`. Returns the new column's name."""
    mark = arguments.decimal or usual_mark(sheet.data)
    if sheet.target.marks == [","]:
        mark = ","
    cells = list(sheet.table.columns[sheet.table.target].typed)
    for row, value in zip(sheet.rows[filled], values[filled], strict=True):
        cells[row] = number_cell(value).replace(".", mark or ".")
    flags = sheet.spread("yes" if is_filled else "no" for is_filled in filled)
    (flag,) = sheet.write({"extended": flags}, cells)
    return flag
