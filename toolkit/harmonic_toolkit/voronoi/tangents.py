"""The tangent space of the curve or surface at each point.

The tangent space at x_i is spanned by the leading principal axes of the offsets x_j - x_i (local
principal components). All functions treat many points at once: `offsets` has the shape
(points, neighbours, ambient dimension), with the nearest neighbour first.
"""

import numpy as np

from harmonic_extension.core.types import Array

# By dimension, how many neighbours give the tangent space: about twice as many as touch a cell.
TANGENT_NEIGHBORS = {1: 4, 2: 12, 3: 24}
# Neighbours are "thin" if their variance along the last tangent axis is under this share of that
# along the first. They then span too few dimensions, as do the nearest points of a scan line.
_THIN = 0.03


def tangent_axes(offsets: Array, dimension: int, used: int, noisy: bool) -> tuple[Array, Array]:
    """The tangent space that the nearest `used` neighbours of each point span.

    Parameters
    ----------
    offsets : ndarray of shape (points, neighbours, ambient)
    dimension : int
        That of the tangent space.
    used : int
        How many neighbours to fit it to. Where these are thin, it is fitted to all.
    noisy : bool
        Whether the point itself may lie off the surface.

    Returns
    -------
    axes : ndarray of shape (points, ambient, dimension)
        Orthonormal, so that `offsets @ axes` lays the neighbours flat.
    thin : ndarray of bool, shape (points,)
        Whether the nearest `used` neighbours span fewer dimensions than the cloud.
    """
    count, _, ambient = offsets.shape
    if dimension == ambient:
        _, thin = principal_axes(unit(offsets[:, :used]), dimension)
        return np.tile(np.eye(ambient), (count, 1, 1)), thin

    def spread(part: Array) -> Array:
        if not noisy:
            # Use directions, so that a far neighbour has no more sway, and add the point itself.
            part = np.pad(unit(part), ((0, 0), (0, 1), (0, 0)))
        # Fitted through the mean, the plane averages noise out. At a crease or a corner it lies
        # across the tip, where a plane through the point would follow one of the sides.
        return part - part.mean(axis=1, keepdims=True)

    axes, thin = principal_axes(spread(offsets[:, :used]), dimension)
    axes[thin], _ = principal_axes(spread(offsets[thin]), dimension)
    return axes, thin


def principal_axes(vectors: Array, dimension: int) -> tuple[Array, Array]:
    """The leading axes, shaped (points, ambient, dimension), and whether the vectors are thin."""
    _, neighbors, ambient = vectors.shape
    transposed = vectors.transpose(0, 2, 1)
    if ambient <= neighbors:
        variances, axes = np.linalg.eigh(transposed @ vectors)
        variances = variances[:, ::-1]
        axes = axes[:, :, ::-1]
    else:  # the covariance matrix would be larger than the vectors themselves
        axes, singular_values, _ = np.linalg.svd(transposed, full_matrices=False)
        variances = singular_values**2
    variances = variances[:, :dimension]
    thin = variances[:, -1] <= _THIN * variances[:, 0]
    return axes[:, :, :dimension].copy(), thin


def normal_part(vectors: Array, axes: Array) -> Array:
    """What is left of the vectors without their parts along the orthonormal `axes`."""
    return vectors - (vectors @ axes) @ axes.swapaxes(-1, -2)


def unit(vectors: Array) -> Array:
    """Vectors along the last axis, scaled to length 1. A zero vector stays zero."""
    lengths = np.sqrt(np.einsum("...a,...a->...", vectors, vectors))[..., None]
    return vectors / np.maximum(lengths, 1e-300)
