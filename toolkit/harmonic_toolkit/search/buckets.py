"""Approximate neighbours of dense points, from an inverted-file index.

k-means sorts the points into buckets. A query is compared only with the points in the few buckets
whose centres are nearest to it, which it is said to probe. Squared distances come from

    |q - x|^2 = |q|^2 + |x|^2 - 2 q.x,

so all queries that probe a bucket meet its points in one matrix product. Libraries that are built
for single queries cannot do this, but here every point is a query.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import WIDTH, any_less, kernel, load, zeros
from harmonic_extension.core.threads import blocks, even_blocks, serial_blas, threaded
from harmonic_extension.core.types import Array, Sparse
from harmonic_extension.graph.space import squared_norms

BUCKET_SIZE = 256  # points on average: a balance between large products and few comparisons
TARGET_RECALL = 0.99  # the share of true neighbours that the probed buckets should hold
# Data with no structure would need nearly all buckets to reach that recall, so the probes are
# capped. Beyond _CAP_GROWS_FROM points the cap grows as sqrt(n), and so the work as n^1.5.
MAX_PROBES = 40
_CAP_GROWS_FROM = 220_000
# Buckets need to be compact, not optimal, so k-means takes a few steps on a sample.
_TRAINING_POINTS_PER_BUCKET = 32
_LLOYD_STEPS = 5
# Queries that a thread takes at a time, at most. These affect the speed alone.
_POINTS_PER_TASK = 2**15
_NEW_QUERIES_PER_TASK = 2**13
_NO_POINT = -1


class _Queries(NamedTuple):
    """The rows of a block of products q.x."""

    norms: Array  # |q|^2
    slots: Array  # the row of `_Shortlists` that each one fills
    ids: Array  # which point each one is, so that it does not find itself; or _NO_POINT


class _Candidates(NamedTuple):
    """The columns of a block of products q.x."""

    norms: Array  # |x|^2, padded with infinity to a multiple of WIDTH
    ids: Array


class _Shortlists(NamedTuple):
    """For each query, the k closest candidates so far, closest first."""

    squares: Array  # |q - x|^2
    ids: Array


@dataclass(frozen=True)
class Buckets:
    """An index of n points in d dimensions. It does not hold the points themselves.

    Attributes
    ----------
    centres : ndarray of shape (n_buckets, d)
    members : list of ndarray
        For each bucket, the points that are nearest to its centre.
    probes : int
        The number of buckets that a query looks in.
    """

    centres: Array
    members: list[Array]
    probes: int

    @classmethod
    def around(
        cls, points: Array, rng: np.random.Generator, sample: Array, truth: Array
    ) -> "Buckets":
        """Sort the points into buckets, and choose the fewest probes that reach `TARGET_RECALL`.

        Parameters
        ----------
        points : ndarray of shape (n, d)
        rng : Generator
            Draws the points that k-means is trained on.
        sample : ndarray of shape (s,)
            The points on which the recall is measured.
        truth : ndarray of shape (s, k)
            Their true neighbours.
        """
        points = points.astype(np.float32, copy=False)
        with serial_blas():
            centres = _k_means(points, max(len(points) // BUCKET_SIZE, 1), rng)
            home = _nearest_centres(points, centres, 1)[:, 0]
            cap = min(_probe_cap(len(points)), len(centres))
            probed = _nearest_centres(points[sample], centres, cap)
        # is_hit[i, j, p] says whether the p-th probe of sample i holds its j-th true neighbour.
        is_hit = probed[:, None] == home[truth, None]
        recall_by_probes = is_hit.mean(axis=(0, 1)).cumsum()
        enough = int(np.searchsorted(recall_by_probes, TARGET_RECALL)) + 1

        ends = np.cumsum(np.bincount(home, minlength=len(centres)))
        members = np.split(np.argsort(home, kind="stable"), ends[:-1])
        return cls(centres, members, min(enough, cap))

    def search(self, points: Array, k: int, queries: Array | None = None) -> Array:
        """Find k points near each query.

        Parameters
        ----------
        points : ndarray of shape (n, d)
            Those that the buckets were made from.
        k : int
        queries : ndarray of shape (q, d), optional
            By default each point is a query, and does not find itself.

        Returns
        -------
        ndarray of shape (q, k)
            Rows of `points`, closest first, and then -1 if the probed buckets hold fewer than k.
        """
        if queries is None:
            points = points.astype(np.float32, copy=False)
            queries = points
            ids = np.arange(len(points))
            order = np.concatenate(self.members)  # so that a task's queries probe the same buckets
            tasks = even_blocks(len(order), _POINTS_PER_TASK)
        else:
            ids = np.full(len(queries), _NO_POINT)
            order = np.arange(len(queries))
            tasks = even_blocks(len(order), _NEW_QUERIES_PER_TASK)
        found = np.empty((len(queries), k), np.int32)

        def search_part(task: slice) -> None:
            rows = order[task]
            found[rows] = self._probe(points, queries[rows], ids[rows], k)

        with serial_blas():
            threaded(search_part, tasks)
        return found

    def _probe(self, points: Array, queries: Array, ids: Array, k: int) -> Array:
        """Go through the buckets, and compare each with all of the queries that probe it."""
        queries = queries.astype(np.float32, copy=False)
        closest = _Shortlists(
            squares=np.full((len(queries), k), np.inf, np.float32),
            ids=np.full((len(queries), k), _NO_POINT, np.int32),
        )
        visits = self._visits(queries)
        for bucket in np.flatnonzero(np.diff(visits.indptr)):
            visitors = visits.indices[visits.indptr[bucket] : visits.indptr[bucket + 1]].astype(int)
            # Coordinates relative to the centre keep single precision accurate far from the origin.
            centre = self.centres[bucket]
            x, x_norms = _padded(_relative(points, self.members[bucket], centre))
            candidates = _Candidates(x_norms, self.members[bucket])
            for rows in blocks(len(visitors), 512):
                slots = visitors[rows]
                q = _relative(queries, slots, centre)
                asking = _Queries(squared_norms(q), slots, ids[slots])
                _keep_closest(q @ x.T, asking, candidates, closest)
        return closest.ids

    def _visits(self, queries: Array) -> Sparse:
        """A CSC matrix of queries by buckets, which is true where the query probes the bucket.

        With dozens of probes, a partition is faster than the sorted lists of `_nearest_centres`.
        """
        n_buckets = len(self.centres)
        norms = squared_norms(self.centres)
        positions = []  # of the true entries, counted row by row
        for rows in blocks(len(queries), 64):
            squares = norms - 2 * (queries[rows] @ self.centres.T)  # |q|^2 changes no order
            last_probed = np.partition(squares, self.probes - 1)[:, self.probes - 1, None]
            positions.append(np.flatnonzero(squares <= last_probed) + rows.start * n_buckets)
        query, bucket = np.divmod(np.concatenate(positions), n_buckets)
        return sparse.csc_array((np.ones(len(query), bool), (query, bucket)))


def _probe_cap(n: int) -> int:
    growth = max(n / _CAP_GROWS_FROM, 1) ** 0.5
    return round(MAX_PROBES * growth)


def _k_means(points: Array, count: int, rng: np.random.Generator) -> Array:
    """At most `count` centres, by Lloyd's algorithm. A centre that loses all points is dropped."""
    size = min(count * _TRAINING_POINTS_PER_BUCKET, len(points))
    sample = points[rng.choice(len(points), size, replace=False)]
    centres = sample[:count]
    for _ in range(_LLOYD_STEPS):
        home = _nearest_centres(sample, centres, 1)[:, 0]
        membership = sparse.csr_array((np.ones(size, np.float32), (home, np.arange(size))))
        sums = membership @ sample
        sizes = membership.sum(axis=1)
        centres = sums[sizes > 0] / sizes[sizes > 0, None]
    return centres


