"""Poisson learning (Calder, Cook, Thorpe and Slepcev 2020)."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.graph.laplacian import Nodes
from harmonic_extension.methods.problem import Domain, Extension, Options, method


@method("Poisson", parameters=("balance_labels",))
def poisson(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """K u = g - mean(g) on B and 0 elsewhere, with sum of d_i u_i = 0; in each component."""
    nodes = domain.solver.nodes
    sources, absent = point_sources(nodes, boundary, g, options.balance_labels)
    u, _ = domain.solver.solve(boundary[:0], g[:0], sources=sources)
    u -= nodes.component_means(np.arange(len(u)), u, nodes.stiffness)
    # Where all labels of a component agree there are no sources, and the labels decide alone.
    quiet = ~nodes.connected_to(boundary[sources[boundary].any(axis=1)])
    if quiet.any():
        u[quiet] = nodes.component_means(boundary, g, np.ones(len(g)))[quiet]
    u[absent] = -np.inf
    return Extension(u, nodes.connected_to(boundary), signed=True)


def point_sources(nodes: Nodes, boundary: Array, g: Array, balance: bool) -> tuple[Array, Array]:
    """The right-hand side, and for each point the classes with no label in its component.

    Such a class has the score 0 throughout the component, which must not win.
    """
    counts = g.sum(axis=0)
    weights = g @ (counts.mean() / counts) if balance else np.ones(len(g))
    means = nodes.component_means(boundary, g, weights)
    sources = np.zeros_like(means)
    sources[boundary] = weights[:, None] * (g - means[boundary])
    return sources, (means == 0) & nodes.connected_to(boundary)[:, None]
