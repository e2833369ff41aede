"""The nearest label by graph distance: the floor that a method has to beat."""

from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain, Extension, Options, method


@method(
    "Nearest label",
    factorisation=None,
    why_no_mass="its scores are 0 or 1, so no factor can change a class",
)
def nearest(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """Give each point the row of g, of shape (m, c), of its nearest point in `boundary`."""
    position = domain.graph.nearest(boundary)
    return Extension(g[position], defined=position >= 0)
