"""Filling in the blank cells of a numeric column."""

import warnings
from argparse import Namespace

import numpy as np

from harmonic_extension.core.checks import check_choice
from harmonic_extension.core.types import Array
from harmonic_extension.extension import HarmonicInterpolator, NotConnectedError
from harmonic_extension.methods import EXTENSION_METHODS
from harmonic_toolkit.commands.common import reported_warnings
from harmonic_toolkit.commands.scaling import Setup, choose_setup
from harmonic_toolkit.commands.sheet import NEIGHBORS, Sheet, check_table_options
from harmonic_toolkit.heldout import TooFewValuesError
from harmonic_toolkit.ignored import ignored_options
from harmonic_toolkit.tables.features import usual_mark
from harmonic_toolkit.tables.writing import number_cell
from harmonic_toolkit.units import SwampedDistanceWarning, swamping_column


def check_options(arguments: Namespace) -> None:
    """Raise a ValueError for an option that is wrong whatever the files hold."""
    check_choice("--method", arguments.method, ["auto", *EXTENSION_METHODS])
    check_table_options(arguments)


def run(arguments: Namespace) -> None:
    """Read the table, extend its known values to the blank cells, and say how good they are."""
    if arguments.scale is None:
        arguments.scale = "auto" if arguments.method == "auto" else "none"
    sheet = Sheet(arguments, arguments.value_column, dates=True)
    arguments.metric = arguments.metric or sheet.features.metric
    column = sheet.target
    known = np.flatnonzero(column.present)
    values = column.numbers(arguments.decimal, usual_mark(sheet.data))[known]
    if len(known) == 0:
        raise ValueError(f"The column {column.name!r} has no values to extend.")

    with reported_warnings() as doubts:
        sheet.progress("Extending the values")
        setup = _setup(sheet, known, values, arguments)
        u = _extend(sheet, setup, known, values, arguments)
        if arguments.method == "auto" and arguments.graph == "knn":
            doubts += ignored_options(["graph"], "auto", "knn")
        if u.graph == "voronoi" and arguments.n_neighbors:  # a table has no new points to weigh
            doubts.append("The option n_neighbors has no effect with graph='voronoi'.")
        if arguments.metric == "euclidean" and not setup.tested:
            doubts += _swamping(sheet, setup)
        sheet.progress("Estimating the error")
        quality = _quality(u)
        flag = _write(sheet, u.values, arguments)

        weights = f"{u.graph} weights"
        if u.dimension:
            weights += f" in {u.dimension} dimension(s)"
        elif setup.n_neighbors != NEIGHBORS:
            weights += f" to {setup.n_neighbors} neighbours"
        summary = (
            f"Filled {np.sum(~column.present)} of {len(column.present)} cells of {column.name!r} "
            f"with {u.method} on {weights}, and marked them in {flag!r}. "
            f"Wrote {sheet.output_name}."
        )
        sheet.say(*filter(None, [*sheet.notes, setup.note, summary, quality]))


def _setup(sheet: Sheet, known: Array, values: Array, arguments: Namespace) -> Setup:
    n_neighbors = NEIGHBORS if arguments.n_neighbors is None else arguments.n_neighbors
    given = Setup(sheet.features.X, arguments.graph or "knn", n_neighbors)
    if arguments.scale != "auto":
        return given
    graph_is_open = (
        arguments.method == "auto"
        and given.graph == "knn"
        and arguments.n_neighbors is None
        and arguments.dimension is None
    )
    return choose_setup(sheet.features, known, values, given, arguments.metric, graph_is_open)


def _extend(
    sheet: Sheet, setup: Setup, known: Array, values: Array, arguments: Namespace
) -> HarmonicInterpolator:
    warnings.simplefilter("ignore", SwampedDistanceWarning)  # `_swamping` names the column
    try:
        return HarmonicInterpolator(
            setup.X,
            known,
            values,
            arguments.method,
            graph=setup.graph,
            n_neighbors=setup.n_neighbors,
            metric=arguments.metric,
            dimension=arguments.dimension,
        )
    except NotConnectedError as error:
        raise ValueError(
            f"{len(error.rows)} row(s), from line {sheet.target.lines[error.rows[0]]}, are not "
            "connected to any known value. Give each separate group of rows a value."
        ) from None


def _swamping(sheet: Sheet, setup: Setup) -> list[str]:
    """A warning, if one column of the table swamps the distances."""
    widest = swamping_column(setup.X)
    return [
        f"The column {part.name!r} is so much wider than the others that it swamps the "
        "distances. If their units differ, pass --scale standard."
        for part in sheet.features.parts
        if part.columns.start == widest
    ]


def _quality(u: HarmonicInterpolator) -> str:
    """The error on hidden known values, in words."""
    try:
        result = u.held_out_error()
    except TooFewValuesError as error:
        return f"The error cannot be estimated. {error}"
    words = (
        f"RMS error on {result.hidden} known value(s) that were hidden in turn: "
        f"{result.error:.3g}. Taking the nearest value gives {result.baseline:.3g}."
    )
    if result.caveat:
        words += f"\nThat says little of the filled cells. {result.caveat}"
    return words


def _write(sheet: Sheet, values: Array, arguments: Namespace) -> str:
    """Write the table with its blanks filled. Returns the name of the column that marks them."""
    column = sheet.target
    mark = arguments.decimal or usual_mark(sheet.data)
    if column.marks == [","]:
        mark = ","
    cells = list(sheet.table.columns[sheet.table.target].typed)
    blank = ~column.present
    for row, value in zip(sheet.rows[blank], values[blank], strict=True):
        cells[row] = number_cell(value).replace(".", mark or ".")
    flags = sheet.spread("yes" if filled else "no" for filled in blank)
    (flag,) = sheet.write({"extended": flags}, cells)
    return flag
