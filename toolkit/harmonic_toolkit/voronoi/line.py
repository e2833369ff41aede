"""Points on a straight line, where Voronoi weights are the paper's `fem_weights`."""

import numpy as np

from harmonic_extension.core.types import Array, Matrix, Sparse
from harmonic_extension.graph.elements import fem_weights
from harmonic_extension.graph.kinds import PointGraph
from harmonic_extension.graph.neighbors import Neighbors, find_neighbors
from harmonic_extension.graph.space import Space, with_int32_indices

# The weights need no k-NN graph, but VCM measures its radius along one. This is the paper's k.
PATH_NEIGHBORS = 10
_STRAIGHT = 1e-12  # of its length: points this near a line are on it, but for rounding


class LineGraph(PointGraph):
    """Points on a straight line. Sorting finds their neighbours across a gap of any length."""

    dimension = 1
    reach = np.inf  # a query at any distance is interpolated

    def __init__(self, space: Space, direction: Array) -> None:
        super().__init__(find_neighbors(space, PATH_NEIGHBORS))
        self.direction = direction
        self.x = space.points @ direction

    @classmethod
    def through(cls, space: Space, points: Array) -> "LineGraph | None":
        """The graph of `space`, whose dense form is `points`, or None if they are not in line."""
        offsets = points - points[0]
        lengths = np.linalg.norm(offsets, axis=1)
        direction = offsets[lengths.argmax()] / (lengths.max() or 1)
        across = offsets - np.outer(offsets @ direction, direction)
        if np.abs(across).max() > _STRAIGHT * lengths.max():
            return None
        return cls(space, direction)

    def weights(self) -> Sparse:
        return with_int32_indices(fem_weights(self.x))

    def query_log_weights(self, queries: Matrix, near: Neighbors) -> tuple[Array | None, Array]:
        """A query is tied to the point on each side by 1 / distance: linear interpolation."""
        order = np.argsort(self.x)
        x = queries @ self.direction
        right = np.searchsorted(self.x[order], x)
        sides = np.column_stack([right - 1, right]).clip(0, len(order) - 1)
        ends = order[sides]
        distances = np.abs(self.x[ends] - x[:, None])
        return ends, -np.log(np.maximum(distances, 1e-300))
