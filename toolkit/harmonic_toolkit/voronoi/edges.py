"""Telling an open edge of the cloud from a gap between known points.

Beside an empty region, a point's cell is long or unbounded. If the region is the outside or a
hole, the cell must be cut short, so that nothing flows across: that is the natural boundary
condition du/dn = 0. But the region may be only the gap between two known points of a sparsely
sampled rim. Then the cell must keep its full length, because its far faces are what ties the
point to those known values.
"""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.voronoi.tangents import tangent_axes, unit

# A wall is made of the known points within some radius of the point in question. That radius is
# twice the distance from its nearest known point to that one's eighth known neighbour. On the even
# rim of a surface this is eight spacings of the rim, so a much wider gap counts as an open edge.
_WALL_NEIGHBOR = 8
_WALL_LENGTH = 2
_OPPOSITE = -0.5  # the cosine of 120 degrees: directions farther apart are on opposite sides


def is_walled(offsets: Array, known: Array, dimension: int) -> Array:
    """Whether known points stand on both sides of each point's way out of the cloud.

    In this sketch of the top edge of a cloud, K is known, `a` is walled and `b` is not::

        K     K  a  K     K
        . . . . . . . . . . . b . .
        . . . . . . . . . . . . . .

    Parameters
    ----------
    offsets : ndarray of shape (points, neighbours, ambient)
        From each point to its neighbours, nearest first.
    known : ndarray of bool, shape (points, neighbours)
        Which neighbours have known values. Every point has at least one.
    dimension : int
        That of the cloud.

    Returns
    -------
    ndarray of bool, shape (points,)
    """
    if dimension == 1:  # the end of a curve has no sides
        return np.zeros(len(offsets), bool)
    # The neighbourhood is wide and lies to one side, so fit its plane as for a noisy surface.
    axes, _ = tangent_axes(offsets, dimension, used=offsets.shape[1], noisy=True)
    flat = offsets @ axes
    wall = known & (np.linalg.norm(flat, axis=2) < _wall_radius(flat, known))

    # Most neighbours lie inward. What is left of an offset without that part runs along the edge.
    inward = unit(flat.mean(axis=1, keepdims=True))
    depth = (flat * inward).sum(axis=2, keepdims=True)
    sideways = np.where(wall[:, :, None], unit(flat - depth * inward), 0.0)

    # Find the side on which most of the wall lies. The nearest known point breaks a tie.
    main_side = unit(sideways.sum(axis=1, keepdims=True) + _first(sideways, wall) / 2)
    cosines = (sideways * main_side).sum(axis=2)
    return cosines.min(axis=1) < _OPPOSITE


def _wall_radius(flat: Array, known: Array) -> Array:
    """How wide a gap the spacing of the known points explains, shaped (points, 1)."""
    if flat.shape[1] <= _WALL_NEIGHBOR:
        return np.full((len(flat), 1), np.inf)
    from_nearest_known = np.linalg.norm(flat - _first(flat, known), axis=2)
    spacings = np.sort(np.where(known, from_nearest_known, np.inf), axis=1)
    return _WALL_LENGTH * spacings[:, [_WALL_NEIGHBOR]]


def _first(vectors: Array, marked: Array) -> Array:
    """The vector of each point's nearest marked neighbour, shaped (points, 1, dimension)."""
    return vectors[np.arange(len(marked)), marked.argmax(axis=1), None]
