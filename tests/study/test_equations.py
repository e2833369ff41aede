"""The statements of docs/equations.md that no test of a method covers."""

import numpy as np
import pytest
import reference
from scipy.integrate import quad

from harmonic_extension.cloud import make_cloud, make_domain
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods import METHODS
from harmonic_extension.methods.labelling import label_points
from harmonic_extension.methods.problem import Domain, Options
from harmonic_study.datasets.manifolds import MANIFOLDS
from harmonic_study.experiments.green import green_matrix
from harmonic_study.experiments.residual import residual_norms


@pytest.mark.parametrize("name", ["disk", "cap"])
def test_the_exact_solutions_are_harmonic(rng, name):
    """On a plane and on a sphere, a harmonic function equals its mean over any circle."""
    manifold, angles = MANIFOLDS[name], np.linspace(0, 2 * np.pi, 50, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    for centre in manifold.interior(5, rng):
        if name == "disk":
            around = centre + 0.3 * circle
        else:
            tangents = np.linalg.svd(centre[None])[2][1:]
            around = np.cos(0.3) * centre + np.sin(0.3) * circle @ tangents
        assert manifold.harmonic(around).mean() == pytest.approx(manifold.harmonic(centre[None])[0])


@pytest.mark.parametrize("name", ["disk", "cap"])
def test_the_residual_falls_only_with_the_boundary_term(name):
    exponents = np.log10(np.divide(residual_norms(name, 1e-3), residual_norms(name, 1e-4)))
    assert exponents == pytest.approx([1 / 4, -1 / 4], abs=0.07)


@pytest.fixture(scope="module")
def interval():
    """Even points on [0, 1] and their domain. Its ends are B, so n |dM| / (m |M|) is n."""
    x = np.linspace(0, 1, 600)
    return x, make_domain(x[:, None], Recipe("full", t=1e-4)), np.array([0, 599])


def test_a_neumann_condition_gives_its_slope(interval):
    x, domain, B = interval
    outward_slopes = np.array([[-3.0], [3.0]])
    t, W = domain.graph.width**2, domain.graph.weights()
    sources = t * 2 * len(x) * W[:, B] @ outward_slopes
    u, _ = domain.solver.solve(B[:0], outward_slopes[:0], sources=sources)
    np.testing.assert_allclose(u[:, 0] - u.mean(), 3 * (x - 0.5), atol=0.1)


@pytest.mark.parametrize("beta", [0.1, 1])
def test_mu_is_a_robin_condition(interval, beta):
    """With g = (0, 1), u + beta du/dn = g has the solution (x + beta) / (1 + 2 beta)."""
    x, domain, B = interval
    u = METHODS["pim"](domain, B, np.array([[0.0], [1.0]]), Options(mu=2 / beta * len(x))).values
    np.testing.assert_allclose(u[:, 0], (x + beta) / (1 + 2 * beta), atol=0.02)


@pytest.mark.parametrize("x", [0.02, 0.5, 0.9])
def test_the_steps_of_the_proof_add_up(x):
    """On [0, 1] and for u = y^2, the equations (12), (13) and (14) have no remainder."""
    t = 0.01

    def w(y):
        return np.exp(-((x - y) ** 2) / (4 * t))

    def inside(f):
        return quad(lambda y: f(y) * w(y), 0, 1)[0]

    def outwards(f):
        return f(1) * w(1) - f(0) * w(0)

    laplacian = inside(lambda y: 2)
    linear = inside(lambda y: (y - x) * 2 * y) / (2 * t)
    quadratic = inside(lambda y: 2 * (y - x) ** 2) / (4 * t)
    assert laplacian == pytest.approx(linear + outwards(lambda y: 2 * y))
    assert inside(lambda y: y**2 - x**2) / (2 * t) == pytest.approx(linear - quadratic)
    assert quadratic == pytest.approx(laplacian / 2 - outwards(lambda y: 2 * (y - x)) / 2)


def test_algorithm_1(blobs):
    X, _, y = blobs
    B, recipe = np.flatnonzero(y >= 0), Recipe("full")
    W, _, t = reference.graph(X, "full")
    mu = 1e4 * len(X) / len(B)
    u = [reference.pim(W, B, (y[B, None] == label).astype(float), t, mu) for label in range(3)]
    expected = np.where(y >= 0, y, np.hstack(u).argmax(axis=1))
    cloud = make_cloud(X, recipe)
    domain = Domain(cloud.graph, recipe)
    found = label_points(METHODS["pim"], domain, B, np.eye(3)[y[B]], Options(), cloud)
    np.testing.assert_array_equal(found.scores.argmax(axis=1), expected)


def test_the_greens_matrix_inverts_what_sums_to_zero(rng):
    X = rng.random((60, 2)) + np.repeat([0, 100], 30)[:, None]
    W = reference.graph(X, "full")[0]
    b = rng.normal(size=(2, 30))
    b = (b - b.mean(axis=1, keepdims=True)).ravel()
    G = green_matrix(Laplacian.from_weights(W.copy()))
    np.testing.assert_allclose(reference.laplacian(W) @ G @ b, b, atol=1e-10)
