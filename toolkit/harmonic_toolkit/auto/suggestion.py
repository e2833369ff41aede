"""The rows most worth labelling next, by uncertainty herding (Bae, Oliveira and Sutherland 2025).

Each pick is the point that most raises the coverage

    sum_j worth_j max_s k(x_j, x_s),

where s runs over the labels and the earlier picks, k is a Gaussian kernel, and a point's worth
grows with the doubt about its class. So a pick lies amid doubtful points that no label is near.

Where the classes are no clusters, central points are not typical of theirs, and labelling only
those misleads. Some or all of the picks are then drawn at random, in proportion to their worth.
"""

from collections.abc import Set

import numpy as np
from numpy.typing import ArrayLike

from harmonic_extension.cloud import PointCloud, WeightCloud
from harmonic_extension.core.checks import check_unmasked
from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.graph.space import Space
from harmonic_extension.methods.problem import Domain
from harmonic_toolkit.auto.diffusion import diffusion_coordinates

# These bound the time and the memory taken.
_POOL = 3000  # points that stand for a larger cloud
_STRIDE = 4  # every fourth point of the pool measures the local spacing
_BLOCK = 1024  # labels whose distances are in memory at once

# These were chosen by trial on the suite.
_CURIOSITY = 0.1  # the doubt that even a sure prediction deserves
_NEARBY = 0.03  # the share of the points that lie within a point's local spacing
_LEAST_SPACING = 0.2  # of the mean spacing; it is added to each
_CLUSTERED, _MIXED = 0.3, 0.6  # the `_mixing` at which random picks start, and are all there is
# A row is remote at 3 times the median odds that a walk meets no label. Those count as at least 2,
# as is usual on the suite.
_REMOTE, _USUAL_ODDS = 3, 2


def remote_rows(remoteness: Array) -> Array:
    """The mask of the rows that a label reaches, but far less readily than it reaches most."""
    reached = (remoteness > 0) & (remoteness < 1)
    odds = remoteness[reached] / (1 - remoteness[reached])
    limit = _REMOTE * max(np.median(odds) if len(odds) else 0, _USUAL_ODDS)
    return reached & (remoteness > limit / (1 + limit))


def suggest_rows(
    cloud: PointCloud | WeightCloud,
    recipe: Recipe,
    count: int,
    skip: ArrayLike,
    fitted: tuple[Array, Array, Array, Array] | None = None,
) -> Array:
    """Up to `count` rows of the cloud, best first, and none of those in `skip`.

    `fitted` holds the labelled nodes, and each row's probabilities, whether it is unreachable, and
    its remoteness. It is None while there are no labels.
    """
    n = len(cloud.node_of_row)
    if fitted is None:
        fitted = np.array([], int), np.full((n, 2), 0.5), np.zeros(n, bool), np.zeros(n)
    labelled, distributions, unreachable, remoteness = fitted
    separate = unreachable | remote_rows(remoteness)
    _, rows, sizes = np.unique(cloud.node_of_row, return_index=True, return_counts=True)
    # A column of zeros is the runner-up where there is only one class.
    ranked = np.sort(np.pad(distributions[rows], ((0, 0), (1, 0))), axis=1)
    doubt = 1 - ranked[:, -1] + ranked[:, -2]  # from 0 for a sure prediction to 1 for a tie
    worth = (np.where(separate[rows], 1, doubt) + _CURIOSITY) * sizes
    skipped = cloud.node_of_row[_positions(skip, n)]
    free = np.setdiff1d(np.arange(len(rows)), np.append(labelled, skipped))
    pool, worth = _pooled(free, worth[free], max(_POOL, 2 * count))
    if len(pool) == 0:
        return rows[pool]

    domain = Domain(cloud.graph, recipe)
    space = Space(diffusion_coordinates(domain)) if cloud.space is None else cloud.space
    kernel, cover = _kernel_and_cover(space, pool, labelled)
    count = min(count, len(pool))
    mixing = _mixing(domain, distributions[rows].argmax(axis=1))
    at_random = np.interp(mixing, [_CLUSTERED, _MIXED], [0, 1])
    # A group that lies apart from the labels is a cluster, whatever the rest is like.
    is_separate = separate[rows[pool]]
    first = _greedy_cover(kernel, cover, worth * is_separate, 1, []) if is_separate.any() else []
    herded = max(count - int(at_random * count), len(first))
    picks = _greedy_cover(kernel, cover, worth, herded, first)
    others = np.delete(np.arange(len(pool)), picks)
    # The least of exponential waiting times, at the rate of each point's worth, are a sample in
    # proportion to it. The seed changes with the labels, so that a new round draws afresh.
    waits = np.random.default_rng(len(labelled)).exponential(1 / worth[others])
    return rows[np.append(pool[picks], pool[others[np.argsort(waits)[: count - herded]]])]


