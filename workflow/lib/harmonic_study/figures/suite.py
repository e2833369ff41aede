"""The suite: every method in each way of labelling, and `auto` on each dataset."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harmonic_study.analysis.tables import is_synthetic
from harmonic_study.experiments.draws import LABELLINGS
from harmonic_study.figures.style import GRID, look, method_name, panels, shared_legend

_PARTS = {
    "fresh": "Fresh datasets, not tuned on",
    "held_out": "Tuned on, second part",
    "tuning": "Tuned on, first part",
}
_PALEST_GAP = 12  # points behind the best method, from which on a heatmap's field is white
_ROOMY = 24  # names that fit beside a panel at the usual size
_HIGHLIGHTED = ("default", "logistic", "plain_logistic", "auto")


def suite_figure(trials: pd.DataFrame) -> Figure:
    """A row for each part of the suite: means over its real datasets, and then each dataset."""
    trials = trials[trials["labelling"].isin(LABELLINGS)]
    parts = {part: title for part, title in _PARTS.items() if part in set(trials["half"])}
    figure, axes = panels(len(parts), 2, (5.2, 4.8))
    for (part, title), left, right in zip(parts.items(), axes[::2], axes[1::2], strict=True):
        rows = trials[trials["half"] == part]
        real_rows = rows[~is_synthetic(rows)]
        if not real_rows.empty:
            _by_labelling(left, real_rows)
        _by_dataset(right, rows)
        left.set_title(f"{title}: mean accuracy (%) of {real_rows['dataset'].nunique()}")
    shared_legend(figure)
    return figure


def _by_labelling(panel: Axes, rows: pd.DataFrame) -> None:
    """A table of methods by ways of labelling, the darker the closer to its column's best."""
    means = 100 * rows.pivot_table("accuracy", "method", "labelling")[list(LABELLINGS)]
    means["all"] = means.mean(axis=1)
    means = means.sort_values("all", ascending=False)
    behind = (means.max() - means).clip(upper=_PALEST_GAP)
    panel.imshow(behind, cmap="Blues_r", vmin=0, vmax=_PALEST_GAP, aspect="auto")
    for (y, x), mean in np.ndenumerate(means):
        ink = "white" if behind.iat[y, x] < _PALEST_GAP / 2.5 else "black"
        panel.text(x, y, f"{mean:.1f}", ha="center", va="center", color=ink)
    panel.set_xticks(range(means.shape[1]), map(_on_two_lines, means.columns))
    panel.set_yticks(range(len(means)), map(method_name, means.index))
    panel.set_frame_on(False)
    panel.tick_params(length=0)


def _by_dataset(panel: Axes, rows: pd.DataFrame) -> None:
    names = rows["dataset"].mask(is_synthetic(rows), rows["dataset"] + " (synthetic)")
    means = 100 * rows.assign(dataset=names).pivot_table("accuracy", "dataset", "method")
    means = means.sort_values("auto")
    for method in means.columns.intersection(_HIGHLIGHTED):
        panel.plot(means[method], np.arange(len(means)), ls="", **look(method))
    panel.set(xlabel="accuracy (%), over all ways of labelling")
    size = "x-small" if len(means) > _ROOMY else "medium"
    panel.set_yticks(range(len(means)), means.index, fontsize=size)
    panel.grid(color=GRID)


def _on_two_lines(name: str) -> str:
    return "\n".join(name.rsplit(" ", 1))
