"""Some of the pixels of a picture, as the points of a graph."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from harmonic_extension.core.types import Array, Sparse

ABSENT = -1  # the number of a place that holds none of the pixels
MARGIN = 32  # how far beyond its outermost pixels a set can be asked for numbers
ADJACENT = np.array([(-1, 0), (0, -1), (0, 1), (1, 0)])  # steps (dy, dx)


class Pixels:
    """A set of n pixels, numbered from 0 in the order given.

    Everything else is absent alike: what lies beyond the picture's edge, what holds no data, and
    what is too far away to matter. So the work on a set grows with n, and not with the picture.

    Parameters
    ----------
    y, x : ndarray of int, of shape (n,)
        Each pixel's row and column. The attributes of these names count from a corner of the set.
    """

    def __init__(self, y: Array, x: Array) -> None:
        self.y = (y - y.min() + MARGIN).astype(np.int32)
        self.x = (x - x.min() + MARGIN).astype(np.int32)
        # Numbers are stored plus one, since zeros take neither time nor memory until written to.
        shape = self.y.max() + 1 + MARGIN, self.x.max() + 1 + MARGIN
        self._stored = np.zeros(shape, np.int32)
        self._stored[self.y, self.x] = np.arange(1, len(y) + 1)

    def __len__(self) -> int:
        return len(self.y)

    def numbers(self, rows: Array | slice, columns: Array | slice) -> Array:
        """The number of the pixel at each of some places, or ABSENT."""
        return self._stored[rows, columns] - 1

    def neighbours(self, pixels: Array, steps: Array = ADJACENT) -> Array:
        """(len(pixels), len(steps)): the number of the pixel that each step leads to, or ABSENT."""
        return self.numbers(self.y[pixels, None] + steps[:, 0], self.x[pixels, None] + steps[:, 1])

    def grown(self, chosen: Array, steps: int = 1) -> Array:
        """Like `chosen`, n booleans, but True also within some steps up, down, left or right."""
        result = chosen.copy()
        for _ in range(steps):
            neighbours = self.neighbours(np.flatnonzero(result))
            result[neighbours[neighbours != ABSENT]] = True
        return result

    def subset(self, chosen: Array) -> "Pixels":
        """The pixels where `chosen` is True, in the same order."""
        return Pixels(self.y[chosen], self.x[chosen])

    def adjacency(self, pixels: Array) -> Sparse:
        """(len(pixels), n): 1 where two pixels share a side."""
        neighbours = self.neighbours(pixels)
        rows, sides = np.nonzero(neighbours != ABSENT)
        entries = np.ones(len(rows)), (rows, neighbours[rows, sides])
        return sparse.csr_array(entries, (len(pixels), len(self)))

    def cut_off(self, missing: Array) -> Array:
        """Like `missing`, n booleans, but True only in the gaps that border on no other pixel."""
        unknown = np.flatnonzero(missing)
        adjacency = self.adjacency(unknown)
        _, gaps = csgraph.connected_components(adjacency[:, unknown], directed=False)
        on_outline = adjacency @ ~missing > 0
        result = np.zeros_like(missing)
        result[unknown] = ~np.isin(gaps, gaps[on_outline])
        return result

    def tiles(self, pixels: Array, side: int) -> list[Array]:
        """`pixels`, grouped by the square of a grid that each lies in."""
        row = (self.y[pixels] - self.y[pixels].min()) // side
        column = (self.x[pixels] - self.x[pixels].min()) // side
        tile = row * (column.max() + 1) + column
        order = np.argsort(tile, kind="stable")
        return np.split(pixels[order], np.flatnonzero(np.diff(tile[order])) + 1)
