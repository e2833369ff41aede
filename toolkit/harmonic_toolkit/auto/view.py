"""The coordinates in which rows are compared. They are chosen without the labels."""

import numpy as np
from scipy import sparse
from sklearn.decomposition import PCA, TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import row_norms

from harmonic_extension.core.types import Array, Matrix

# These were chosen by trial on the suite's tuning half.
WIDEST_DENSE = 300  # columns, up to which sparse input is an ordinary table
_WIDEST_GRAPH, _COMPONENTS = 100, 50  # beyond the first, the graph sees principal components
_UNLIKE = 4  # a ratio of sizes that suggests different units
_MANY_COLUMNS = 20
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
    cosine : whether only the rows' directions matter. Word counts imply it.
    rank : how many latent semantic components stand for a text.

    Attributes
    ----------
    is_text : whether X is sparse and wide.
    unit : the entry that counts as 1, so that squares stay in range.
    scaler, reducer : fitted transformers, or None.
    steps : what they do, in words for the user.
    """

    def __init__(self, X: Matrix, cosine: bool, rank: int) -> None:
        self.is_text = sparse.issparse(X) and X.shape[1] > WIDEST_DENSE
        self.unit = float(max(X.max(), -X.min())) or 1.0
        self.cosine = cosine
        self.scaler: TfidfTransformer | _TableScaler | None = None
        self.reducer: TruncatedSVD | PCA | None = None
        self.steps: list[str] = []
        sample = X[:: X.shape[0] // _SAMPLE + 1]
        self._choose_scaler(X, self._plain(sample))
        self._choose_reducer(X.shape, rank)
        if self.reducer:
            with np.errstate(invalid="ignore"):  # equal rows have no variance to share out
                self.reducer.fit(self._scaled(X if self.is_text else sample))
        if self.cosine:
            self.steps.append("unit length")

    def transform(self, X: Matrix) -> tuple[Matrix, Array]:
        """All the scaled features, for a linear model; and fewer coordinates, for distances."""
        features = self._scaled(X)
        coordinates = self.reducer.transform(features) if self.reducer else features
        return features, normalize(coordinates) if self.cosine else coordinates

    def _choose_scaler(self, X: Matrix, sample: Matrix) -> None:
        lengths = row_norms(sample)
        on_sphere = np.allclose(lengths[lengths > 0], lengths.max(), rtol=1e-3, atol=0)
        if self.is_text and X.min() >= 0:
            self.cosine = True
            are_counts = (X.data % 1 == 0).all()
            if are_counts and not on_sphere:
                self.unit = 1.0
                self.scaler = TfidfTransformer(sublinear_tf=True).fit(X)
                self.steps.append("TF-IDF")
        elif not (self.is_text or on_sphere or self.cosine or _is_bounded(sample)):
            standardise = _has_unlike_units(sample)
            self.scaler = _TableScaler(sample, standardise)
            if standardise:
                self.steps.append("standardised columns")
            self.steps.append("shortened tails")

    def _choose_reducer(self, shape: tuple[int, int], rank: int) -> None:
        n, d = shape
        if self.is_text:
            rank = min(rank, n, d)
            self.reducer = TruncatedSVD(rank, random_state=0)
            self.steps.append(f"{rank} latent semantic components")
        elif d > _WIDEST_GRAPH and n > _COMPONENTS:
            solver = "covariance_eigh" if d <= min(_WIDEST_EXACT, n) else "randomized"
            self.reducer = PCA(_COMPONENTS, svd_solver=solver, random_state=0)
            self.steps.append(f"{_COMPONENTS} principal components")

    def _plain(self, X: Matrix) -> Matrix:
        """X in doubles and in units of `unit`; dense unless it is text."""
        if self.is_text:
            return sparse.csr_array(X, dtype=float) / self.unit
        X = np.divide(X.toarray() if sparse.issparse(X) else X, self.unit, dtype=float)
        return X.clip(-_FARTHEST, _FARTHEST, out=X)

    def _scaled(self, X: Matrix) -> Matrix:
        X = self._plain(X)
        if self.scaler:
            X = self.scaler.transform(X)
        return normalize(X) if self.cosine else X


class _TableScaler:
    """Draws in long tails, whose few rows would otherwise set all the distances.

    A column becomes arcsinh((x - median) / spread), which is linear near the median and
    logarithmic far from it. It then gets back half, on a log scale, of the spread that this cost
    it; and its own unit too, unless `standardise`.
    """

    def __init__(self, X: Array, standardise: bool) -> None:
        varies = np.ptp(X, axis=0) > 0
        self.median = np.median(X, axis=0)
        self.spreads = np.where(varies, X.std(axis=0), 1)
        shrinkage = np.where(varies, self._shortened(X).std(axis=0), 1)
        units = np.where(varies, 1 if standardise else self.spreads, 0)
        self.factors = units / np.sqrt(shrinkage)

    def transform(self, X: Array) -> Array:
        return self._shortened(X) * self.factors

    def _shortened(self, X: Array) -> Array:
        return np.arcsinh((X - self.median) / self.spreads)


def _is_bounded(X: Array) -> bool:
    """Many columns with one range, as pixels and flags have."""
    ranges = np.ptp(X, axis=0)
    return X.shape[1] > _MANY_COLUMNS and bool(ranges.max() < _SAME_RANGE * np.median(ranges))


def _has_unlike_units(X: Array) -> bool:
    """Scaled columns share a range or a spread, and principal components are uncorrelated."""
    X = X[:, np.ptp(X, axis=0) > 0]
    if X.shape[1] < 2:
        return False
    # The median of a few columns would hide the odd one out.
    typical = np.median if X.shape[1] > _MANY_COLUMNS else np.min
    for sizes in X.std(axis=0), np.ptp(X, axis=0):
        if sizes.max() < _UNLIKE * typical(sizes):
            return False
    correlations = np.triu(np.corrcoef(X[:, :_CORRELATED_COLUMNS].T), 1)
    return bool(np.abs(correlations).max() > 1e-3)
