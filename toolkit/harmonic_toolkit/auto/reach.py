"""Which rows the labels reach along the graph, and which lie apart from them."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csgraph

from harmonic_extension.cloud import PointCloud, WeightCloud
from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain
from harmonic_toolkit.auto.labels import Folds

# These were chosen by trial, on shifted batches and on curves that are labelled at one end.
_TIMES_USUAL, _PER_HOP = 5, 3
_LEAST_REACH = 1e-3  # it lets the graph decide where no other learner has any weight

# Rules of thumb for `separate_nodes`.
_FEW_GROUPS = 3
_FAR = 2  # times the usual distance to the nearest label
_BLOCK = 1024  # nodes whose distances to the labels are in memory at once


def reach(cloud: PointCloud | WeightCloud, folds: Folds, steps: Sequence[Array]) -> list[Array]:
    """From 0 to 1, how far the graph counts at each node: with all labels, and in each fold.

    `steps` holds, in that order, the steps that a random walk from each node needs to meet a
    label. Held-out labels vouch for the graph where a walk needs about as many as it does from
    them. A long way excuses more, since a walk needs the square of the hops. A node that needs
    more still lies behind a bottleneck, whose few edges would decide the class of all behind it.
    """
    node_of_row = cloud.node_of_row
    if not folds.known:
        return [np.isfinite(steps[0]).astype(float)]
    in_folds = [part[node_of_row[rows]] for part, rows in zip(steps[1:], folds.rows, strict=True)]
    held_out = folds.with_held_out(steps[0][node_of_row], in_folds)[folds.tested.rows]
    usual = max(np.median(held_out), len(node_of_row) / len(held_out))
    labelled = node_of_row[folds.labels.rows]
    hops = csgraph.dijkstra(cloud.graph.edges, indices=labelled, unweighted=True, min_only=True)
    excused = np.maximum(_TIMES_USUAL * usual, np.square(_PER_HOP * hops))

    reaches = []
    for needed in steps:
        joined = np.isfinite(needed)
        ratio = np.divide(excused, np.maximum(needed, 1), out=np.zeros(len(hops)), where=joined)
        reaches.append(joined * np.square(ratio).clip(_LEAST_REACH, 1))
    return reaches


def separate_nodes(cloud: PointCloud | WeightCloud, domain: Domain, labelled: Array) -> Array:
    """The mask of the nodes in components that have no label, and may be a class of their own.

    Flags and categories break a graph into many components, which the other learners bridge.
    So if there are many, only those count that lie far from every label.
    """
    nodes = domain.laplacian.nodes
    unreached = ~nodes.connected_to(labelled)
    space = cloud.space
    if space is not None:
        unreached &= ~space.blank  # an empty text says nothing, so it is no sign of another class
    groups = np.unique(nodes.components[unreached])
    if space is None or len(groups) <= _FEW_GROUPS:
        return unreached
    gaps = np.empty(len(space))
    for block in blocks(len(space), _BLOCK):
        gaps[block] = space.distances(space.points[block], labelled).min(axis=1)
    gaps[labelled] = 0
    usual = gaps[~unreached].sum() / max(np.count_nonzero(gaps[~unreached]), 1)
    mean_gaps = nodes.component_means(np.arange(len(gaps)), gaps[:, None], np.ones(len(gaps)))
    return unreached & (mean_gaps.ravel() > _FAR * usual)
