"""Coordinates for the nodes of a given graph, which has none."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain

_COLUMNS, _STEPS = 32, 30  # of the noise, and of each walk
_STAY = 0.25  # the chance that a walk does not move, without which it could swing between two sides


def diffusion_coordinates(domain: Domain) -> Array:
    """Noise that is averaged over random walks, so that linked nodes lie close."""
    links, degrees = domain.laplacian.links, domain.laplacian.nodes.stiffness
    noise = np.random.default_rng(0).normal(size=(len(degrees), _COLUMNS))
    for _ in range(_STEPS):
        noise = _STAY * noise + (1 - _STAY) * (links @ noise) / degrees[:, None]
    noise -= degrees @ noise / degrees.sum()
    return noise / np.maximum(np.linalg.norm(noise, axis=1, keepdims=True), 1e-300)
