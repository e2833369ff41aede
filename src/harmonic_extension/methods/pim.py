"""The point integral method (Shi, Sun and Tian 2015)."""

import warnings

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.methods.problem import Domain, Extension, Options, method


def t_mu(domain: Domain, boundary: Array, options: Options) -> float | Array:
    """The product t mu, for all boundary points or for each. The paper has mu = 10^4 n / m."""
    t = domain.graph.width * domain.graph.width
    if options.mu is not None:
        return t * options.mu
    mu = options.mu_scale * len(domain.solver.nodes.loops) / len(boundary)
    product = mu if options.unit_free else t * mu
    if product < 10 and options.mu_scale >= 1e4:
        warnings.warn(
            f"The paper's mu = 1e4 n/m gives t mu = {product:.2g} in these units, too weak to hold "
            "the boundary values. Pass a larger mu, or rescale X.",
            stacklevel=5,
        )
    steadied = options.steady and not domain.graph.positive_definite
    return _steadied(domain.laplacian, boundary, product) if steadied else product


def _steadied(laplacian: Laplacian, boundary: Array, t_mu: float) -> Array:
    """`t_mu` for each boundary point, lowered where boundary points crowd each other.

    PIM in effect inverts W(B, B) + D_B / (t mu - 1). Only the full Gaussian kernel makes that
    positive definite. On other graphs many adjacent labels bring it near singularity, and the
    scores become noise. This keeps it diagonally dominant.
    """
    nodes, is_boundary = laplacian.nodes, np.zeros(laplacian.links.shape[0])
    is_boundary[boundary] = 1
    excess = (laplacian.links @ is_boundary - nodes.loops / 2)[boundary]
    crowded = excess > 0
    result = np.full(len(boundary), t_mu)
    result[crowded] = np.minimum(t_mu, 1 + nodes.degrees[boundary][crowded] / excess[crowded])
    return result


@method("PIM", parameters=("mu_scale",), extends_values=True)
def pim(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """L u + mu W(X, B) u_B = mu W(X, B) g, with L = K / t.

    Put r = t mu (g - u_B), so that K u = W(X, B) r. As W = D - K, the function v = u + r on B,
    u elsewhere, has K v = d r on B and 0 elsewhere, and v_B + (1 / (t mu) - 1) r = g.
    That is a symmetric system, for any t mu. The paper's interpolation formula averages v.
    """
    nodes = domain.solver.nodes
    degrees = nodes.degrees[boundary]
    degrees[degrees == 0] = 1  # a point with no weights at all keeps its value
    compliance = (nodes.volumes[boundary] / t_mu(domain, boundary, options) - 1) / degrees
    v, flux = domain.solver.solve(boundary, g, compliance)
    u = v.copy()
    u[boundary] -= flux / degrees[:, None]
    return Extension(u, nodes.connected_to(boundary), interpolated=v)
