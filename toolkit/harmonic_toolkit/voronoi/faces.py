"""The faces of one point's Voronoi cell, in a tangent space of one to three dimensions.

The cell is {y : p_j . y <= c_j for all j}. Face j is found by taking a large rectangle on plane j
and clipping it by every other plane (Sutherland and Hodgman 1974). A curve or a surface is given
unit thickness in the axes that it lacks, so that every face is a polygon and one routine serves
all three.

A row of `planes` holds a unit normal and then the plane's distance from the point. The clipping is
done in compiled loops, in which a vector is a tuple because a tuple needs no allocation.
"""

import numpy as np

from harmonic_extension.core.lanes import inner, kernel
from harmonic_extension.core.types import Array

Vector = tuple[float, float, float]

_TIE = 1e-10  # of two equal planes, as on a grid, the first keeps the face by this margin
AT_CAP = 1 - 1e-9  # a cell that extends this share of its cap has reached it, but for rounding
_SLIGHT = 1e-6  # a share of a cell's surface that is taken for rounding
_SPARE_CORNERS = 8  # a clip adds at most one corner to the rectangle's four; the rest is margin


def cell_faces(flat: Array, limits: Array, caps: Array, trims: Array) -> tuple[Array, Array]:
    """The area of each face of each cell, and how far the cell extends from its point.

    Parameters
    ----------
    flat : ndarray of shape (cells, neighbours, dimension)
        The p_j. A zero vector cuts nothing.
    limits : ndarray of shape (cells, neighbours)
        The c_j.
    caps : ndarray of shape (cells,)
        The distance at which each cell ends, if no plane ends it sooner.
    trims : ndarray of bool, shape (cells,)
        Whether an open cell lies on an edge of the cloud. It is then cut off level with its
        outermost neighbour, as a mesh would end.

    Returns
    -------
    areas : ndarray of shape (cells, neighbours)
    extent : ndarray of shape (cells,)
        Before trimming, so it equals the cap for every open cell.
    """
    dimension = flat.shape[2]
    planes = _planes(flat, limits)
    areas, farthest, _ = _all_faces(planes, dimension, caps, False)
    outward = _openings(planes, areas)
    is_open = outward.any(axis=1) | ~areas.any(axis=1)

    rows = np.flatnonzero(trims & outward.any(axis=1))
    touching = areas[rows] > _SLIGHT * areas[rows].sum(axis=1, keepdims=True)
    heights = np.einsum("ckd,cd->ck", flat[rows], outward[rows, :dimension])
    lids = np.c_[outward[rows], heights.max(axis=1, where=touching, initial=0)]
    trimmed, _, _ = _all_faces(
        np.hstack([planes[rows], lids[:, None]]), dimension, caps[rows], False
    )
    areas[rows] = trimmed[:, :-1]
    return areas, np.where(is_open, caps, np.minimum(farthest, caps))


def cell_corners(flat: Array, limits: Array, caps: Array) -> tuple[Array, Array]:
    """The corners of every face of the untrimmed cells. The arguments are as for `cell_faces`.

    The middle of an open cell's opening, at its cap, counts as one more corner.

    Returns
    -------
    cell : ndarray of int, shape (corners,)
    places : ndarray of shape (corners, dimension)
    """
    dimension = flat.shape[2]
    planes = _planes(flat, limits)
    areas, _, corners = _all_faces(planes, dimension, caps, True)
    outward = _openings(planes, areas)
    openings = np.c_[np.arange(len(caps)), outward * caps[:, None]][outward.any(axis=1)]
    found = np.vstack([corners, openings])
    return found[:, 0].astype(int), found[:, 1 : dimension + 1]


def _planes(flat: Array, limits: Array) -> Array:
    sizes = np.sqrt(np.einsum("ckd,ckd->ck", flat, flat))
    planes = np.zeros((*limits.shape, 4))
    planes[:, :, 3] = np.inf
    for column, numerators in [*enumerate(flat.transpose(2, 0, 1)), (3, limits)]:
        np.divide(numerators, sizes, out=planes[:, :, column], where=sizes > 0)
    return planes


def _openings(planes: Array, areas: Array) -> Array:
    """The unit vector that points out of each cell's opening, or zero if the cell is closed.

    It is along -sum_j area_j normal_j, which the divergence theorem makes zero for a closed cell.
    """
    outward = -(areas[:, None] @ planes[:, :, :3])[:, 0]
    sizes = np.linalg.norm(outward, axis=1)
    return outward / np.where(sizes > _SLIGHT * areas.sum(axis=1), sizes, np.inf)[:, None]


