"""The smooth answer: the biharmonic extension of the kept pixels.

With L the Laplacian of the grid of pixels, u makes |L u|^2 least, so that

    (L L u)_i = 0 at each missing pixel i.

This is what scikit-image's `inpaint_biharmonic` solves. That function works on a whole rectangle,
whereas here the cost follows the missing pixels, and pixels with no data are left out of the grid.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from harmonic_extension.core.types import Array
from harmonic_toolkit.inpainting.pixels import Pixels


def biharmonic(pixels: Pixels, values: Array, missing: Array) -> Array:
    """`values`, of shape (n, channels) and in [0, 1], with the `missing` rows filled.

    Every missing pixel must be joined to a kept one by a path of adjacent pixels.
    """
    unknown = np.flatnonzero(missing)
    # (L u)_i depends on an unknown only at the missing pixels and beside them.
    rows = np.flatnonzero(pixels.grown(missing))
    adjacency = pixels.adjacency(rows)
    diagonal = adjacency.sum(axis=1), (np.arange(len(rows)), rows)
    laplacian = sparse.csr_array(diagonal, adjacency.shape) - adjacency

    u = np.where(missing[:, None], 0, values)
    on_unknown = laplacian[:, unknown]
    system = (on_unknown.T @ on_unknown).tocsc()
    # The system is positive definite, so it needs no pivoting, and its factors stay sparse.
    factors = splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    solution = factors.solve(-on_unknown.T @ (laplacian @ u))
    u[unknown] = solution.clip(0, 1)
    return u
