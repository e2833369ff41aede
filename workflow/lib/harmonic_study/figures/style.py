"""One look for all figures: a method has the same colour and marker everywhere."""

from collections.abc import Iterable, Mapping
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
_SEABORN_FONT_SIZE = 9.6  # in points, of its theme "paper"
_FONT_SIZE = 1.1 * _SEABORN_FONT_SIZE
_LEAST_HEIGHT = 0.8  # of a narrowed figure, as a share of its own: its text needs room still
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
    "glm_mass": ("#8C3B00", "X"),
}
# For a user's methods, and new ones of the library.
_SPARE_LOOKS = [
    ("black", "*"),
    ("#882255", "<"),
    ("#117733", ">"),
    ("#555555", "h"),
    ("#332288", "d"),
]
# For figures in which the line's style has nothing else to say, so that they read in grey too.
_DASHES = {"glm": "--", "pim": "-", "vcm": "-.", "lgc": ":", "glm_mass": (0, (7, 2))}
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


class Theme:
    """What a config chooses for the figure of a job.

    Attributes
    ----------
    width : float or None
        In inches. None leaves each figure its own.
    font_size : float
        Of titles and axis labels, in points.
    titles : dict
        The names that readers see for a user's methods.
    """

    def __init__(self) -> None:
        self.choose(width=None, font_size=None, methods={})

    def choose(
        self, width: float | None, font_size: float | None, methods: Mapping[str, str]
    ) -> None:
        self.width = width
        self.font_size = font_size or _FONT_SIZE
        self.titles = dict(methods)

    def scaled(self, size: float) -> float:
        """A size that was chosen to go with the usual font, for the chosen one."""
        return size * self.font_size / _FONT_SIZE


THEME = Theme()


def method_name(method: str) -> str:
    """The name that readers see: "PIM" for "pim"."""
    if method in THEME.titles:
        return THEME.titles[method].replace("$", r"\$")  # a pair of those would be a formula
    return METHODS[method].title if method in METHODS else _OTHER_NAMES.get(method, method)


def look(method: str) -> dict[str, Any]:
    """A method's label, colour and marker, as keyword arguments for `Axes.plot`."""
    further = [name for name in [*THEME.titles, *METHODS] if name not in _LOOKS]
    turn = further.index(method) if method in further else 0
    color, marker = _LOOKS.get(method, _SPARE_LOOKS[turn % len(_SPARE_LOOKS)])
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
    scale = THEME.font_size / _SEABORN_FONT_SIZE
    sns.set_theme("paper", "ticks", font="DejaVu Sans", font_scale=scale, rc={"pdf.fonttype": 42})
    width, height = size[0] * columns, size[1] * rows
    if THEME.width:
        height *= max(THEME.width / width, THEME.scaled(_LEAST_HEIGHT))
    figure = Figure((THEME.width or width, height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    sns.despine(figure)
    return figure, axes


def page_panels(rows: int, columns: int, height: float, **shared: Any) -> tuple[Figure, list[Axes]]:
    """`panels` that together span the page. The figure's `height` is a share of its width."""
    return panels(rows, columns, (WIDTH / columns, WIDTH * height / rows), **shared)


def shared_legend(figure: Figure, columns: int = 4) -> None:
    """One legend below all panels, with each label once, in as many `columns` as fit."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    place: Any = "outside lower center"  # missing from matplotlib's stubs
    for count in range(columns, 0, -1) if entries else ():
        legend = figure.legend(entries.values(), entries, loc=place, ncols=count, frameon=False)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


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
