"""Keeping apart the two sheets of a thin part, without tearing a crease.

Let d be the unit vector from x_i to x_j, and let h_i and h_j be the parts of d that are normal to
the sheet of x_i and to the sheet of x_j. Then h_i . h_j is

    near 1     if d leads straight from one sheet to a parallel one,
    0          across a right-angled crease, or if d lies in either sheet,
    negative   along a smooth bend, or over a blunter crease.

So a neighbour for which it is clearly positive is near only through space, not along the surface.
"""

import numpy as np
from scipy.spatial import KDTree

from harmonic_extension.core.types import Array
from harmonic_toolkit.voronoi.tangents import TANGENT_NEIGHBORS, normal_part, principal_axes, unit

# These were chosen by trial, on folded sheets and on the three meshes of the benchmarks.
ACROSS = 0.2  # between parallel sheets, this is a step that rises by 27 degrees
OPPOSITE = 0.8  # and this is one that leads almost straight across
_REFITS = 2  # rounds of reweighting in `_sheet_axes`
_IN_SHEET = 0.01  # sin^2 of 6 degrees: all flatter directions count about the same


class Sheets:
    """The sheets, of the given `dimension`, on which the points of `tree` lie."""

    def __init__(self, tree: KDTree, dimension: int) -> None:
        self.tree = tree
        self.dimension = dimension
        self._axes = np.empty((tree.n, tree.m, dimension))
        self._fitted = np.zeros(tree.n, bool)

    def crossings(self, centres: Array, near: Array) -> Array:
        """h_i . h_j for each neighbour of each centre, or 0 where it cannot exceed ACROSS.

        Parameters
        ----------
        centres : ndarray of shape (cells, ambient)
            Some of the points.
        near : ndarray of int, shape (cells, neighbours)
            Their neighbours.

        Returns
        -------
        ndarray of shape (cells, neighbours)
        """
        _, own = self.tree.query(centres)
        d = unit(self.tree.data[near] - centres[:, None])
        h_i = normal_part(d, self._axes_at(own))

        # The product is at most |h_i|, so only a steep neighbour needs its own sheet fitted.
        steep = np.linalg.norm(h_i, axis=2) > ACROSS
        h_j = normal_part(d[steep][:, None], self._axes_at(near[steep]))[:, 0]
        products = np.zeros(near.shape)
        products[steep] = (h_i[steep] * h_j).sum(axis=1)
        return products

    def _axes_at(self, rows: Array) -> Array:
        """A fit is slow, so each point's is made when it is first needed, and kept."""
        new = np.unique(rows[~self._fitted[rows]])
        points = self.tree.data
        ranks = range(2, min(TANGENT_NEIGHBORS[self.dimension] + 1, self.tree.n) + 1)
        _, around = self.tree.query(points[new], ranks)
        self._axes[new] = _sheet_axes(unit(points[around] - points[new, None]), self.dimension)
        self._fitted[new] = True
        return self._axes[rows]


def _sheet_axes(directions: Array, dimension: int) -> Array:
    """The tangent space in which most of each point's `directions` lie.

    Neighbours on another sheet tilt a plain fit. So it is repeated, with each direction weighted
    by about 1 / sin^2 of its angle with the last fit. That is done from two starts, and the better
    result is kept: the nearest few neighbours are likely to be on the point's own sheet, but on a
    scan line it takes all of them to span it.
    """
    fits = []
    misfits = []
    for start in (directions[:, : 2 * dimension], directions):
        axes, _ = principal_axes(start, dimension)
        for _ in range(_REFITS):
            trust = 1 / (_squared_sines(directions, axes) + _IN_SHEET)
            axes, _ = principal_axes(directions * trust[:, :, None], dimension)
        fits.append(axes)
        misfits.append(np.log(_squared_sines(directions, axes) + _IN_SHEET).sum(axis=1))
    return np.where((misfits[0] < misfits[1])[:, None, None], *fits)


def _squared_sines(directions: Array, axes: Array) -> Array:
    return 1 - np.square(directions @ axes).sum(axis=2)
