"""Learning with local and global consistency (Zhou, Bousquet, Lal, Weston, Schoelkopf 2003)."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain, Extension, Options, method


@method("LGC", parameters=("alpha",), factorisation="spreader", own_kernel=True)
def lgc(domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
    """F = (I - alpha S)^-1 Y with S = D^-1/2 W D^-1/2 and w_ii = 0; rows scaled to sum to 1."""
    log_totals, shares = domain.spreader(options.alpha).spread(boundary, g)
    return Extension(shares, np.isfinite(log_totals))
