"""Where the classes are clusters, moving their borders to the graph's bottlenecks."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Sparse
from harmonic_extension.methods.problem import Domain
from harmonic_extension.methods.volume import match_sizes
from harmonic_extension.solvers.aggregation import coarsen

_CLUSTER = 0.06  # the share of its edges that may leave a class that counts as a cluster
_STARVED = 0.7  # of the mean size of the classes
_MOVABLE = 0.25  # of its class, for a group of points to change class


def graph_cut(domain: Domain, logits: Array) -> Array | None:
    """Scores of the nodes. None unless every class is a cluster: others would melt away."""
    degrees, count = domain.laplacian.nodes.stiffness, logits.shape[1]
    classes = logits.argmax(axis=1)
    is_cluster = _leakage(domain, classes, count) < _CLUSTER
    starved = np.bincount(classes, minlength=count) < _STARVED * len(classes) / count
    # Among clusters, a starved class has probably lost its own to a label nearer to the middle.
    robbed = (starved & ~is_cluster).any() and is_cluster.sum() > count / 2
    if not (robbed or is_cluster.all()):
        return None

    def rounded(scores: Array) -> Array:
        equal = np.full(count, 1 / count), np.ones(len(scores))
        return (scores + (match_sizes(scores, *equal) if robbed else 0)).argmax(axis=1)

    def diffused(classes: Array, rate: float) -> Array:
        nodes, members = np.arange(len(degrees)), np.eye(count)[classes]
        return domain.solver.solve(nodes, members, 1 / (rate * degrees))[0]

    classes = rounded(logits)
    volumes = np.bincount(classes, degrees, count)
    rate = np.clip(_leakage(domain, classes, count).max(), 3e-5, _CLUSTER)
    for _ in range(2):
        classes = _regrouped(domain.laplacian.links, rounded(diffused(classes, rate / 10)), count)
    u = diffused(classes, rate / 3)
    classes = u.argmax(axis=1)
    kept = np.bincount(classes, degrees, count) > volumes / 2
    return u - 1 / count if (kept & (_leakage(domain, classes, count) < _CLUSTER)).all() else None


def _leakage(domain: Domain, classes: Array, count: int) -> Array:
    """For each class, the share of its edges that leave it; 1 if it is empty."""
    members = np.eye(count)[classes]
    leaving = ((domain.laplacian.links @ (1 - members)) * members).sum(axis=0)
    volumes = domain.laplacian.nodes.stiffness @ members
    return np.divide(leaving, volumes, out=np.ones(count), where=volumes > 0)


def _regrouped(links: Sparse, classes: Array, count: int) -> Array:
    """Tight groups, the largest first, join the class that most of their outer edges lead to.

    Diffusion cannot do that: inside a small cluster, every point agrees with its neighbours.
    """
    edges = sparse.coo_array(links)
    edges.data = edges.data * (classes[edges.row] == classes[edges.col])
    edges.eliminate_zeros()
    groupings = [np.arange(len(classes))]
    for level in coarsen(edges.tocsr(), 3 * count):
        groupings.append(level.restrict.tocsc().indices[groupings[-1]])

    edges = sparse.coo_array(links)
    for groups in groupings[:0:-1]:
        outer, shape = groups[edges.row] != groups[edges.col], (groups.max() + 1, count)
        ends = groups[edges.row[outer]], classes[edges.col[outer]]
        pull = sparse.coo_array((edges.data[outer], ends), shape).toarray()
        best = pull.argmax(axis=1)[groups]
        small = np.bincount(groups)[groups] < _MOVABLE * np.bincount(classes)[classes]
        classes = np.where(small & (pull[groups, best] > pull[groups, classes]), best, classes)
    return classes
