"""Moving noisy points onto the curve or surface about which they scatter."""

import numpy as np
from scipy.spatial import KDTree

from harmonic_extension.core.threads import blocks, thread_count
from harmonic_extension.core.types import Array
from harmonic_toolkit.voronoi.tangents import normal_part, principal_axes


def flattened(tree: KDTree, dimension: int, k: int) -> Array:
    """Each point's mean projection on the planes that fit the neighbourhoods of its k neighbours.

    One plane for each point would leave steps between neighbours, which their mean smooths out.
    """
    points = tree.data
    _, near = tree.query(points, k + 1, workers=thread_count())
    parts = list(blocks(tree.n, 2**20 // (k * tree.m) + 1))  # to bound the memory
    means = np.empty(points.shape)
    axes = np.empty((*points.shape, dimension))
    for rows in parts:
        patches = points[near[rows]]
        means[rows] = patches.mean(axis=1)
        axes[rows], _ = principal_axes(patches - means[rows, None], dimension)

    moved = points.copy()
    for rows in parts:
        offsets = means[near[rows]] - points[rows, None]
        moved[rows] += normal_part(offsets[:, :, None], axes[near[rows]]).mean(axis=(1, 2))
    return moved
