"""Reading tables of trials, and summarising them."""

import pandas as pd

from harmonic_extension.core.files import PathLike
from harmonic_study.analysis.gathering import columns_of
from harmonic_study.experiments.specs import LABELLINGS

_NAMES = dict.fromkeys(["dataset", "variant", "method", "features", "class_sizes", "case"], str)
_NAMES |= dict.fromkeys(["rival", "graph", "rival_graph"], str)


def read_results(path: PathLike) -> pd.DataFrame:
    """Names stay text, even if they read "true", "NA" or "2020"."""
    return pd.read_csv(path, dtype=_NAMES, keep_default_na=False, na_values=[""])


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """The count, mean, spread and range of the errors, over trials that differ only by draw."""
    groups = [column for column in trials if column not in ("trial", "error")]
    errors = trials.groupby(groups, sort=False)["error"]
    return errors.agg(trials="size", mean="mean", std="std", best="min", worst="max").reset_index()


def is_synthetic(trials: pd.DataFrame) -> pd.Series:
    """A mask of the suite's trials on synthetic data. Tables of release 0.2.0 mark none."""
    return trials.get("synthetic", pd.Series(False, trials.index)).astype(bool)


def summarise_suite(trials: pd.DataFrame) -> pd.DataFrame:
    """Means over the real datasets of each part, for each way of labelling and for all five.

    The part is in the column `half`. The synthetic datasets of all parts form one of their own.
    """
    trials = trials.assign(half=trials["half"].mask(is_synthetic(trials), "synthetic"))
    trials = trials.reindex(columns=columns_of("suite"))  # older tables lack the later measures
    together = trials[trials["labelling"].isin(LABELLINGS)].assign(labelling="all")
    groups = pd.concat([trials, together]).groupby(["half", "labelling", "method"], sort=False)

    table = groups[["accuracy", "balanced_accuracy", "calibration_error"]].mean()
    near = groups["near_90"].sum()
    table["accuracy_near_90"] = groups["right_near_90"].sum() / near.where(near > 0)
    table["datasets"] = groups["dataset"].nunique()
    return table.join(groups[["macro_f1", "worst_recall", "confidence"]].mean()).reset_index()
