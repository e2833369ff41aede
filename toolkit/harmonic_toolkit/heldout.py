"""How far off an extension is, judged by hiding known values and extending the others.

This is cross-validation in ten folds. It tells the error at the unknown points only if they lie
about as far from a known value as the hidden ones do, so that is checked too.
"""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from harmonic_extension.cloud import PointCloud, WeightCloud
from harmonic_extension.core.threads import serial_blas
from harmonic_extension.core.types import Array
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.problem import Domain
from harmonic_toolkit.voronoi.cloud import graph_for
from harmonic_toolkit.voronoi.weights import VoronoiGraph

_FOLDS = 10
_ENOUGH = 1000  # values; more folds than give this many would change the figure little
_WORK = 30_000  # points, summed over the folds: some seconds. The first fold is always solved.
_FEW = 10  # with fewer hidden values, chance alone can double their error
# Errors grow with the distance from a known value, or with its square. So if the distances of the
# unknown points and the hidden ones differ by these factors, the errors may differ twofold.
_FARTHER = 1.5
_NEARER = 0.5


class HeldOutError(NamedTuple):
    """What `held_out_error` returns.

    Attributes
    ----------
    error : float, or ndarray of shape (c,) for several columns of values
        The root mean square error of the extension at known values that were hidden from it.
        For a classifier, the share of the hidden labels that it got wrong.
    baseline : float or ndarray of shape (c,)
        The same for the nearest value that was not hidden, or for the commonest class.
    hidden : int
        How many values were hidden, over all folds.
    caveat : str or None
        Why the figures say little of the unknown points, if that is so.
    """

    error: float | Array
    baseline: float | Array
    hidden: int
    caveat: str | None


class TooFewValuesError(ValueError):
    """No known value can be predicted from the others."""


def cross_validate(
    cloud: PointCloud | WeightCloud,
    recipe: Recipe,
    rows: Array,
    values: Array,
    solve: Callable[[Domain, Array, Array], Array],
    seed: int,
) -> HeldOutError:
    """Hide each tenth of the known values in turn, and compare the extension with them.

    Parameters
    ----------
    cloud : PointCloud or WeightCloud
    recipe : Recipe
        The one that made it.
    rows : ndarray of shape (m,)
        The rows with known values.
    values : ndarray of shape (m,) or (m, c)
    solve : callable
        From a domain, its boundary and the values there to the extension at every node. It gives
        NaN at a node that is not connected to the boundary.
    seed : int
        Decides the folds.
    """
    if len(rows) < 2:
        raise TooFewValuesError("It takes two known values to predict one from another.")
    rng = np.random.default_rng(seed)
    g = values.reshape(len(rows), -1)
    nodes = cloud.node_of_row[rows]
    folds = np.array_split(rng.permutation(len(rows)), min(_FOLDS, len(rows)))
    needed = int(np.ceil(_ENOUGH / len(folds[0])))
    affordable = max(_WORK // len(cloud.node_of_row), 1)

    domain = Domain(cloud.graph, recipe)
    errors, baseline_errors, distances = [], [], []
    for hidden in folds[: min(needed, affordable)]:
        kept = np.delete(np.arange(len(rows)), hidden)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # they were given for the full problem
            if isinstance(cloud, PointCloud) and isinstance(cloud.graph, VoronoiGraph):
                domain = Domain(graph_for(cloud, rows[kept], recipe), recipe)
            u = solve(domain, *cloud.pin(rows[kept], g[kept]))[nodes[hidden]]
        defined = ~np.isnan(u).any(axis=1)
        if defined.any():
            hidden = hidden[defined]
            distance, nearest = _nearest(cloud, nodes[kept], nodes[hidden])
            errors.append(u[defined] - g[hidden])
            baseline_errors.append(g[kept[nearest]] - g[hidden])
            distances.append(distance)
    if not errors:
        raise TooFewValuesError("No known value is connected to another that could predict it.")

    unknown = np.delete(cloud.node_of_row, rows)
    sample = rng.permutation(unknown)[:_ENOUGH]
    to_unknown = _nearest(cloud, nodes, sample)[0] if len(sample) else None
    to_hidden = np.concatenate(distances)
    error, baseline = (_rms(np.vstack(parts)) for parts in (errors, baseline_errors))
    caveat = _caveat(to_hidden, to_unknown)
    if values.ndim == 1:
        return HeldOutError(error.item(), baseline.item(), len(to_hidden), caveat)
    return HeldOutError(error, baseline, len(to_hidden), caveat)


def pooled_error(estimates: Sequence[Callable[[], HeldOutError]]) -> HeldOutError:
    """One error for several extensions, from as many of their `estimates` as it takes."""
    results: list[HeldOutError] = []
    failure = TooFewValuesError("Nothing was extended.")
    for position in np.random.default_rng(0).permutation(len(estimates)):
        try:
            results.append(estimates[position]())
        except TooFewValuesError as error:
            failure = error
        if sum(result.hidden for result in results) >= _ENOUGH:
            break
    if not results:
        raise failure
    counts = np.array([result.hidden for result in results])
    errors = np.array([(result.error, result.baseline) for result in results])
    pooled, baseline = _rms(np.repeat(errors, counts, axis=0))
    # The caveat that holds for most of the hidden values. Small groups are many together.
    caveats = [result.caveat if result.hidden >= _FEW else None for result in results]
    ((caveat, _),) = Counter(np.repeat(np.array(caveats, object), counts)).most_common(1)
    if counts.sum() < _FEW:
        caveat = results[0].caveat if len(results) == 1 else _caveat(np.zeros(counts.sum()), None)
    return HeldOutError(pooled, baseline, int(counts.sum()), caveat)


def _nearest(
    cloud: PointCloud | WeightCloud, sources: Array, targets: Array
) -> tuple[Array, Array]:
    """For each target node, the distance to the nearest of `sources`, and its position there."""
    if cloud.space is None:  # with no coordinates, go along the graph
        distances, _, source = csgraph.dijkstra(
            cloud.graph.edges, indices=sources, min_only=True, return_predecessors=True
        )
        order = np.argsort(sources)
        return distances[targets], order[np.searchsorted(sources[order], source[targets])]

    from sklearn.neighbors import NearestNeighbors  # slow to import

    search = NearestNeighbors(n_neighbors=1).fit(cloud.space.points[sources])
    with serial_blas():
        distances, positions = search.kneighbors(cloud.space.points[targets])
    return distances[:, 0], positions[:, 0]


def _caveat(to_hidden: Array, to_unknown: Array | None) -> str | None:
    """Both arguments are distances to the nearest value that the extension was given."""
    if to_unknown is not None:
        hidden, unknown = _rms(to_hidden), _rms(to_unknown)
        if unknown > _FARTHER * hidden:
            return (
                "The unknown points lie much farther from a known value than the hidden ones did, "
                "as when all known values are on a rim, or a gap is long."
            )
        if unknown < _NEARER * hidden:
            return "The unknown points lie much nearer to a known value than the hidden ones did."
    if len(to_hidden) < _FEW:
        return f"Only {len(to_hidden)} value(s) were hidden."
    return None


def _rms(errors: Array) -> Array:
    """Along the first axis. `hypot` adds squares without overflow."""
    return np.hypot.reduce(np.abs(errors), axis=0) / np.sqrt(len(errors))
