"""The coordinates in which rows are compared. They are chosen without the labels."""

import numpy as np
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import row_norms

from harmonic_extension.core.types import Array, Matrix
from harmonic_toolkit.auto.words import TELLING, telling_words

# These were chosen by trial on the suite's tuning half.
_WIDEST_GRAPH, _COMPONENTS = 100, 50  # beyond the first, the graph sees principal components
_UNLIKE = 4  # a ratio of sizes that suggests different units
_MANY_COLUMNS = 20
_RARE = 0.01  # a flag that sets a smaller share of the rows apart makes no cluster
_SAME_RANGE = 1.1  # the largest range over the median one, in bounded data

# These bound the time taken.
_SAMPLE = 20_000  # rows that settle the choices
_WIDEST_EXACT = 1000  # columns, up to which the principal components are exact
_CORRELATED_COLUMNS = 50  # that are tested for being principal components already

_FARTHEST = 1e12  # in units of the largest entry; beyond it, only a query's direction matters


class View:
    """Scaling and reduction that suit the (n, d) rows X.

    Parameters
    ----------
    cosine : whether only the rows' directions matter. Words imply it.
    is_text : whether the columns are words.

    Attributes
    ----------
    unit : the entry that counts as 1, so that squares stay in range.
    scaler, reducer : fitted transformers, or None.
    has_flags : whether it is a table with flags or categories.
    steps : what they do, in words for the user.
    """

    def __init__(self, X: Matrix, cosine: bool, is_text: bool) -> None:
        self.is_text = is_text
        self.unit = float(max(X.max(), -X.min())) or 1.0
        self.cosine = cosine or is_text
        self.scaler: TfidfTransformer | _TableScaler | None = None
        self.reducer: PCA | None = None
        self.has_flags = False
        self.steps: list[str] = []
        n, d = X.shape
        sample = X[:: n // _SAMPLE + 1]
        self._choose_scaler(X, self._plain(sample))
        if is_text:
            self.steps.append(f"each text's {TELLING} most telling words")
        elif d > _WIDEST_GRAPH:
            solver = "covariance_eigh" if d <= min(_WIDEST_EXACT, n) else "randomized"
            self.reducer = PCA(min(_COMPONENTS, n), svd_solver=solver, random_state=0)
            with np.errstate(invalid="ignore"):  # equal rows have no variance to share out
                self.reducer.fit(self.scaled(sample))
            self.steps.append(f"{self.reducer.n_components} principal components")
        if self.cosine:
            self.steps.append("unit length")

    def transform(self, X: Matrix) -> tuple[Matrix, Matrix]:
        """All the scaled features, for a linear model; and fewer coordinates, for distances."""
        features = coordinates = self.scaled(X)
        if self.reducer:
            coordinates = self.reducer.transform(features)
        elif self.is_text:
            coordinates = telling_words(features)
        return features, normalize(coordinates) if self.cosine else coordinates

    def is_empty(self, features: Matrix) -> Array:
        """Which rows have no direction, as an empty text has none, and so favour no class."""
        return self.cosine & (row_norms(features) == 0)

    def _choose_scaler(self, X: Matrix, sample: Matrix) -> None:
        lengths = row_norms(sample)
        on_sphere = np.allclose(lengths[lengths > 0], lengths.max(), rtol=1e-3, atol=0)
        # Rows of one length have been scaled already, unless categories gave them that length.
        if on_sphere and (sample == 1).sum(axis=1).min() == 0:
            return
        if self.is_text:
            counts = sparse.csr_array(X)
            if ((counts.data >= 0) & (counts.data % 1 == 0)).all():
                self.unit = 1.0
                self.scaler = TfidfTransformer(sublinear_tf=True).fit(self._plain(X))
                self.steps.append("TF-IDF")
        elif not (self.cosine or _is_bounded(sample)):
            flags = sample[:, _are_flags(sample)]
            raised = np.mean(flags > flags.min(axis=0), axis=0)
            self.has_flags = bool((np.minimum(raised, 1 - raised) > _RARE).any())
            standardise = flags.size > 0 or _has_unlike_units(sample)  # flags share no unit
            self.scaler = _TableScaler(sample, standardise)
            if standardise:
                self.steps.append("standardised columns")
            self.steps.append("shortened tails")

    def _plain(self, X: Matrix) -> Matrix:
        """X in doubles and in units of `unit`; dense unless it is text."""
        if self.is_text:
            X = sparse.csr_array(X, dtype=float) / self.unit
            X.sum_duplicates()
            X.eliminate_zeros()  # a stored zero would have a logarithm taken
            return X
        X = np.divide(X.toarray() if sparse.issparse(X) else X, self.unit, dtype=float, order="C")
        return X.clip(-_FARTHEST, _FARTHEST, out=X)

    def scaled(self, X: Matrix) -> Matrix:
        """The features alone."""
        X = self._plain(X)
        if self.scaler:
            X = self.scaler.transform(X)
        return normalize(X) if self.cosine else X


class _TableScaler:
    """Draws in long tails, whose few rows would otherwise set all the distances.

    A column becomes arcsinh((x - median) / spread), which is linear near the median and
    logarithmic far from it. It then gets back half, on a log scale, of the spread that this cost
    it; and its own unit too, unless `standardise`. The level of a category then keeps a step of
    1, since a standardised one would count the more, the rarer it is.
    """

    def __init__(self, X: Array, standardise: bool) -> None:
        varies = np.ptp(X, axis=0) > 0
        self.median = np.median(X, axis=0)
        self.spreads = np.where(varies, X.std(axis=0), 1)
        shrinkage = np.where(varies, self._shortened(X).std(axis=0), 1)
        units = self.spreads
        if standardise:
            steps = np.where(varies, np.ptp(X, axis=0), 1)
            units = np.where(_are_levels(X), self.spreads / steps, 1)
        self.factors = varies * units / np.sqrt(shrinkage)

    def transform(self, X: Array) -> Array:
        return self._shortened(X) * self.factors

    def _shortened(self, X: Array) -> Array:
        return np.arcsinh((X - self.median) / self.spreads)


def _are_flags(X: Array) -> Array:
    """Which columns have two values at most."""
    lowest, highest = X.min(axis=0), X.max(axis=0)
    return ~((lowest < X) & (highest > X)).any(axis=0)


def _are_levels(X: Array) -> Array:
    """Which columns are one-hot: flags that are never raised with the flag before or after."""
    raised = X.min(axis=0) < X
    flags = _are_flags(X)
    exclusive = flags[1:] & flags[:-1] & ~(raised[:, 1:] & raised[:, :-1]).any(axis=0)
    return np.append(exclusive, False) | np.append(False, exclusive)


def _is_bounded(X: Array) -> bool:
    """Many columns with one range, as pixels and flags have."""
    ranges = np.ptp(X, axis=0)
    of_numbers = ranges[~_are_flags(X)]  # flags must not outvote them
    usual = np.median(of_numbers if len(of_numbers) else ranges)
    return X.shape[1] > _MANY_COLUMNS and bool(ranges.max() < _SAME_RANGE * usual)


def _has_unlike_units(X: Array) -> bool:
    """Scaled columns share a range or a spread, and principal components are uncorrelated."""
    # The median of a few columns would hide the odd one out.
    typical = np.median if X.shape[1] > _MANY_COLUMNS else np.min
    for sizes in X.std(axis=0), np.ptp(X, axis=0):
        if sizes.max() < _UNLIKE * typical(sizes):
            return False
    correlations = np.triu(np.corrcoef(X[:, :_CORRELATED_COLUMNS].T), 1)
    return bool(np.abs(correlations).max() > 1e-3)
