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

from harmonic_extension.core.types import Array

_FLAT_ANGLE = 1e-6  # the sine of an angle at x_i that is too near 0 or 180 degrees for a triangle


def real_face_lengths(offsets: Array, flat: Array, faces: Array, caps: Array) -> Array:
    """The faces of cells on a surface, with each part that ends in a corner measured in space.

    Parameters
    ----------
    offsets : ndarray of shape (cells, neighbours, ambient)
        The x_j - x_i.
    flat : ndarray of shape (cells, neighbours, 2)
        The p_j of the cell {y : p_j . y <= |x_j - x_i|^2 / 2}.
    faces : ndarray of shape (cells, neighbours)
        Their lengths in the tangent plane.
    caps : ndarray of shape (cells,)
        Where a cell ends if no neighbour ends it.

    Returns
    -------
    ndarray of shape (cells, neighbours)
        Negative where the real triangles are not Delaunay.
    """
    plane = np.ascontiguousarray(flat).view(complex)[:, :, 0]
    i, j, m = _triangles(plane, faces)
    p_j, p_m, d_j, d_m = plane[i, j], plane[i, m], offsets[i, j], offsets[i, m]
    jj, jm, mm = (np.einsum("ta,ta->t", *pair) for pair in [(d_j, d_j), (d_j, d_m), (d_m, d_m)])
    twice_area = np.sqrt(np.maximum(jj * mm - jm * jm, _FLAT_ANGLE**4 * jj * mm))
    cot_at_j = (jj - jm) / twice_area
    cot_at_m = (mm - jm) / twice_area

    # The corner y solves p_j . y = jj / 2 and p_m . y = mm / 2.
    corner = 1j * (mm * p_j - jj * p_m) / (2 * _cross(p_j, p_m))
    reached = np.abs(corner) < caps[i]
    real = faces.copy()
    real[i, j] += reached * (np.sqrt(jj) * cot_at_m / 2 - _cross(p_j, corner) / np.abs(p_j))
    real[i, m] += reached * (np.sqrt(mm) * cot_at_j / 2 - _cross(corner, p_m) / np.abs(p_m))
    return real


def _triangles(plane: Array, faces: Array) -> tuple[Array, Array, Array]:
    """Each cell i and face j, with the next face m anticlockwise, if that is within 180 degrees."""
    i, j = np.nonzero(faces)
    p = plane[i, j]
    order = np.argsort(i + np.angle(p) / (2 * np.pi), kind="stable")  # by cell, then by angle
    j, p = j[order], p[order]
    following = np.arange(1, len(i) + 1)
    last = np.diff(i, append=-1) != 0
    following[last] = np.searchsorted(i, i[last])
    kept = _cross(p, p[following]) > _FLAT_ANGLE * np.abs(p * p[following])
    return i[kept], j[kept], j[following[kept]]


def _cross(a: Array, b: Array) -> Array:
    """The cross product of vectors in the plane, which are held as complex numbers."""
    return (a.conj() * b).imag
