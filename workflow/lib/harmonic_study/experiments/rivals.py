"""Methods that take the points and build their own graph: our classifier, and other libraries'.

Our classifier makes equal rows one node, as copies would crowd all else out of each other's
neighbours. The other libraries' graph methods leave that to the user, so it is done for them here.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier, kneighbors_graph
from sklearn.semi_supervised import LabelSpreading

from harmonic_extension.classifier import HarmonicClassifier
from harmonic_extension.cloud import make_cloud
from harmonic_extension.core.types import Array, Matrix, Sparse
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.labelling import probabilities
from harmonic_study.datasets.points import Points
from harmonic_study.experiments.draws import draw_by_labelling, generator
from harmonic_study.experiments.graphs import StoredPoints
from harmonic_study.experiments.scoring import Learner, only, tolerating_doubts
from harmonic_study.experiments.specs import FURTHER_LABELS, Run
from harmonic_study.experiments.trials import Experiment

_ROWS_PER_ROUND = 10  # that `auto` suggests
_NEIGHBORS = 10  # as in our own graphs, and in GraphLearning's examples
_MAX_ITER = 1000  # ten times scikit-learn's default, so that logistic regression converges
_CLASS_WEIGHTS = {"logistic": "balanced", "plain_logistic": None}


class LearnerExperiment(Experiment):
    """An `Experiment` with our classifier, or with a `peer`."""

    gives_probabilities = True

    def __init__(self, run: Run, stored: StoredPoints) -> None:
        super().__init__(run, stored)
        points = stored.points
        if run.kind == "peer":
            self.learner = peer(points, run.method)
            return
        options: dict[str, Any] = {
            "graph" if points.metric == "precomputed" else "metric": points.metric
        }
        if run.class_sizes:
            options["class_sizes"] = self.options.class_sizes
        # It keeps its graphs between fits.
        self.model = HarmonicClassifier(run.method, **run.parameters | options)
        self.learner = lambda y: self.model.fit(points.X, y).label_distributions_

    def scores(self, labelled: Array) -> dict[str, Array]:
        classes = np.unique(self.y[labelled])  # a given draw may miss some
        scores = np.zeros((len(self.y), self.y.max() + 1))
        with tolerating_doubts():
            scores[:, classes] = self.learner(only(self.y, labelled))
        return {"argmax": scores}

    def draw(self, case: Any, trial: int) -> Array:
        """A case of `FURTHER_LABELS` is one label per class, and then so many more."""
        if case not in FURTHER_LABELS:
            return super().draw(case, trial)
        count, how = case.split()
        rng = generator(self.run.seed, f"{self.run.dataset}, suggested", trial)
        labelled = draw_by_labelling(self.y, "1 per class", rng)
        if how == "random":
            others = rng.permutation(np.setdiff1d(np.flatnonzero(self.y >= 0), labelled))
            return np.append(labelled, others[: int(count)])
        with tolerating_doubts():
            for _ in range(int(count) // _ROWS_PER_ROUND):
                self.learner(only(self.y, labelled))
                labelled = np.append(labelled, self.model.suggest(_ROWS_PER_ROUND))
        return labelled


def peer(points: Points, name: str) -> Learner:
    """A learner of scikit-learn, or GraphLearning's Poisson learning."""
    if name in _CLASS_WEIGHTS:
        logistic = LogisticRegression(class_weight=_CLASS_WEIGHTS[name], max_iter=_MAX_ITER)
        return partial(_supervised, logistic, points.X)
    if name == "nearest_neighbour":
        return partial(_supervised, KNeighborsClassifier(1), points.X)
    cloud = make_cloud(points.X, Recipe("self_tuned", _NEIGHBORS, points.metric, merge_equal=True))
    if name == "graphlearning":
        return partial(_on_nodes, _graphlearning_poisson(cloud.graph.weights()), cloud.node_of_row)
    _, one_row_per_node = np.unique(cloud.node_of_row, return_index=True)
    return partial(_on_nodes, _label_spreading(points.X[one_row_per_node]), cloud.node_of_row)


def _supervised(model: LogisticRegression | KNeighborsClassifier, X: Matrix, y: Array) -> Array:
    return model.fit(X[y >= 0], y[y >= 0]).predict_proba(X)


def _on_nodes(learner: Callable[[Array], Array], node_of_row: Array, y: Array) -> Array:
    """Each row's probabilities, from a learner that sees equal rows as one node.

    A node takes the commonest label of its rows. A class that is outvoted everywhere gets 0.
    """
    votes = np.zeros((node_of_row.max() + 1, y.max() + 1))
    np.add.at(votes, (node_of_row[y >= 0], y[y >= 0]), 1)
    has_label = votes.any(axis=1)
    classes, codes = np.unique(votes[has_label].argmax(axis=1), return_inverse=True)
    node_labels = np.full(len(votes), -1)
    node_labels[has_label] = codes

    scores = np.zeros_like(votes)
    scores[:, classes] = probabilities(learner(node_labels)) if len(classes) > 1 else 1
    return scores[node_of_row]


def _label_spreading(X: Matrix) -> Callable[[Array], Array]:
    """With its default alpha, 0.2, which did better on tuning data than 0.8, 0.9 or 0.99."""
    # The graph of kernel="knn", made once and not in every fit. There a point lists itself.
    graph = kneighbors_graph(X, min(_NEIGHBORS, X.shape[0]), include_self=True)
    model = LabelSpreading(lambda *_: graph)
    return lambda y: model.fit(X, y).label_distributions_


def _graphlearning_poisson(weights: Sparse) -> Callable[[Array], Array]:
    """On our self-tuned weights less their loops, which is what its `weightmatrix.knn` builds."""
    from graphlearning import ssl

    links = sparse.csr_matrix(weights - sparse.eye_array(weights.shape[0]))
    # The solver of its own example. It stops early, and so did better on tuning data than the
    # default one, which also fails on a graph in several pieces.
    model = ssl.poisson(links, solver="gradient_descent")
    return lambda y: model.fit(np.flatnonzero(y >= 0), y[y >= 0])
