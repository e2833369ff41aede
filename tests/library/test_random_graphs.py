"""On small and awkward graphs, each method gives the dense solution of its own equation.

The truth is worked out for one component at a time, by the formulas in `reference`.
"""

import numpy as np
import pytest
import reference
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from harmonic_extension import HarmonicClassifier, extend
from harmonic_extension.cloud import make_domain
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods import METHODS
from harmonic_extension.methods.problem import Options

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LAYOUTS = {"dense": np.array, "sparse": sparse.csr_array}
SEEDS = range(40)
MU, ALPHA = 37.3, 0.3


def random_problem(seed):
    """W, the labelled points, and their class indicators."""
    rng = np.random.default_rng(seed)
    blocks, is_labelled = [], []
    for size in rng.choice([1, 2, 2, 3, 5, 9], rng.integers(2, 6)):
        weights = 10 ** rng.uniform(rng.choice([-1, -6]), 0, (size, size))
        weights = np.triu(weights * (rng.random((size, size)) < 0.7), 1)
        weights += weights.T
        if size > 2 and rng.random() < 0.5:  # the last point is a copy of the first
            weights[-1], weights[:, -1] = weights[0], weights[:, 0]
            weights[0, -1] = weights[-1, 0] = 1
        np.fill_diagonal(weights, rng.choice([0, 1]))
        blocks.append(weights * 10 ** rng.uniform(-8, 8))
        is_labelled.append(rng.random(size) < rng.choice([0, 0.3, 0.6, 1]))
    order = rng.permutation(sum(map(len, blocks)))
    W = sparse.block_diag([sparse.coo_array(b) for b in blocks]).toarray()[order][:, order]
    B = np.union1d(np.flatnonzero(np.concatenate(is_labelled)[order]), [0])
    return W, B, np.eye(3)[rng.integers(3, size=len(B))]


def components(W, B):
    """For each component with a label: its points, and the positions of its labels in it and B."""
    count, of_point = connected_components(sparse.csr_array(W))
    for component in range(count):
        points = np.flatnonzero(of_point == component)
        if np.isin(points, B).any():
            yield points, np.flatnonzero(np.isin(points, B)), np.isin(B, points)


def dense_solution(method, W, B, g, n_over_m):
    """On a connected graph. `n_over_m` is that of the whole graph."""
    if len(W) == 1 and method != "poisson":
        return g
    W = W / (W.max() or 1)
    links = W - np.diag(W.diagonal())
    match method:
        case "glm":
            return reference.glm(links, B, g)
        case "pim":
            return reference.pim(W, B, g, t=1, mu=MU)
        case "wnll":  # GLM with the edges to B made heavier
            links[:, B] *= (n_over_m + 1) / 2
            return reference.glm(links, B, g)
        case "lgc":
            with np.errstate(divide="ignore"):
                F = reference.lgc(np.log(W), B, g, ALPHA, steps=60)
            return (F / F.sum(axis=1, keepdims=True)).astype(float)
        case "poisson":  # a class with no label here cannot win, and a sole class always does
            is_one_class = (g == g[0]).all()
            u = np.tile(g[0], (len(W), 1)) if is_one_class else reference.poisson(links, B, g)
            return np.where(g.any(axis=0), u, -np.inf)


PARAMETERS = {
    "pim": {"mu": MU},
    "lgc": {"alpha": ALPHA},
    "vcm": {"radius": 1.5},
    "poisson": {"balance_labels": False},
}


def solved(method, layout, W, B, g):
    domain = make_domain(LAYOUTS[layout](W), Recipe("precomputed"))
    result = METHODS[method](domain, B, g, Options(**PARAMETERS.get(method, {})))
    reached = np.concatenate([points for points, _, _ in components(W, B)])
    assert set(np.flatnonzero(result.defined)) == set(reached)
    return result.values


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("method", ["glm", "pim", "wnll", "lgc", "poisson"])
def test_linear_methods_give_the_dense_solution(method, layout):
    for seed in SEEDS:
        W, B, g = random_problem(seed)
        u = solved(method, layout, W, B, g)
        for points, labelled, given in components(W, B):
            block = W[points][:, points]
            exact = dense_solution(method, block, labelled, g[given], len(W) / len(B))
            has_units = method == "poisson" and (g[given] != g[given][0]).any()
            found = u[points] * (block.max() if has_units else 1)
            size = np.abs(exact[np.isfinite(exact)]).max()
            np.testing.assert_allclose(found, exact, atol=1e-6 * size, err_msg=f"seed {seed}")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("method", "reach"), [("nearest", 99), ("vcm", 1.5)])
def test_methods_that_use_distances_copy_a_nearest_label_and_are_harmonic_beyond(
    method, reach, layout
):
    for seed in SEEDS:
        W, B, g = random_problem(seed)
        u = solved(method, layout, W, B, g)
        for points, labelled, given in components(W, B):
            links = W[points][:, points] * (1 - np.eye(len(points)))
            hops = shortest_path(sparse.csr_array(links), unweighted=True)[:, labelled]
            near = np.flatnonzero(hops.min(axis=1) <= reach)
            for point in near:  # any of several equally near labels will do
                assert (
                    u[points[point]].tolist() in g[given][hops[point] == hops[point].min()].tolist()
                )
            exact = reference.glm(links / (links.max() or 1), near, u[points[near]])
            np.testing.assert_allclose(u[points], exact, atol=1e-6, err_msg=f"seed {seed}")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("method", METHODS)
def test_the_classifier_with_its_defaults_gives_a_component_only_its_own_classes(method, layout):
    for seed in SEEDS:
        W, B, g = random_problem(seed)
        y = np.full(len(W), -1)
        y[B] = g.argmax(axis=1)
        model = HarmonicClassifier(method, graph="precomputed", unlabelled=-1)
        model.fit(LAYOUTS[layout](W), y)
        np.testing.assert_allclose(model.label_distributions_.sum(axis=1), 1)
        assert (model.transduction_[B] == y[B]).all(), seed
        for points, _, given in components(W, B):
            assert set(model.transduction_[points]) == set(y[B[given]]), seed
            assert not model.unreachable_[points].any(), seed


@pytest.mark.parametrize("method", ["glm", "pim", "wnll"])
def test_equal_rows_are_one_point(method, rng):
    for _ in range(10):
        X, g = rng.random((12, 2)), rng.random((3, 1))
        rows = np.append(np.arange(12), rng.integers(12, size=8))
        W, _, _ = reference.graph(X, "full", t=1)
        u = extend(X[rows], [0, 1, 2], g, method, graph="full", t=1, mu=MU)
        np.testing.assert_allclose(
            u, dense_solution(method, W, np.arange(3), g, 4)[rows], atol=1e-8
        )


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.filterwarnings("ignore::scipy.linalg.LinAlgWarning")
def test_pim_on_two_labelled_points_that_form_a_component(layout):
    W = np.zeros((5, 5))
    W[[0, 2, 3], [1, 3, 4]] = 1
    problem = LAYOUTS[layout](W + W.T), [0, 1, 2], [3.0, 8.0, 5.0]
    np.testing.assert_allclose(extend(*problem, "pim", graph="precomputed"), [3, 8, 5, 5, 5])
    with pytest.raises(np.linalg.LinAlgError, match="singular; try another t or mu"):
        extend(
            *problem, "pim", graph="precomputed", mu=2
        )  # with which the equation has no solution
