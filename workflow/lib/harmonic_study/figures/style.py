"""One look for all figures: a method has the same colour and marker everywhere."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from harmonic_study.figures.contents import method_title

GRID = "0.92"  # the light grey of grid lines
WIDTH = 8.4  # in inches, of a figure that spans the page
_FONT_SIZE = 10.6  # in points
_LEAST_HEIGHT = 0.8  # of a narrowed figure, as a share of its own: its text needs room still
_LEAST_WIDTH = 2.8  # in inches, of a panel under the usual font
_MARGIN = 1.0  # in inches, that an axis or a legend's symbol takes beside a text
_LETTER_WIDTH = 0.62 / 72  # in inches for each point of the font's size, a little above the mean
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
    "plain_logistic": ("#555555", "^"),
    "wnll": ("#56B4E9", "v"),
    "poisson": ("#CC79A7", "P"),
    "poisson_mbo": ("#332288", "X"),
    "nearest": ("#777777", "."),
    "glm_mass": ("#8C3B00", "p"),
    "auto": ("#999933", "d"),
}
# For other methods. The two lengths share no factor, so that the pairs do not repeat.
_SPARE_COLOURS = ["black", "#882255", "#117733", "#EE3377", "#6644CC", "#008899", "#665500"]
_SPARE_MARKERS = "*<>hx+1234|_"
# For figures in which the line's style has nothing else to say, so that they read in grey too.
_DASHES = {"glm": "--", "pim": "-", "vcm": "-.", "lgc": ":"}
_DECISION_NAMES = {"argmax": "largest score", "mass": "mass rule"}
_STYLE: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": "medium",
    "lines.linewidth": 1.2,
    "lines.markersize": 4.8,
    "lines.markeredgewidth": 0.7,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # TrueType, so that the text of a PDF can be searched
}


@dataclass
class Theme:
    """What a config chooses for a figure."""

    width: float | None = None  # in inches; None leaves each figure its own
    font_size: float = _FONT_SIZE  # of titles and axis labels, in points
    methods: Mapping[str, str] = field(default_factory=dict)  # the titles of the user's
    others: list[str] = field(default_factory=list)  # methods with a spare look, in their turns

    def choose(
        self, width: float | None, font_size: float | None, methods: Mapping[str, str]
    ) -> None:
        self.width, self.font_size, self.methods = width, font_size or _FONT_SIZE, methods
        self.others = list(methods)

    def scaled(self, size: float) -> float:
        """A size that was chosen to go with the usual font, for the chosen one."""
        return size * self.font_size / _FONT_SIZE


THEME = Theme()


def plain(text: str, inches: float = WIDTH) -> str:
    """A user's text as Matplotlib must be given it to show it whole, in a part `inches` wide."""
    room = min(inches, THEME.width or inches) - THEME.scaled(_MARGIN)
    text = textwrap.fill(text, max(int(room / (_LETTER_WIDTH * THEME.font_size)), 8))
    text = text.replace("$", r"\$")  # a pair of those would be a formula
    # A legend leaves out a label that starts with an underscore.
    return "\N{ZERO WIDTH SPACE}" + text if text.startswith("_") else text


def method_name(method: str) -> str:
    """The name that readers see: "PIM" for "pim"."""
    return plain(method_title(method, THEME.methods))


def look(method: str) -> dict[str, Any]:
    """A method's label, colour and marker, as keyword arguments for `Axes.plot`."""
    if method in _LOOKS and method not in THEME.methods:
        color, marker = _LOOKS[method]
    else:
        if method not in THEME.others:
            THEME.others.append(method)
        turn = THEME.others.index(method)
        color = _SPARE_COLOURS[turn % len(_SPARE_COLOURS)]
        marker = _SPARE_MARKERS[turn % len(_SPARE_MARKERS)]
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
    mpl.rcParams.update(_STYLE | {"font.size": THEME.font_size})
    for key in "xtick.labelsize", "ytick.labelsize", "legend.fontsize", "legend.title_fontsize":
        mpl.rcParams[key] = THEME.scaled(9.8)
    width, height = size[0] * columns, size[1] * rows
    if THEME.width:
        height *= max(THEME.width / width, THEME.scaled(_LEAST_HEIGHT))
    figure = Figure((THEME.width or width, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def titled_panels(
    titles: list[str], most_columns: int, height: float, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A panel under each title, `height` inches high, with as many in a row as fit."""
    fitting = int(THEME.width / THEME.scaled(_LEAST_WIDTH)) if THEME.width else most_columns
    columns = max(min(len(titles), most_columns, fitting), 1)
    size = WIDTH / max(columns, 1.5), height
    figure, axes = panels(ceil(len(titles) / columns), columns, size, **shared)
    for panel, title in zip(axes, titles, strict=False):
        panel.set_title(title)
        panel.grid(axis="y", color=GRID)
    for unused in axes[len(titles) :]:
        unused.remove()
    return figure, axes[: len(titles)]


def log_axis(panel: Axes, steps: tuple[float, ...] = (1, 2, 3, 5)) -> None:
    """A logarithmic y axis, with plain numbers such as 0.5, 1, 2 in place of powers of ten."""
    panel.set_yscale("log")
    panel.yaxis.set_major_locator(LogLocator(subs=steps))
    panel.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.yaxis.set_minor_locator(NullLocator())


def shared_legend(figure: Figure, columns: int = 4, title: str | None = None) -> None:
    """One legend below all panels, with each label once, in as many `columns` as fit.

    The figure grows by its height, so that the panels keep theirs.
    """
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    place: Any = "outside lower center"  # missing from matplotlib's stubs
    for count in range(columns, 0, -1):
        legend = figure.legend(entries.values(), entries, loc=place, ncols=count, title=title)
        box = legend.get_window_extent()
        if count == 1 or box.width <= figure.bbox.width:
            break
        legend.remove()
    figure.set_figheight(figure.get_figheight() + box.height / figure.dpi)
