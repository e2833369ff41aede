"""Finding the neighbours among which a cell is cut: the nearest ones, or those at its corners."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array
from harmonic_toolkit.voronoi.cells import Cells, Neighborhoods
from harmonic_toolkit.voronoi.sheets import Sheets
from harmonic_toolkit.voronoi.survey import Shape

_BLOCK_ENTRIES = 2**18  # neighbours that a thread treats at once, which bounds its memory
_PROBED_BLOCK = 128  # cells; few, since all of a block are padded to its longest list
_PER_CORNER = 3  # points taken from around each corner: more than one saves rounds
_ROUNDS = 12  # a round about halves the largest error of a cell


class Cutter:
    """Cuts cells among the points of `tree`, which lie on a manifold of the given `shape`.

    With `own`, the centres are some of those points. Otherwise each centre gets the cell that it
    would have if it alone were added to them.
    """

    def __init__(self, tree: KDTree, shape: Shape, own: bool = True) -> None:
        self.tree = tree
        self.shape = shape if own else replace(shape, noisy=True)  # a query may be off the surface
        self.own = own
        self.sheets = Sheets(tree, shape.dimension)

    def neighbors(self, centres: Array, k: int, workers: int = 1) -> tuple[Array, Array]:
        """The distances to each centre's k nearest points, and their rows."""
        skipped = 1 if self.own else 0
        ranks = range(1 + skipped, min(k + skipped, self.tree.n) + 1)
        lengths, indices = self.tree.query(centres, ranks, workers=workers)
        return lengths, indices.astype(np.int32)

    def among_nearest(self, centres: Array, k: int, caps: Array | None = None) -> Cells:
        """Each centre's cell among its k nearest points. For `caps`, see `Neighborhoods.cells`."""

        def cut(rows: slice) -> Cells:
            lengths, near = self.neighbors(centres[rows], k)
            around = Neighborhoods(self.sheets, self.shape, centres[rows], near, lengths[:, -1])
            return around.cells(None if caps is None else caps[rows])

        entries_per_cell = k * max(self.tree.m // 4, 1)
        size = max(_BLOCK_ENTRIES // entries_per_cell, 1)
        return Cells.joined(threaded(cut, blocks(len(centres), size)))

    def among_all(self, centres: Array, k: int, caps: Array) -> Cells:
        """Each centre's cell among all points, as far as the finite distances `caps`.

        Beside a dense patch, the nearest points all lie on one side, however many are taken. But
        a cell is right as soon as no point is nearer to any of its corners than the centre is. So
        start with the k nearest, and add the points that are nearer, until there are none.
        """

        def cut(rows: slice) -> Cells:
            _, near = self.neighbors(centres[rows], k)
            for _ in range(_ROUNDS):
                around = Neighborhoods(self.sheets, self.shape, centres[rows], near, 2 * caps[rows])
                missed = self._missed(around, caps[rows])
                if missed.size == 0:
                    break
                near = np.hstack([near, missed])
            return around.cells(caps[rows])

        return Cells.joined(threaded(cut, blocks(len(centres), _PROBED_BLOCK)))

    def _missed(self, around: Neighborhoods, caps: Array) -> Array:
        """For each cell, new points that cut off a corner, padded with its nearest neighbour."""
        cell, corners = around.corners(caps)
        distances, found = self.tree.query(corners, range(1, _PER_CORNER + 1))
        from_centre = np.linalg.norm(corners - around.centres[cell], axis=1)
        corner, rank = np.nonzero(distances < from_centre[:, None] * (1 - 1e-9))

        # Cell c and point j are numbered c n + j, so that the pairs can be compared as sets.
        first = np.arange(len(caps)) * self.tree.n
        new = np.setdiff1d(first[cell[corner]] + found[corner, rank], first[:, None] + around.near)
        counts = np.bincount(new // self.tree.n, minlength=len(caps))
        missed = np.tile(around.near[:, :1], counts.max())
        missed[np.arange(counts.max()) < counts[:, None]] = new % self.tree.n
        return missed
