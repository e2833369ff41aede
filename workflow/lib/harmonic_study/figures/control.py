"""Figures of our control: the methods with and without class mass normalisation."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from harmonic_extension.core.choices import DECISIONS
from harmonic_study.figures.errors import PAPER_METHODS
from harmonic_study.figures.style import (
    GRID,
    decision_look,
    mark_not_run,
    method_name,
    page_panels,
    shared_legend,
)
from harmonic_study.pipeline.readings import READINGS

_LEGEND_HEIGHT = 0.06  # heights are shares of the figure's width
_HARM = "0.8"  # the grey between two curves where the rule has the greater error


def control_figure(
    controls: pd.DataFrame,
    poisson: pd.DataFrame,
    modern: pd.DataFrame,
    datasets: Mapping[str, str],
    readings: Mapping[str, str],
) -> Figure:
    """GLM and PIM under both decisions, and Poisson learning, for each dataset and reading.

    Parameters
    ----------
    controls, poisson, modern : DataFrame
        The tables `controls`, `controls_poisson` and `modern`.
    datasets, readings : mapping of str to str
        The titles of the datasets, and of the readings "trials" and "inferred".
    """
    cases = _cases(datasets, readings)
    figure, axes = page_panels(1, max(len(cases), 1), 0.31 + _LEGEND_HEIGHT, sharey=True)
    for panel, (title, case) in zip(axes, cases.items(), strict=False):
        panel.set_title(title)
        rows = _select(controls, **case)
        for method, decision in product(("glm", "pim"), DECISIONS):
            own = _select(rows, method=method, decision=decision)
            # GLM under the rule is the subject, and other curves run close to it.
            emphasis = {"lw": 2, "zorder": 3} if (method, decision) == ("glm", "mass") else {}
            _draw_means(panel, own, decision_look(method, decision) | emphasis)
        if not rows.empty:
            later = _select(modern, dataset=case["dataset"], method="poisson")
            _draw_poisson(panel, _select(poisson, **case), later)
    for panel in axes:
        _label(panel)
    if any(panel.lines for panel in axes):
        _log_percentages(axes[0])
    shared_legend(figure, columns=3)
    return figure


def unequal_figure(
    trials: pd.DataFrame, datasets: Mapping[str, str], readings: Mapping[str, str]
) -> Figure:
    """The table `unequal`, with a row for each dataset and reading and a column for each method."""
    cases = _cases(datasets, readings)
    methods = list(trials["method"].unique()) or list(PAPER_METHODS)
    n_rows = max(len(cases), 1)
    height = 0.22 * n_rows + _LEGEND_HEIGHT
    figure, axes = page_panels(n_rows, len(methods), height, sharex=True, sharey=True)
    for panel, (title, method) in zip(axes, product(cases, methods), strict=False):
        _draw_both_decisions(panel, _select(trials, method=method, **cases[title]), method)
        panel.set_title(method_name(method))
    for panel in axes:
        _label(panel)
    for panel, title in zip(axes[:: len(methods)], cases, strict=False):
        panel.set_ylabel(f"{title}\nerror (%)")
    axes[0].set_ylim(bottom=0)
    shared_legend(figure)
    return figure


def _cases(datasets: Mapping[str, str], readings: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """For the title of each dataset in each reading, what selects its rows."""
    return {
        f"{title}\n{readings[table]} reading": {"dataset": dataset, "reading": reading}
        for dataset, title in datasets.items()
        for table, (reading, _) in READINGS.items()
    }


def _select(trials: pd.DataFrame, **values: str) -> pd.DataFrame:
    for column, value in values.items():
        trials = trials[trials[column] == value]
    return trials


def _draw_means(panel: Axes, rows: pd.DataFrame, style: Mapping[str, Any]) -> None:
    if not rows.empty:
        panel.plot(100 * rows.groupby("labels_per_class")["error"].mean(), **{"ms": 4, **style})


def _draw_poisson(panel: Axes, same: pd.DataFrame, later: pd.DataFrame) -> None:
    # Crosses with no line, on top, since they fall on the curve of GLM under the rule.
    crosses = {"ls": "", "color": "black", "marker": "+", "mew": 1, "ms": 8, "zorder": 4}
    _draw_means(panel, same, crosses | {"label": "Poisson, same weights"})
    dotted = {"ls": ":", "color": "0.35", "marker": "x", "mew": 1}
    _draw_means(panel, later, dotted | {"label": "Poisson, self-tuned graph"})


def _draw_both_decisions(panel: Axes, rows: pd.DataFrame, method: str) -> None:
    if rows.empty:
        return
    means = 100 * rows.pivot_table("error", "labels_per_class", "decision")
    for decision in means:
        # Each panel has one method, so the legend need only tell the decisions apart.
        style = decision_look(method, decision)
        label = style.pop("label").removeprefix(f"{method_name(method)}, ")
        panel.plot(means[decision], ms=4, **style)
        style.update(label=label, color="black", marker="o")
        panel.plot([], [], ms=4, **style)
    if set(means) == set(DECISIONS):
        panel.fill_between(
            means.index,
            means["argmax"],
            means["mass"],
            where=means["mass"] > means["argmax"],
            interpolate=True,
            color=_HARM,
            label="the rule harms",
        )


def _label(panel: Axes) -> None:
    panel.set(xlabel="labels per class", ylabel="error (%)")
    if panel.lines:
        panel.locator_params(axis="x", integer=True, nbins=5)
        panel.grid(axis="y", color=GRID)
    else:
        mark_not_run(panel)
    panel.label_outer()


def _log_percentages(panel: Axes) -> None:
    """A logarithmic axis keeps the small errors apart. Its ticks are plain numbers."""
    panel.set_yscale("log")
    panel.yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 8)))
    panel.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.yaxis.set_minor_locator(NullLocator())
