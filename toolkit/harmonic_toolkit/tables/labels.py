"""Which cells of the label column are labels."""

from collections import Counter
from collections.abc import Sequence

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.entries import WEAK_MARKERS, is_error, is_missing, tidy
from harmonic_toolkit.tables.writing import without_apostrophe


def read_labels(column: Column, stated: Sequence[str] | None) -> tuple[Array, list[str]]:
    """Tell labels from the cells that stand for an unknown one.

    Parameters
    ----------
    column : Column
        The label column.
    stated : sequence of str, or None
        The texts that mean unknown besides a blank, or ["none"]. If None, they are guessed.

    Returns
    -------
    labels : ndarray of shape (n,)
        Each row's label, or None.
    notes : list of str
        One for each text that was taken as unknown.
    """
    counts = Counter(column.cells.tolist())
    if stated is None:
        markers = _guessed_markers(counts)
    elif list(stated) == ["none"]:
        markers = set()
    else:
        markers = {tidy(text) for text in stated} & set(counts)
    notes = [
        f"Took the label {marker!r} as unknown, in {counts[marker]} row(s). "
        "If it is a class, pass --unlabelled none."
        for marker in sorted(markers - {""})
    ]

    def label(cell: str) -> str | None:
        return without_apostrophe(cell) if cell and cell not in markers else None

    return column.each(label, object), notes


def _guessed_markers(counts: Counter[str]) -> set[str]:
    """The texts that seem to mean unknown, given how often each text occurs."""
    if "" in counts:  # blanks do that job, so "NA" may well be a class
        return {cell for cell in counts if is_error(cell)}
    # Something must stand for the unknown labels, or there would be nothing to predict.
    markers = {cell for cell in counts if is_missing(cell) and cell.casefold() not in WEAK_MARKERS}
    if markers:
        return markers
    commonest, _ = counts.most_common(1)[0]
    classes_are_signs = "+" in counts
    return {commonest} if is_missing(commonest) and not classes_are_signs else set()
