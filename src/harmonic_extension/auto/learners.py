"""The learners. Each scores every row, and each label as if it had not been given."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.special import log_softmax
from sklearn.metrics.pairwise import euclidean_distances

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.methods.problem import Domain

_FOLDS = 5
_MOST_CENTRES, _MOST_PAIRS = 2000, 2 * 10**8  # of a kernel learner


@dataclass(frozen=True)
class Labels:
    rows: Array
    codes: Array
    classes: int

    @property
    def counts(self) -> Array:
        """For each label, how many its class has."""
        return np.bincount(self.codes)[self.codes]

    @property
    def weights(self) -> Array:
        """Each class weighs the same, however many labels it has."""
        return len(self.rows) / self.classes / self.counts

    @property
    def evidence(self) -> float:
        """From 0 to 1, as there are more labels that can be held out."""
        weights = self.weights[self.counts > 1]
        tested = weights.sum() ** 2 / np.square(weights).sum() if len(weights) else 0
        return float(tested / (tested + 30))

    @property
    def targets(self) -> Array:
        return np.eye(self.classes)[self.codes] - 1 / self.classes

    @property
    def turns(self) -> Array:
        """Each label's position within its class."""
        order, turns = np.argsort(self.codes, kind="stable"), np.empty_like(self.codes)
        turns[order] = np.arange(len(order)) - np.searchsorted(self.codes[order], self.codes[order])
        return turns

    def only(self, chosen: Array) -> "Labels":
        return Labels(self.rows[chosen], self.codes[chosen], self.classes)


def graph_ridge(
    domain: Domain, node_of_row: Array, labels: Labels, leak: float
) -> tuple[Array, Array]:
    """Ridge regression with the kernel (K + leak D)^-1, less its constant part.

    It is Poisson learning while labels are few, and tends to interpolation as they grow. Returns
    the nodes' scores, and the labels' from five folds.
    """
    degrees, nodes = domain.laplacian.nodes.stiffness, node_of_row[labels.rows]

    def solve(known: Labels) -> Array:
        # Springs tie labelled nodes to their targets, and all nodes weakly to 0.
        pull = np.zeros((len(degrees), known.classes + 1))
        targets = np.column_stack([known.targets, np.ones(len(known.rows))])
        np.add.at(pull, node_of_row[known.rows], known.weights[:, None] * targets)
        springs = pull[:, -1] + leak
        u, _ = domain.solver.solve(
            np.arange(len(pull)), pull / springs[:, None], 1 / (springs * degrees)
        )
        means = degrees @ u / degrees.sum()
        scores = u[:, :-1] - np.outer(1 - u[:, -1], means[:-1] / (1 - means[-1]))
        return scores * domain.laplacian.nodes.connected_to(node_of_row[known.rows])[:, None]

    folds = np.where(labels.counts > 1, labels.turns % _FOLDS, -1)
    held_out = np.zeros((len(nodes), labels.classes))
    for fold in range(folds.max() + 1):
        held_out[folds == fold] = solve(labels.only(folds != fold))[nodes[folds == fold]]
    return solve(labels), held_out


class KernelRidge:
    """Balanced kernel ridge regression, with leave-one-out scores in closed form."""

    ridge: float

    def __init__(self, X: Matrix, labels: Labels) -> None:
        self.mean = np.asarray(X.mean(axis=0)).ravel()
        spread = (
            X.multiply(X).sum() / X.shape[0] - self.mean @ self.mean
            if sparse.issparse(X)
            else X.var(axis=0).sum()
        )
        self.variance = max(float(spread), 1e-100)
        room = max(min(_MOST_CENTRES, _MOST_PAIRS // X.shape[0]), labels.classes)
        used = np.argsort(labels.turns, kind="stable")[:room]
        known = labels.only(used)
        self.centres = X[known.rows]
        inverse = linalg.inv(self.kernel(self.centres) + np.diag(self.ridge / known.weights))
        self.coefficients = inverse @ known.targets
        self.held_out = self(X[labels.rows])
        self.held_out[used] = known.targets - self.coefficients / inverse.diagonal()[:, None]

    def kernel(self, X: Matrix) -> Array:
        raise NotImplementedError

    def __call__(self, X: Matrix) -> Array:
        return np.vstack(
            [self.kernel(X[rows]) @ self.coefficients for rows in blocks(X.shape[0], 512)]
        )


class LocalRidge(KernelRidge):
    ridge = 0.1

    def kernel(self, X: Matrix) -> Array:
        return np.exp(
            euclidean_distances(X - self.mean, self.centres - self.mean) / -np.sqrt(self.variance)
        )


class LinearRidge(KernelRidge):
    ridge = 0.3

    def kernel(self, X: Matrix) -> Array:
        if not sparse.issparse(X):
            return (X - self.mean) @ (self.centres - self.mean).T / self.variance
        products = (X @ self.centres.T).toarray() + self.mean @ self.mean
        return (products - (X @ self.mean)[:, None] - self.centres @ self.mean) / self.variance

    def __call__(self, X: Matrix) -> Array:
        slopes = self.centres.T @ self.coefficients - np.outer(
            self.mean, self.coefficients.sum(axis=0)
        )
        return (X @ slopes - self.mean @ slopes) / self.variance


class Discriminant:
    """Linear discriminant analysis of all rows, fitted to what the other learners believe."""

    def __init__(self, X: Array, beliefs: Array) -> None:
        self.mean, sizes = X.mean(axis=0), beliefs.sum(axis=0) + 1e-9
        X = X - self.mean
        centres = beliefs.T @ X / sizes[:, None]
        total = X.T @ X
        within = (total - (centres.T * sizes) @ centres) / len(X)
        within += (
            (0.03 * np.trace(within) + 1e-9 * np.trace(total) / len(X) + 1e-100)
            / len(within)
            * np.eye(len(within))
        )
        self.slopes = np.linalg.solve(within, centres.T)
        self.offsets = (centres.T * self.slopes).sum(axis=0) / 2

    def __call__(self, X: Array) -> Array:
        logs = log_softmax((X - self.mean) @ self.slopes - self.offsets, axis=1)
        logs = np.maximum(logs - logs.max(axis=1, keepdims=True), -8)
        return logs - logs.mean(axis=1, keepdims=True)
