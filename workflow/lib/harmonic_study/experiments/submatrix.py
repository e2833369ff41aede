"""Products and solves with some rows of a large symmetric matrix, read where it lies.

`green` needs G(X, B) flux, and the solution of (G(B, B) + C) flux = rhs. For a few rows B both
are left to NumPy and LAPACK. VCM's thickened boundary has thousands, and then the time goes into
moving memory: the kernels here read each entry once, for WIDTH right-hand sides together.
"""

import numpy as np
from scipy import linalg

from harmonic_extension.core.lanes import WIDTH, kernel, load, panel, store, zeros
from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array

_FACTORISE_UP_TO = 600  # rows; beyond it a dozen products cost less than a factorisation
_TOLERANCE = 1e-11  # on the residual of block CG, relative to the right-hand side
_MAX_STEPS = 80  # of block CG, after which the system is factorised after all
_STRIP = 4  # rows that a kernel holds in registers; the kernels are written out for this number
_TILE = 1024  # rows of x and of the product that stay in cache together
_STRETCH = 4096  # rows of one panel that stay in cache


def combine_rows(matrix: Array, rows: Array, weights: Array) -> Array:
    """matrix[rows].T @ weights, without copying many rows.

    Parameters
    ----------
    matrix : (n, n) array
    rows : (m,) array
    weights : (m, c) array

    Returns
    -------
    (n, c) array
    """
    if len(rows) <= _FACTORISE_UP_TO:
        return matrix[rows].T @ weights
    rows = _in_whole_strips(rows)
    weights = _in_whole_strips(weights)
    result = np.empty((matrix.shape[1], weights.shape[1]))
    for columns in blocks(weights.shape[1], WIDTH):
        total = panel(len(result), float)
        _combine(matrix, rows, panel(len(rows), float, weights[:, columns]), total)
        result[:, columns] = total[:, : columns.stop - columns.start]
    return result


def solve_principal(matrix: Array, rows: Array, diagonal: Array, rhs: Array) -> Array:
    """Solve (matrix[rows][:, rows] + diag(diagonal)) x = rhs.

    Parameters
    ----------
    matrix : (n, n) array
        Symmetric and positive definite.
    rows : (m,) array
    diagonal : (m,) array
        Of either sign.
    rhs : (m, c) array

    Returns
    -------
    x : (m, c) array
    """
    scale = 1 / np.sqrt(matrix[rows, rows])  # on both sides, it gives `matrix` a unit diagonal
    rhs = scale[:, None] * rhs
    if len(rows) > _FACTORISE_UP_TO and not diagonal.any():
        triangle = _scaled_triangle(matrix, rows, scale)
        parts = [_block_cg(triangle, rhs[:, columns]) for columns in blocks(rhs.shape[1], WIDTH)]
        solved = [part for part in parts if part is not None]
        if len(solved) == len(parts):
            return scale[:, None] * np.hstack(solved)
    system = matrix[np.ix_(rows, rows)] + np.diag(diagonal)
    system = scale[:, None] * system * scale
    return scale[:, None] * linalg.solve(system, rhs, assume_a="gen")


def _block_cg(triangle: Array, rhs: Array) -> Array | None:
    """Solve A X = rhs by block conjugate gradients; None if that takes too long.

    A scaled Green's matrix is the identity but for a few large eigenvalues, which a block P of
    directions removes in about ten steps. The residual is kept as Q C with an orthonormal Q
    (Dubrulle 2001), which makes dependent right-hand sides harmless.
    """
    target = _TOLERANCE * np.linalg.norm(rhs, axis=0)
    X = np.zeros_like(rhs)
    Q, C = linalg.qr(rhs, mode="economic")
    P = Q
    for _ in range(_MAX_STEPS):
        AP = _times(triangle, P)
        step = np.linalg.inv(P.T @ AP)
        X += P @ (step @ C)
        Q, S = linalg.qr(Q - AP @ step, mode="economic", check_finite=False)
        P = Q + P @ S.T
        C = S @ C
        if (np.linalg.norm(C, axis=0) <= target).all():  # the norms of the residuals
            return X
    return None


