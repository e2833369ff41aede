"""Where the classes are clusters, moving their borders to the graph's bottlenecks.

This is threshold dynamics, as in `poisson_mbo`: diffuse each class's indicator g by solving

    (K + rate D) u = rate D g,

and give each node the class with the largest u. K is the graph Laplacian, and D its diagonal.
"""

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Sparse
from harmonic_extension.methods.problem import Domain
from harmonic_extension.methods.volume import match_sizes
from harmonic_extension.solvers.aggregation import coarsen

# All of these were chosen by trial, on MNIST and on the suite's tuning half.
_CLUSTER = 0.06  # the share of its edges that may leave a class that counts as a cluster
_NEARLY_CLUSTER = 0.09  # and that may leave a few classes at the start
_STARVED = 0.7  # a class is starved below this share of the mean size of the classes
_MOVABLE = 0.25  # a group of nodes may change class if it is less than this share of its own
_LEAST_LEAKAGE = 3e-5  # assumed of classes that no edge leaves
_ROUNDS = 2
_FAR, _LAST = 10, 3  # the rate is the classes' leakage over these: in the rounds, and at the end
_GROUPS_PER_CLASS = 3  # at the coarsest level of `_regrouped`


def graph_cut(domain: Domain, logits: Array) -> Array | None:
    """Better (nodes, classes) scores than `logits`; None unless the classes are clusters.

    A class that is no cluster would melt away under diffusion.
    """
    stiffness = domain.laplacian.nodes.stiffness
    n, count = logits.shape
    classes = logits.argmax(axis=1)
    leakages = _leakage(domain, classes, count)
    is_cluster = leakages < _CLUSTER
    if is_cluster.sum() <= count / 2:
        return None
    starved = np.bincount(classes, minlength=count) < _STARVED * n / count
    # If the other classes are clusters, one that is small and no cluster has probably lost most
    # of its points to another class's label, which lies nearer to their middle.
    robbed = (starved & ~is_cluster).any()
    if not robbed and leakages.max() >= _NEARLY_CLUSTER:
        return None

    def rounded(scores: Array) -> Array:
        """Each node's class. If one has lost its points, all are made equally large."""
        if robbed:
            scores = scores + match_sizes(scores, np.full(count, 1 / count), np.ones(n))
        return scores.argmax(axis=1)

    def diffused(classes: Array, rate: float) -> Array:
        u, _ = domain.solver.solve(np.arange(n), np.eye(count)[classes], 1 / (rate * stiffness))
        return u

    classes = rounded(logits)
    volumes = np.bincount(classes, stiffness, count)
    leakage = np.clip(_leakage(domain, classes, count).max(), _LEAST_LEAKAGE, _CLUSTER)
    for _ in range(_ROUNDS):
        classes = rounded(diffused(classes, leakage / _FAR))
        classes = _regrouped(domain.laplacian.links, classes, count)
    u = diffused(classes, leakage / _LAST)

    classes = u.argmax(axis=1)
    survives = np.bincount(classes, stiffness, count) > volumes / 2
    is_cluster = _leakage(domain, classes, count) < _CLUSTER
    return u - 1 / count if (survives & is_cluster).all() else None


def _leakage(domain: Domain, classes: Array, count: int) -> Array:
    """For each class, the share of its edges that leave it; 1 if it is empty."""
    members = np.eye(count)[classes]
    to_others = domain.laplacian.links @ (1 - members)
    leaving = (to_others * members).sum(axis=0)
    volumes = domain.laplacian.nodes.stiffness @ members
    return np.divide(leaving, volumes, out=np.ones(count), where=volumes > 0)


def _regrouped(links: Sparse, classes: Array, count: int) -> Array:
    """Tight groups, the largest first, join the class that most of their outer edges lead to.

    Diffusion cannot do that: inside a small cluster, every point agrees with its neighbours.
    """
    edges = sparse.coo_array(links)
    for groups in reversed(_tight_groups(links, classes, count)):
        outer = groups[edges.row] != groups[edges.col]
        group_and_class = groups[edges.row[outer]], classes[edges.col[outer]]
        shape = groups.max() + 1, count
        pull = sparse.coo_array((edges.data[outer], group_and_class), shape).toarray()
        best = pull.argmax(axis=1)[groups]
        small = np.bincount(groups)[groups] < _MOVABLE * np.bincount(classes)[classes]
        drawn_away = pull[groups, best] > pull[groups, classes]
        classes = np.where(small & drawn_away, best, classes)
    return classes


def _tight_groups(links: Sparse, classes: Array, count: int) -> list[Array]:
    """Each node's group at each level of a multigrid coarsening within the classes, fine first."""
    inner = sparse.coo_array(links)
    inner.data = np.where(classes[inner.row] == classes[inner.col], inner.data, 0)
    inner.eliminate_zeros()
    groups = np.arange(len(classes))
    levels = []
    for level in coarsen(inner.tocsr(), _GROUPS_PER_CLASS * count):
        groups = level.groups[groups]
        levels.append(groups)
    return levels
