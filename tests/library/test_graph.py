import numpy as np
import pytest
import reference
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from harmonic_extension.graph.geodesics import all_geodesics
from harmonic_extension.graph.kinds import TruncatedGraph, weigh
from harmonic_extension.graph.neighbors import find_neighbors
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.graph.space import Space


def dense(matrix):
    return matrix.toarray() if sparse.issparse(matrix) else matrix


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize("kind", ["knn", "geodesic", "full"])
def test_weights_follow_their_definition(rng, kind, metric, layout):
    X = rng.normal(size=(90, 12))
    space = Space(layout(X), metric)
    graph = weigh(Recipe(kind), find_neighbors(space, 10), lambda: space)
    W, _, t = reference.graph(X, kind, metric=metric)
    assert graph.width**2 == pytest.approx(t)
    np.testing.assert_allclose(dense(graph.weights()), W, atol=1e-12)


def test_self_tuned_weights(rng):
    X = rng.normal(size=(60, 3))
    d = cdist(X, X)
    reach = np.sort(d, axis=1)[:, [5]]
    directed = np.exp(-4 * (d / reach) ** 2) * (d <= reach)
    graph = weigh(Recipe("self_tuned"), find_neighbors(Space(X), 5), None)
    np.testing.assert_allclose(graph.weights().toarray(), (directed + directed.T) / 2, atol=1e-12)


def test_truncation_drops_only_tiny_weights(rng):
    X = rng.random((200, 2))
    space = Space(X)
    W = TruncatedGraph(space, find_neighbors(space, 10), 0.03).weights()
    assert W.nnz < 200**2 / 2
    np.testing.assert_allclose(W.toarray(), reference.graph(X, "full", t=0.03**2)[0], atol=1e-8)


@pytest.mark.parametrize("dimension", [1, 2, 20])
def test_geodesics_equal_dijkstra_to_the_last_bit(rng, dimension):
    X = rng.random((203, dimension))
    X[:50] += 100
    edges = find_neighbors(Space(X), 4).edges()
    distances = all_geodesics(edges)
    assert np.isinf(distances[0, -1])
    np.testing.assert_array_equal(distances, dijkstra(edges))


def test_duplicates_stay_joined(rng):
    X = rng.normal(size=(30, 20)) + 1e6
    X[1] = X[0]
    neighbors = find_neighbors(Space(X), 3)
    assert neighbors.distances[0, 0] == 0
    for kind in ("knn", "geodesic"):
        assert weigh(Recipe(kind), neighbors, None).weights()[0, 1] == 1


@pytest.mark.parametrize("n", [12, 20, 300])
def test_texts_that_share_no_word_tie_and_the_first_are_taken(n, rng):
    """Most pairs here are equally far apart, so a tie has far more members than are searched."""
    words = np.column_stack([np.arange(n), rng.integers(n, size=n)])
    X = np.zeros((n, n))
    np.put_along_axis(X, words, rng.random(words.shape) + 0.5, axis=1)
    distances = cdist(X, X, "cosine").round(9)
    np.fill_diagonal(distances, np.inf)

    found = find_neighbors(Space(sparse.csr_array(X), "cosine"), 10)
    assert (found.indices == np.argsort(distances, axis=1, kind="stable")[:, :10]).all()


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_sparse_rows_have_the_neighbours_and_distances_of_their_dense_form(rng, dtype):
    X = (rng.normal(size=(700, 40)) * (rng.random((700, 40)) < 0.4)).astype(dtype)
    X[5] = 0
    lengths = cdist(X, X)
    np.fill_diagonal(lengths, np.inf)
    found = find_neighbors(Space(sparse.csr_array(X)), 7)
    np.testing.assert_array_equal(found.indices, np.argsort(lengths, axis=1)[:, :7])
    np.testing.assert_allclose(found.distances, np.sort(lengths, axis=1)[:, :7], rtol=1e-12)
