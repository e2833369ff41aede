"""Coarser and coarser versions of a graph, each node standing for a tight group of finer ones."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import kernel
from harmonic_extension.core.types import Array, Sparse

COARSEST = 400  # nodes; small enough to invert for each new system
_STRONG = 0.25  # of the heaviest edge at either end


@dataclass(frozen=True)
class Level:
    links: Sparse
    restrict: Sparse  # sums over the groups of the finer level


def coarsen(links: Sparse, coarsest: int = COARSEST) -> list[Level]:
    """The levels below `links`: at least one, and the last has at most `coarsest` nodes."""
    levels: list[Level] = []
    while not levels or links.shape[0] > coarsest:
        n = links.shape[0]
        groups = np.arange(n, dtype=np.int32)
        if n > coarsest:
            groups = _group(links.indptr, links.indices, links.data)
        restrict = sparse.csr_array((np.ones(n), (groups, np.arange(n, dtype=np.int32))))
        parts = _contract(links.indptr, links.indices, links.data, groups, restrict.indices)
        links = sparse.csr_array(parts, shape=(restrict.shape[0],) * 2)
        levels.append(Level(links, restrict))
    return levels


@kernel
def _group(starts: Array, columns: Array, weights: Array) -> Array:
    """Greedy aggregation (Vanek, Mandel and Brezina 1996) that never spans a weak edge."""
    n = len(starts) - 1
    heaviest, groups, count = np.zeros(n), np.full(n, -1, np.int32), 0
    for i in range(n):
        for edge in range(starts[i], starts[i + 1]):
            heaviest[i] = max(heaviest[i], weights[edge])

    for i in range(n):  # a point whose strong neighbours are all free founds a group with them
        strong = 0
        for edge in range(starts[i], starts[i + 1]):
            j = columns[edge]
            if weights[edge] >= _STRONG * max(heaviest[i], heaviest[j]):
                strong += 1
                if groups[i] >= 0 or groups[j] >= 0:
                    strong = 0
                    break
        if strong:
            groups[i] = count
            for edge in range(starts[i], starts[i + 1]):
                if weights[edge] >= _STRONG * max(heaviest[i], heaviest[columns[edge]]):
                    groups[columns[edge]] = count
            count += 1

    joining = True
    while joining:  # the others join the group that pulls hardest, ring after ring
        settled, joining = groups.copy(), False
        for loose in np.flatnonzero(settled < 0):
            pull = _STRONG * heaviest[loose]
            for edge in range(starts[loose], starts[loose + 1]):
                if weights[edge] >= pull and settled[columns[edge]] >= 0:
                    pull, groups[loose], joining = weights[edge], settled[columns[edge]], True

    groups[groups < 0] = count  # isolated points: their diagonal alone solves for them
    return groups


@kernel
def _contract(
    starts: Array, columns: Array, weights: Array, groups: Array, members: Array
) -> tuple[Array, Array, Array]:
    """CSR parts of the weights summed between groups. `members` lists points group by group."""
    count = groups.max() + 1
    new_starts, slot, used = np.zeros(count + 1, np.int32), np.full(count, -1), 0
    new_columns, new_weights = np.empty(len(columns), np.int32), np.empty(len(columns))
    for i in members:
        own = groups[i]
        for edge in range(starts[i], starts[i + 1]):
            other = groups[columns[edge]]
            if other == own:
                continue
            if slot[other] < new_starts[own]:
                slot[other], new_columns[used], new_weights[used] = used, other, 0.0
                used += 1
            new_weights[slot[other]] += weights[edge]
        new_starts[own + 1] = used
    return new_weights[:used].copy(), new_columns[:used].copy(), new_starts
