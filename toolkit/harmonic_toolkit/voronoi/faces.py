"""The faces of one point's Voronoi cell, in a tangent space of one to three dimensions.

The cell is {y : p_j . y <= c_j for all j}. Face j is found by taking a large rectangle on plane j
and clipping it by every other plane (Sutherland and Hodgman 1974). A curve or a surface is given
unit thickness in the axes that it lacks, so that every face is a polygon and one routine serves
all three.

A row of `planes` holds a unit normal and then the plane's distance from the point. These are
compiled loops, in which a vector is a tuple because a tuple needs no allocation.
"""

import numpy as np

from harmonic_extension.core.lanes import inner, kernel
from harmonic_extension.core.types import Array

Vector = tuple[float, float, float]

_TIE = 1e-10  # of two equal planes, as on a grid, the first keeps the face by this margin
AT_CAP = 1 - 1e-9  # a cell that extends this share of its cap has reached it, but for rounding
_SLIGHT = 1e-6  # a share of a cell's surface that is taken for rounding
_SPARE_CORNERS = 8  # a clip adds at most one corner to the rectangle's four; the rest is margin


@kernel
def cell_faces(
    normals: Array, limits: Array, dimension: int, caps: Array, trims: Array
) -> tuple[Array, Array, Array]:
    """The area of each face of each cell, and how far the cell extends from its point.

    Parameters
    ----------
    normals : ndarray of shape (cells, neighbours, 3)
        The p_j, padded with zeros. A zero vector cuts nothing.
    limits : ndarray of shape (cells, neighbours)
        The c_j.
    dimension : int
    caps : ndarray of shape (cells,)
        The distance at which each cell ends, if no plane ends it sooner.
    trims : ndarray of bool, shape (cells,)
        Whether a cell that reaches its cap lies on an edge of the cloud. It is then cut off level
        with its outermost neighbour, as a mesh would end.

    Returns
    -------
    areas : ndarray of shape (cells, neighbours)
    extent : ndarray of shape (cells,)
        Before trimming, so it equals the cap for every open cell.
    trimming : ndarray of shape (cells, 4)
        The plane that trimmed each cell, or zeros.
    """
    count, k = limits.shape
    areas = np.zeros((count, k))
    extent = np.zeros(count)
    trimming = np.zeros((count, 4))
    planes = np.zeros((k + 1, 4))  # the last row is for the plane that trims
    polygons = np.empty((2, k + _SPARE_CORNERS, 2))  # clipping copies from one to the other
    for i in range(count):
        _set_planes(planes, normals[i], limits[i])
        extent[i] = _all_faces(planes[:k], dimension, caps[i], polygons, areas[i])
        on_edge = trims[i] and extent[i] >= caps[i] * AT_CAP
        if on_edge and _add_trimming_plane(planes, normals[i], areas[i]):
            _all_faces(planes, dimension, caps[i], polygons, areas[i])
            _set_plane(trimming, i, _vector(planes, k), planes[k, 3])
    return areas, extent, trimming


@kernel
def cell_corners(normals: Array, limits: Array, dimension: int, caps: Array) -> tuple[Array, Array]:
    """The corners of every face of the untrimmed cells. The arguments are as for `cell_faces`.

    The middle of an open cell's opening, at its cap, counts as one more corner.

    Returns
    -------
    cell : ndarray of int, shape (corners,)
    places : ndarray of shape (corners, 3)
    """
    count, k = limits.shape
    planes = np.zeros((k, 4))
    polygons = np.empty((2, k + _SPARE_CORNERS, 2))
    areas = np.zeros(k)
    found = []
    for i in range(count):
        _set_planes(planes, normals[i], limits[i])
        _all_faces(planes, dimension, caps[i], polygons, areas)
        outward, surface = _opening(planes, areas)
        size = np.sqrt(_dot(outward, outward))
        if size > _SLIGHT * surface:
            found.append((i, _times(outward, caps[i] / size)))
        for j in range(k):
            if areas[j] > 0:
                which, corners, u, v = _face(planes, j, dimension, caps[i], polygons)
                foot = _times(_vector(planes, j), planes[j, 3])
                for corner in range(corners):
                    s, t = polygons[which, corner, 0], polygons[which, corner, 1]
                    found.append((i, _plus(foot, _plus(_times(u, s), _times(v, t)))))
    cell = np.empty(len(found), np.int64)
    places = np.empty((len(found), 3))
    for row, (i, place) in enumerate(found):
        cell[row] = i
        places[row, 0], places[row, 1], places[row, 2] = place
    return cell, places


@inner
def _set_planes(planes: Array, normals: Array, limits: Array) -> None:
    for j in range(len(limits)):
        normal = _vector(normals, j)
        size = np.sqrt(_dot(normal, normal))
        if size > 0:
            scale = 1 / size
            _set_plane(planes, j, _times(normal, scale), limits[j] * scale)
        else:
            _set_plane(planes, j, (0.0, 0.0, 0.0), np.inf)


@inner
def _add_trimming_plane(planes: Array, normals: Array, areas: Array) -> bool:
    """Close the opening of a cell, if it has one, by a plane through its outermost neighbour."""
    outward, surface = _opening(planes, areas)
    size = np.sqrt(_dot(outward, outward))
    if not size > _SLIGHT * surface:
        return False
    height = 0.0
    for j in range(len(areas)):
        if areas[j] > _SLIGHT * surface:
            height = max(height, _dot(_vector(normals, j), outward) / size)
    _set_plane(planes, len(areas), _over(outward, size), height)
    return True


@inner
def _opening(planes: Array, areas: Array) -> tuple[Vector, float]:
    """The vector -sum_j area_j normal_j, and the sum of the areas.

    By the divergence theorem the vector is zero for a closed cell. For any other it points out
    of the opening.
    """
    outward = (0.0, 0.0, 0.0)
    surface = 0.0
    for j in range(len(areas)):
        outward = _minus(outward, _times(_vector(planes, j), areas[j]))
        surface += areas[j]
    return outward, surface


@kernel
def _all_faces(planes: Array, dimension: int, cap: float, polygons: Array, areas: Array) -> float:
    """Fill in `areas`, and return the extent of the cell."""
    farthest_squared = 0.0
    for j in range(len(areas)):
        areas[j] = 0.0
        if planes[j, 3] < cap:
            which, corners, _, _ = _face(planes, j, dimension, cap, polygons)
            if corners:
                areas[j], squared = _measure(polygons, which, corners, dimension)
                farthest_squared = max(farthest_squared, squared + planes[j, 3] * planes[j, 3])
    outward, surface = _opening(planes, areas)
    is_closed = _dot(outward, outward) < _SLIGHT**2 * surface * surface
    return min(np.sqrt(farthest_squared), cap) if is_closed else cap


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
            axis = _minus(p, _times(normal, cosine))
            break
    return _over(axis, np.sqrt(_dot(axis, axis)))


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
def _set_plane(planes: Array, row: int, normal: Vector, distance: float) -> None:
    planes[row, 0], planes[row, 1], planes[row, 2] = normal
    planes[row, 3] = distance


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
def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inner
def _times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inner
def _over(a: Vector, divisor: float) -> Vector:
    return a[0] / divisor, a[1] / divisor, a[2] / divisor
