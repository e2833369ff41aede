"""The suite's trials, summed up by the parts that the evidence tells apart."""

import pandas as pd

from docsite.evidence.published import table
from harmonic_study.experiments.draws import LABELLINGS

_PARTS = {"fresh": "Fresh", "tuning": "Tuned on", "held_out": "Tuned on"}
_MEASURES = ["accuracy", "macro_f1", "worst_recall", "calibration_error"]


class Suite:
    """A `labelling` of "all" stands for the five ways of labelling together."""

    parts = ("Fresh", "Tuned on", "Synthetic")
    labellings = tuple(LABELLINGS)

    def __init__(self) -> None:
        trials = table("suite")
        trials = trials.assign(part=trials["half"].map(_PARTS))
        trials["part"] = trials["part"].mask(trials["synthetic"], "Synthetic")
        together = trials[trials["labelling"].isin(LABELLINGS)].assign(labelling="all")
        groups = pd.concat([trials, together]).groupby(["method", "labelling", "part", "dataset"])
        self._means = groups[_MEASURES].mean()
        self._confident = groups[["near_90", "right_near_90"]].sum()

    def size(self, part: str) -> int:
        return len(self._means.loc["auto", "all", part])

    def mean(self, method: str, part: str, labelling: str = "all") -> pd.Series:
        return self._means.loc[method, labelling, part].mean()

    def lead(self, part: str, labelling: str = "all") -> pd.DataFrame:
        """That of `auto` over logistic regression, on each dataset."""
        means = self._means
        return means.loc["auto", labelling, part] - means.loc["logistic", labelling, part]

    def least_accurate(self, part: str, labelling: str) -> str:
        accuracies = self._means["accuracy"].loc[:, labelling, part]
        return accuracies.groupby("method").mean().idxmin()

    def right_when_confident(self, part: str) -> float:
        counts = self._confident.loc["auto", "all", part].sum()
        return counts["right_near_90"] / counts["near_90"]

    def gain_of_suggestions(self) -> pd.Series:
        """In accuracy, over as many random labels, on each dataset; the worst comes first."""
        accuracies = self._means.loc["auto", "accuracy"].droplevel("part")
        return (accuracies["30 suggested"] - accuracies["30 random"]).sort_values()
