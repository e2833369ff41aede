"""`auto` on whole newsgroup posts, beside Poisson learning on the graph of their TF-IDF weights.

The rec groups are the paper's. The word counts of the sci and talk groups are sought in the folder
`labelled` under HARMONIC_DATA, in the form that `benchmarks.untidy` describes.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.feature_extraction.text import TfidfTransformer

from benchmarks.measure import Row
from benchmarks.peers import load
from benchmarks.untidy import stored_cases
from harmonic_extension import HarmonicClassifier
from harmonic_extension.core.types import Array, Matrix
from harmonic_study.datasets.sources import Dataset
from harmonic_study.experiments.draws import draw_labelled
from harmonic_study.experiments.scoring import score

_DRAWS = 30


def documents(scratch: Path, repeats: int) -> Iterator[Row]:
    """Both methods get the same weights and draws."""
    for name, X, truth in _collections():
        models = {
            "auto": HarmonicClassifier("auto"),
            "poisson": HarmonicClassifier("poisson", graph="self_tuned", metric="cosine"),
        }
        for per_class in 1, 5:
            draws = [draw_labelled(truth, 0, name, per_class, trial) for trial in range(_DRAWS)]
            for method, model in models.items():
                yield {
                    "work": f"{name}, {per_class} per class",
                    "implementation": method,
                    "runs": _DRAWS,
                    "accuracy": _accuracy(model, X, truth, draws),
                }


def _collections() -> Iterator[tuple[str, Matrix, Array]]:
    points = load(Dataset("newsgroups"))
    yield "rec", points.X, points.y
    for name, counts, truth in stored_cases("sci", "talk"):
        yield name, TfidfTransformer(sublinear_tf=True).fit_transform(counts), truth


def _accuracy(model: HarmonicClassifier, X: Matrix, truth: Array, draws: list[Array]) -> float:
    rows = [score(lambda y: model.fit(X, y).label_distributions_, truth, draw) for draw in draws]
    return float(np.mean([row["accuracy"] for row in rows]))
