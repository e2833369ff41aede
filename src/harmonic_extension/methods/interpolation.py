"""The paper's formula for u between the points."""

import numpy as np

from harmonic_extension.core.types import Array


def interpolate(log_weights: Array, points: Array | None, values: Array) -> Array:
    """I(u)(x) = sum_j w(x, x_j) v_j / sum_j w(x, x_j), for rows with some finite log w.

    For VCM v = u. For PIM v = u + t mu (g - u) on B, which is the formula's boundary term.
    `points` names the j of each entry; None means all of them.
    """
    weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    return weights @ values if points is None else np.einsum("qk,qkc->qc", weights, values[points])
