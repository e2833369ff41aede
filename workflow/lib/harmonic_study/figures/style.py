"""One look for all figures: a method has the same colour and marker everywhere."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harmonic_extension.core.files import PathLike, atomic
from harmonic_extension.methods import METHODS

GRID = "0.92"  # the light grey of grid lines
WIDTH = 8.4  # in inches, of a figure that spans the page
_PNG_DPI = 130
# Okabe and Ito's colour-blind-safe palette, with Tol's wine and indigo for its faint yellow.
_LOOKS = {
    "glm": ("#D55E00", "s"),
    "pim": ("#0072B2", "o"),
    "vcm": ("#009E73", "^"),
    "lgc": ("#E69F00", "D"),
    "fem": ("#882255", "P"),
    "voronoi": ("#882255", "P"),
    "default": ("#0072B2", "o"),
    "logistic": ("#999999", "s"),
    "wnll": ("#56B4E9", "v"),
    "poisson": ("#CC79A7", "P"),
    "poisson_mbo": ("#332288", "X"),
    "nearest": ("#777777", "."),
}
# For figures in which the line's style has nothing else to say, so that they read in grey too.
_DASHES = {"glm": "--", "pim": "-", "vcm": "-.", "lgc": ":"}
_DECISION_NAMES = {"argmax": "largest score", "mass": "mass rule"}
# What the figures show beside the library's methods, which carry their own titles.
_OTHER_NAMES = {
    "fem": "Finite elements",
    "voronoi": "Voronoi",
    "auto": "auto",
    "default": "Default (PIM)",
    "poisson_balanced": "Poisson, balanced",
    "label_spreading": "LabelSpreading",
    "logistic": "Logistic regression",
    "nearest_neighbour": "Nearest neighbour",
    "graphlearning": "GraphLearning Poisson",
}


def method_name(method: str) -> str:
    """The name that readers see: "PIM" for "pim"."""
    return METHODS[method].title if method in METHODS else _OTHER_NAMES[method]


def look(method: str) -> dict[str, Any]:
    """A method's label, colour and marker, as keyword arguments for `Axes.plot`."""
    color, marker = _LOOKS.get(method, ("black", "*"))
    return {"label": method_name(method), "color": color, "marker": marker}


def dashed_look(method: str) -> dict[str, Any]:
    """The `look` of a method, with a style of line of its own."""
    return look(method) | {"ls": _DASHES.get(method, (0, (5, 1, 1, 1, 1, 1)))}


def decision_look(method: str, decision: str) -> dict[str, Any]:
    """The `look` of a method: dashed and hollow under "argmax", solid and filled under "mass"."""
    line = {"ls": "--", "mfc": "white"} if decision == "argmax" else {"ls": "-"}
    return look(method) | line | {"label": f"{method_name(method)}, {_DECISION_NAMES[decision]}"}


def panels(
    rows: int, columns: int, size: tuple[float, float] = (4.2, 3.3), **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A new figure in the project's theme, and its panels row by row.

    Parameters
    ----------
    rows, columns : int
        The shape of the grid.
    size : (float, float)
        The width and height of one panel, in inches.
    **shared
        Passed to `Figure.subplots`, such as `sharey=True`.
    """
    # Font type 42 embeds TrueType, so that the text of a PDF can be searched.
    sns.set_theme("paper", "ticks", font="DejaVu Sans", font_scale=1.1, rc={"pdf.fonttype": 42})
    figure = Figure((size[0] * columns, size[1] * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    sns.despine(figure)
    return figure, axes


def page_panels(rows: int, columns: int, height: float, **shared: Any) -> tuple[Figure, list[Axes]]:
    """`panels` that together span the page. The figure's `height` is a share of its width."""
    return panels(rows, columns, (WIDTH / columns, WIDTH * height / rows), **shared)


def shared_legend(figure: Figure, columns: int = 4) -> None:
    """One legend below all panels, with each label once."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    place: Any = "outside lower center"  # missing from matplotlib's stubs
    if entries:
        figure.legend(entries.values(), entries, loc=place, ncols=columns, frameon=False)


def mark_not_run(axes: Axes) -> None:
    """Say in an empty panel that its data is missing."""
    axes.text(0.5, 0.5, "not run", ha="center", size=18, color="0.4", transform=axes.transAxes)
    axes.tick_params(left=False, bottom=False, labelleft=False, labelbottom=False)


def save(figure: Figure, paths: Iterable[PathLike]) -> None:
    """Write the figure to each path, in the format of its suffix."""
    for path in paths:
        # No date, so that equal results give equal files.
        undated = {"CreationDate": None} if Path(path).suffix == ".pdf" else {}
        with atomic(path) as scratch:
            figure.savefig(scratch, dpi=_PNG_DPI, metadata=undated)
