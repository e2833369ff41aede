"""What a cloud looks like from close by: its dimension and its noise.

Take a point with its k nearest neighbours, and let s_1 >= s_2 >= ... be their variances along
their principal axes. On a manifold of dimension d, the gap s_(d+1) / s_d is small. What is left
of it comes from curvature, which grows with k, or from noise, which shrinks with k. So the
gap is measured at several scales k, as a median over a sample of points.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from harmonic_extension.core.types import Array
from harmonic_toolkit.voronoi.tangents import unit

SCALES = (8, 16, 32, 64, 128, 256)  # neighbours
_LARGEST_FOR_NOISE = 64  # beyond it, a narrow strip would pass for a noisy curve
_LOCAL = 4  # a scale is used only if the cloud has this many times as many points
_SAMPLE = 400  # points, enough for a steady median
_GAP = 0.1  # the largest gap that shows a dimension
_NOISY_GAP = 0.25  # and the largest that shows a noisy surface. A solid has over 0.35.
_REST = 0.2  # the share of all variance that may lie in the other dimensions
_ROUNDING = 1e-12  # a smaller gap is no noise, but the rounding of a flat cloud
_SHRINKS = 0.7  # a gap that falls below this share of its first value comes from noise
_MANY_PIECES = 4  # fewer are taken for separate objects, however close they are
_MIXED = 0.9  # pieces are close if this share of the neighbourhoods holds more than one
_TOO_MANY = 4  # stands for every dimension above 3


class NoManifoldError(ValueError):
    """The points do not lie on a curve, a surface or a solid."""


@dataclass(frozen=True)
class Shape:
    """The outcome of a survey.

    Attributes
    ----------
    dimension : int
        1 for a curve, 2 for a surface, 3 for a solid.
    scale : int
        How many neighbours it takes to see through the noise.
    noisy : bool
        Whether the points scatter about the manifold.
    """

    dimension: int
    scale: int = SCALES[0]
    noisy: bool = False


class Survey:
    """Local principal components at a sample of the points of `tree`, for each of the SCALES."""

    def __init__(self, tree: KDTree) -> None:
        points = tree.data
        # Sampling by distance from the mean does not depend on how the cloud is turned or ordered.
        order = np.argsort(np.square(points - points.mean(axis=0)).sum(axis=1), kind="stable")
        sample = points[order[:: max(tree.n // _SAMPLE, 1)]]
        _, self.near = tree.query(sample, range(1, min(SCALES[-1] + 1, tree.n) + 1))
        self.tree = tree
        scales = [k for k in SCALES if _LOCAL * k <= tree.n] or [SCALES[0]]
        self.spectra = {k: _variances(points[self.near[:, : k + 1]]) for k in scales}

    def shape(self, stated: int | None, widest: int = _LARGEST_FOR_NOISE) -> Shape:
        """The lowest dimension that a scale up to the `widest` shows, unless one is `stated`."""
        spectra = {k: variances for k, variances in self.spectra.items() if k <= widest}
        dimension = stated or min(map(_dimension, spectra.values()))
        self._check(dimension)
        # Noise can hide a surface until curvature sets in. So a larger gap will do at the wider
        # scales, if they are small beside the cloud: otherwise any flattish solid would pass.
        local = [s for k, s in spectra.items() if SCALES[0] < k <= np.sqrt(self.tree.n)]
        if dimension == 3 and not stated and any(_gap(s, 2) < _NOISY_GAP for s in local):
            dimension = 2

        closest, *wider = (_gap(variances, dimension) for variances in spectra.values())
        # Removing noise rounds creases off. So leave it if curvature matters as much, unless it
        # hides the dimension.
        limit = closest if closest > _GAP else _SHRINKS * closest
        if dimension == self.tree.m or min(wider, default=1) >= limit - _ROUNDING:
            return Shape(dimension)
        # Take the first wider scale that sees through the noise, or else the one that does best.
        # A curve takes the best in any case, since one bad fit would cut it in two.
        enough = _NOISY_GAP if dimension > 1 else 0
        scales = list(self.spectra if stated else spectra)[1:]
        scale = min(scales, key=lambda k: max(_gap(self.spectra[k], dimension), enough))
        return Shape(dimension, scale, noisy=True)

    def across_pieces(self, dimension: int, pieces: Array) -> int:
        """The dimension that many close pieces, such as scan lines, form together.

        `pieces` numbers the connected components that the cloud has in the given `dimension`.
        """
        if pieces.max() + 1 < _MANY_PIECES:
            return dimension
        for k in self.spectra:
            near = self.near[:, : k + 1]
            mixed = (pieces[near] != pieces[near[:, :1]]).any(axis=1)
            # Go by directions, or the way to the next line would hide the length of a short one.
            joint = _dimension(_variances(unit(self.tree.data[near] - self.tree.data[near[:, :1]])))
            if mixed.mean() > _MIXED and dimension < joint < _TOO_MANY:
                return joint
        return dimension

    def warn_if_unsure(self, dimension: int) -> None:
        """A very noisy surface and a thin solid look alike, so say which the `dimension` is."""
        close_by = min(_dimension(s) for k, s in self.spectra.items() if k <= _LARGEST_FOR_NOISE)
        if close_by == 3 and 2 in (dimension, _dimension(self.spectra[max(self.spectra)])):
            warnings.warn(
                f"The points were taken as a {'noisy surface' if dimension == 2 else 'thin solid'}."
                " State dimension=2 for a surface, or dimension=3 for a solid.",
                stacklevel=3,
            )

    def _check(self, dimension: int) -> None:
        if dimension >= _TOO_MANY:
            raise NoManifoldError(
                "graph='voronoi' needs points on a curve, a surface or a solid, and these fill "
                "more than 3 dimensions. Use method='auto' or graph='knn'. If the other "
                "dimensions are noise, state dimension=1, 2 or 3."
            )
        if dimension > self.tree.m:
            raise ValueError(f"dimension is {dimension}, but X has {self.tree.m} column(s).")


def _gap(variances: Array, dimension: int) -> float:
    """The median of s_(d+1) / s_d."""
    return float(np.median(variances[:, dimension] / variances[:, dimension - 1]))


def _dimension(variances: Array) -> int:
    """The lowest dimension that the variances show: 1 to 3, or 4 for any more."""
    explained = variances.cumsum(axis=1) / variances.sum(axis=1, keepdims=True)
    rest = 1 - np.median(explained, axis=0)
    shown = (d for d in (1, 2, 3) if _gap(variances, d) < _GAP and rest[d - 1] < _REST)
    return next(shown, _TOO_MANY)


def _variances(patches: Array) -> Array:
    """s_1, s_2, ... of each patch, up to a factor. At least four, and none exactly zero."""
    centred = patches - patches.mean(axis=1, keepdims=True)
    variances = np.linalg.svd(centred, compute_uv=False) ** 2
    return np.pad(variances, ((0, 0), (0, _TOO_MANY))) + _ROUNDING**2 * variances[:, :1]
