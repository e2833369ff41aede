"""Gathering batches of trials into tables, and summarising them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from harmonic_extension.core.files import PathLike
from harmonic_study.experiments.draws import LABELLINGS, SUITE_COLUMNS, TRIAL_COLUMNS

_NAMES = dict.fromkeys(["dataset", "variant", "method", "features", "class_sizes", "case"], str)
# The columns that tell a table's runs apart, besides those that every table of trials has.
EXTRA_COLUMNS = {
    "sensitivity_trials": ["variant"],
    "frontier": ["features", "class_sizes"],
    **{name: ["reading", "decision"] for name in ("controls", "controls_poisson", "unequal")},
}


def read_results(path: PathLike) -> pd.DataFrame:
    """Names stay text, even if they read "true", "NA" or "2020"."""
    return pd.read_csv(path, dtype=_NAMES, keep_default_na=False, na_values=[""])


def read_all(paths: Sequence[PathLike], columns: Sequence[str] = ()) -> pd.DataFrame:
    """The files' rows in one table. `columns` are those of the empty table, if there are none."""
    if not paths:
        return pd.DataFrame(columns=list(columns))
    return pd.concat(map(read_results, paths), ignore_index=True)


def collect(
    name: str, files: Sequence[PathLike], runs: Sequence[Mapping[str, Any]]
) -> pd.DataFrame:
    """One table of trials from batches, whatever their size.

    Parameters
    ----------
    name : str
        The table's.
    files : sequence of paths
        The batches. Each has a column of errors for each decision.
    runs : sequence of dict
        The fields of each `Run`, and under "batches" the positions of its files.
    """
    batches = [read_results(path) for path in files]
    parts = []
    for run in runs:
        rows = pd.concat([batches[position] for position in run["batches"]])
        is_wanted = rows["labels_per_class"].isin(run["labels_per_class"])
        rows = rows[is_wanted & (rows["trial"] < run["trials"])]
        rows = rows.rename(columns={run["decision"]: "error"})[TRIAL_COLUMNS]
        parts.append(rows.sort_values(["labels_per_class", "trial"]).assign(**run["columns"]))
    extra = ["value"] if name.startswith("sweep_") else EXTRA_COLUMNS.get(name, [])
    return (
        pd.concat(parts, ignore_index=True)
        if parts
        else pd.DataFrame(columns=TRIAL_COLUMNS + extra)
    )


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """The count, mean, spread and range of the errors, over trials that differ only by draw."""
    groups = [column for column in trials if column not in ("trial", "error")]
    errors = trials.groupby(groups, sort=False)["error"]
    return errors.agg(trials="size", mean="mean", std="std", best="min", worst="max").reset_index()


def collect_suite(paths: Sequence[PathLike], synthetic: Sequence[str]) -> pd.DataFrame:
    """The suite's trials, with a column that marks the datasets named in `synthetic`."""
    trials = read_all(paths, SUITE_COLUMNS)
    return trials.assign(synthetic=trials["dataset"].isin(synthetic))


def is_synthetic(trials: pd.DataFrame) -> pd.Series:
    """A mask of the suite's trials on synthetic data. Tables of release 0.2.0 mark none."""
    return trials.get("synthetic", pd.Series(False, trials.index)).astype(bool)


def summarise_suite(trials: pd.DataFrame) -> pd.DataFrame:
    """Means over the real datasets of each part, for each way of labelling and for all five.

    The part is in the column `half`. The synthetic datasets of all parts form one of their own.
    """
    trials = trials.assign(half=trials["half"].mask(is_synthetic(trials), "synthetic"))
    trials = trials.reindex(columns=SUITE_COLUMNS)  # older tables lack the later measures
    together = trials[trials["labelling"].isin(LABELLINGS)].assign(labelling="all")
    groups = pd.concat([trials, together]).groupby(["half", "labelling", "method"], sort=False)

    table = groups[["accuracy", "balanced_accuracy", "calibration_error"]].mean()
    near = groups["near_90"].sum()
    table["accuracy_near_90"] = groups["right_near_90"].sum() / near.where(near > 0)
    table["datasets"] = groups["dataset"].nunique()
    return table.join(groups[["macro_f1", "worst_recall"]].mean()).reset_index()
