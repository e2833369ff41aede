"""What `auto` learns from how the labels were drawn and where they lie, and the held-out error."""

import pickle

import numpy as np
import pytest
from sklearn.datasets import make_blobs, make_circles
from sklearn.linear_model import LogisticRegression

from harmonic_extension import HarmonicClassifier
from harmonic_study.experiments.scoring import only
from harmonic_toolkit.auto.sampling import discrepancy
from harmonic_toolkit.heldout_classes import cross_validate_classes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_the_discrepancy_of_two_samples_from_one_source_is_standardised(rng):
    found = [discrepancy(rng.normal(size=(20, 5)), rng.normal(size=(80, 5))) for _ in range(300)]
    assert np.mean(found) == pytest.approx(0, abs=0.2)
    assert np.std(found) == pytest.approx(1, abs=0.2)
    assert discrepancy(rng.normal(1, size=(20, 5)), rng.normal(size=(80, 5))) > 5


def test_random_labels_tell_that_a_class_is_rare(rng):
    truth = (rng.random(800) < 0.08).astype(int)
    X = rng.normal(size=(800, 10)) + 0.2 * truth[:, None]
    model, accuracies, confidences = HarmonicClassifier(), [], []
    for _ in range(6):
        model.fit(X, only(truth, rng.choice(800, 50, replace=False)))
        accuracies.append(np.mean(model.transduction_ == truth))
        confidences.append(model.label_distributions_.max(axis=1).mean())
    assert np.mean(accuracies) > np.mean(truth == 0) - 0.02
    assert np.mean(confidences) == pytest.approx(np.mean(accuracies), abs=0.06)


def test_counts_that_someone_chose_do_not_make_a_class_rare(rng):
    truth = np.arange(600) % 2
    X = rng.normal(size=(600, 8)) + truth[:, None]
    model = HarmonicClassifier().fit(X, only(truth, np.r_[0:60:2, 1:7:2]))
    assert np.mean(model.transduction_ == truth) > 0.85


def test_labels_that_follow_nothing_give_no_confidence(rng):
    """A learner that had seen its held-out labels would fit these, in so many dimensions."""
    X, y = rng.normal(size=(300, 90)), np.append(np.arange(100) % 2, [-1] * 200)
    model = HarmonicClassifier().fit(X, y)
    assert model.label_distributions_[100:].max(axis=1).mean() < 0.65
    error, baseline, hidden, caveat = model.held_out_error()
    assert error == pytest.approx(0.5, abs=0.15)
    assert (baseline, hidden, caveat) == (0.5, 100, None)


@pytest.mark.parametrize("seed", range(3))
def test_rows_of_another_batch_get_the_classes_that_a_linear_model_finds(seed):
    rng = np.random.default_rng(seed)
    truth = rng.integers(5, size=1100)
    X = rng.normal(size=(5, 30))[truth] + rng.normal(size=(1100, 30))
    X[500:] += 1.5 * rng.normal(size=30)
    model = HarmonicClassifier().fit(X[:1000], only(truth[:1000], np.arange(500)))
    peer = LogisticRegression().fit(X[:500], truth[:500])
    for rows in slice(500, 1000), slice(1000, None):
        assert model.score(X[rows], truth[rows]) > peer.score(X[rows], truth[rows]) - 0.04


def test_labels_at_one_place_on_each_ring_reach_all_around_it():
    X, truth = make_circles(600, noise=0.04, factor=0.5, random_state=0)
    rows = np.flatnonzero(np.abs(np.arctan2(X[:, 1], X[:, 0])) < 0.15)
    assert np.mean(HarmonicClassifier().fit(X, only(truth, rows)).transduction_ == truth) > 0.99


def test_thirty_labels_do_not_vouch_for_a_confidence_of_99_percent():
    X, truth = make_blobs(300, centers=20 * np.eye(3), random_state=0)
    model = HarmonicClassifier().fit(X, only(truth, np.arange(30)))
    confidence = model.label_distributions_[30:].max(axis=1)
    assert confidence.min() > 0.9 and confidence.max() < 0.99


def test_no_fit_sees_a_label_that_it_is_scored_on():
    codes = np.array([0] * 20 + [1] * 9 + [2] + [-1] * 10)

    def memory(seen):
        return np.where(np.isin(np.arange(40), seen), codes, 2)

    assert cross_validate_classes(memory, codes, 0) == (1, 9 / 29, 29, None)
    assert cross_validate_classes(lambda _: codes, codes, 0).error == 0


@pytest.mark.parametrize("method", ["auto", "pim"])
def test_the_held_out_error_is_that_of_whole_new_fits_and_leaves_the_model_alone(method):
    X, truth = make_blobs(300, centers=3, cluster_std=3, random_state=0)
    y = only(truth, np.arange(40))
    model = HarmonicClassifier(method).fit(X, y)
    before = model.predict_proba(X + 0.1)

    def afresh(rows):
        return HarmonicClassifier(method).fit(X, only(y, rows)).transduction_

    assert model.held_out_error(3) == cross_validate_classes(afresh, y, 3)
    np.testing.assert_array_equal(model.predict_proba(X + 0.1), before)
    with pytest.raises(ValueError, match="Fit it again"):
        pickle.loads(pickle.dumps(model)).held_out_error()


def test_too_few_labels_are_called_so():
    X = np.arange(30.0)[:, None]
    model = HarmonicClassifier().fit(X, [0, 0, *[-1] * 26, 1, 1])
    assert model.held_out_error().caveat == "Only 4 label(s) were hidden."
    with pytest.raises(ValueError, match="two labels of one class"):
        model.fit(X, [0, *[-1] * 28, 1]).held_out_error()
