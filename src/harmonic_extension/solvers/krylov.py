"""Preconditioned conjugate gradients on WIDTH right-hand sides at once."""

from typing import Any

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import WIDTH, kernel, load, maximum, panel, store, zeros
from harmonic_extension.core.threads import threaded
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.solvers.aggregation import coarsen
from harmonic_extension.solvers.multigrid import VCycle
from harmonic_extension.solvers.operator import Operator

Arrays = tuple[Array, ...]
_DENSE_SCHUR = 1000  # rows


class Hierarchy:
    """A graph with its coarse levels, ordered so that each group's points are consecutive."""

    def __init__(self, laplacian: Laplacian) -> None:
        self.levels = levels = coarsen(laplacian.links)
        order = np.arange(levels[-1].links.shape[0])
        for level in reversed(levels):
            order = level.restrict[order].indices
        self.fine = fine = Operator(laplacian.links, order)
        self.coupling = laplacian.nodes.coupling[order]
        self.operators = [Operator(level.links) for level in levels[:-1]]
        self.groups = levels[0].restrict.tocsc().indices[fine.order].astype(np.uint32)
        # Threads take whole groups, so that no two add to the same coarse entry.
        firsts = np.append(0, np.flatnonzero(np.diff(self.groups)) + 1)
        cuts = firsts[np.searchsorted(firsts, [rows.start for rows in fine.blocks], "right") - 1]
        self.spans = list(zip(cuts.tolist(), [*cuts[1:].tolist(), fine.n], strict=True))


class ConjugateGradients:
    """For (K + diag(shift)) x = rhs on the free rows, preconditioned by Jacobi plus a V-cycle.

    The recurrences hold for an indefinite matrix too, though convergence is then not assured:
    the caller judges the result by its true residual.
    """

    def __init__(self, hierarchy: Hierarchy, free: Array, shift: Array, dtype: Any) -> None:
        self.hierarchy, self.dtype = hierarchy, dtype
        coupling = hierarchy.coupling
        self.free, self.shift = free.astype(dtype), (free * shift).astype(dtype)
        # Rows with a negative diagonal get a preconditioner of their own. For the others they
        # count as held, which makes the whole the block preconditioner of a saddle-point system.
        negative = free & (coupling + shift <= 0)
        free = free & ~negative
        diagonal = np.where(free, coupling + np.abs(shift), 1)
        self.negative = np.flatnonzero(negative)
        self.schur = _schur_inverse(hierarchy, self.negative, shift, free / diagonal)
        # The more firmly a point is held, the less it follows its group. It then holds the group.
        follows = free * coupling / diagonal
        holds = np.where(free, np.abs(shift) * follows, coupling) + (coupling == 0)
        coarse_shift = np.bincount(hierarchy.groups, holds)
        self.cycle = VCycle(hierarchy.levels, hierarchy.operators, coarse_shift, dtype)
        self.jacobi, self.follows = (free / diagonal).astype(dtype), follows.astype(dtype)
        self.coarse = panel(len(coarse_shift), dtype)

    def solve(self, rhs: Array, target: float, drop: float, limit: int) -> tuple[Array, Array, int]:
        """Iterate until the estimated error is below `target`, or `drop` times its first value.

        Returns x, that first estimate and the number of steps. The estimate is the largest entry
        of the preconditioned residual: unlike a norm of the residual, it does not overlook
        points whose weights are small.
        """
        hierarchy = self.hierarchy
        x, direction, image, residual = (panel(len(rhs), self.dtype) for _ in range(4))
        residual[:] = rhs
        step, previous, first = np.zeros(WIDTH), np.zeros(WIDTH), None
        for steps in range(limit + 1):
            self.coarse[:] = 0
            advancing = self._lanes(step), x, residual, direction, image, self.coarse
            energy = np.sum(self._each_span(_advance, *advancing), axis=0, dtype=float)
            correction = self.cycle(self.coarse)
            energy += np.einsum("ij,ij->j", self.coarse, correction)
            on_negative = self.schur @ residual[self.negative]
            energy += np.einsum("ij,ij->j", on_negative, residual[self.negative])
            turning = self._lanes(_ratio(energy, previous)), residual, direction, correction
            error = np.max(self._each_span(_turn, *turning), axis=0)
            direction[self.negative] += on_negative
            error = np.maximum(error, np.abs(on_negative).max(axis=0, initial=0))
            first = error if first is None else first
            active = error > np.maximum(target, drop * first)
            if steps == limit or not active.any():
                break
            curvature = hierarchy.fine.apply(direction, self.free, self.shift, image)
            # A finished column goes on while others need the pass, short of underflow.
            live = error > 1e-3 * np.maximum(target, drop * first)
            step, previous = live * _ratio(energy, curvature), live * energy
        assert first is not None
        return x, first, steps

    def _lanes(self, values: Array) -> Array:
        return values.astype(self.dtype)[None]

    def _each_span(self, function: Any, *vectors: Array) -> list[Array]:
        smoother = self.jacobi, self.follows, self.hierarchy.groups
        return threaded(lambda span: function(*span, smoother, vectors), self.hierarchy.spans)


def _schur_inverse(hierarchy: Hierarchy, rows: Array, shift: Array, jacobi: Array) -> Matrix:
    """About |S|^-1, for S the Schur complement on `rows`, with Jacobi standing in for the rest."""
    if len(rows) == 0:
        return np.zeros((0, 0))
    links, coupling = hierarchy.fine.rows(rows), hierarchy.coupling[rows]
    own = sparse.diags_array(-(coupling + shift[rows]))
    negated = own + links[:, rows] + (links * jacobi) @ links.T
    scale = np.maximum(negated.diagonal(), 1e-3 * coupling)
    if len(rows) > _DENSE_SCHUR:
        return sparse.diags_array(1 / scale)
    scale = scale**-0.5
    values, vectors = np.linalg.eigh(scale[:, None] * negated.toarray() * scale)
    vectors *= scale[:, None]
    return vectors / np.maximum(np.abs(values), 1e-4) @ vectors.T


def _ratio(numerator: Array, denominator: Array) -> Array:
    return np.divide(numerator, denominator, out=np.zeros(WIDTH), where=denominator != 0)


@kernel
def _advance(start: int, stop: int, smoother: Arrays, vectors: Arrays) -> Array:
    """Step along the direction, and restrict the new residual. Returns r . (jacobi r)."""
    (jacobi, follows, groups), (step, x, residual, direction, image, coarse) = smoother, vectors
    length, energy, result = load(step, 0), zeros(x), np.empty_like(step)
    for i in range(start, stop):
        store(x, i, load(x, i) + length * load(direction, i))
        r = load(residual, i) - length * load(image, i)
        store(residual, i, r)
        store(coarse, groups[i], load(coarse, groups[i]) + follows[i] * r)
        energy += (jacobi[i] * r) * r
    store(result, 0, energy)
    return result[0]


@kernel
def _turn(start: int, stop: int, smoother: Arrays, vectors: Arrays) -> Array:
    """Turn the direction towards the preconditioned residual z. Returns max |z|."""
    (jacobi, follows, groups), (momentum, residual, direction, correction) = smoother, vectors
    kept, largest, result = load(momentum, 0), zeros(residual), np.empty_like(momentum)
    for i in range(start, stop):
        z = jacobi[i] * load(residual, i) + follows[i] * load(correction, groups[i])
        store(direction, i, z + kept * load(direction, i))
        largest = maximum(largest, maximum(z, -1 * z))
    store(result, 0, largest)
    return result[0]
