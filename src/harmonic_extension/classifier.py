"""The methods as a scikit-learn estimator."""

import hashlib
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils import Tags, check_consistent_length, check_random_state, column_or_1d
from sklearn.utils.validation import check_is_fitted, validate_data

from harmonic_extension.core.checks import check_choice, check_count, check_unmasked
from harmonic_extension.core.choices import DECISIONS
from harmonic_extension.core.extras import extra
from harmonic_extension.core.lazy import cached_property
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.doubts import class_share_doubts
from harmonic_extension.graph.recipe import GRAPHS, Recipe
from harmonic_extension.inputs.distances import refuse_distances
from harmonic_extension.inputs.frames import check_columns, check_row_order
from harmonic_extension.inputs.ignored import changed_options, ignored_options
from harmonic_extension.inputs.labels import as_labels, match_labels, read_labels
from harmonic_extension.labeller import Labeller
from harmonic_extension.methods import METHODS
from harmonic_extension.methods.problem import Domain, Options
from harmonic_extension.methods.remoteness import remoteness

_INPUT = {"accept_sparse": "csr", "dtype": [np.float64, np.float32]}


class HarmonicClassifier(ClassifierMixin, BaseEstimator):
    """Semi-supervised classification by extending each class's indicator over a graph.

    Mark unlabelled rows of y with -1, None, NaN or a mask. Refitting on one X reuses the graph.

    Parameters
    ----------
    method : "auto", "pim", "vcm", "glm", "lgc", "wnll", "poisson", "poisson_mbo" or "nearest".
        "auto", the default, chooses its own features, graphs and parameters. It has no use for
        `n_neighbors`, `t`, `mu`, `radius`, `alpha`, or any `graph` but "precomputed".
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
    unlabelled : the value of y that means no label, or a list of them, besides None and NaN.
        "auto" finds such marks as -1, "?" and "Unknown", and raises an error if one could be a
        class. None makes every value a class.
    balance_labels : whether Poisson learning and PoissonMBO give each class the same weight,
        however many labels it has.
    column_groups : for "auto", a dict from names to slices that cover the columns of X, such as a
        ColumnTransformer's `output_indices_`. A group that holds TF-IDF weights, word counts or
        embeddings of unit length is a text, and is weighed apart from the other columns.
    decision : "argmax" takes the largest score, as the paper does. "mass" first scales each
        class's scores so that their sum over the unlabelled rows is in proportion to its number
        of labels, plus one (Zhu, Ghahramani and Lafferty 2003). It suits "glm", "pim", "vcm",
        "lgc" and "wnll", where the labels are in about the proportions of the classes.
    method_params : a dict of values for the keyword arguments of the method's function.
    spellings : "auto" takes labels that differ only in case, in spaces or as "1" and "1.0" for one
        class, and raises an error if two could be one, as by a typing slip. "merge" joins those
        too, and "keep" joins none.

    Attributes
    ----------
    classes_ : the sorted classes.
    transduction_ : a class for each fitted row. Given labels are kept.
    label_distributions_ : (n, classes) scores that sum to 1; calibrated under "auto" alone.
    unreachable_ : mask of the rows that no label reaches. They take the nearest label; under
        "auto" they get a class from their features, with low confidence.
    remoteness_ : (n,) from 0 at a label to 1 where none can be reached. The rows of a class that
        has no label are among the most remote, however confident their predictions are.
    neighbor_recall_ : share of true neighbours found, measured on a sample; 1 if exact.
    n_iter_ : iterations of the last linear solve; 1 if there were none to count.
    choices_ : under "auto", its "steps" from rows to graphs and the "weights" of its learners.
        With `column_groups` or a DataFrame, "columns" gives each one's share, largest first.

    Examples
    --------
    >>> model = HarmonicClassifier().fit([[0], [1], [8], [9]], ["a", None, None, "b"])
    >>> model.transduction_.tolist()
    ['a', 'a', 'b', 'b']

    References
    ----------
    Z. Shi, J. Sun and M. Tian, "Harmonic Extension", 2015. `fit` is its Algorithm 1, and "pim",
    "vcm" and "glm" are its three ways to extend. The modules in `methods` cite the others.
    """

    def __init__(
        self,
        method: str = "auto",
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
        balance_labels: bool = True,
        column_groups: Mapping[str, slice] | None = None,
        decision: str = "argmax",
        method_params: Mapping[str, Any] | None = None,
        spellings: str = "auto",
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
        self.balance_labels = balance_labels
        self.column_groups = column_groups
        self.decision = decision
        self.method_params = method_params
        self.spellings = spellings

    def fit(self, X: Any, y: Any) -> Self:
        """Give every row of X a class.

        Parameters
        ----------
        X : (n, d) array, sparse matrix or DataFrame; (n, n) weights if the graph is precomputed.
        y : (n,) labels, all strings or all whole numbers, matched to the rows by position.
        """
        recipe = self._recipe()
        X, classes, codes = self._read(X, y)
        options = self._options(classes)
        labeller = self._labeller_for(X, recipe, len(classes))

        # Algorithm 1: extend the indicator of each class from the labelled rows to all others.
        labelled = np.flatnonzero(codes >= 0)
        given = np.eye(len(classes))[codes[labelled]]
        result = labeller.spread(self, X, recipe, labelled, given, options)
        result.distributions[labelled] = given

        self._problem = X, codes, recipe, options
        self._cloud = result.cloud
        self._scores = result.scores
        self._labelled, g = self._cloud.pin(labelled, given)
        # Ties go to the class whose first label comes first in space, whatever it is called.
        self._precedence = np.argsort((g > 0).argmax(axis=0), kind="stable")
        self.classes_ = classes
        self.label_distributions_ = result.distributions
        self.transduction_ = self._decide(result.distributions)
        self.unreachable_ = result.unreachable
        self.__dict__.pop("remoteness_", None)
        self.choices_ = result.choices
        self.neighbor_recall_ = self._cloud.recall
        self.n_iter_ = max(labeller.domains(recipe)[0].steps, 1)
        if result.unreachable.any():
            warnings.warn(labeller.unreachable_warning(result, recipe), stacklevel=2)
        for doubt in self._doubts(codes):
            warnings.warn(doubt, stacklevel=2)
        return self

    @cached_property
    def remoteness_(self) -> Array:
        """For each fitted row, the chance that a random walk gives up before it meets a label.

        It takes one more solve, and so is computed on first use.
        """
        check_is_fitted(self, "_labelled")
        graph, recipe = self._cloud.graph, self._recipe()
        built = self._labeller.domains(recipe) if hasattr(self, "_labeller") else []
        domain = next((d for d in built if d.graph is graph), None) or Domain(graph, recipe)
        return remoteness(domain, self._labelled)[self._cloud.node_of_row]

    def suggest(self, n: int = 10, *, skip: ArrayLike = (), X: Any = None) -> Array:
        """The positions of up to `n` unlabelled rows that are most worth labelling, best first.

        They are positions, whatever the index: write to a Series with `y.iloc[rows] = ...`.
        The gain over random rows is largest where the classes form clusters.

        Parameters
        ----------
        skip : positions of rows that are not to be offered, nor their copies.
        X : rows that have no label yet, to choose among in place of the fitted ones. The model
            need not be fitted for this, and is left as it is.
        """
        check_count("n", n)
        suggest_rows = extra("suggest")
        if X is not None:
            unfitted = clone(self)
            recipe = unfitted._recipe()
            labeller = unfitted._labeller_for(unfitted._read_rows(X, reset=True), recipe, classes=0)
            return suggest_rows(labeller.clouds[0], recipe, n, skip)
        check_is_fitted(self, msg="Fit the model first, or pass X to start from no labels.")
        remote = self.remoteness_
        fitted = self._labelled, self.label_distributions_, self.unreachable_, remote
        return suggest_rows(self._cloud, self._recipe(), n, skip, fitted)

    def held_out_error(self, seed: int = 0) -> Any:
        """Estimate the error, by hiding a fifth of each class's labels at a time and fitting anew.

        That takes up to five more fits on the same graph. A class's only label is never hidden.
        The figures hold for the unlabelled rows as far as the labelled ones are typical of them.

        Parameters
        ----------
        seed : decides which labels are hidden together.

        Returns
        -------
        error : the share of the hidden labels that were predicted wrong.
        baseline : the same for the class that has the most labels.
        hidden : how many labels that rests on.
        caveat : a sentence if they are too few to tell, and else None.

        Raises
        ------
        ValueError
            If no class has two labels, or the model was loaded from a pickle, which omits X.
        """
        check_is_fitted(self)
        if not hasattr(self, "_problem"):
            raise ValueError("A stored model does not keep its rows. Fit it again to test it.")
        X, codes, recipe, options = self._problem

        def predict(labelled: Array) -> Array:
            given = np.eye(len(self.classes_))[codes[labelled]]
            result = self._labeller.spread(self, X, recipe, labelled, given, options)
            return result.distributions.argmax(axis=1)

        return extra("held-out classes")(predict, codes, seed)

    def predict_proba(self, X: Any) -> Array:
        """The (rows, classes) scores of new rows, from the fitted ones and without refitting."""
        check_is_fitted(self)
        return self._scores(self._read_rows(X, reset=False))

    def predict(self, X: Any) -> Array:
        """The (rows,) classes of new rows."""
        return self._decide(self.predict_proba(X))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy on the labelled rows of y."""
        check_row_order(X, "y", y)
        check_row_order(X, "sample_weight", sample_weight)
        check_unmasked("sample_weight", sample_weight)
        y = column_or_1d(as_labels(y))
        predicted = self.predict(X)
        check_consistent_length(predicted, y, sample_weight)
        codes = match_labels(y, self.classes_, self.unlabelled)
        known = codes >= 0
        if not known.any():
            raise ValueError("y has no labelled rows to score.")
        is_right = np.searchsorted(self.classes_, predicted) == codes
        weights = None if sample_weight is None else np.asarray(sample_weight)[known]
        return float(np.average(is_right[known], weights=weights))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_scores")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.graph == "precomputed"
        return tags

    def __getstate__(self) -> dict[str, Any]:
        # X can be far larger than the model, and only `held_out_error` needs it.
        return {key: value for key, value in super().__getstate__().items() if key != "_problem"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(extra("stored classifier")(state))

    def _recipe(self) -> Recipe:
        check_choice("method", self.method, ["auto", *METHODS])
        check_choice("graph", self.graph, GRAPHS)
        check_choice("decision", self.decision, DECISIONS)
        return Recipe(
            graph=self.graph,
            n_neighbors=self.n_neighbors,
            metric=self.metric,
            t=self.t,
            merge_equal=True,
            search=self.search,
            seed=check_random_state(self.random_state).randint(2**31),
            tol=self.tol,
            max_iter=self.max_iter,
        )

    def _options(self, classes: Array) -> Options:
        parameters: dict[str, dict[str, Any]] = {
            "pim": {"mu": self.mu, "unit_free": self.t is None, "lowered_mu": True},
            "vcm": {"radius": self.radius},
            "lgc": {"alpha": self.alpha},
            "poisson": {"balance_labels": self.balance_labels},
            "poisson_mbo": {"balance_labels": self.balance_labels},
        }
        chosen = parameters.get(self.method, {}) | dict(self.method_params or {})
        return Options(_class_shares(self.class_sizes, classes), **chosen)

    def _doubts(self, codes: Array) -> Iterator[str]:
        """Warnings about a fit, in which the rows had the classes `codes`, or -1."""
        options = changed_options(HarmonicClassifier, self.get_params())
        yield from ignored_options(options, self.method, self.graph)
        if len(self.classes_) == 1:
            yield (
                f"All labels are of one class, {self.classes_.tolist()[0]!r}, so every row gets "
                "it. Label some rows of each other class."
            )
        elif self.class_sizes is None:
            predicted = self.label_distributions_[codes < 0].argmax(axis=1)
            yield from class_share_doubts(self.method, self.classes_, codes[codes >= 0], predicted)

    def _read(self, X: Any, y: Any) -> tuple[Matrix, Array, Array]:
        """X, the classes, and each row's position among them; -1 where it has no label."""
        if y is None:
            raise ValueError("fit requires y to be passed, but the target y is None.")
        check_row_order(X, "y", y)
        y = column_or_1d(as_labels(y), warn=True)
        X = self._read_rows(X, reset=True)
        check_consistent_length(X, y)
        classes, codes, notes = read_labels(y, self.unlabelled, self.spellings)
        for note in notes:
            warnings.warn(note, stacklevel=3)
        if len(classes) == 0:
            raise ValueError(
                "y has no labelled rows: every entry is -1, None or NaN. "
                "To choose the first rows to label, call suggest(n, X=X)."
            )
        return X, classes, codes

    def _read_rows(self, X: Any, reset: bool) -> Matrix:
        """X as an array of floats. An error about a DataFrame names the column at fault."""
        check_unmasked("X", X)
        try:
            return validate_data(self, X, reset=reset, **_INPUT)
        except (TypeError, ValueError):
            check_columns(X)
            raise

    def _labeller_for(self, X: Matrix, recipe: Recipe, classes: int) -> Labeller:
        """The graph of X, built anew only if X or the choices that shape it have changed."""
        kind = extra("auto classifier") if self.method == "auto" else Labeller
        choices = kind.checked_choices(self, classes)
        # The solver's choices do not change the graph, so the key holds fixed ones.
        key = _digest(X), replace(recipe, tol=0.5, max_iter=None), repr(choices)
        if getattr(self, "_key", None) != key:
            refuse_distances(X, recipe)
            self._labeller = kind(X, recipe, **choices)
            self._key = key
            # Scores on the old points must not outlive them, should this fit fail.
            self.__dict__.pop("_scores", None)
        return self._labeller

    def _decide(self, distributions: Array) -> Array:
        """The likeliest class of each row; in a tie, the first by `_precedence`."""
        winners = distributions[:, self._precedence].argmax(axis=1)
        return self.classes_[self._precedence[winners]]


def _digest(X: Matrix) -> tuple[tuple[int, int], str, bytes]:
    """What tells one X from another, without keeping it."""
    digest = hashlib.sha256()
    for part in (X.data, X.indices, X.indptr) if sparse.issparse(X) else (X,):
        digest.update(np.ascontiguousarray(part).data)
    return X.shape, str(X.dtype), digest.digest()


def _class_shares(sizes: Any, classes: Array) -> Array | None:
    """The parameter `class_sizes` as shares that sum to 1, in the order of `classes`."""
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
    check_unmasked("class_sizes", sizes)
    shares = np.asarray(sizes, dtype=float)
    if shares.shape != classes.shape or not (np.isfinite(shares) & (shares > 0)).all():
        raise ValueError(f"class_sizes needs a positive number for each of {len(classes)} classes.")
    return shares / shares.sum()
