"""Approximate neighbours: from `buckets` for dense points, and from `postings` for sparse ones."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Matrix
from harmonic_extension.graph.neighbors import TIE_SLACK, Neighbors, closest, exact_nearest
from harmonic_toolkit.search.buckets import Buckets
from harmonic_toolkit.search.postings import search_postings, without_self

_RECALL_SAMPLE = 300  # points; with ten neighbours each, they give the recall to about a percent


def approximate_neighbors(points: Matrix, k: int, seed: int) -> Neighbors:
    """A search that is tuned on one sample of exact answers, with its recall on another."""
    rng = np.random.default_rng(seed)
    tuning, scoring = rng.integers(points.shape[0], size=(2, _RECALL_SAMPLE))
    sample = points[np.append(tuning, scoring)]
    truth = exact_nearest(sample, points, k + 1)  # each finds itself too
    tuning_truth = truth.indices[:_RECALL_SAMPLE]
    true_radii = truth.distances[_RECALL_SAMPLE:, -1:]

    if sparse.issparse(points):
        buckets = None
        candidates = search_postings(points, k, tuning, tuning_truth)
    else:
        buckets = Buckets.around(points, rng, tuning, tuning_truth)
        candidates = buckets.search(points, k)
    with_too_few = np.flatnonzero((candidates < 0).any(axis=1))
    if len(with_too_few):
        exact = exact_nearest(points[with_too_few], points, candidates.shape[1] + 1)
        candidates[with_too_few] = without_self(exact.indices, with_too_few)

    found = closest(points, points, candidates, k)
    recall = np.mean(found.distances[scoring] <= true_radii * TIE_SLACK)
    return Neighbors(found.indices, found.distances, float(recall), buckets)
