"""examples/p_laplace.py, against its equation and against GraphLearning."""

import numpy as np
import pytest
import reference
from plans import ROOT
from scipy import sparse

from harmonic_extension import HarmonicClassifier
from harmonic_extension.methods import METHODS


@pytest.fixture(scope="module", autouse=True)
def p_laplace():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "examples")
        yield __import__("p_laplace")
    del METHODS["p_laplace"]


@pytest.fixture
def problem(blobs):
    X, _, y = blobs
    W = reference.graph(X, "knn")[0] - np.eye(len(X))

    def scores(**parameters):
        values = {"tol": 1e-8} | parameters
        model = HarmonicClassifier("p_laplace", graph="precomputed", method_params=values)
        return model.fit(W, y).label_distributions_

    B = np.flatnonzero(y >= 0)
    return W, B, np.eye(3)[y[B]], scores


def test_at_two_it_is_glm(problem):
    W, B, g, scores = problem
    np.testing.assert_allclose(scores(p=2), reference.glm(W, B, g), atol=1e-7)


def test_it_solves_its_equation(problem):
    """With two classes the scores sum to 1, so the classifier leaves them as they are."""
    W, B, g, _ = problem
    y = np.full(len(W), -1)
    y[B] = g[:, 0]
    model = HarmonicClassifier(
        "p_laplace", graph="precomputed", method_params={"p": 5, "tol": 1e-9}
    )
    u = model.fit(W, y).label_distributions_[:, 1]
    around = np.where(W > 0, u, np.nan)
    middle = (np.nanmax(around, axis=1) + np.nanmin(around, axis=1)) / 2
    residual = u - (W @ u / W.sum(axis=1) / 4 + 3 * middle / 4)
    np.testing.assert_allclose(np.delete(residual, B), 0, atol=1e-8)


@pytest.mark.parametrize("p", [3, 10])
def test_it_agrees_with_graphlearning(problem, p):
    peer = pytest.importorskip("graphlearning")
    W, B, g, scores = problem
    theirs = peer.ssl.plaplace(sparse.csr_matrix(W), p=p).fit(B, g.argmax(axis=1))
    np.testing.assert_allclose(scores(p=p), theirs / theirs.sum(axis=1, keepdims=True), atol=1e-3)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({"q": 3}, "no parameter 'q'"), ({"p": 1}, "at least 2"), ({"max_sweeps": 2}, "converge")],
)
def test_what_it_cannot_do_is_an_error(problem, parameters, cause):
    with pytest.raises(ValueError, match=cause):
        problem[-1](**parameters)