@kernel
def _all_faces(
    planes: Array, dimension: int, caps: Array, listed: bool
) -> tuple[Array, Array, Array]:
    """The faces' areas, and the distance to each cell's farthest corner.

    If they are to be `listed`, the last result has a row (cell, x, y, z) for each corner.
    """
    count, k, _ = planes.shape
    areas = np.zeros((count, k))
    farthest = np.zeros(count)
    polygons = np.empty((2, k + _SPARE_CORNERS, 2))  # clipping copies from one to the other
    found: list[float] = []
    for i in range(count):
        cell = planes[i]
        for j in range(k):
            height = cell[j, 3]
            if height >= caps[i]:
                continue
            which, corners, u, v = _face(cell, j, dimension, caps[i], polygons)
            if corners:
                areas[i, j], squared = _measure(polygons, which, corners, dimension)
                farthest[i] = max(farthest[i], np.sqrt(squared + height * height))
            if listed and areas[i, j] > 0:
                foot = _times(_vector(cell, j), height)
                for corner in range(corners):
                    s, t = polygons[which, corner, 0], polygons[which, corner, 1]
                    x, y, z = _plus(foot, _plus(_times(u, s), _times(v, t)))
                    found.extend((float(i), x, y, z))
    return areas, farthest, np.array(found).reshape(-1, 4)


@inner
def _face(
    planes: Array, j: int, dimension: int, cap: float, polygons: Array
) -> tuple[int, int, Vector, Vector]:
    """Clip a rectangle on plane j by the other planes.

    Returns which of the two `polygons` holds the face, its number of corners, and the axes u and
    v of the plane. A corner (s, t) stands for the point height * normal + s * u + t * v.
    """
    normal = _vector(planes, j)
    height = planes[j, 3]
    u = _axis_in_plane(planes, normal, dimension)
    v = _cross(normal, u)

    half_side = np.sqrt(cap * cap - height * height)
    half_width = half_side if dimension > 1 else 0.5
    half_height = half_side if dimension > 2 else 0.5
    for corner in range(4):
        polygons[0, corner, 0] = half_width if corner in (0, 3) else -half_width
        polygons[0, corner, 1] = half_height if corner < 2 else -half_height

    corners = 4
    current = 0
    for other in range(len(planes)):
        limit = planes[other, 3]
        if other != j and limit < 2 * cap:  # no corner of the rectangle is as far as 2 * cap
            p = _vector(planes, other)
            limit *= 1 - _TIE if other < j else 1 + _TIE
            limit -= height * _dot(p, normal)
            corners = _clip(polygons, current, corners, _dot(p, u), _dot(p, v), limit)
            current = 1 - current
            if corners < 3:
                return current, 0, u, v
    return current, corners, u, v


@inner
def _axis_in_plane(planes: Array, normal: Vector, dimension: int) -> Vector:
    """A unit vector at right angles to `normal`."""
    x, y, z = normal
    if dimension < 3:
        return (-y, x, 0.0)
    # In a solid, take it from another neighbour that is not nearly parallel: then the rectangle
    # turns with the cloud, and the weights do not depend on the axes of the coordinates.
    axis = (-y, x, 0.0) if abs(z) < 0.9 else (0.0, -z, y)
    for other in range(len(planes)):
        p = _vector(planes, other)
        cosine = _dot(p, normal)
        if abs(cosine) < 0.99 and planes[other, 3] < np.inf:
            axis = _plus(p, _times(normal, -cosine))
            break
    return _times(axis, 1 / np.sqrt(_dot(axis, axis)))


@inner
def _clip(polygons: Array, source: int, corners: int, a: float, b: float, c: float) -> int:
    """Copy the part a s + b t <= c of one polygon to the other. Returns its number of corners."""
    target = 1 - source
    room = polygons.shape[1]
    kept = 0
    last_s, last_t = polygons[source, corners - 1, 0], polygons[source, corners - 1, 1]
    last_excess = a * last_s + b * last_t - c
    for corner in range(corners):
        s, t = polygons[source, corner, 0], polygons[source, corner, 1]
        excess = a * s + b * t - c
        if (last_excess > 0) != (excess > 0) and kept < room:  # this side crosses the line
            share = last_excess / (last_excess - excess)
            polygons[target, kept, 0] = last_s + share * (s - last_s)
            polygons[target, kept, 1] = last_t + share * (t - last_t)
            kept += 1
        if excess <= 0 and kept < room:
            polygons[target, kept, 0] = s
            polygons[target, kept, 1] = t
            kept += 1
        last_s, last_t = s, t
        last_excess = excess
    return kept


@inner
def _measure(polygons: Array, which: int, corners: int, dimension: int) -> tuple[float, float]:
    """A polygon's area, by the shoelace formula, and its largest s^2 + t^2 along real axes."""
    area = 0.0
    farthest_squared = 0.0
    last_s, last_t = polygons[which, corners - 1, 0], polygons[which, corners - 1, 1]
    for corner in range(corners):
        s, t = polygons[which, corner, 0], polygons[which, corner, 1]
        area += (last_s * t - s * last_t) / 2
        if dimension > 1:
            squared = s * s + t * t if dimension > 2 else s * s
            farthest_squared = max(farthest_squared, squared)
        last_s, last_t = s, t
    return area, farthest_squared


@inner
def _vector(rows: Array, row: int) -> Vector:
    return rows[row, 0], rows[row, 1], rows[row, 2]


@inner
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def _plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inner
def _times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor
