"""`auto` beside a simple baseline, on tables with a rare class and on a given graph.

Run `python -m benchmarks.untidy`. It writes results/published/untidy.csv, and reads these files
from the folder `labelled` in HARMONIC_DATA; a case whose file is absent is not run.

- oil-spill.npz: Kubat and others, from jbrownlee/Datasets.
- adult.npz: 3,000 rows of the UCI table, with numbers scaled and categories one-hot.
- cora.npz: the largest component of the citation graph, from tkipf/gcn.

Each holds `y`, and either `X` or the `data`, `indices` and `indptr` of a CSR matrix.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

from harmonic_extension import HarmonicClassifier
from harmonic_extension.core.files import write_text
from harmonic_extension.core.types import Array, Matrix
from harmonic_study.experiments.draws import draw_by_labelling, generator
from harmonic_study.experiments.scoring import Learner, Row, score

OUTPUT = Path("results/published/untidy.csv")
_DRAWS = 100  # with 20, the means of macro-F1 are uncertain by up to 3 points
_MEASURES = ["accuracy", "macro_f1", "lost_a_class"]


def rare_class_and_flags() -> tuple[Array, Array]:
    """A class of 10%, 1.8 standard deviations away in two columns, and six unrelated flags."""
    rng = generator(0, "flags")
    y = (rng.random(1000) < 0.1).astype(int)
    telling = rng.normal(size=(len(y), 2)) + 1.8 * y[:, None]
    flags = rng.random((len(y), 6)) < 0.5
    return StandardScaler().fit_transform(np.column_stack([telling, flags])), y


def cases() -> Iterator[tuple[str, Matrix, Array]]:
    yield "rare class and flags (synthetic)", *rare_class_and_flags()
    yield from stored_cases("oil-spill", "adult", "cora")


def stored_cases(*names: str) -> Iterator[tuple[str, Matrix, Array]]:
    for name in names:
        path = Path(os.environ.get("HARMONIC_DATA", ""), "labelled", f"{name}.npz")
        if not path.exists():
            print(f"{name}: not run, since {path} is absent.")
            continue
        with np.load(path) as file:
            _, y = np.unique(file["y"], return_inverse=True)
            if "X" in file:
                yield name, file["X"], y
            else:
                yield name, sparse.csr_array((file["data"], file["indices"], file["indptr"])), y


def ours(method: str, X: Matrix, graph: str = "knn") -> Learner:
    model = HarmonicClassifier(method, graph=graph)
    return lambda y: model.fit(X, y).label_distributions_


def logistic(X: Array) -> Learner:
    model = LogisticRegression(class_weight="balanced", max_iter=1000)
    return lambda y: model.fit(X[y >= 0], y[y >= 0]).predict_proba(X)


def trials(name: str, X: Matrix, y: Array) -> Iterator[Row]:
    """A sparse X is a graph. Logistic regression gets a table as it is, and standardised."""
    if sparse.issparse(X):
        learners = {method: ours(method, X, "precomputed") for method in ("auto", "poisson")}
    else:
        learners = {"auto": ours("auto", X), "logistic": logistic(X)}
        learners["logistic, standardised"] = logistic(StandardScaler().fit_transform(X))
    for labelling in "1 per class", "5 per class":
        for trial in range(_DRAWS):
            labelled = draw_by_labelling(y, labelling, generator(0, f"{name}, {labelling}", trial))
            for method, learner in learners.items():
                row = score(learner, y, labelled)
                row["lost_a_class"] = float(row["worst_recall"] == 0)
                yield {"case": name, "labelling": labelling, "method": method} | row


def main() -> None:
    rows = pd.DataFrame(row for case in cases() for row in trials(*case))
    means = rows.groupby(["case", "labelling", "method"], sort=False)[_MEASURES].mean()
    print(means.round(3).to_string())
    write_text(OUTPUT, means.to_csv(float_format="%.4f"))


if __name__ == "__main__":
    main()
