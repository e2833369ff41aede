"""The suite's trials, summed up by the parts that the evidence tells apart."""

import pandas as pd

from docsite.evidence.published import table
from harmonic_study.experiments.draws import LABELLINGS

_PARTS = {"fresh": "Fresh", "tuning": "Tuned on", "held_out": "Tuned on"}
_MEASURES = ["accuracy", "macro_f1", "worst_recall", "confidence"]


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

    def size(self, part: str) -> int:
        return len(self._means.loc["auto", "all", part])

    def mean(self, method: str, part: str, labelling: str = "all") -> pd.Series:
        return self._means.loc[method, labelling, part].mean()

    def lead(self, part: str, labelling: str, rival: str) -> pd.DataFrame:
        """That of `auto`, on each dataset."""
        means = self._means
        return means.loc["auto", labelling, part] - means.loc[rival, labelling, part]

    def gain_of_suggestions(self) -> pd.Series:
        """In accuracy, over as many random labels, on each dataset; the worst comes first."""
        accuracies = self._means.loc["auto", "accuracy"].droplevel("part")
        return (accuracies["30 suggested"] - accuracies["30 random"]).sort_values()
