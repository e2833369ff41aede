"""The methods as a scikit-learn estimator."""

import hashlib
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_consistent_length, check_random_state, column_or_1d
from sklearn.utils.validation import check_is_fitted, validate_data

from harmonic_extension.cloud import PointCloud, WeightCloud, make_cloud
from harmonic_extension.core.checks import check_choice
from harmonic_extension.core.labels import as_labels, encode_labels, is_unlabelled
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.recipe import GRAPHS, Recipe
from harmonic_extension.methods import METHODS
from harmonic_extension.methods.labelling import Labelling, label_points, probabilities
from harmonic_extension.methods.problem import Domain, Options

_INPUT = {"accept_sparse": "csr", "dtype": [np.float64, np.float32]}


class HarmonicClassifier(ClassifierMixin, BaseEstimator):
    """Semi-supervised classification by extending each class's indicator over a graph.

    Mark unlabelled rows of y with -1, None or NaN. Fitting again on the same X reuses the graph.

    Parameters
    ----------
    method : "pim", "vcm", "glm", "lgc", "wnll", "poisson", "poisson_mbo" or "nearest".
    graph : "knn" or "self_tuned" (sparse), "geodesic" or "full" (dense), or "precomputed":
        X is then W in `fit`, and the weights from new to fitted points in `predict`.
    n_neighbors : neighbours of each point.
    metric : "euclidean", or "cosine" for the distance 1 - cos.
    t : weights are exp(-d^2 / 4t). None is the squared mean neighbour distance.
    mu : PIM's boundary penalty. None is 1e4 n / m, lowered where labels crowd each other. If t
        is None too, lengths are in units of sqrt(t), so that the scale of X does not matter.
    radius : VCM thickens the labelled set by radius * sqrt(t).
    alpha : how far LGC spreads labels, between 0 and 1.
    class_sizes : known sizes or shares of the classes among the fitted rows: a dict by class,
        a list in the order of `classes_`, or "equal". None uses no such knowledge.
    search : "exact" or "approximate" neighbours. "auto" is approximate for dense X with more
        than 20,000 rows and 8 columns.
    tol : the iterative solvers' target for the error of each score.
    max_iter : their limit on iterations. None lets them choose, and factorise if they stall.
    random_state : seed of the approximate search.
    unlabelled : the value of y that means no label, besides None and NaN. "auto" is -1 and the
        empty string; None lets -1 be a class.

    Attributes
    ----------
    classes_ : the sorted classes.
    transduction_ : a class for each fitted row. Given labels are kept.
    label_distributions_ : (n, classes) scores that sum to 1. They are not calibrated.
    unreachable_ : mask of the rows that no label reaches. They take the nearest label.
    neighbor_recall_ : share of true neighbours found, measured on a sample; 1 if exact.
    n_iter_ : iterations of the last linear solve; 1 if there were none to count.
    """

    def __init__(
        self,
        method: str = "pim",
        *,
        graph: str = "knn",
        n_neighbors: int = 10,
        metric: str = "euclidean",
        t: float | None = None,
        mu: float | None = None,
        radius: float = 2.0,
        alpha: float = 0.3,
        class_sizes: Any = None,
        search: str = "auto",
        tol: float = 1e-6,
        max_iter: int | None = None,
        random_state: Any = 0,
        unlabelled: Any = "auto",
    ) -> None:
        self.method = method
        self.graph = graph
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.t = t
        self.mu = mu
        self.radius = radius
        self.alpha = alpha
        self.class_sizes = class_sizes
        self.search = search
        self.tol = tol
        self.max_iter = max_iter
        self.random_state = random_state
        self.unlabelled = unlabelled

    def fit(self, X: Any, y: Any) -> Self:
        check_choice("method", self.method, METHODS)
        check_choice("graph", self.graph, GRAPHS)
        recipe = self._recipe()
        X, classes, codes = self._read(X, y)
        options = self._options(classes)
        cloud, domain = self._graph_of(X, recipe)

        labelled = np.flatnonzero(codes >= 0)
        boundary, indicators = cloud.pin(labelled, np.eye(len(classes))[codes[labelled]])
        options = replace(options, counts=np.bincount(cloud.node_of_row).astype(float))
        result = label_points(METHODS[self.method], domain, boundary, indicators, options, cloud)

        self.classes_, self.neighbor_recall_ = classes, cloud.recall
        self.n_iter_ = max(domain.steps, 1)
        self._keep(result, indicators, codes)
        self._warn_of_unreachable()
        self._warn_of_collapse(codes)
        return self

    def predict_proba(self, X: Any) -> Array:
        """Scores of new points by the paper's interpolation formula, without refitting."""
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, **_INPUT)
        return probabilities(self._cloud.evaluate(X, *self._scores))

    def predict(self, X: Any) -> Array:
        return self._decide(self.predict_proba(X))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy on the labelled rows of y."""
        y, predicted = column_or_1d(as_labels(y)), self.predict(X)
        check_consistent_length(predicted, y, sample_weight)
        known = ~is_unlabelled(y, self.unlabelled)
        if not known.any():
            raise ValueError("y has no labelled rows to score.")
        weights = None if sample_weight is None else np.asarray(sample_weight)[known]
        return float(np.average(predicted[known] == y[known], weights=weights))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_scores")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.graph == "precomputed"
        return tags

    def __getstate__(self) -> dict[str, Any]:
        # Solvers are large, and quick to build again.
        return {key: value for key, value in super().__getstate__().items() if key != "_domain"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of an earlier release lacks the later parameters.
        super().__setstate__(HarmonicClassifier().get_params() | state)

    def _recipe(self) -> Recipe:
        return Recipe(
            *(self.graph, self.n_neighbors, self.metric, self.t),
            merge_equal=True,
            search=self.search,
            seed=check_random_state(self.random_state).randint(2**31),
            tol=self.tol,
            max_iter=self.max_iter,
        )

    def _options(self, classes: Array) -> Options:
        return Options(
            self.mu,
            unit_free=self.t is None,
            steady=True,
            radius=self.radius,
            alpha=self.alpha,
            class_sizes=_class_shares(self.class_sizes, classes),
        )

    def _read(self, X: Any, y: Any) -> tuple[Matrix, Array, Array]:
        """X, the classes, and each row's position among them; -1 where it has no label."""
        if y is None:
            raise ValueError("fit requires y to be passed, but the target y is None.")
        y = column_or_1d(as_labels(y), warn=True)
        X = validate_data(self, X, **_INPUT)
        check_consistent_length(X, y)
        classes, codes = encode_labels(y, self.unlabelled)
        if len(classes) == 0:
            raise ValueError("y has no labelled rows: every entry is -1, None or NaN.")
        return X, classes, codes

    def _graph_of(self, X: Matrix, recipe: Recipe) -> tuple[PointCloud | WeightCloud, Domain]:
        key = _digest(X), replace(recipe, tol=0.5, max_iter=None)  # the solver's do not count
        if getattr(self, "_key", None) != key:
            cloud = make_cloud(X, recipe)
            # Scores on the old points must not outlive them, should this fit fail.
            for stale in ("_scores", "_domain"):
                self.__dict__.pop(stale, None)
            self._cloud, self._key = cloud, key
        domain = getattr(self, "_domain", None)
        if domain is None or domain.recipe != recipe:
            self._domain = Domain(self._cloud.graph, recipe)
        return self._cloud, self._domain

    def _keep(self, result: Labelling, indicators: Array, codes: Array) -> None:
        """Carry the nodes' scores back to the rows, where given labels stand."""
        # Ties go to the class whose first label comes first in space, whatever it is called.
        self._precedence = np.argsort((indicators > 0).argmax(axis=0), kind="stable")
        self._scores = probabilities(result.scores), result.interpolated, indicators.mean(axis=0)
        self.label_distributions_ = self._scores[0][self._cloud.node_of_row]
        self.label_distributions_[codes >= 0] = np.eye(len(self.classes_))[codes[codes >= 0]]
        self.transduction_ = self._decide(self.label_distributions_)
        self.unreachable_ = result.unreachable[self._cloud.node_of_row]

    def _decide(self, distributions: Array) -> Array:
        return self.classes_[self._precedence[distributions[:, self._precedence].argmax(axis=1)]]

    def _warn_of_unreachable(self) -> None:
        if count := self.unreachable_.sum():
            remedy = "the class of the nearest labelled point"
            if self.graph == "precomputed":
                remedy = "the frequencies of the labels, as a precomputed graph has no distances"
            warnings.warn(
                f"{count} point(s) are unreachable: no path joins them to a label. "
                f"They get {remedy}. See unreachable_.",
                stacklevel=3,
            )

    def _warn_of_collapse(self, codes: Array) -> None:
        predicted = self.label_distributions_[codes < 0].argmax(axis=1)
        if len(predicted) < 20 or self.class_sizes is not None:
            return
        top = np.bincount(predicted).argmax()
        share, of_labels = np.mean(predicted == top), np.mean(codes[codes >= 0] == top)
        if of_labels < 0.75 and 1 - share < (1 - of_labels) / 4:
            warnings.warn(
                f"{share:.0%} of the unlabelled rows went to one class, which has {of_labels:.0%} "
                f"of the labels. {METHODS[self.method].title} can collapse like this when labels "
                "are few or uneven. Try method='auto'.",
                stacklevel=3,
            )


def _digest(X: Matrix) -> tuple[Any, ...]:
    digest = hashlib.sha256()
    for part in (X.data, X.indices, X.indptr) if sparse.issparse(X) else (X,):
        digest.update(np.ascontiguousarray(part).data)
    return X.shape, str(X.dtype), digest.digest()


def _class_shares(sizes: Any, classes: Array) -> Array | None:
    if sizes is None:
        return None
    if isinstance(sizes, str):
        check_choice("class_sizes, if a string,", sizes, ["equal"])
        sizes = np.ones(len(classes))
    elif isinstance(sizes, Mapping) or hasattr(sizes, "to_dict"):
        by_class = dict(sizes)
        if set(by_class) != set(classes.tolist()):
            raise ValueError(
                f"class_sizes names {list(by_class)}, but the classes are {classes.tolist()}."
            )
        sizes = [by_class[name] for name in classes.tolist()]
    shares = np.asarray(sizes, dtype=float)
    if shares.shape != classes.shape or not (np.isfinite(shares) & (shares > 0)).all():
        raise ValueError(f"class_sizes needs a positive number for each of {len(classes)} classes.")
    return shares / shares.sum()
