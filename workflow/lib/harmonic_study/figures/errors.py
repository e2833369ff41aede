"""Figures of classification error against the number of labels."""

from collections.abc import Mapping
from math import ceil, isqrt

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from harmonic_extension.core.types import Array
from harmonic_extension.methods import METHODS
from harmonic_study.figures.style import (
    GRID,
    THEME,
    dashed_look,
    look,
    mark_not_run,
    panels,
    shared_legend,
)

PAPER_METHODS = ("glm", "pim", "vcm", "lgc")
_PANEL_SIZES = {1: (5.8, 4.2), 2: (4.2, 3.7), 3: (3.1, 3.7)}  # in inches, by panels in a row
_LEAST_WIDTH = 2.8  # in inches, of a panel under the usual font
_BAR_SPREAD = 0.3  # in labels per class: the methods' bars are set this far apart in all
_MISTAKES_SHOWN = 12


def error_figure(trials: pd.DataFrame, titles: Mapping[str, str], bars: bool = True) -> Figure:
    """Each method's mean error, with a panel for each dataset: the paper's Figure 2.

    Parameters
    ----------
    trials : DataFrame
        A table of trials.
    titles : mapping of str to str
        The datasets to show, and their titles. One with no trials is marked "not run".
    bars : bool
        Whether to add bars of one standard deviation over the trials. With them each method has
        its own style of line. Without, the paper's are solid and any others dashed.
    """
    figure, axes = _dataset_panels(titles)
    for panel, name in zip(axes, titles, strict=False):
        rows = trials[trials["dataset"] == name]
        _draw_errors(panel, rows, bars)
        panel.set_ylim(0, None)
        _label_axes(panel, rows)
    shared_legend(figure)
    return figure


def _dataset_panels(titles: Mapping[str, str]) -> tuple[Figure, list[Axes]]:
    """A titled panel for each dataset, with as many in a row as the width allows."""
    fitting = int(THEME.width / THEME.scaled(_LEAST_WIDTH)) if THEME.width else len(titles)
    columns = max(min(len(titles), max(_PANEL_SIZES), fitting), 1)
    figure, axes = panels(ceil(len(titles) / columns), columns, _PANEL_SIZES[columns])
    for position, title in enumerate(titles.values()):
        letter = f"({chr(ord('a') + position)}) " if len(titles) > 1 else ""
        axes[position].set_title(letter + title)
    for unused in axes[len(titles) :]:
        unused.set_visible(False)
    return figure, axes


def _draw_errors(panel: Axes, rows: pd.DataFrame, bars: bool) -> None:
    methods = rows["method"].unique()
    for index, method in enumerate(methods):
        own = rows[rows["method"] == method]
        errors = (100 * own["error"]).groupby(own["labels_per_class"])
        mean = errors.mean()
        place = index / max(len(methods) - 1, 1) - 0.5  # from -1/2 to 1/2
        offset = _BAR_SPREAD * place if bars else 0.0
        spread = errors.std() if bars else None
        style = dashed_look(method)
        if not bars:
            style["ls"] = "-" if method in PAPER_METHODS else "--"
        panel.errorbar(mean.index + offset, mean, spread, elinewidth=0.8, ms=4.5, **style)


def comparison_figure(trials: pd.DataFrame, titles: Mapping[str, str]) -> Figure:
    """The table `compare`. The user's methods are bold, and the axis is logarithmic.

    GLM's error is several times that of the good methods, which a plain axis would crowd together.
    """
    figure, axes = _dataset_panels(titles)
    for panel, name in zip(axes, titles, strict=False):
        rows = trials[trials["dataset"] == name]
        for method, own in rows.groupby("method", sort=False):
            is_ours = method in METHODS or method == "glm_mass"
            line = {"ms": 4, "lw": 1} if is_ours else {"ls": "-", "ms": 7, "lw": 2, "zorder": 3}
            means = 100 * own.groupby("labels_per_class")["error"].mean()
            panel.plot(means, **dashed_look(method) | line)
        if (
            not rows.empty
            and rows.groupby(["method", "labels_per_class"])["error"].mean().min() > 0
        ):
            _log_axis(panel)
        _label_axes(panel, rows)
    shared_legend(figure)
    return figure


def frontier_figure(trials: pd.DataFrame, titles: Mapping[str, str]) -> Figure:
    """The table `frontier`, with a column for each dataset and a row for each kind of features."""
    n_rows = max(trials.groupby("dataset")["features"].nunique(), default=1)
    figure, axes = panels(n_rows, len(titles), (3.4, 3.1), sharey="col")
    for column, (name, title) in enumerate(titles.items()):
        kinds = list(trials[trials["dataset"] == name].groupby("features", sort=False))
        for row, panel in enumerate(axes[column :: len(titles)]):
            features, rows = kinds[row] if row < len(kinds) else ("", trials[:0])
            _draw_log_errors(panel, rows)
            panel.set_title(f"{title}\n{features}")
            _label_axes(panel, rows)
    shared_legend(figure, columns=3)
    return figure


def _draw_log_errors(panel: Axes, rows: pd.DataFrame) -> None:
    for (method, class_sizes), run in rows.groupby(["method", "class_sizes"], sort=False):
        style = look(method)
        if class_sizes == "true":
            style |= {"ls": "--", "label": f"{style['label']}, true class sizes"}
        panel.semilogy(100 * run.groupby("labels_per_class")["error"].mean(), **style)
    _log_axis(panel)


def _log_axis(panel: Axes) -> None:
    """With plain numbers such as 0.5, 1, 2 in place of powers of ten."""
    panel.set_yscale("log")
    panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    panel.yaxis.set_minor_formatter(NullFormatter())


def mistakes_figure(images: Array, truth: Array, predictions: Mapping[str, Array]) -> Figure:
    """A row for each method, of images that it gets wrong, chosen at random.

    Parameters
    ----------
    images : ndarray of shape (n, side * side)
        Square images, one in each row.
    truth : ndarray of shape (n,)
        Their classes.
    predictions : mapping of str to ndarray of shape (n,)
        Each method's predicted classes.
    """
    side = isqrt(images.shape[1])
    figure, axes = panels(len(predictions), _MISTAKES_SHOWN, (0.75, 0.95))
    for panel in axes:
        panel.set(xticks=[], yticks=[], frame_on=False)
    for row, (method, predicted) in enumerate(predictions.items()):
        strip = axes[row * _MISTAKES_SHOWN : (row + 1) * _MISTAKES_SHOWN]
        wrong = np.random.default_rng(0).permutation(np.flatnonzero(predicted != truth))
        for panel, i in zip(strip, wrong, strict=False):
            panel.imshow(images[i].reshape(side, side), cmap="gray_r")
            panel.set_title(f"{truth[i]} as {predicted[i]}", size=9)
        style = look(method)
        error = len(wrong) / len(truth)
        strip[0].set_ylabel(f"{style['label']}\n{error:.0%}", color=style["color"])
    return figure


def _label_axes(panel: Axes, rows: pd.DataFrame) -> None:
    panel.set(xlabel="labels per class", ylabel="error (%)")
    if rows.empty:
        mark_not_run(panel)
    else:
        panel.set_xticks(sorted(rows["labels_per_class"].unique()))
        panel.grid(axis="y", color=GRID)
