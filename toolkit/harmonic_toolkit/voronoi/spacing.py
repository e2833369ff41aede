"""Telling an open edge of the cloud from a place where its points become coarser.

Seen from the border of a fine patch, the gaps between coarse points look like the outside. The
difference is that coarse points stand around such a gap, each about as far from its own nearest
neighbour as the gap is wide. Around a hole, or beyond an edge, there are no such points.
"""

import numpy as np
from scipy.spatial import KDTree

from harmonic_extension.core.types import Array

# These were chosen by trial, on grids among random points and on the meshes of the benchmarks.
_STEP = 2**0.5  # between the spacings that are tried
_WITNESSES = 3  # it takes this many coarse points, so that a stray point or two move no edge
_NEARBY = 5  # and they must be within this many of their spacings
_GAP = 2  # spacings: among random points, few gaps have a larger radius
_OUTLYING = 3  # times the median spacing: a known point so far from the rest lies outside them


def point_spacings(nearest: Array, known: Array) -> Array:
    """The spacing that each point vouches for, given the distance to its `nearest` neighbour.

    A known point that stands apart from the cloud was put there to hold it, as the few measured
    points around a grid of targets are. So it explains a wider gap than another point would.
    """
    outlying = known & (nearest > _OUTLYING * np.median(nearest))
    return np.where(outlying, _OUTLYING * nearest, nearest)


def coarse_gaps(points: Array, spacings: Array, centres: Array) -> Array:
    """The radius of the widest gap that the coarse points around each centre explain.

    Parameters
    ----------
    points : ndarray of shape (n, ambient)
    spacings : ndarray of shape (n,)
        See `point_spacings`.
    centres : ndarray of shape (c, ambient)

    Returns
    -------
    ndarray of shape (c,)
        Zero where the points are not much coarser than the finest tenth of the cloud.
    """
    gaps = np.zeros(len(centres))
    spacing = 2 * _STEP * np.quantile(spacings, 0.1)
    while (coarse := spacings >= spacing).sum() >= _WITNESSES:
        tree = KDTree(points[coarse], balanced_tree=False)
        distances, _ = tree.query(centres, [_WITNESSES], distance_upper_bound=_NEARBY * spacing)
        gaps[np.isfinite(distances[:, 0])] = _GAP * spacing
        spacing *= _STEP
    return gaps
