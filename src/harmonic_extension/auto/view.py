"""The coordinates in which rows are compared. They are chosen without the labels."""

from typing import Any

import numpy as np
from scipy import sparse
from sklearn.decomposition import PCA, TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import row_norms

from harmonic_extension.core.types import Array, Matrix

_WIDEST_DENSE = 300  # columns, up to which sparse input is an ordinary table
_WIDEST_GRAPH, _COMPONENTS = 100, 50  # beyond the first, the graph sees principal components
_UNLIKE = 4  # a ratio of sizes that suggests different units
_SAMPLE = 20_000  # rows that settle the choices


class View:
    """`transform` gives all the features, for a linear model, and fewer, for distances."""

    def __init__(self, X: Matrix, cosine: bool, rank: int) -> None:
        self.is_text = sparse.issparse(X) and X.shape[1] > _WIDEST_DENSE
        self.unit = float(max(X.max(), -X.min())) or 1.0
        self.scaler: Any = None
        self.reducer: Any = None
        self.cosine, self.steps = cosine, []
        sample = self._plain(X[:: X.shape[0] // _SAMPLE + 1])
        lengths = row_norms(sample)
        on_sphere = np.allclose(lengths[lengths > 0], lengths.max(), 1e-3, 0)
        if self.is_text and X.min() >= 0:
            self.cosine = True
            if not on_sphere and (X.data % 1 == 0).all():
                self.unit, self.scaler = 1.0, TfidfTransformer(sublinear_tf=True).fit(X)
                self.steps.append("TF-IDF")
        elif not (self.is_text or on_sphere or cosine) and not _is_bounded(sample):
            standardise = _has_unlike_units(sample)
            self.scaler = _TableScaler(sample, standardise)
            self.steps += ["standardised columns"] * standardise + ["shortened tails"]

        if self.is_text:
            rank = min(rank, *X.shape)
            self.reducer = TruncatedSVD(rank, random_state=0)
            self.steps.append(f"{rank} latent semantic components")
        elif X.shape[1] > _WIDEST_GRAPH and X.shape[0] > _COMPONENTS:
            exact = X.shape[1] <= min(1000, X.shape[0])
            solver = "covariance_eigh" if exact else "randomized"
            self.reducer = PCA(_COMPONENTS, svd_solver=solver, random_state=0)
            self.steps.append(f"{_COMPONENTS} principal components")
        if self.reducer:
            with np.errstate(invalid="ignore"):  # equal rows have no variance to share out
                self.reducer.fit(
                    self._scaled(X if self.is_text else X[:: X.shape[0] // _SAMPLE + 1])
                )
        self.steps += ["unit length"] * self.cosine

    def transform(self, X: Matrix) -> tuple[Matrix, Array]:
        wide = self._scaled(X)
        narrow = self.reducer.transform(wide) if self.reducer else wide
        return wide, normalize(narrow) if self.cosine else narrow

    def _plain(self, X: Matrix) -> Matrix:
        if self.is_text:
            return sparse.csr_array(X, dtype=float) / self.unit
        X = np.divide(X.toarray() if sparse.issparse(X) else X, self.unit, dtype=float)
        return X.clip(-1e12, 1e12, out=X)  # beyond that, only a query's direction matters

    def _scaled(self, X: Matrix) -> Matrix:
        X = self.scaler.transform(self._plain(X)) if self.scaler else self._plain(X)
        return normalize(X) if self.cosine else X


class _TableScaler:
    """Draws in long tails, whose few rows would otherwise set all the distances."""

    def __init__(self, X: Array, standardise: bool) -> None:
        self.median, spreads = np.median(X, axis=0), X.std(axis=0)
        varies = np.ptp(X, axis=0) > 0
        self.spreads = np.where(varies, spreads, 1)
        shrinkage = np.where(varies, self._shortened(X).std(axis=0), 1)
        self.factors = varies * (1 if standardise else spreads) / np.sqrt(shrinkage)

    def transform(self, X: Array) -> Array:
        return self._shortened(X) * self.factors

    def _shortened(self, X: Array) -> Array:
        return np.arcsinh((X - self.median) / self.spreads)


def _is_bounded(X: Array) -> bool:
    """Many columns with one range, as pixels and flags have."""
    ranges = np.ptp(X, axis=0)
    return X.shape[1] > 20 and bool(ranges.max() < 1.1 * np.median(ranges))


def _has_unlike_units(X: Array) -> bool:
    """Scaled columns share a range or a spread, and principal components are uncorrelated."""
    X = X[:, np.ptp(X, axis=0) > 0]
    if X.shape[1] < 2:
        return False
    spreads, ranges = X.std(axis=0), np.ptp(X, axis=0)
    # The median of a few columns would hide the odd one out.
    typical = np.median if X.shape[1] > 20 else np.min
    if any(sizes.max() < _UNLIKE * typical(sizes) for sizes in (spreads, ranges)):
        return False
    return bool(np.abs(np.triu(np.corrcoef(X[:, :50].T), 1)).max() > 1e-3)
