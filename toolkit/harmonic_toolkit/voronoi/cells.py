"""Cutting out Voronoi cells among given neighbours, and reading the weights off their faces.

The cell of x_i is the part of its tangent space that is nearer to x_i than to any neighbour:

    {y : p_j . y <= |x_j - x_i|^2 / 2 for all j},   p_j the projection of x_j - x_i.

Neighbour j gets the weight |face j| / |x_j - x_i|.
"""

from dataclasses import dataclass, fields

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Sparse
from harmonic_toolkit.voronoi.faces import AT_CAP, cell_corners, cell_faces
from harmonic_toolkit.voronoi.sheets import ACROSS, OPPOSITE, Sheets
from harmonic_toolkit.voronoi.survey import Shape
from harmonic_toolkit.voronoi.tangents import TANGENT_NEIGHBORS, tangent_axes
from harmonic_toolkit.voronoi.triangles import real_face_lengths

# A neighbour whose angle with the tangent space has a smaller cosine cuts no cell. The tangent
# space lies across the tip of a crease, so both sides of one of over 60 degrees pass.
_STEEPEST = 0.5
_LONGEST = 8.0  # no cell extends farther than this many radii of its search
_NEGLIGIBLE = 1e-8  # a relative length or area that is taken for rounding


@dataclass
class Cells:
    """The Voronoi cells of some centres among the n points of a cloud.

    Attributes
    ----------
    weights : sparse array of shape (centres, n)
        Face over distance, for each point that shares a face with the cell.
    extent : ndarray of shape (centres,)
        The distance to the cell's farthest corner, or its cap if the cell is open.
    searched : ndarray of shape (centres,)
        The distance within which every point was considered.
    thin : ndarray of bool, shape (centres,)
        Whether the nearest neighbours span fewer dimensions than the cloud.
    roughness : ndarray of shape (centres,)
        The mean sine of the angle between the tangent space and the neighbours that have a face.
    on_edge : ndarray of bool, shape (centres,)
        Whether the cell is open.
    crowded : ndarray of bool, shape (centres,)
        Whether a parallel sheet is so near that the two cannot be told apart for sure.
    """

    weights: Sparse
    extent: Array
    searched: Array
    thin: Array
    roughness: Array
    on_edge: Array
    crowded: Array

    @classmethod
    def joined(cls, parts: list["Cells"]) -> "Cells":
        arrays = (np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS)
        return cls(sparse.vstack([part.weights for part in parts], "csr"), *arrays)

    @property
    def unsettled(self) -> Array:
        """Whether a point beyond the search could still cut the cell.

        A point at distance r cuts at r / 2, so a cell within half the search radius is final.
        """
        return self.extent > self.searched / 2

    def update(self, rows: Array, cells: "Cells") -> None:
        """Put `cells` in the place of those at `rows`."""
        order = np.arange(len(self.extent))
        order[rows] = len(order) + np.arange(len(rows))
        self.weights = sparse.vstack([self.weights, cells.weights], "csr")[order]
        for name in _ARRAYS:
            getattr(self, name)[rows] = getattr(cells, name)


_ARRAYS = [field.name for field in fields(Cells) if field.name != "weights"]


class Neighborhoods:
    """The neighbours of some centres, laid flat in each centre's tangent space.

    Parameters
    ----------
    sheets : Sheets
        Holds the points.
    shape : Shape
        That of the manifold on which they lie.
    centres : ndarray of shape (cells, ambient)
    near : ndarray of int, shape (cells, neighbours)
        The nearest points first, and then any others. A repeated point cuts nothing.
    radius : ndarray of shape (cells,)
        That of the search. Each cell is cut in this unit, so that tolerances are relative.
    """

    def __init__(
        self, sheets: Sheets, shape: Shape, centres: Array, near: Array, radius: Array
    ) -> None:
        self.tree = tree = sheets.tree
        self.dimension = shape.dimension
        self.centres = centres
        self.near = near
        self.radius = radius
        self.offsets = (tree.data[near] - centres[:, None]) / radius[:, None, None]
        self.curved = not shape.noisy and shape.dimension < tree.m

        used = TANGENT_NEIGHBORS[shape.dimension]
        if shape.noisy:
            used = max(used, shape.scale)
        self.axes, self.thin = tangent_axes(self.offsets, shape.dimension, used, shape.noisy)
        self.flat = self.offsets @ self.axes
        # The true distance keeps a nearby sheet out of the cell, but it would let noise in.
        self.lengths = _norms(self.offsets if self.curved else self.flat)
        self.sines = np.zeros(near.shape)
        self.crowded: Array = np.zeros(len(near), bool)
        if self.curved:
            self._keep_own_sheet(sheets, used)

    def cells(self, caps: Array | None) -> Cells:
        """The cells, which end at the distances `caps`, or at the search radius if that is None.

        A cell that reaches a finite cap lies on an edge of the cloud, and is trimmed as a mesh
        would end.
        """
        trims = np.zeros(len(self.near), bool) if caps is None else np.isfinite(caps)
        caps = self._relative(self.radius if caps is None else caps)
        faces, extent = cell_faces(self.flat, self.lengths**2 / 2, caps, trims)
        faces[faces < _NEGLIGIBLE * faces.max(axis=1, keepdims=True)] = 0
        if self.curved and self.dimension == 2:
            faces = real_face_lengths(self.offsets, self.flat, faces, caps)
            faces = faces.clip(min=0)  # a negative weight would break the maximum principle
        roughness = (faces * self.sines).sum(axis=1) / np.maximum(faces.sum(axis=1), _NEGLIGIBLE)

        values = faces / np.maximum(self.lengths, _NEGLIGIBLE)
        values[self.lengths < _NEGLIGIBLE] = 1 / _NEGLIGIBLE  # one place, once laid flat
        values *= self.radius[:, None] ** (self.dimension - 2)  # the unit of face over distance
        touching = values > 0
        starts = np.append(0, touching.sum(axis=1).cumsum())
        entries = values[touching], self.near[touching], starts
        weights = sparse.csr_array(entries, shape=(len(self.near), self.tree.n))
        on_edge = extent >= caps * AT_CAP
        extent *= self.radius
        return Cells(weights, extent, self.radius, self.thin, roughness, on_edge, self.crowded)

    def corners(self, caps: Array) -> tuple[Array, Array]:
        """For all corners of the untrimmed cells: which cell it is of, and its place in space."""
        cell, flat = cell_corners(self.flat, self.lengths**2 / 2, self._relative(caps))
        offsets = np.einsum("cad,cd->ca", self.axes[cell], flat)
        return cell, self.centres[cell] + offsets * self.radius[cell, None]

    def _keep_own_sheet(self, sheets: Sheets, used: int) -> None:
        """Drop the neighbours that lie on another sheet, and those that are too steep."""
        cosines = _norms(self.flat) / self.lengths
        self.sines = np.sqrt(np.maximum(1 - cosines**2, 0))
        bent = np.flatnonzero((self.sines > ACROSS).any(axis=1))
        if len(bent) == 0:  # as on any smooth surface that is sampled finely
            return
        products = np.zeros(self.near.shape)
        products[bent] = sheets.crossings(self.centres[bent], self.near[bent])
        self.crowded[:] = (products[:, : used // 2] > OPPOSITE).any(axis=1)
        self.flat[(products > ACROSS) | (cosines < _STEEPEST)] = 0

    def _relative(self, caps: Array) -> Array:
        return np.minimum(caps / self.radius, _LONGEST)


def _norms(vectors: Array) -> Array:
    return np.sqrt(np.einsum("cka,cka->ck", vectors, vectors))
