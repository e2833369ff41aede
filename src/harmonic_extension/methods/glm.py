"""The graph Laplacian method (Zhu, Ghahramani and Lafferty 2003)."""

from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain, Extension, Options, method


@method("GLM", extends_values=True)
def glm(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """L u = 0 off B, and u = g on B."""
    u, _ = domain.solver.solve(boundary, g)
    u[boundary] = g
    return Extension(u, domain.solver.nodes.connected_to(boundary))