def _times(triangle: Array, vectors: Array) -> Array:
    """A @ vectors, for the `_scaled_triangle` of A and at most WIDTH columns."""
    m, c = vectors.shape
    padded = _in_whole_strips(vectors)
    product = panel(len(padded), float)
    _symmetric_product(triangle, panel(len(padded), float, padded), product)
    return product[:m, :c]


def _in_whole_strips(array: Array) -> Array:
    """`array` with rows of zeros added, up to a multiple of _STRIP."""
    missing = -len(array) % _STRIP
    return np.pad(array, [(0, missing)] + [(0, 0)] * (array.ndim - 1))


def _scaled_triangle(matrix: Array, rows: Array, scale: Array) -> Array:
    """The lower triangle of A = scale * matrix[rows][:, rows] * scale, packed for products.

    It lies in strips of four rows, as [a0j, a1j, a2j, a3j] for each column j. The 4 x 4 blocks
    on the diagonal are halved, because the product applies every entry twice: as a_ij and a_ji.
    """
    rows = _in_whole_strips(rows).astype(np.uint32)
    strips = len(rows) // _STRIP
    triangle = np.empty((_STRIP * strips * (strips + 1) // 2, _STRIP))
    _gather(matrix, rows, _in_whole_strips(scale), triangle)
    return triangle


@kernel
def _gather(matrix: Array, rows: Array, scale: Array, triangle: Array) -> None:
    start = 0
    for i in range(0, len(rows), _STRIP):
        length = i + _STRIP
        strip = triangle[start : start + length]
        for j in range(length):
            factor = scale[j] if j < i else scale[j] / 2
            for k in range(_STRIP):
                strip[j, k] = matrix[rows[i + k], rows[j]] * scale[i + k] * factor
        start += length


@kernel
def _symmetric_product(triangle: Array, x: Array, out: Array) -> None:
    """out += A x. Each strip adds to its own four rows and, transposed, to the rows j."""
    for first in range(0, len(x), _TILE):
        for i in range(first, len(x), _STRIP):
            start = i * (i + _STRIP) // (2 * _STRIP)  # the total length of the earlier strips
            x0, x1, x2, x3 = load(x, i), load(x, i + 1), load(x, i + 2), load(x, i + 3)
            y0 = y1 = y2 = y3 = zeros(x)
            for j in range(first, min(first + _TILE, i + _STRIP)):
                at = np.uint64(start + j)
                a0, a1, a2, a3 = triangle[at, 0], triangle[at, 1], triangle[at, 2], triangle[at, 3]
                x_j = load(x, j)
                y0 += a0 * x_j
                y1 += a1 * x_j
                y2 += a2 * x_j
                y3 += a3 * x_j
                store(out, j, load(out, j) + a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3)
            store(out, i, load(out, i) + y0)
            store(out, i + 1, load(out, i + 1) + y1)
            store(out, i + 2, load(out, i + 2) + y2)
            store(out, i + 3, load(out, i + 3) + y3)


@kernel
def _combine(matrix: Array, rows: Array, weights: Array, out: Array) -> None:
    """out += matrix[rows].T @ weights, four rows at a time."""
    for start in range(0, len(out), _STRETCH):
        span = slice(start, start + _STRETCH)
        part = out[span]
        for i in range(0, len(rows), _STRIP):
            a0, a1 = matrix[rows[i]][span], matrix[rows[i + 1]][span]
            a2, a3 = matrix[rows[i + 2]][span], matrix[rows[i + 3]][span]
            w0, w1 = load(weights, i), load(weights, i + 1)
            w2, w3 = load(weights, i + 2), load(weights, i + 3)
            for j in range(len(part)):
                store(part, j, load(part, j) + a0[j] * w0 + a1[j] * w1 + a2[j] * w2 + a3[j] * w3)
