"""The patches' answer: the kept values, extended over a graph of like patches.

The pixels are the points of a graph, whose weights w_ij are large where the patches around i and j
look alike. With B the m kept pixels among n, and g their values, WNLL extends g by solving

    2 sum_j w_ij (u_i - u_j) + (n/m - 1) sum_{j in B} w_ij (u_i - g_j) = 0 off B,   u = g on B.

The weights depend on the picture that is sought, so graph and picture are improved in turn, as in
Shi, Osher and Zhu, "Weighted Nonlocal Laplacian on Interpolation from Sparse Data" (2017).

The schedules were chosen by trial on crops of scikit-image's pictures.
"""

from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from harmonic_extension.cloud import make_domain
from harmonic_extension.core.types import Array
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.problem import Options
from harmonic_extension.methods.wnll import wnll
from harmonic_toolkit.inpainting.patches import patch_weights
from harmonic_toolkit.inpainting.pixels import Pixels

_TOLERANCE = 1e-4  # of each solve, well below the 1/255 between two grey levels


class Round(NamedTuple):
    """One building of the graph, and one extension over it."""

    trust: float  # how much a guessed pixel counts in a patch, where a kept one counts 1
    patch: int  # the side of a patch, in pixels


class Schedule(NamedTuple):
    """The first rounds look at little but kept pixels, in large patches, so that the smooth start
    cannot hide fine stripes. The results of the last rounds are averaged."""

    first: tuple[Round, ...] = ()
    last: tuple[Round, ...] = ()

    @property
    def length(self) -> int:
        return len(self.first) + len(self.last)


LONG = Schedule(
    first=(Round(0.03, 25), Round(0.05, 21), Round(0.1, 15), Round(0.4, 11), Round(0.6, 9)),
    last=(Round(1, 9), Round(1, 7), Round(1, 11), Round(1, 7)),
)
# Around a thin gap most of each patch is kept, and more rounds than these gain nothing.
SHORT = Schedule(first=(Round(0.1, 15),), last=(Round(1, 9), Round(1, 7)))


def run_schedule(pixels: Pixels, u: Array, missing: Array, schedule: Schedule, bar: tqdm) -> Array:
    """The patches' answer, starting from `u` of shape (n, channels)."""
    for settings in schedule.first:
        u = _along_patches(pixels, u, missing, settings)
        bar.update()
    total = np.zeros_like(u)
    for settings in schedule.last:
        u = _along_patches(pixels, u, missing, settings)
        total += u
        bar.update()
    return total / len(schedule.last) if schedule.last else u


def _along_patches(pixels: Pixels, guess: Array, missing: Array, settings: Round) -> Array:
    """A better guess: the kept values, extended over the graph of the patches of `guess`."""
    weights = patch_weights(pixels, guess, missing, settings.trust, settings.patch)
    tied = np.flatnonzero(np.diff(weights.indptr))  # the other pixels stay out of the graph
    boundary = np.flatnonzero(~missing[tied])
    domain = make_domain(weights[tied][:, tied], Recipe("precomputed", tol=_TOLERANCE))
    g = guess[tied[boundary]].astype(float)
    extension = wnll(domain, boundary, g, Options())
    u = guess.copy()
    u[tied[extension.defined]] = extension.values[extension.defined]
    return u