def _nearest_centres(points: Array, centres: Array, count: int) -> Array:
    """For each point, its `count` nearest centres, closest first."""
    found = np.zeros((len(points), count), np.int32)
    x, x_norms = _padded(centres)
    candidates = _Candidates(x_norms, np.arange(len(centres)))

    def assign(rows: slice) -> None:
        size = rows.stop - rows.start
        asking = _Queries(
            norms=np.zeros(size, np.float32),  # |q|^2 changes no order
            slots=np.arange(size),
            ids=np.full(size, _NO_POINT),
        )
        closest = _Shortlists(np.full((size, count), np.inf, np.float32), found[rows])
        _keep_closest(points[rows] @ x.T, asking, candidates, closest)

    threaded(assign, blocks(len(points), 256))
    return found


def _relative(points: Array, rows: Array, centre: Array) -> Array:
    """points[rows] - centre, in single precision."""
    shifted = points.take(rows, axis=0).astype(np.float32, copy=False)
    shifted -= centre
    return shifted


def _padded(points: Array) -> tuple[Array, Array]:
    """The points and their squared norms, filled up to a multiple of WIDTH with infinite norms."""
    missing = -len(points) % WIDTH
    filled = np.vstack([points, np.zeros((missing, points.shape[1]), np.float32)])
    norms = np.append(squared_norms(points), np.full(missing, np.inf, np.float32))
    return filled, norms


@kernel
def _keep_closest(
    products: Array, queries: _Queries, candidates: _Candidates, closest: _Shortlists
) -> None:
    """Merge the candidates into each query's shortlist, given the `products` q.x.

    A candidate enters if |x|^2 - 2 q.x is below the list's largest square less |q|^2. Few do, so
    WIDTH of them are tested at once, and are looked at singly only if one passes.
    """
    grouped_products = products.reshape(-1, WIDTH)
    grouped_norms = candidates.norms.reshape(-1, WIDTH)
    n_groups = len(grouped_norms)
    for row, slot in enumerate(queries.slots):
        squares = closest.squares[slot]
        ids = closest.ids[slot]
        product = products[row]
        limit = squares[-1] - queries.norms[row]
        for group in range(n_groups):
            some_products = load(grouped_products, row * n_groups + group)
            some_partials = load(grouped_norms, group) - (some_products + some_products)
            if not any_less(some_partials, limit + zeros(grouped_products)):
                continue
            for j in range(group * WIDTH, (group + 1) * WIDTH):
                partial = candidates.norms[j] - (product[j] + product[j])
                if partial < limit and candidates.ids[j] != queries.ids[row]:
                    # One step of insertion sort, in which the farthest entry drops out.
                    square = partial + queries.norms[row]
                    place = len(squares) - 1
                    while place > 0 and squares[place - 1] > square:
                        squares[place] = squares[place - 1]
                        ids[place] = ids[place - 1]
                        place -= 1
                    squares[place] = square
                    ids[place] = candidates.ids[j]
                    limit = squares[-1] - queries.norms[row]
