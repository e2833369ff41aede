"""Cotangent weights from a cell's triangles, measured in space and not in the tangent plane.

Two neighbours j and m whose faces meet in a corner of the cell of x_i form a Delaunay triangle
with it. The corner is the triangle's circumcentre, and the part of face j between the corner and
the foot of x_i on that face has the length

    |x_j - x_i| cot(angle at x_m) / 2.

In a plane both sides of this equation agree. Across a crease the projection shortens the triangle,
and only the right side, with the angle of the real triangle, is correct. So the tangent plane is
left to decide who is adjacent, and the real triangles give the weights.
"""

import numpy as np

from harmonic_extension.core.lanes import inner, kernel
from harmonic_extension.core.types import Array

_FLAT_ANGLE = 1e-6  # the sine of an angle at x_i that is too near 0 or 180 degrees for a triangle
_ON_PLANE = 1e-9  # a corner this little beyond the trimming plane is on it, as on a grid


@kernel
def real_face_lengths(
    offsets: Array, flat: Array, lengths: Array, faces: Array, caps: Array, trimming: Array
) -> Array:
    """The faces of cells on a surface, with each part that ends in a corner measured in space.

    Parameters
    ----------
    offsets : ndarray of shape (cells, neighbours, ambient)
    flat : ndarray of shape (cells, neighbours, 2)
        The p_j of the cell {y : p_j . y <= lengths_j^2 / 2}.
    lengths, faces : ndarray of shape (cells, neighbours)
        The lengths of the offsets, and of the faces in the tangent plane.
    caps, trimming : ndarray of shape (cells,) and (cells, 4)
        Where a cell ends if no neighbour ends it. See `cell_faces`.

    Returns
    -------
    ndarray of shape (cells, neighbours)
        Negative where the real triangles are not Delaunay.
    """
    real = faces.copy()
    for i in range(len(faces)):
        p = flat[i]
        for j in range(len(p)):
            m = _next_face(p, faces[i], j) if faces[i, j] > 0 else -1
            if m < 0:
                continue
            # The corner solves p_j . y = c_j and p_m . y = c_m.
            c_j = lengths[i, j] ** 2 / 2
            c_m = lengths[i, m] ** 2 / 2
            determinant = _cross(p, j, m)
            x = (c_j * p[m, 1] - c_m * p[j, 1]) / determinant
            y = (c_m * p[j, 0] - c_j * p[m, 0]) / determinant
            trimmed = trimming[i, 0] * x + trimming[i, 1] * y > trimming[i, 3] + _ON_PLANE
            if trimmed or x * x + y * y >= caps[i] ** 2:
                continue
            flat_part_j = (p[j, 0] * y - p[j, 1] * x) / _length(p, j)
            flat_part_m = (p[m, 1] * x - p[m, 0] * y) / _length(p, m)
            cot_at_j, cot_at_m = _cotangents(offsets[i], j, m)
            real[i, j] += lengths[i, j] * cot_at_m / 2 - flat_part_j
            real[i, m] += lengths[i, m] * cot_at_j / 2 - flat_part_m
    return real


@inner
def _next_face(p: Array, faces: Array, j: int) -> int:
    """The next face anticlockwise from j, or -1 if there is none within 180 degrees."""
    found = -1
    for m in range(len(faces)):
        if faces[m] > 0 and _cross(p, j, m) > _FLAT_ANGLE * _length(p, j) * _length(p, m):
            is_nearer = found < 0 or _cross(p, m, found) > 0
            found = m if is_nearer else found
    return found


@inner
def _length(p: Array, j: int) -> float:
    return np.sqrt(p[j, 0] ** 2 + p[j, 1] ** 2)


@inner
def _cross(p: Array, j: int, m: int) -> float:
    return p[j, 0] * p[m, 1] - p[j, 1] * p[m, 0]


@inner
def _cotangents(offsets: Array, j: int, m: int) -> tuple[float, float]:
    """Those of the angles at j and at m, in the triangle with the corners 0, j and m."""
    jj = jm = mm = 0.0
    for axis in range(offsets.shape[1]):
        jj += offsets[j, axis] * offsets[j, axis]
        jm += offsets[j, axis] * offsets[m, axis]
        mm += offsets[m, axis] * offsets[m, axis]
    twice_area = np.sqrt(max(jj * mm - jm * jm, _FLAT_ANGLE**4 * jj * mm))
    return (jj - jm) / twice_area, (mm - jm) / twice_area
