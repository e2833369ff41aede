"""The learners. Each is fitted to some labels, and then scores any rows.

All but the discriminant are kernel ridge regression on the labelled rows B,

    scores = k(., B) (k(B, B) + ridge V^-1)^-1 targets,

where the targets are the centred class indicators and V holds the labels' weights. They differ in
the kernel k.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.special import expit, log_softmax
from sklearn.utils.extmath import row_norms
from sklearn.utils.sparsefuncs import mean_variance_axis

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.solvers.base import Solver
from harmonic_toolkit.auto.labels import Labels

# A kernel learner uses no more labels than this, nor more pairs of a label and a row, for speed.
_MOST_CENTRES, _MOST_PAIRS = 2000, 2 * 10**8
_BLOCK = 512  # rows whose kernel is in memory at once
# Near its fit, logistic regression with scikit-learn's default penalty is least squares with this
# ridge, in units of one column's variance.
_RIDGE_PER_COLUMN = 4
# These were chosen by trial on the suite.
_LOCAL_RIDGE = 0.5
_SHRINKAGE = 0.3  # of the discriminant's covariance, towards a multiple of the identity
_LOWEST_LOG_ODDS = -8  # that the discriminant gives a class against the best one
# These were chosen by trial on the suite, and on tables with unrelated columns added.
_EFFECT = 0.5  # the variance of a telling column's class means, over that within a class
_LOG_ODDS = -1  # that a column is telling, before any label is seen
_IMAGINED = 4  # labels' worth of belief that a column varies within a class as it does overall


def graph_ridge(
    solver: Solver, node_of_row: Array, labels: Labels, leak: float, ties: Array
) -> tuple[Array, Array]:
    """Ridge regression with the kernel (K + leak D)^-1, less its constant part.

    K is the graph Laplacian and D its diagonal. `ties` holds 1 / ridge for a label at each node.
    With weak ties or few labels this is Poisson learning. With strong ties and many labels it
    tends to the paper's harmonic extension.

    It solves (K + leak D + ties V) u = ties V targets, which needs no kernel matrix. A last column
    of ones among the targets gives the response to a constant. Subtracting the multiple of it that
    leaves the scores a mean of 0 removes the kernel's constant part.

    Returns
    -------
    scores : (nodes, classes)
    steps : (nodes,) about how many a random walk needs to meet a label; infinite if it cannot.
    """
    stiffness = solver.nodes.stiffness
    labelled = node_of_row[labels.rows]
    targets = np.column_stack([labels.targets, np.ones(len(labelled))])
    pull = np.zeros((len(stiffness), labels.classes + 1))
    np.add.at(pull, labelled, labels.weights[:, None] * targets)
    pull *= (ties / stiffness)[:, None]
    # Springs tie labelled nodes to their targets, and all nodes weakly to 0.
    springs = pull[:, -1] + leak
    every_node = np.arange(len(stiffness))
    u, _ = solver.solve(every_node, pull / springs[:, None], 1 / (springs * stiffness))

    means = stiffness @ u / stiffness.sum()
    scores = u[:, :-1] - np.outer(1 - u[:, -1], means[:-1] / (1 - means[-1]))
    # The response is also the chance that the walk meets a label before the leak stops it.
    chance = u[:, -1].clip(1e-100, 1)
    steps = (1 - chance) / chance / leak
    cut_off = ~solver.nodes.connected_to(labelled)
    scores[cut_off] = 0
    steps[cut_off] = np.inf
    return scores, steps


def _affordable(labels: Labels, rows: int) -> Array:
    """Which of the labels a kernel learner uses. The classes take turns."""
    room = max(min(_MOST_CENTRES, _MOST_PAIRS // rows), labels.classes)
    return np.argsort(labels.turns, kind="stable")[:room]


def _coefficients(kernel: Array, ridge: float, labels: Labels) -> Array:
    system = kernel + np.diag(ridge / labels.weights)
    return linalg.cho_solve(linalg.cho_factor(system), labels.targets)


def column_moments(X: Matrix) -> tuple[Array, Array]:
    """The means and the variances."""
    if sparse.issparse(X):
        return mean_variance_axis(X, axis=0)
    return X.mean(axis=0), X.var(axis=0)


class LocalRidge:
    """k(x, z) = exp(-|scales * (x - z)| / sqrt(variance)), on dense (n, d) rows.

    The scales follow the labels. Calling it gives (rows, classes) scores.

    Attributes
    ----------
    mean, variances : (d,) of the columns; `variance` is the sum of the latter.
    scales : (d,)
    centres : the labelled rows that it uses.
    coefficients : (centres, classes)
    """

    def __init__(self, X: Array, labels: Labels, mean: Array, variances: Array) -> None:
        self.mean = mean
        self.variances = variances
        self.variance = max(float(variances.sum()), 1e-100)
        labels = labels.only(_affordable(labels, len(X)))
        self.centres = X[labels.rows]
        self.scales = column_scales(self.centres, labels, variances)
        self.coefficients = _coefficients(self.kernel(self.centres), _LOCAL_RIDGE, labels)

    def kernel(self, X: Array) -> Array:
        """The (rows, centres) values of k."""
        factors = self.scales / np.sqrt(self.variance)
        rows, centres = (X - self.mean) * factors, (self.centres - self.mean) * factors
        squares = rows @ (-2 * centres.T)
        squares += row_norms(rows, squared=True)[:, None] + row_norms(centres, squared=True)
        distances = np.sqrt(np.maximum(squares, 0, out=squares), out=squares)
        return np.exp(-distances, out=distances)

    def __call__(self, X: Array) -> Array:
        parts = [self.kernel(X[rows]) @ self.coefficients for rows in blocks(len(X), _BLOCK)]
        return np.vstack(parts)


def column_scales(X: Array, labels: Labels, variances: Array) -> Array:
    """A factor for each column, which grows with how well it separates the labelled classes.

    Let F be the column's ratio of variances between and within the C classes, and g the F that
    a telling column is expected to add. The odds that the column is telling are then

        prior odds * exp[(C - 1) / 2 * (F g / (1 + g) - log(1 + g))].

    Its squared factor is the chance of that, times the F to expect if so. With few labels g is
    small, and the factors stay near each other. They leave the total variance as it was.

    Parameters
    ----------
    X : (labels, d) the labelled rows.
    variances : (d,) of the columns, over all rows.
    """
    m, C = len(X), labels.classes
    if C == 1 or m == C or not variances.any():
        return np.ones(X.shape[1])
    members = np.eye(C)[labels.codes]
    counts = members.sum(axis=0)
    means = members.T @ X / counts[:, None]
    between = counts @ np.square(means - X.mean(axis=0)) / (C - 1)
    residuals = np.square(X - means[labels.codes]).sum(axis=0)
    within = (residuals + _IMAGINED * variances) / (m - C + _IMAGINED)
    F = between / np.maximum(within, 1e-12 * variances.max())

    per_class = (m - counts @ counts / m) / (C - 1)  # as the analysis of variance counts them
    g = _EFFECT * per_class
    explained = F * g / (1 + g)
    log_odds = _LOG_ODDS + (C - 1) / 2 * (explained - np.log1p(g))
    squares = expit(log_odds) * (1 + explained) + 1e-100  # never all 0
    return np.sqrt(squares * variances.sum() / (squares @ variances))


class LinearRidge:
    """k(x, z) = (x - mean) . (z - mean) / variance, on dense or sparse (n, d) rows.

    Its arguments and attributes mean what those of `LocalRidge` do.
    """

    def __init__(self, X: Matrix, labels: Labels, mean: Array, variances: Array) -> None:
        self.mean = mean
        self.variance = max(float(variances.sum()), 1e-100)
        labels = labels.only(_affordable(labels, X.shape[0]))
        self.centres = X[labels.rows]
        ridge = _RIDGE_PER_COLUMN / X.shape[1]
        if sparse.issparse(X) or X.shape[1] > len(labels.rows):
            self.coefficients = _coefficients(self.kernel(self.centres), ridge, labels)
            return
        # With fewer columns than labels, it is quicker to solve for the slopes.
        Z = (self.centres - mean) / np.sqrt(self.variance)
        weighted = Z.T * labels.weights
        slopes = linalg.solve(weighted @ Z + ridge * np.eye(len(mean)), weighted @ labels.targets)
        self.coefficients = labels.weights[:, None] * (labels.targets - Z @ slopes) / ridge

    def kernel(self, X: Matrix) -> Array:
        """The (rows, centres) values of k."""
        if not sparse.issparse(X):
            return (X - self.mean) @ (self.centres - self.mean).T / self.variance
        # Multiplied out, since subtracting the mean would make the rows dense.
        products = (X @ self.centres.T).toarray() + self.mean @ self.mean
        return (products - (X @ self.mean)[:, None] - self.centres @ self.mean) / self.variance

    def __call__(self, X: Matrix) -> Array:
        totals = self.coefficients.sum(axis=0)
        slopes = self.centres.T @ self.coefficients - np.outer(self.mean, totals)
        return (X @ slopes - self.mean @ slopes) / self.variance


class Discriminant:
    """Linear discriminant analysis of all (n, d) rows, fitted to what the other learners believe.

    The (n, classes) `beliefs` stand in for labels, as in a step of EM for a mixture of Gaussians
    with one covariance. So the unlabelled rows help to place the borders. The classes are equally
    likely beforehand.
    """

    def __init__(self, X: Array, beliefs: Array) -> None:
        n, d = X.shape
        self.mean = X.mean(axis=0)
        X = X - self.mean
        sizes = beliefs.sum(axis=0) + 1e-9
        centres = beliefs.T @ X / sizes[:, None]
        total = X.T @ X
        within = (total - (centres.T * sizes) @ centres) / n
        # The small terms keep it regular if the classes, or all rows, have no spread.
        ridge = _SHRINKAGE * np.trace(within) + 1e-9 * np.trace(total) / n + 1e-100
        within += ridge / d * np.eye(d)
        self.slopes = np.linalg.solve(within, centres.T)
        self.offsets = (centres.T * self.slopes).sum(axis=0) / 2

    def __call__(self, X: Array) -> Array:
        """The (rows, classes) log probabilities, bounded below and centred."""
        logs = log_softmax((X - self.mean) @ self.slopes - self.offsets, axis=1)
        logs = np.maximum(logs - logs.max(axis=1, keepdims=True), _LOWEST_LOG_ODDS)
        return logs - logs.mean(axis=1, keepdims=True)
