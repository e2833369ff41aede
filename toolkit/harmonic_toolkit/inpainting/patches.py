"""Graphs on the pixels of an image, which tie together pixels with like surroundings.

A missing pixel i is compared with each pixel j near it, by the patches around the two:

    d(i, j) = sum_k c(i + k) c(j + k) |u(i + k) - u(j + k)|^2 / sum_k c(i + k) c(j + k).

Here k runs over a square, u is the picture as guessed so far, and the confidence c is 1 at a kept
pixel, lower at a guessed one, and 0 at an absent one. Pixel i is tied to the pixels of least d,
with weights in proportion to exp(-d(i, j) / s_i), where s_i is one of its own smallest distances.
Patch graphs with such a local scale are used for inpainting by Shi, Osher and Zhu, "Weighted
Nonlocal Laplacian on Interpolation from Sparse Data" (2017).

The constants were chosen by trial on crops of scikit-image's pictures.
"""

from functools import partial

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import WIDTH, any_less, inner, kernel, load, store, zeros
from harmonic_extension.core.threads import threaded
from harmonic_extension.core.types import Array, Sparse
from harmonic_toolkit.inpainting.pixels import ABSENT, Pixels

_REACH = 14  # pixels, within which like patches are sought; so time is linear in the area
_TIES = 14  # how many of the most alike pixels a missing pixel is tied to
_SCALE_RANK = 3  # s_i is the distance of this rank, counted from 0
_LEAST_DISTANCE = 1e-5  # added to every distance, so that s_i > 0 in a flat area
_COST_PER_PIXEL = 0.03  # of equally like patches, the nearer is the better guess
# A scratch along an edge is most like itself. Weak ties to the adjacent pixels hold it in place.
_ADJACENT_WEIGHT = 0.01
_NO_TIE = 1e6  # fills the list of a pixel with too few others in reach; true distances are below 2
_TILE = 32  # the side of the squares that are worked on one at a time, whose sums fit in the cache

# The steps (dy, dx) from a pixel are tried in runs of WIDTH along a row, one in each lane of a
# vector. These are the runs' first steps. The near rows come first: they hold most of the ties.
_RUN_STARTS = range(-_REACH, _REACH + 1, WIDTH)
_RUNS = np.array(
    [(dy, dx) for dy in sorted(range(-_REACH, _REACH + 1), key=abs) for dx in _RUN_STARTS]
)
_OVERRUN = len(_RUN_STARTS) * WIDTH - (2 * _REACH + 1)  # how far a row's last run passes the reach


def patch_weights(pixels: Pixels, u: Array, missing: Array, trust: float, patch: int) -> Sparse:
    """Tie each missing pixel to the nearby pixels whose patches are most like its own.

    Parameters
    ----------
    pixels : Pixels
        A set of n pixels.
    u : ndarray of shape (n, channels)
        Their values in [0, 1], with a guess at each missing pixel.
    missing : ndarray of bool, of shape (n,)
    trust : float
        The confidence in a guessed pixel, above 0 and at most 1.
    patch : int
        The side of a patch, an odd number of pixels, at most 31.

    Returns
    -------
    csr_array of shape (n, n)
        Symmetric weights.
    """
    # The channels, and then the confidence. The last column is that of ABSENT, and stays 0.
    layers = np.zeros((u.shape[1] + 1, len(pixels) + 1), np.float32)
    layers[:-1, :-1] = u.T
    layers[-1, :-1] = np.where(missing, trust, 1)

    tiles = pixels.tiles(np.flatnonzero(missing), _TILE)
    ties = threaded(partial(_ties, pixels, layers, patch), tiles)
    weights, starts, ends = (np.concatenate(parts) for parts in zip(*ties, strict=True))
    directed = sparse.csr_array((weights, (starts, ends)), (len(pixels), len(pixels)))
    return directed + directed.T


def _ties(pixels: Pixels, layers: Array, patch: int, tile: Array) -> tuple[Array, Array, Array]:
    """The weight, the first pixel and the last pixel of each tie from the pixels of a tile."""
    y, x = pixels.y[tile], pixels.x[tile]
    border = _REACH + patch // 2
    rows = slice(y.min() - border, y.max() + border + 1)
    columns = slice(x.min() - border, x.max() + border + _OVERRUN + 1)
    window = layers.take(pixels.numbers(rows, columns), axis=1)
    distances, steps = _most_alike(window, patch, y - y.min(), x - x.min())

    weights = np.exp(-distances / distances[:, _SCALE_RANK, None])
    weights /= weights.sum(axis=1, keepdims=True)
    alike = pixels.numbers(y[:, None] + steps[:, :, 0], x[:, None] + steps[:, :, 1])
    alike[distances == _NO_TIE] = ABSENT

    adjacent = pixels.neighbours(tile)
    ends = np.hstack([alike, adjacent])
    weights = np.hstack([weights, np.full(adjacent.shape, _ADJACENT_WEIGHT)])
    starts = np.broadcast_to(tile[:, None], ends.shape).astype(ends.dtype)
    present = ends != ABSENT
    return weights[present], starts[present], ends[present]


