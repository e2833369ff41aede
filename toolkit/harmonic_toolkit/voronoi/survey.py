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
_CLEAR_GAP = _GAP / 10  # and the largest at which noise no longer disturbs a tangent space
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
        How many neighbours it takes to see that dimension.
    noisy : bool
        Whether the points scatter about the manifold.
    """

    dimension: int
    scale: int = SCALES[0]
    noisy: bool = False


class Survey:
    """Local principal components at a sample of the points of `tree`, for each of the SCALES."""

    def __init__(self, tree: KDTree) -> None:
        self.points = points = tree.data
        # Sampling by distance from the mean does not depend on how the cloud is turned or ordered.
        order = np.argsort(np.square(points - points.mean(axis=0)).sum(axis=1), kind="stable")
        sample = points[order[:: max(tree.n // _SAMPLE, 1)]]
        _, self.near = tree.query(sample, range(1, min(SCALES[-1] + 1, tree.n) + 1))
        scales = [k for k in SCALES if _LOCAL * k <= tree.n] or [SCALES[0]]
        self.spectra = {k: _variances(points[self.near[:, : k + 1]]) for k in scales}

    def shape(self, stated: int | None) -> Shape:
        """The lowest dimension that some small scale shows, unless one is `stated`."""
        small_scales = [k for k in self.spectra if k <= _LARGEST_FOR_NOISE]
        dimension = stated or min(_dimension(self.spectra[k]) for k in small_scales)
        self._check(dimension, estimated=stated is None)

        closest, *wider = (_gap(self.spectra[k], dimension) for k in small_scales)
        if not (wider and closest > _ROUNDING and min(wider) < _SHRINKS * closest):
            return Shape(dimension)
        # Take the first scale that sees through the noise, or else the one that does best.
        scales = self.spectra if stated else small_scales
        gaps = {k: _gap(self.spectra[k], dimension) for k in scales}
        clear = [k for k, gap in gaps.items() if gap < _CLEAR_GAP]
        scale = clear[0] if clear else min(gaps, key=gaps.__getitem__)
        return Shape(dimension, scale, noisy=True)

    def across_pieces(self, shape: Shape, pieces: Array) -> Shape | None:
        """The higher dimension that many close pieces, such as scan lines, form together.

        `pieces` numbers the connected components that the cloud has under `shape`.
        """
        if pieces.max() + 1 < _MANY_PIECES:
            return None
        for k in self.spectra:
            near = self.near[:, : k + 1]
            mixed = (pieces[near] != pieces[near[:, :1]]).any(axis=1)
            # Go by directions, or the way to the next line would hide the length of a short one.
            joint = _dimension(_variances(unit(self.points[near] - self.points[near[:, :1]])))
            if mixed.mean() > _MIXED and shape.dimension < joint < _TOO_MANY:
                return Shape(joint)
        return None

    def _check(self, dimension: int, estimated: bool) -> None:
        if dimension >= _TOO_MANY:
            raise NoManifoldError(
                "graph='voronoi' needs points on a curve, a surface or a solid, and these fill "
                "more than 3 dimensions. Use method='auto' or graph='knn'. If the other "
                "dimensions are noise, state dimension=1, 2 or 3."
            )
        if dimension > (ambient := self.points.shape[1]):
            raise ValueError(f"dimension is {dimension}, but X has {ambient} column(s).")
        if estimated and dimension == 3 and _dimension(self.spectra[max(self.spectra)]) == 2:
            warnings.warn(
                "The points were taken as a thin solid. If they are a noisy surface, state "
                "dimension=2; if not, dimension=3.",
                stacklevel=3,
            )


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
