import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer

from harmonic_extension.graph.neighbors import find_neighbors, query_neighbors
from harmonic_extension.graph.space import Space
from harmonic_study.datasets.sources import WORD_COUNTS
from harmonic_study.datasets.word_counts import read_counts


def test_approximate_search_is_seeded_and_knows_its_recall(rng, monkeypatch):
    monkeypatch.setattr("harmonic_toolkit.search.buckets.MAX_PROBES", 6)
    space = Space(rng.normal(size=(5000, 12)))
    exact, found = find_neighbors(space, 10), find_neighbors(space, 10, "approximate")
    recall = np.mean(found.distances <= exact.distances[:, -1:])
    assert 0.7 < recall < 0.99
    assert found.recall == pytest.approx(recall, abs=0.03)
    assert not (found.indices == np.arange(5000)[:, None]).any()
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    np.testing.assert_array_equal(find_neighbors(space, 10, "approximate").indices, found.indices)


def test_approximate_search_fills_up_from_small_buckets(rng, monkeypatch):
    monkeypatch.setattr("harmonic_toolkit.search.buckets.BUCKET_SIZE", 2)
    monkeypatch.setattr("harmonic_toolkit.search.buckets.MAX_PROBES", 1)
    space = Space(rng.normal(size=(200, 10)))
    found = find_neighbors(space, 40, "approximate")
    np.testing.assert_array_equal(found.indices, find_neighbors(space, 40).indices)


def test_queries_meet_the_kept_buckets(rng):
    space, queries = Space(rng.normal(size=(5000, 12))), rng.normal(size=(300, 12))
    queries[0] *= 1e30
    buckets, queries = find_neighbors(space, 10, "approximate").buckets, space.embed(queries)
    exact, found = query_neighbors(space, queries, 10), query_neighbors(space, queries, 10, buckets)
    assert np.mean(found.distances <= exact.distances[:, -1:] * (1 + 1e-6)) > 0.97
    np.testing.assert_array_equal(
        query_neighbors(space, queries[7:8], 10, buckets).indices, found.indices[7:8]
    )
    few = replace(buckets, probes=1)  # its bucket holds too few, so the search is exact
    np.testing.assert_array_equal(
        query_neighbors(space, queries[1:5], 2000, few).indices,
        query_neighbors(space, queries[1:5], 2000).indices,
    )


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_approximate_search_of_documents_knows_its_recall(metric, dtype):
    counts = read_counts(Path(__file__).parents[2] / "results/published" / WORD_COUNTS, True)[0]
    X = sparse.vstack([counts[:1500], sparse.csr_array((2, counts.shape[1]))])
    X = TfidfTransformer(norm=None).fit_transform(X).astype(dtype)
    exact, found = (find_neighbors(Space(X, metric), 10, s) for s in ("exact", "approximate"))
    recall = np.mean(found.distances <= exact.distances[:, -1:] * (1 + 1e-6))
    assert recall > 0.9 and found.recall == pytest.approx(recall, abs=0.02)
    assert not (found.indices == np.arange(1502)[:, None])[:1500].any()


def test_approximate_search_of_rows_that_share_nothing():
    space = Space(sparse.diags_array(np.arange(1.0, 6)).tocsr())
    exact, found = (find_neighbors(space, 10, search) for search in ("exact", "approximate"))
    np.testing.assert_array_equal(found.indices, exact.indices)


def test_the_approximate_search_is_the_same_without_sparse_dot_topn(monkeypatch):
    space = Space(sparse.random_array((400, 300), density=0.05, format="csr", rng=0), "cosine")
    usual = find_neighbors(space, 5, "approximate")
    monkeypatch.setitem(sys.modules, "sparse_dot_topn", None)  # importing it now fails
    for search in "approximate", "exact":  # lists this short are not cut
        np.testing.assert_array_equal(find_neighbors(space, 5, search).indices, usual.indices)
