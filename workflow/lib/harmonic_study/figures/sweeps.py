"""Figures of error against one choice: any sweep, and PIM's breakdown on few points."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from harmonic_study.figures.style import (
    GRID,
    dashed_look,
    decision_look,
    mark_not_run,
    page_panels,
    shared_legend,
)

_MOST_COLUMNS = 4
_LOG_RATIO = 10  # values that span more than this factor get a logarithmic axis
_LABELS_ACROSS = 20  # so many labels of ticks fit across the page
_LEGEND_HEIGHT = 0.06  # heights are shares of the figure's width


def sweep_figure(trials: pd.DataFrame, datasets: Mapping[str, str], key: str) -> Figure:
    """Mean error against a sweep's value, with a panel for each dataset and number of labels.

    Parameters
    ----------
    trials : DataFrame
        A table `sweep_NAME`. The bars are one standard deviation over its draws.
    datasets : mapping of str to str
        The datasets to show, and their titles. One with no trials is marked "not run".
    key : str
        The choice that the sweep varies.
    """
    trials = trials.assign(value=_plottable(trials["value"]))
    cases: dict[str, pd.DataFrame] = {}
    for name, title in datasets.items():
        rows = trials[trials["dataset"] == name]
        by_count = {f"{title}\n{_labels(k)}": own for k, own in rows.groupby("labels_per_class")}
        cases |= by_count or {title: rows}

    columns = min(max(len(cases), 1), _MOST_COLUMNS)
    n_rows = max(ceil(len(cases) / columns), 1)
    height = n_rows * (0.36 if columns < 3 else 0.25) + _LEGEND_HEIGHT
    figure, axes = page_panels(n_rows, columns, height, sharey=True)
    for panel, (title, rows) in zip(axes, cases.items(), strict=False):
        for method, own in rows.groupby("method", sort=False):
            errors = (100 * own["error"]).groupby(own["value"], sort=is_numeric_dtype(own["value"]))
            means = errors.mean()
            panel.errorbar(means.index, means, errors.std(), elinewidth=0.8, **dashed_look(method))
        panel.set(title=title, xlabel=key)
        _value_axis(panel, rows["value"], columns)
    for panel in axes[::columns]:
        panel.set(ylabel="error (%)", ylim=(0, None))
    for unused in axes[len(cases) :]:
        unused.set_visible(not cases)
        mark_not_run(unused)
    shared_legend(figure)
    return figure


def breakdown_figure(tables: Mapping[str, pd.DataFrame], datasets: Mapping[str, str]) -> Figure:
    """Error against the number of points, beside PIM's negative eigenvalues.

    Parameters
    ----------
    tables : mapping of str to DataFrame
        `eigenvalues`, and those of `sweep_size`, `sweep_size_lowered_mu` and `sweep_size_mass`
        that were run. Only the largest number of labels in `sweep_size` is shown.
    datasets : mapping of str to str
        The datasets to show, a row for each, and their titles.
    """
    n_rows = max(len(datasets), 1)
    figure, axes = page_panels(n_rows, 2, 0.31 * n_rows + _LEGEND_HEIGHT)
    sweep = tables.get("sweep_size", tables["eigenvalues"])
    most = sweep["labels_per_class"].max()
    shown = datasets.items() or [("", "")]
    for left, right, (dataset, title) in zip(axes[::2], axes[1::2], shown, strict=True):
        own = {
            name: rows[(rows["dataset"] == dataset) & (rows["labels_per_class"] == most)]
            for name, rows in tables.items()
        }
        _draw_eigenvalues(right, own.pop("eigenvalues"))
        _draw_sizes(left, own)
        left.set_title(f"{title}, {_labels(most)}" if left.lines else title)
    shared_legend(figure, columns=3)
    return figure


def _draw_sizes(panel: Axes, sweeps: Mapping[str, pd.DataFrame]) -> None:
    sizes = []
    for name, rows in sweeps.items():
        for method, own in rows.groupby("method", sort=False):
            means = 100 * own.groupby("value")["error"].mean()
            panel.plot(means, **_size_look(name, method))
            sizes += list(means.index)
    panel.set(xlabel="points n", ylabel="error (%)", ylim=(0, 100))
    _value_axis(panel, pd.Series(sizes), columns=2)


def _size_look(sweep: str, method: str) -> dict[str, Any]:
    style = decision_look(method, "mass" if sweep == "sweep_size_mass" else "argmax")
    if sweep == "sweep_size_lowered_mu":
        style |= {"ls": ":", "marker": "v", "color": "black", "zorder": 3}
        style["label"] += ", lowered μ"
    return style


def _draw_eigenvalues(panel: Axes, rows: pd.DataFrame) -> None:
    if not rows.empty:
        counts = rows.groupby("value")["negative"]
        means = counts.mean()
        style = decision_look("pim", "argmax")
        del style["label"]  # the legend has it from the other panel
        color = style["color"]
        panel.fill_between(means.index, counts.min(), counts.max(), color=color, alpha=0.15, lw=0)
        panel.plot(means, **style)
    panel.set(title="PIM's system on the labels", xlabel="points n", ylabel="negative eigenvalues")
    _value_axis(panel, rows["value"], columns=2)


def _labels(count: int) -> str:
    return f"{count} {'label' if count == 1 else 'labels'} per class"


def _plottable(values: pd.Series) -> pd.Series:
    """Numbers as they are, and anything else in the config's own spelling."""
    if is_bool_dtype(values):
        return values.map({True: "true", False: "false"})
    return values if is_numeric_dtype(values) else values.astype(str)


def _value_axis(panel: Axes, values: pd.Series, columns: int) -> None:
    """Put a tick at each value, in one of `columns` panels across the page."""
    if values.empty:
        mark_not_run(panel)
        return
    panel.grid(axis="y", color=GRID)
    if not is_numeric_dtype(values):
        panel.margins(x=0.15)
        panel.tick_params(axis="x", labelrotation=30 if columns > 2 else 0)
        return
    ticks = np.unique(values)
    places = ticks
    if ticks[0] > 0 and ticks[-1] > _LOG_RATIO * ticks[0]:
        panel.set_xscale("log")
        places = np.log(ticks)
    least_gap = np.ptp(places) * columns / _LABELS_ACROSS
    if (np.diff(places) < least_gap).any():
        panel.tick_params(axis="x", labelrotation=90)
        least_gap /= 2  # an upright label is about half as wide
    labels = []
    last_labelled = -np.inf
    for tick, place in zip(ticks, places, strict=True):
        has_room = place - last_labelled >= least_gap
        labels.append(f"{tick:,g}" if has_room else "")
        last_labelled = place if has_room else last_labelled
    panel.set_xticks(ticks, labels)
    panel.minorticks_off()
