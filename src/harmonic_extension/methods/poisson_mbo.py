"""PoissonMBO (Calder, Cook, Thorpe and Slepcev 2020): Poisson learning, then a graph cut."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.methods.poisson import point_sources, poisson
from harmonic_extension.methods.problem import Domain, Extension, Options, method
from harmonic_extension.methods.volume import match_sizes, winners
from harmonic_extension.solvers.diffusion import Diffusion

ROUNDS, STEPS = 20, 40  # the authors' values, as is the weight 1 on the sources
_DIFFUSION_TOLERANCE = 2e-3
_WIPED_OUT = 0.25  # of a class's size before the cut
_SETTLED = 1e-4  # share of the points that may still change class in the last round


@method("PoissonMBO", parameters=("balance_labels",), uses_class_sizes=True)
def poisson_mbo(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """Alternate u <- u - dt (K u - sources) with rounding to classes of the given sizes.

    The rounds end in a local minimum of the cut's cost. With class sizes they therefore run
    twice, from Poisson learning's classes with and without those sizes, and the cheaper end wins.

    Without class sizes the rounding is a plain arg-max. The cheapest cut then has no classes
    at all, so if it all but wipes one out, the sizes of Poisson learning's classes are kept.
    """
    start, order = poisson(domain, boundary, g, options), domain.operator.order
    sources, absent = point_sources(domain.solver.nodes, boundary, g, options.balance_labels)
    diffusion = Diffusion(domain.laplacian, domain.operator, STEPS, _DIFFUSION_TOLERANCE)
    forcing = diffusion.forced(sources[order])
    forcing[absent[order]] = -np.inf
    counts = start.defined * (1.0 if options.counts is None else options.counts)

    def cut(shares: Array | None, sized_start: bool) -> Array:
        """The nodes' scores after the last round."""

        def decide(scores: Array, offsets: Array, step: float) -> tuple[Array, Array]:
            if shares is not None:
                offsets = match_sizes(scores, shares, counts[order], offsets, step)
            return winners(scores, offsets), offsets

        u, offsets = start.values[order].astype(np.float32), np.zeros(g.shape[1])
        classes = winners(u, offsets)
        if sized_start:
            classes, _ = decide(u, offsets, float(np.median(np.abs(u.max(axis=1)))) / 4)
        one_hot = np.eye(g.shape[1], dtype=np.float32)
        for _ in range(ROUNDS):
            u = diffusion.decay(one_hot.take(classes, axis=0))
            u += forcing
            previous, (classes, offsets) = classes, decide(u, offsets, 0.03)
            if np.mean(classes != previous) <= _SETTLED:
                break
        return (u + (offsets - offsets.min())).take(domain.operator.rank, axis=0)

    def cost(u: Array) -> float:
        """The weight of the edges between classes, less the sources' reward."""
        members = np.eye(g.shape[1])[u.argmax(axis=1)]
        return float(np.vdot(members, domain.laplacian.links @ (1 - members) / 2 - sources))

    if options.class_sizes is not None:
        ends = (cut(options.class_sizes, sized_start) for sized_start in (True, False))
        return Extension(min(ends, key=cost), start.defined)
    u = cut(None, sized_start=False)
    before, after = (np.bincount(v.argmax(axis=1), counts, g.shape[1]) for v in (start.values, u))
    if (after < _WIPED_OUT * before).any():
        u = cut(before / before.sum(), sized_start=True)
    return Extension(u, start.defined)
