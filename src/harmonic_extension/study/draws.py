"""Random draws that depend on their own name alone, not on the order or batch of the work."""

import zlib

import numpy as np

from harmonic_extension.core.types import Array

TRIAL_COLUMNS = ["dataset", "method", "labels_per_class", "trial", "error"]
CONVERGENCE_COLUMNS = ["case", "method", "n", "sample", "t", "error", "interpolation_error"]


def generator(seed: int, name: str, *numbers: int) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode()), *numbers])


def draw_labelled(y: Array, seed: int, dataset: str, per_class: int, trial: int) -> Array:
    """`per_class` rows of each class."""
    sizes = np.bincount(y[y >= 0])
    if per_class >= sizes.min():
        raise ValueError(
            f"The smallest class of {dataset} has {sizes.min()} points: too few to label "
            f"{per_class} and test on the rest. Lower labels_per_class."
        )
    rng = generator(seed, dataset, per_class, trial)
    members = (np.flatnonzero(y == label) for label in range(len(sizes)))
    return np.concatenate([rng.choice(rows, per_class, replace=False) for rows in members])
