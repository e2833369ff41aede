"""What an earlier round of labelling left in the table, and what the user did with it."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.table import Table
from harmonic_toolkit.tables.writing import earlier_results, without_apostrophe

_LISTED_LINES = 10  # in a message


def skipped_rows(table: Table, unlabelled: Array) -> Array:
    """The positions of the rows that were suggested in any round, and still have no label."""
    suggested = np.zeros(len(table.rows), bool)
    for column in earlier_columns(table, "label_next"):
        suggested |= column.present
    return np.flatnonzero(suggested & unlabelled)


def changed_predictions(
    table: Table, unlabelled: Array, predicted: Array, confidence: Array, classes: list[str]
) -> tuple[list[str], list[str]]:
    """Compare this round's predictions with the last round's, which the user may have edited.

    The file does not say what the last round wrote. So an edit is certain only where the cell is
    no class, or where the confidence is the same as now and the class is not.

    Parameters
    ----------
    table : Table
        Of n rows.
    unlabelled : ndarray of shape (n,)
        A mask of the rows whose label is blank.
    predicted, confidence : ndarray of shape (n,)
        This round's results.
    classes : list of str
        The labels that were given.

    Returns
    -------
    notes, warnings : list of str
    """
    columns = earlier_columns(table, "predicted_label")
    if not columns:
        return [], []
    last = columns[-1]
    earlier = last.each(without_apostrophe, object)
    differs = unlabelled & (earlier != "") & (earlier != predicted)
    edited = differs & ~np.isin(earlier, np.array(classes, object))
    for column in earlier_columns(table, "confidence"):
        if column.name.removeprefix("confidence") == last.name.removeprefix("predicted_label"):
            edited |= differs & (column.likeliest == confidence)

    remedy = f"Only {table.columns[table.target].name!r} is learnt from: type corrections there."
    notes, warnings = [], []
    if edited.any():
        warnings.append(
            f"{last.name!r} seems to have been edited, on line(s) {_lines(table, edited)}. {remedy}"
        )
    if (others := differs & ~edited).any():
        notes.append(
            f"{others.sum()} prediction(s) differ from {last.name!r}, on line(s) "
            f"{_lines(table, others)}. If you edited it, that was not used. {remedy}"
        )
    return notes, warnings


def earlier_columns(table: Table, kind: str) -> list[Column]:
    """The result columns of one kind, from the first round to the last."""
    columns = (table.columns[position] for position in earlier_results(table))
    of_kind = [column for column in columns if column.name.startswith(kind)]
    return sorted(of_kind, key=lambda column: int(column.name.removeprefix(kind)[1:] or 1))


def _lines(table: Table, rows: Array) -> str:
    lines = [str(table.lines[row]) for row in np.flatnonzero(rows)[:_LISTED_LINES]]
    return ", ".join(lines if rows.sum() <= _LISTED_LINES else [*lines, "..."])
