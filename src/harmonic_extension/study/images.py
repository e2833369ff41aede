"""The image experiment of the authors' later manuscript.

The patches come from the complete picture, so it tests the extension, and recovers nothing.
"""

import numpy as np
import pandas as pd
from scipy import sparse

from harmonic_extension.core.types import Array, Sparse
from harmonic_extension.datasets.pictures import load_picture, psnr
from harmonic_extension.graph.patches import directed_patch_weights
from harmonic_extension.solvers.directed import reaches, solve_directed
from harmonic_extension.study.draws import generator
from harmonic_extension.study.specs import ImageSpec


def extend_directed(W: Sparse, B: Array, g: Array, method: str) -> tuple[Array, int]:
    """GLM, or PIM as (D - W) u + mu W(X, B) (u_B - g) = 0 with mu = n / m.

    A pixel from which no path leads to B has no value. It gets the mean of g, and is counted.
    """
    n, solved = W.shape[0], reaches(W, B)
    on_boundary, u = np.isin(np.arange(n), B), np.full(n, g.mean())
    u[B], lost = g, int(np.sum(~solved))
    system, rhs = sparse.diags_array(W.sum(axis=1)) - W, np.zeros(n)
    if method == "pim":
        penalty = n / len(B) * W @ sparse.diags_array(1.0 * on_boundary)
        system, rhs = system + penalty, penalty @ u
    else:
        solved &= ~on_boundary
    system = system.tocsr()[solved]
    u[solved] = solve_directed(system[:, solved], rhs[solved] - system @ (u * ~solved))
    return u, lost


def image_trials(spec: ImageSpec) -> tuple[pd.DataFrame, dict[str, Array]]:
    """Each case's PSNR on each mask; and the pictures from the first mask."""
    image = load_picture(spec.picture, spec.size)
    W = directed_patch_weights(image, spec.patch, spec.n_neighbors, spec.scale_rank)
    rows, shown = [], {"original": image}
    for mask in range(spec.masks):
        order = generator(spec.seed, spec.picture, mask).permutation(image.size)
        for method, kept in ("pim", spec.few), ("glm", spec.few), ("glm", spec.many):
            B = order[: max(round(kept * image.size), 1)]
            u, lost = extend_directed(W, B, image.ravel()[B], method)
            rows.append((spec.picture, method, kept, mask, psnr(u, image.ravel()), lost))
            shown.setdefault(f"{method} {kept:g}", u.reshape(image.shape))
    columns = ["picture", "method", "kept", "mask", "psnr", "unreachable"]
    return pd.DataFrame(rows, columns=columns), shown
