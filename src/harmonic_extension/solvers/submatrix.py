"""Products and solves with some rows of a large symmetric matrix, read where it lies."""

import numpy as np
from scipy import linalg

from harmonic_extension.core.lanes import WIDTH, kernel, load, panel, store, zeros
from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array

_FACTORISE_UP_TO = 600  # rows; beyond it a dozen products cost less than a factorisation
_TOLERANCE = 1e-11
_MAX_STEPS = 80
_TILE = 1024  # rows of x and of the product that stay in cache together


def combine_rows(matrix: Array, rows: Array, weights: Array) -> Array:
    """matrix[rows].T @ weights, without copying the rows."""
    if len(rows) <= _FACTORISE_UP_TO:
        return matrix[rows].T @ weights
    padding = -len(rows) % 4
    rows, weights = np.pad(rows, (0, padding)), np.pad(weights, ((0, padding), (0, 0)))
    result = np.empty((matrix.shape[1], weights.shape[1]))
    for columns in blocks(weights.shape[1], WIDTH):
        total = panel(len(result), float)
        _combine(matrix, rows, panel(len(rows), float, weights[:, columns]), total)
        result[:, columns] = total[:, : columns.stop - columns.start]
    return result


def solve_principal(matrix: Array, rows: Array, diagonal: Array, rhs: Array) -> Array:
    """Solve (matrix[rows][:, rows] + diag(diagonal)) x = rhs, for positive definite `matrix`."""
    scale = 1 / np.sqrt(matrix[rows, rows])
    rhs = scale[:, None] * rhs
    if len(rows) > _FACTORISE_UP_TO and not diagonal.any():
        triangle = _scaled_triangle(matrix, rows, scale)
        parts = [_block_cg(triangle, rhs[:, columns]) for columns in blocks(rhs.shape[1], WIDTH)]
        solved = [part for part in parts if part is not None]
        if len(solved) == len(parts):
            return scale[:, None] * np.hstack(solved)
    system = matrix[np.ix_(rows, rows)] + np.diag(diagonal)
    return scale[:, None] * linalg.solve(scale[:, None] * system * scale, rhs, assume_a="gen")


def _block_cg(triangle: Array, rhs: Array) -> Array | None:
    """Block conjugate gradients, to a residual of 1e-11; None if that takes too long.

    A scaled Green's matrix is the identity but for a few large eigenvalues, which a block of
    directions removes in about ten steps. Keeping the residual as basis @ coordinates with an
    orthonormal basis (Dubrulle 2001) makes dependent right-hand sides harmless.
    """
    m, c = rhs.shape
    x, target = np.zeros_like(rhs), _TOLERANCE * np.linalg.norm(rhs, axis=0)
    basis, coordinates = linalg.qr(rhs, mode="economic")
    directions, padded = basis, m + -m % 4
    for _ in range(_MAX_STEPS):
        product = panel(padded, float)
        operand = panel(padded, float, np.pad(directions, ((0, padded - m), (0, 0))))
        _symmetric_product(triangle, operand, product)
        image = product[:m, :c]
        step = np.linalg.inv(directions.T @ image)
        x += directions @ (step @ coordinates)
        basis, change = linalg.qr(basis - image @ step, mode="economic", check_finite=False)
        directions, coordinates = basis + directions @ change.T, change @ coordinates
        if (np.linalg.norm(coordinates, axis=0) <= target).all():
            return x
    return None


def _scaled_triangle(matrix: Array, rows: Array, scale: Array) -> Array:
    """The lower triangle in strips of four rows, as [a0j, a1j, a2j, a3j] for each column j.

    The 4 x 4 blocks on the diagonal are halved, because the product applies all entries twice.
    """
    padding = -len(rows) % 4
    strips = (len(rows) + padding) // 4
    triangle = np.empty((2 * strips * (strips + 1), 4))
    _gather(
        matrix, np.pad(rows, (0, padding)).astype(np.uint32), np.pad(scale, (0, padding)), triangle
    )
    return triangle


@kernel
def _gather(matrix: Array, rows: Array, scale: Array, triangle: Array) -> None:
    start = 0
    for i in range(0, len(rows), 4):
        strip = triangle[start : start + i + 4]
        for j in range(i + 4):
            factor = scale[j] if j < i else scale[j] / 2
            for k in range(4):
                strip[j, k] = matrix[rows[i + k], rows[j]] * scale[i + k] * factor
        start += i + 4


@kernel
def _symmetric_product(triangle: Array, x: Array, out: Array) -> None:
    for first in range(0, len(x), _TILE):
        for i in range(first, len(x), 4):
            start = i * (i + 4) // 8
            x0, x1, x2, x3 = load(x, i), load(x, i + 1), load(x, i + 2), load(x, i + 3)
            y0 = y1 = y2 = y3 = zeros(x)
            for j in range(first, min(first + _TILE, i + 4)):
                at, xj = np.uint64(start + j), load(x, j)
                a0, a1, a2, a3 = triangle[at, 0], triangle[at, 1], triangle[at, 2], triangle[at, 3]
                y0, y1, y2, y3 = y0 + a0 * xj, y1 + a1 * xj, y2 + a2 * xj, y3 + a3 * xj
                store(out, j, load(out, j) + a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3)
            store(out, i, load(out, i) + y0)
            store(out, i + 1, load(out, i + 1) + y1)
            store(out, i + 2, load(out, i + 2) + y2)
            store(out, i + 3, load(out, i + 3) + y3)


@kernel
def _combine(matrix: Array, rows: Array, weights: Array, out: Array) -> None:
    for start in range(0, len(out), 4096):  # a stretch of `out` that stays in cache
        span = slice(start, start + 4096)
        part = out[span]
        for i in range(0, len(rows), 4):
            a0, a1 = matrix[rows[i]][span], matrix[rows[i + 1]][span]
            a2, a3 = matrix[rows[i + 2]][span], matrix[rows[i + 3]][span]
            w0, w1 = load(weights, i), load(weights, i + 1)
            w2, w3 = load(weights, i + 2), load(weights, i + 3)
            for j in range(len(part)):
                store(part, j, load(part, j) + a0[j] * w0 + a1[j] * w1 + a2[j] * w2 + a3[j] * w3)
