"""`remoteness_`, against its equation and as a sign of a class that has no label."""

import numpy as np
import pytest
import reference
from sklearn.datasets import load_digits
from sklearn.exceptions import NotFittedError
from sklearn.metrics import roc_auc_score

from harmonic_extension import HarmonicClassifier

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("graph", ["knn", "full"])
def test_it_solves_its_equation(rng, graph):
    X, y = rng.random((80, 2)), np.append([0, 1, 1], [-1] * 77)
    K = reference.laplacian(reference.graph(X, graph)[0])[3:, 3:]
    leak = 3 / 80 * K.diagonal()
    expected = np.append(np.zeros(3), np.linalg.solve(K + np.diag(leak), leak))
    found = HarmonicClassifier("glm", graph=graph).fit(X, y).remoteness_
    np.testing.assert_allclose(found, expected, atol=1e-5)


def test_it_grows_along_a_path_is_one_beyond_it_and_follows_a_new_fit():
    W = np.pad(np.eye(8, k=1) + np.eye(8, k=-1), (0, 1))
    model = HarmonicClassifier("glm", graph="precomputed")
    with pytest.raises(NotFittedError):
        _ = model.remoteness_
    found = model.fit(W, [0] + [-1] * 8).remoteness_
    assert found[0] == 0 and found[-1] == 1 and (np.diff(found) > 0).all()
    mirrored = model.fit(W, [-1] * 7 + [0, -1]).remoteness_
    np.testing.assert_allclose(mirrored[:8], found[7::-1], atol=1e-5)


@pytest.mark.parametrize("method", ["pim", "auto"])
def test_it_singles_out_a_digit_that_has_no_label(method):
    X, truth = load_digits(return_X_y=True)
    model, areas = HarmonicClassifier(method), []
    for digit in range(10):
        y = np.where((np.arange(len(X)) < 30) & (truth != digit), truth, -1)
        areas.append(roc_auc_score(truth[y < 0] == digit, model.fit(X, y).remoteness_[y < 0]))
    assert np.mean(areas) > 0.85