@kernel
def _most_alike(window: Array, patch: int, y: Array, x: Array) -> tuple[Array, Array]:
    """For each of m pixels, its least distances in rising order, and the steps that give them.

    `window` holds the layers under the pixels' patches, and as far around as a step can lead.
    (y, x) are the top left corners of the patches, with 0 as the least of each. The results have
    the shapes (m, _TIES) and (m, _TIES, 2).
    """
    distances = np.full((len(y), _TIES), _NO_TIE, np.float32)
    steps = np.zeros((len(y), _TIES, 2), np.int8)
    sums = np.zeros((2, y.max() + patch + 1, x.max() + patch + 1, WIDTH), np.float32)
    fraction = np.empty((2, WIDTH), np.float32)  # the numerator and the denominator of d
    centre = _REACH + patch // 2
    for dy, first_dx in _RUNS:
        _sum_from_corner(window, dy, first_dx, sums)
        for i in range(len(y)):
            if not _may_be_below(distances[i, -1], sums, y[i], x[i], patch, fraction):
                continue
            for lane in range(WIDTH):
                numerator = abs(fraction[0, lane])  # a difference of sums can round to below 0
                denominator = fraction[1, lane]
                if numerator >= distances[i, -1] * denominator:
                    continue
                dx = first_dx + lane
                length = np.sqrt(dy * dy + dx * dx)
                is_present = window[-1, y[i] + centre + dy, x[i] + centre + dx] > 0
                if is_present and 0 < length < _REACH + 0.5:
                    cost = 1 + _COST_PER_PIXEL * length
                    distance = (numerator / denominator + _LEAST_DISTANCE) * cost
                    _insert(distances, steps, i, distance, dy, dx)
    return distances, steps


@inner
def _sum_from_corner(window: Array, dy: int, first_dx: int, sums: Array) -> None:
    """Summed-area tables of the terms of d's numerator and denominator, for a run of steps.

    sums[:, y, x] adds up the terms above row y and left of column x. The sum over a patch then
    takes four look-ups, whatever its size.
    """
    channels = len(window) - 1
    numerators, denominators = sums[0], sums[1]
    for y in range(sums.shape[1] - 1):
        numerator = zeros(window)  # of this row so far
        denominator = zeros(window)
        for x in range(sums.shape[2] - 1):
            own = window[:, _REACH + y, _REACH + x]
            other_y = _REACH + y + dy
            other_x = _REACH + x + first_dx
            squares = zeros(window)
            for channel in range(channels):
                difference = own[channel] - load(window[channel, other_y, other_x:], 0)
                squares += difference * difference
            confidence = own[channels] * load(window[channels, other_y, other_x:], 0)
            numerator += (1 / channels) * confidence * squares
            denominator += confidence
            store(numerators[y + 1], x + 1, numerator + load(numerators[y], x + 1))
            store(denominators[y + 1], x + 1, denominator + load(denominators[y], x + 1))


@inner
def _may_be_below(
    bound: float, sums: Array, top: int, left: int, patch: int, fraction: Array
) -> bool:
    """Write d's numerator and denominator for one patch to `fraction`. Is any d below `bound`?"""
    for part in range(2):
        upper, lower = sums[part, top], sums[part, top + patch]
        to_bottom = load(lower, left + patch) - load(lower, left)
        to_top = load(upper, left + patch) - load(upper, left)
        store(fraction, part, to_bottom - to_top)
    return any_less(load(fraction, 0), bound * load(fraction, 1))


@inner
def _insert(distances: Array, steps: Array, i: int, distance: float, dy: int, dx: int) -> None:
    """Put a step into pixel i's sorted list, if it beats the last one, which then drops out."""
    place = _TIES - 1
    if distance >= distances[i, place]:
        return
    while place > 0 and distance < distances[i, place - 1]:
        distances[i, place] = distances[i, place - 1]
        steps[i, place, 0] = steps[i, place - 1, 0]
        steps[i, place, 1] = steps[i, place - 1, 1]
        place -= 1
    distances[i, place] = distance
    steps[i, place, 0] = dy
    steps[i, place, 1] = dx
