"""`auto` on all of MNIST, its suggestions beside a peer's, and rows unlike the labelled ones."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy import sparse
from sklearn.datasets import load_digits
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from benchmarks.measure import Row, measure
from benchmarks.peers import WARM_UP, Work, hide, load
from harmonic_extension import HarmonicClassifier
from harmonic_extension.cloud import make_cloud
from harmonic_extension.core.types import Array, Sparse
from harmonic_extension.graph.recipe import Recipe
from harmonic_study.datasets.points import Points
from harmonic_study.datasets.sources import Dataset
from harmonic_study.experiments.draws import draw_labelled
from harmonic_study.experiments.scoring import only, tolerating_doubts

_DRAWS = 20
_ACTIVE_POINTS = 5000
_ACTIVE_DRAWS = 5
_DRAWS_PER_DIGIT = 5
_BUDGET = 30  # further labels
_ROWS_PER_ROUND = 10
# The first is Miller and Calder's uncertainty sampling, made for as few labels as here.
_PEER_RULES = ("unc_2norm, Poisson reweighting", "unc_sampling", "var_opt", "model_change")


def automatic(scratch: Path, repeats: int) -> Iterator[Row]:
    """Gradient histograms, one label per class. The times include the graph."""
    load(Dataset("mnist", features="gradients")).save(scratch / "gradients.npz")
    for method in ("auto", "poisson"):
        timing, _ = measure(_fits, method, scratch, repeats, True)
        yield {"work": f"{method}, graph and fit", **timing}
        timing, accuracies = measure(_fits, method, scratch, _DRAWS, False)
        yield {"work": f"{method}, fit on a kept graph", **timing, "accuracy": np.mean(accuracies)}


def suggestions(scratch: Path, repeats: int) -> Iterator[Row]:
    """From one label per class on one graph of MNIST's pixels, which both libraries are given."""
    points = load(Dataset("mnist", size=_ACTIVE_POINTS))
    weights = make_cloud(points.X, Recipe("self_tuned")).graph.weights()
    links = weights - sparse.eye_array(_ACTIVE_POINTS)
    strategies = [
        ("harmonic-extension", f"{_BUDGET} suggested", _suggested),
        *(
            ("harmonic-extension", f"{n} random", partial(_random, n))
            for n in (_BUDGET, 2 * _BUDGET)
        ),
        *(
            ("GraphLearning", f"{_BUDGET} by {rule}", partial(_active, rule))
            for rule in _PEER_RULES
        ),
    ]
    for name, work, strategy in strategies:
        predictions = [strategy(links, points.y, trial) for trial in range(_ACTIVE_DRAWS)]
        accuracy = np.mean(np.array(predictions) == points.y)
        yield {"work": work, "implementation": name, "runs": _ACTIVE_DRAWS, "accuracy": accuracy}


def unlabelled_class(scratch: Path, repeats: int) -> Iterator[Row]:
    """How well two scores single out each of scikit-learn's digits, when it alone has no label."""
    X, truth = load_digits(return_X_y=True)
    model = HarmonicClassifier("auto")
    for per_class in 1, 5:
        areas: dict[str, list[float]] = {"remoteness": [], "low confidence": []}
        for digit, trial in product(range(10), range(_DRAWS_PER_DIGIT)):
            rows = draw_labelled(truth, 0, f"digits without {digit}", per_class, trial)
            y = only(truth, rows[truth[rows] != digit])
            with tolerating_doubts():
                model.fit(X, y)
            scores = model.remoteness_, -model.label_distributions_.max(axis=1)
            for found, score in zip(areas.values(), scores, strict=True):
                found.append(roc_auc_score(truth[y < 0] == digit, score[y < 0]))
        for name, found in areas.items():
            work = f"{name}, {per_class} per class"
            yield {"work": work, "runs": len(found), "roc_area": np.mean(found)}


def another_batch(scratch: Path, repeats: int) -> Iterator[Row]:
    """Five synthetic classes. 500 rows have labels, and the other 500 share one offset."""
    accuracies: dict[str, list[float]] = {"harmonic-extension": [], "logistic regression": []}
    for seed in range(_DRAWS):
        rng = np.random.default_rng(seed)
        truth = rng.integers(5, size=1000)
        X = rng.normal(size=(5, 30))[truth] + rng.normal(size=(1000, 30))
        X[500:] += 1.5 * rng.normal(size=30)
        with tolerating_doubts():
            ours = HarmonicClassifier().fit(X, only(truth, np.arange(500)))
        peer = LogisticRegression().fit(X[:500], truth[:500])
        for found, model in zip(accuracies.values(), (ours, peer), strict=True):
            found.append(model.score(X[500:], truth[500:]))
    for name, found in accuracies.items():
        accuracy = np.mean(found)
        yield {
            "work": "another batch",
            "implementation": name,
            "runs": _DRAWS,
            "accuracy": accuracy,
        }


def _fits(method: str, scratch: Path, draws: int, afresh: bool) -> Work:
    points = Points.load(scratch / "gradients.npz")
    graph = {} if method == "auto" else {"graph": "self_tuned"}
    make = partial(HarmonicClassifier, method, **graph)
    kept = make().fit(points.X[:WARM_UP], hide(points.y[:WARM_UP], 0))

    def accuracy(model: HarmonicClassifier, y: Array) -> float:
        return np.mean(model.fit(points.X, y).transduction_ == points.y)

    for trial in range(draws):
        yield partial(accuracy, make() if afresh else kept, hide(points.y, trial))


def _suggested(links: Sparse, truth: Array, trial: int) -> Array:
    model = HarmonicClassifier("auto", graph="precomputed")
    y = hide(truth, trial)
    for _ in range(_BUDGET // _ROWS_PER_ROUND):
        rows = model.fit(links, y).suggest(_ROWS_PER_ROUND)
        y[rows] = truth[rows]
    return model.fit(links, y).transduction_


def _random(count: int, links: Sparse, truth: Array, trial: int) -> Array:
    rng = np.random.default_rng(trial)
    y = hide(truth, trial)
    for _ in range(count // _ROWS_PER_ROUND):
        rows = rng.choice(np.flatnonzero(y < 0), _ROWS_PER_ROUND, replace=False)
        y[rows] = truth[rows]
    return HarmonicClassifier("auto", graph="precomputed").fit(links, y).transduction_


def _active(rule: str, links: Sparse, truth: Array, trial: int) -> Array:
    """GraphLearning's active learning, one query at a time, as in its documentation."""
    from graphlearning import active_learning, ssl

    model = ssl.laplace(sparse.csr_matrix(links))
    options = {}
    if rule == "unc_2norm, Poisson reweighting":
        model = ssl.laplace(sparse.csr_matrix(links), reweighting="poisson", tau=1e-3)
        rule = "unc_sampling"
        options = {"unc_method": "unc_2norm"}
    elif rule in ("var_opt", "model_change"):  # these need a covariance of low rank
        values, vectors = model.graph.eigen_decomp(normalization="normalized", k=50)
        options = {"C": np.diag(1 / (values + 1e-11)), "V": vectors.copy()}

    labelled = np.flatnonzero(hide(truth, trial) >= 0)
    acquisition = getattr(active_learning, rule)
    learner = active_learning.active_learner(
        model, acquisition, labelled, truth[labelled], **options
    )
    for _ in range(_BUDGET):
        rows = learner.select_queries()
        learner.update(rows, truth[rows])
    return learner.model.predict()
