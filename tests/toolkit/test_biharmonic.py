"""The biharmonic extension, and when `auto` chooses it."""

import pickle

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, RBFInterpolator

from harmonic_extension import HarmonicInterpolator, extend


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def hills(X):
    return np.cos(np.pi * X[:, 0]) * np.cos(2 * np.pi * X[:, 1])


def test_on_a_line_it_is_the_cubic_spline_with_level_ends(rng):
    x, B, g = np.linspace(0, 1, 2001), [0, 300, 900, 1100, 2000], rng.normal(size=(5, 2))
    spline = CubicSpline(x[B], g, bc_type="clamped")
    np.testing.assert_allclose(extend(x, B, g, "biharmonic"), spline(x), atol=1e-4)


def test_on_a_grid_it_solves_the_13_point_stencil(rng):
    side = 20
    X = np.indices((side, side)).reshape(2, -1).T.astype(float)
    B = np.append(np.flatnonzero(np.abs(X - 9.5).max(axis=1) > 6), [210, 211])
    g = rng.normal(size=len(B))
    second = np.eye(side, k=1) + np.eye(side, k=-1) - 2 * np.eye(side)
    laplace = np.kron(second, np.eye(side)) + np.kron(np.eye(side), second)
    A = laplace @ laplace
    A[B] = np.eye(len(X))[B]
    exact = np.linalg.solve(A, np.eye(len(X))[:, B] @ g)
    np.testing.assert_allclose(extend(X, B, g, "biharmonic"), exact, atol=1e-5)


def test_auto_cures_the_spikes_at_isolated_points(rng):
    X, B = rng.random((3000, 2)), np.arange(50)
    f = HarmonicInterpolator(X, B, hills(X[B]))
    assert f.method == "biharmonic"
    np.testing.assert_array_equal(f.values[B], hills(X[B]))
    spiky = extend(X, B, hills(X[B]), "glm", graph="voronoi")
    assert rms(f.values - hills(X)) < rms(spiky - hills(X)) / 2
    queries = rng.random((100, 2))
    assert rms(pickle.loads(pickle.dumps(f))(queries) - hills(queries)) < 0.1
    assert f.held_out_error().error < 0.15


def test_it_follows_a_rolled_sheet_where_a_spline_cuts_through_space(rng):
    turn = 1.5 * np.pi * (1 + 2 * rng.random(3000))
    X = np.c_[turn * np.cos(turn), 21 * rng.random(3000), turn * np.sin(turn)]
    exact, B = np.sin(turn / 2), np.arange(40)
    spline = RBFInterpolator(X[B], exact[B])(X)
    assert rms(extend(X, B, exact[B]) - exact) < 0.5 * rms(spline - exact)


def test_it_levels_out_far_from_the_known_points(rng):
    X = rng.random((4000, 2)) * [6, 1]
    B = np.flatnonzero(X[:, 0] < 1)[:30]
    u = extend(X, B, hills(X[B]), "biharmonic")
    assert np.abs(u).max() < 3


def test_a_large_solid_is_solved_by_iteration_to_the_same_answer(rng, monkeypatch):
    X, B = rng.random((1000, 3)), np.arange(8)
    factorised = extend(X, B, hills(X[B]), "biharmonic")
    monkeypatch.setattr("harmonic_toolkit.voronoi.biharmonic._LARGEST_FACTORISED_SOLID", 0)
    np.testing.assert_allclose(extend(X, B, hills(X[B]), "biharmonic"), factorised, atol=1e-6)


def test_units_do_not_matter(rng):
    X, B, g = rng.random((500, 2)), np.arange(10), rng.normal(size=10)
    u = extend(X, B, g, "biharmonic")
    np.testing.assert_allclose(extend(1e-9 * X, B, 1e30 * g, "biharmonic") / 1e30, u, atol=1e-5)
    np.testing.assert_array_equal(extend(X, B, np.full(10, 3.0), "biharmonic"), 3)


@pytest.mark.parametrize(("n", "m"), [(2000, 80), (7000, 400)], ids=["whole", "patch"])
def test_auto_follows_a_smooth_field_but_does_not_magnify_noise(rng, n, m):
    X, B = rng.random((n, 2)), np.arange(m)
    assert HarmonicInterpolator(X, B, hills(X[B])).method == "biharmonic"
    assert HarmonicInterpolator(X, B, rng.normal(size=m)).method == "glm"


@pytest.mark.parametrize("known", [20, 150])
def test_a_rim_keeps_its_harmonic_answer(rng, known):
    radius = np.append(np.ones(known), np.sqrt(rng.random(2000)))
    z = radius * np.exp(2j * np.pi * rng.random(len(radius)))
    f = HarmonicInterpolator(np.c_[z.real, z.imag], np.arange(known), (z[:known] ** 2).real)
    assert f.method == "glm"


def test_a_series_stays_linear():
    x, B, g = np.arange(100), [0, 30, 50, 99], [0, 5, 1, 2]
    np.testing.assert_allclose(extend(x, B, g), np.interp(x, B, g), atol=1e-8)


def test_four_points_are_not_taken_for_a_curve():
    X = [[1, 0, -1.34], [1, 0, -0.45], [0, 1, 0.45], [0, 1, 1.34]]
    u = extend(X, [0, 2], [1, 3])
    assert u[1] < 2 < u[3]
    np.testing.assert_allclose(extend([[0, 0], [1, 2], [4, 8]], [0, 2], [0, 4]), [0, 1, 4])
