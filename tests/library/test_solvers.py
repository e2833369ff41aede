import numpy as np
import pytest
from scipy import sparse

from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.solvers.direct import DirectSolver
from harmonic_extension.solvers.inverse import invert_in_place
from harmonic_extension.solvers.iterative import IterativeSolver


def chain(weights):
    return sparse.diags_array([weights, weights], offsets=[-1, 1]).tocsr()


@pytest.mark.parametrize("block", [1, 7, 50, 64])
def test_blocked_inverse(rng, block):
    factor = rng.normal(size=(50, 60))
    matrix = factor @ factor.T
    np.testing.assert_allclose(
        invert_in_place(matrix.copy(), block), np.linalg.inv(matrix), atol=1e-11
    )


@pytest.mark.parametrize("orders", [1, 5])
def test_long_chain_of_resistors(rng, orders):
    """The condition number exceeds 1e9, and the potential is known in closed form."""
    weights = 10 ** rng.uniform(-orders, 0, 49_999)
    solver = IterativeSolver(Laplacian.from_weights(chain(weights)), 1e-10, max_iter=1000)
    x, _ = solver.solve(np.array([0, 49_999]), np.array([[0.0], [1.0]]))
    resistance = np.append(0, np.cumsum(1 / weights))
    np.testing.assert_allclose(x[:, 0], resistance / resistance[-1], atol=1e-7)


def test_iterations_barely_grow_on_a_grid_and_ignore_the_thread_count(monkeypatch):
    steps = []
    for side in (75, 300):
        line = chain(np.ones(side - 1))
        solver = IterativeSolver(
            Laplacian.from_weights(sparse.kronsum(line, line, "csr")), 1e-8, 1000
        )
        edges = np.append(np.arange(side), side**2 - 1 - np.arange(side))
        x, _ = solver.solve(edges, np.repeat([0.0, 1], side)[:, None])
        np.testing.assert_allclose(x[:, 0], np.repeat(np.linspace(0, 1, side), side), atol=1e-6)
        steps.append(solver.steps)
    assert steps[1] < 2.2 * steps[0]  # plain CG would need 4 times as many
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    np.testing.assert_array_equal(solver.solve(edges, np.repeat([0.0, 1], side)[:, None])[0], x)


def test_a_stalled_iteration_is_replaced_by_a_factorisation(rng, monkeypatch):
    monkeypatch.setattr("harmonic_extension.solvers.iterative._PATIENCE", 2)
    laplacian = Laplacian.from_weights(chain(np.ones(999)))
    x, _ = IterativeSolver(laplacian, 1e-10).solve(np.array([0, 999]), np.array([[0.0], [999]]))
    np.testing.assert_allclose(x[:, 0], np.arange(1000), atol=1e-8)


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize(
    "make", [DirectSolver, lambda laplacian: IterativeSolver(laplacian, 1e-11, 500)]
)
def test_an_outlier_takes_its_neighbours_value(make, scale):
    weights = np.append(np.ones(600), 1e-150)
    solver = make(Laplacian.from_weights(chain(scale * weights)))
    x, _ = solver.solve(np.array([0, 300]), np.array([[0.0], [1.0]]))
    np.testing.assert_allclose(x[300:], 1, atol=1e-8)
