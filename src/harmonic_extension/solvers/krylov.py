"""A x = b by preconditioned conjugate gradients, for WIDTH right-hand sides at once.

A is K + diag(shift) on the free rows, where K = D - W is t times the paper's Laplacian L. M^-1 is a
rough inverse of A. The module `preconditioner` explains its three parts: Jacobi's, a V-cycle on
groups of points, and a Schur complement on the rows whose diagonal is negative.

From x = 0, r = b and p = 0, each step takes, in every column apart,

    z = M^-1 r              about the error of x
    rho = r . z
    beta = rho / (the rho of the step before)
    p = z + beta p          the next direction, conjugate to all earlier ones
    q = A p
    alpha = rho / (p . q)
    x = x + alpha p
    r = r - alpha q         so that r stays b - A x

Passes over the long vectors take the time, so these lines are done in three passes.

References
----------
Saad, Iterative Methods for Sparse Linear Systems, 2nd edition (2003), Algorithm 9.1.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from harmonic_extension.core.lanes import WIDTH, kernel, load, maximum, panel, store, zeros
from harmonic_extension.core.threads import threaded
from harmonic_extension.core.types import Array, Precision
from harmonic_extension.solvers.base import ShiftedSystem
from harmonic_extension.solvers.multigrid import Hierarchy
from harmonic_extension.solvers.preconditioner import Preconditioner

# A column that has met its goal goes on, at no cost, while others need more steps. It stops at
# this share of its goal, before its numbers underflow.
_STOPPING_SHARE = 1e-3


class _Preconditioned(NamedTuple):
    """z = M^-1 r, by its parts. The sum is formed only where it is used, which saves a pass."""

    r: Array  # (n, WIDTH); the Jacobi part is a multiple of each row
    on_groups: Array  # (groups, WIDTH); the V-cycle's part
    on_negative: Array  # (negative rows, WIDTH); the Schur complement's part


class ConjugateGradients:
    """Solves A x = b on the free rows of one system, for any b.

    The recurrences hold for an indefinite A too, though convergence is then not assured: the
    caller judges the result by its true residual.

    Parameters
    ----------
    hierarchy : Hierarchy
        The graph. All vectors are in its order of points.
    system : ShiftedSystem
        Gives the free rows and the shift.
    dtype : numpy.float32 or numpy.float64
        The precision of the vectors.
    """

    def __init__(self, hierarchy: Hierarchy, system: ShiftedSystem, dtype: Precision) -> None:
        self.hierarchy = hierarchy
        self.dtype = dtype
        self.gate = system.free.astype(dtype)
        self.shift = np.where(system.free, system.shift, 0).astype(dtype)
        self.M = Preconditioner(hierarchy, system.free, system.shift, dtype)
        self.r_on_groups = panel(self.M.group_count, dtype)

    def solve(self, b: Array, target: float, drop: float, limit: int) -> tuple[Array, float, int]:
        """Iterate from x = 0 until the estimated error of every column has met its goal.

        The estimate is max |z|. Unlike a norm of r, it does not overlook points whose weights
        are small. The goal is `target`, or `drop` times the first estimate if that is larger.

        Parameters
        ----------
        b : (n, WIDTH) array
            Zero on the rows that are not free.
        target, drop : float
            The absolute and the relative tolerance.
        limit : int
            The most steps to take.

        Returns
        -------
        x : (n, WIDTH) array
        first_error : float
            The estimated error of x = 0, in the worst column.
        steps : int
        """
        x, r, p, q = (panel(len(b), self.dtype) for _ in range(4))
        r[:] = b
        alpha = np.zeros(WIDTH)  # so the first pass moves nothing
        previous_rho = np.zeros(WIDTH)  # and the first beta is 0

        for steps in range(limit + 1):
            z, rho = self._advance(x, r, alpha, p, q)  # x += alpha p, r -= alpha q, z = M^-1 r
            beta = _ratio(rho, previous_rho)
            error = self._turn(p, z, beta)  # p = z + beta p, error = max |z|

            if steps == 0:
                first_error = float(error.max())
                goal = np.maximum(target, drop * error)
            if steps == limit or not (error > goal).any():
                break

            p_dot_q = self.hierarchy.fine.apply(p, self.gate, self.shift, out=q)  # q = A p
            moving = error > _STOPPING_SHARE * goal
            alpha = np.where(moving, _ratio(rho, p_dot_q), 0)
            previous_rho = np.where(moving, rho, 0)
        return x, first_error, steps

    def _advance(
        self, x: Array, r: Array, alpha: Array, p: Array, q: Array
    ) -> tuple[_Preconditioned, Array]:
        """x += alpha p and r -= alpha q. Returns z = M^-1 r and rho = r . z, for the new r."""
        r_on_groups = self.r_on_groups
        r_on_groups[:] = 0
        jacobi_terms = self._on_all_rows(_advance_rows, alpha, x, r, p, q, r_on_groups)
        r_on_negative = r[self.M.negative]
        z = _Preconditioned(r, self.M.cycle(r_on_groups), self.M.schur @ r_on_negative)

        rho = np.sum(jacobi_terms, axis=0, dtype=float)
        rho += _dot(r_on_groups, z.on_groups)
        rho += _dot(z.on_negative, r_on_negative)
        return z, rho

    def _turn(self, p: Array, z: _Preconditioned, beta: Array) -> Array:
        """p = z + beta p. Returns max |z| for each column."""
        largest = self._on_all_rows(_turn_rows, beta, p, z.r, z.on_groups)
        p[self.M.negative] += z.on_negative
        largest_on_negative = np.abs(z.on_negative).max(axis=0, initial=0)
        return np.maximum(np.max(largest, axis=0), largest_on_negative)

    def _on_all_rows(
        self, function: Callable[..., Array], scalars: Array, *vectors: Array
    ) -> list[Array]:
        """Run one of the kernels below on each span of rows, in threads."""
        M = self.M.jacobi, self.M.follows, self.hierarchy.groups
        as_row = scalars.astype(self.dtype)[None]
        return threaded(
            lambda rows: function(rows.start, rows.stop, M, as_row, *vectors), self.hierarchy.spans
        )


def _dot(u: Array, v: Array) -> Array:
    """u . v for each column."""
    return np.einsum("ij,ij->j", u, v)


def _ratio(numerator: Array, denominator: Array) -> Array:
    """The quotient for each column, or 0 where the denominator is."""
    return np.divide(numerator, denominator, out=np.zeros(WIDTH), where=denominator != 0)


@kernel
def _advance_rows(
    start: int,
    stop: int,
    M: tuple[Array, Array, Array],
    alphas: Array,
    x: Array,
    r: Array,
    p: Array,
    q: Array,
    r_on_groups: Array,
) -> Array:
    """x += alpha p, r -= alpha q and r_on_groups += P^T r. Returns r . (jacobi r)."""
    jacobi, follows, groups = M
    alpha = load(alphas, 0)
    rho = zeros(x)
    for i in range(start, stop):
        store(x, i, load(x, i) + alpha * load(p, i))
        r_i = load(r, i) - alpha * load(q, i)
        store(r, i, r_i)
        store(r_on_groups, groups[i], load(r_on_groups, groups[i]) + follows[i] * r_i)
        rho += (jacobi[i] * r_i) * r_i
    result = np.empty_like(alphas)
    store(result, 0, rho)
    return result[0]


@kernel
def _turn_rows(
    start: int,
    stop: int,
    M: tuple[Array, Array, Array],
    betas: Array,
    p: Array,
    r: Array,
    z_on_groups: Array,
) -> Array:
    """p = z + beta p, for z = jacobi r + P z_on_groups. Returns max |z|."""
    jacobi, follows, groups = M
    beta = load(betas, 0)
    largest = zeros(r)
    for i in range(start, stop):
        z_i = jacobi[i] * load(r, i) + follows[i] * load(z_on_groups, groups[i])
        store(p, i, z_i + beta * load(p, i))
        magnitude = maximum(z_i, -1 * z_i)
        largest = maximum(largest, magnitude)
    result = np.empty_like(betas)
    store(result, 0, largest)
    return result[0]
