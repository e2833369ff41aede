"""The volume constraint method (Shi, Sun and Tian 2015)."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.methods.glm import glm
from harmonic_extension.methods.problem import Domain, Extension, Options, method


@method("VCM", parameters=("radius",), extends_values=True)
def vcm(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """GLM on B_t, the points within radius * sqrt(t) of B, each at its nearest value of g."""
    nearest = domain.graph.nearest(boundary, options.radius * domain.graph.width)
    thickened = np.flatnonzero(nearest >= 0)
    return glm(domain, thickened, g[nearest[thickened]], options)