def _positions(rows: ArrayLike, count: int) -> Array:
    """The parameter `skip`, checked against the number of rows."""
    check_unmasked("skip", rows)
    positions = np.ravel(list(rows) if isinstance(rows, Set) else rows)
    is_whole = positions.dtype.kind in "iu" or len(positions) == 0
    if not is_whole or ((positions < 0) | (positions >= count)).any():
        raise ValueError(f"skip must list positions of rows, from 0 to {count - 1}.")
    return positions.astype(int)


def _mixing(domain: Domain, classes: Array) -> float:
    """The share of the edges that join different classes: 1 is as many as by chance."""
    members = np.eye(classes.max() + 1)[classes]
    between = members.T @ (domain.laplacian.links @ members)
    volumes = between.sum(axis=0)
    if np.count_nonzero(volumes) < 2:
        return 0.0
    by_chance = 1 - np.square(volumes / volumes.sum()).sum()
    return float((1 - between.trace() / volumes.sum()) / max(by_chance, 1e-12))


def _pooled(points: Array, worth: Array, size: int) -> tuple[Array, Array]:
    """About `size` of the points, each with the worth of those that it stands for."""
    if len(points) <= size:
        return points, worth
    # Sampling by worth keeps small doubtful clusters in the pool.
    chance = np.minimum(size * worth / worth.sum(), 1)
    drawn = np.random.default_rng(0).random(len(points)) < chance
    return points[drawn], worth[drawn] / chance[drawn]


def _kernel_and_cover(space: Space, pool: Array, labelled: Array) -> tuple[Array, Array]:
    """k within the pool, and from it to the nearest label, of distances over the local spacing.

    With plain distances every pick would lie in the densest class, whose points are the nearest
    to all others in many dimensions.
    """
    distances = space.distances(space.points[pool], pool)
    np.fill_diagonal(distances, 0)
    scales = _local_scales(distances[::_STRIDE])
    distances /= scales * scales[:, None]
    to_labels = np.full(len(pool), np.inf)
    for block in blocks(len(labelled), _BLOCK):
        part = space.distances(space.points[pool], labelled[block])
        nearest = (part / _local_scales(part)).min(axis=1)
        to_labels = np.minimum(to_labels, nearest / scales)

    measured = to_labels[np.isfinite(to_labels) & (to_labels > 0)]
    width = np.median(measured) if len(measured) else 1.0
    kernel = np.exp(-np.square(distances / width), dtype=np.float32)
    return kernel, np.exp(-np.square(to_labels / width))


def _local_scales(distances: Array) -> Array:
    """For each column, the root of its distance to the rows that are near it."""
    spacing = np.quantile(distances, _NEARBY, axis=0, method="higher")
    spacing[np.isinf(spacing)] = 0
    floor = _LEAST_SPACING * spacing.mean() or 1.0
    return np.sqrt(spacing + floor)


def _greedy_cover(
    kernel: Array, cover: Array, worth: Array, count: int, earlier: list[int]
) -> list[int]:
    """`earlier` picks and further ones, given each point's `cover`: its largest k to a label."""
    picks = list(earlier)
    for pick in picks:
        cover = np.maximum(cover, kernel[pick])
    gains = np.maximum(kernel - cover.astype(np.float32), 0) @ worth.astype(np.float32)
    gains[picks] = -1
    gains[worth == 0] = -1
    while len(picks) < count:
        # Gains only fall, so the best stale one wins if it is still the best once renewed.
        best = int(gains.argmax())
        gains[best] = np.maximum(kernel[best] - cover, 0) @ worth
        if gains.argmax() == best:
            picks.append(best)
            cover = np.maximum(cover, kernel[best])
            gains[best] = -1
    return picks
