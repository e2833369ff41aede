"""The weighted nonlocal Laplacian (Shi, Osher and Zhu 2017)."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain, Extension, Options, method


@method("WNLL", extends_values=True)
def wnll(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """2 (K u)_i + (n/m - 1) sum over j in B of w_ij (u_i - g_j) = 0 off B, and u = g on B.

    The second term is a spring that ties each neighbour of B to the mean of g around it.
    """
    to_boundary = domain.laplacian.links[boundary].T
    n, m = to_boundary.shape
    ties = to_boundary.sum(axis=1)
    ties[boundary] = 0
    tied = np.flatnonzero(ties)
    means = to_boundary[tied] @ g / ties[tied, None]
    compliance = np.append(np.zeros(m), 2 / ((n / m - 1) * ties[tied]))
    u, _ = domain.solver.solve(np.append(boundary, tied), np.vstack([g, means]), compliance)
    return Extension(u, domain.solver.nodes.connected_to(boundary))
