"""method="auto", its learners against dense algebra, and suggestions."""

import pickle

import numpy as np
import pandas as pd
import pytest
import reference
from scipy import sparse
from scipy.special import softmax
from sklearn.datasets import load_digits, load_wine, make_blobs, make_circles
from sklearn.linear_model import Ridge
from sklearn.metrics import f1_score
from sklearn.preprocessing import normalize
from sklearn.utils.estimator_checks import check_estimator

from harmonic_extension import HarmonicClassifier
from harmonic_extension.cloud import make_domain
from harmonic_extension.graph.recipe import Recipe
from harmonic_study.experiments.draws import LABELLINGS, draw_by_labelling
from harmonic_study.experiments.scoring import measure
from harmonic_toolkit.auto.cut import graph_cut
from harmonic_toolkit.auto.labels import Folds, Labels
from harmonic_toolkit.auto.learner_weights import Blend, Opinion
from harmonic_toolkit.auto.learners import LinearRidge, column_moments, graph_ridge

DIGITS, TRUTH = (part[:900] for part in load_digits(return_X_y=True))


def hide(truth, labelling, seed=0):
    rows = draw_by_labelling(truth, labelling, np.random.default_rng(seed))
    return np.where(np.isin(np.arange(len(truth)), rows), truth, -1)


def accuracy(model, X, truth, labelling, seeds=3):
    fits = (model.fit(X, hide(truth, labelling, seed)) for seed in range(seeds))
    return np.mean([np.mean(fit.transduction_ == truth) for fit in fits])


@pytest.mark.filterwarnings("ignore")
def test_scikit_learn_conventions():
    results = check_estimator(HarmonicClassifier())
    assert {result["status"] for result in results} <= {"passed", "skipped"}


def test_graph_ridge_is_kernel_ridge_regression(rng):
    X, labels = rng.random((120, 3)), Labels(np.arange(9), np.array([0] * 5 + [1] * 3 + [2]), 3)
    K = reference.laplacian(reference.graph(X, "knn")[0])
    d = K.diagonal()
    G = np.linalg.inv(K + 0.01 * np.diag(d)) - 1 / (0.01 * d.sum())
    ridge = np.diag(1 / (labels.weights * d[:9]))
    scores, _ = graph_ridge(make_domain(X, Recipe()).solver, np.arange(120), labels, 0.01, d)
    expected = G[:, :9] @ np.linalg.solve(G[:9, :9] + ridge, labels.targets)
    np.testing.assert_allclose(scores, expected, atol=1e-8)


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("width", [4, 30])
def test_the_linear_learner_is_scikit_learns_ridge_regression(rng, layout, width):
    X, labels = rng.random((40, width)), Labels(np.arange(12), np.arange(12) % 5 % 3, 3)
    learner = LinearRidge(layout(X), labels, *column_moments(layout(X)))
    Z = (X - X.mean(axis=0)) / np.sqrt(X.var(axis=0).mean())
    peer = Ridge(4, fit_intercept=False).fit(Z[:12], labels.targets, labels.weights)
    np.testing.assert_allclose(learner(layout(X)), peer.predict(Z), atol=1e-9)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("labelling", LABELLINGS)
def test_it_beats_the_default_in_every_way_of_labelling(labelling):
    ours, default = (
        accuracy(HarmonicClassifier(m), DIGITS, TRUTH, labelling) for m in ("auto", "pim")
    )
    assert ours > max(default - 0.005, 0.8)


def test_it_follows_curved_clusters_and_mends_unlike_units():
    model = HarmonicClassifier("auto")
    rings = make_circles(600, noise=0.04, factor=0.5, random_state=0)
    assert accuracy(model, *rings, "1 per class") > 0.99
    assert accuracy(model, *load_wine(return_X_y=True), "5 per class") > 0.93
    assert "standardised columns" in model.choices_["steps"]
    assert sum(model.choices_["weights"].values()) == pytest.approx(1)


def test_word_counts_and_a_given_graph(rng):
    truth, topics = np.arange(300) % 3, rng.dirichlet(np.full(600, 0.3), 3)
    counts = sparse.csr_array(rng.poisson(40 * topics[truth]))
    model = HarmonicClassifier("auto")
    assert accuracy(model, counts, truth, "uneven") > 0.95 and "TF-IDF" in model.choices_["steps"]
    W = sparse.csr_array(reference.graph(DIGITS, "knn")[0])
    assert accuracy(model.set_params(graph="precomputed"), W, TRUTH, "uneven") > 0.85
    assert np.mean(model.predict(W) == model.transduction_) > 0.95
    assert len(set(TRUTH[model.suggest(20)])) > 5


def test_nine_in_ten_rows_at_confidence_point_nine_are_right():
    near = right = 0
    for seed in range(40):  # fewer leave the share uncertain by several points
        X, truth = make_blobs(600, 4, centers=3, cluster_std=5, random_state=seed)
        y = hide(truth, "at random", seed)
        scores = HarmonicClassifier("auto").fit(X, y).label_distributions_
        found = measure(scores[y < 0], truth[y < 0])
        near, right = near + found["near_90"], right + found["right_near_90"]
    assert near > 500 and 0.85 < right / near < 0.97


@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_class_shares_are_recovered_from_even_labels(rng, share):
    truth = np.append(np.arange(400) % 2, rng.random(8000) < share)
    x = rng.normal(2.0 * truth - 1)
    domain = make_domain(sparse.eye_array(len(x), format="csr"), Recipe("precomputed"))
    folds = Folds(Labels(np.arange(400), truth[:400], 2), np.arange(len(x)))
    blend = Blend(folds, domain, np.arange(len(x)), at_random=0)
    opinion = Opinion.everywhere(np.column_stack([-x, x]))
    blend.add("graph", 1.0, opinion, [opinion.at(rows) for rows in folds.rows])
    found = softmax(blend.fit(), axis=1).mean(axis=0)
    assert found[1] == pytest.approx(truth.mean(), abs=0.08)


def planted(rng, sizes, ties):
    """Dense blocks, and `ties[i, j]` edges between the blocks i and j."""
    block = np.repeat(np.arange(len(sizes)), sizes)
    W = 1.0 * (block[:, None] == block) * (rng.random((len(block),) * 2) < 0.2)
    for pair, count in ties.items():
        W[tuple(rng.choice(np.flatnonzero(block == end), count) for end in pair)] = 1
    return make_domain(sparse.csr_array(np.maximum(W, W.T)), Recipe("precomputed")), block


def test_the_cut_moves_a_small_cluster_to_the_class_that_it_is_tied_to(rng):
    domain, block = planted(rng, [200, 200, 50], {(0, 1): 5, (0, 2): 1, (1, 2): 3})
    scores = graph_cut(domain, np.eye(2)[block % 2])
    np.testing.assert_array_equal(scores.argmax(axis=1), block > 0)
    assert graph_cut(domain, rng.random((450, 2))) is None


def test_the_cut_gives_a_starved_class_its_cluster(rng):
    domain, block = planted(rng, [100] * 4, {(0, 1): 3, (1, 2): 3, (2, 3): 3})
    logits = np.eye(4)[np.minimum(block, 2)] + rng.random((400, 4)) / 10
    logits[block == 3, 3] += 0.93
    assert 0 < np.sum(logits.argmax(axis=1) == 3) < 10
    np.testing.assert_array_equal(graph_cut(domain, logits).argmax(axis=1), block)


def test_new_rows_pickles_row_order_and_scale(rng):
    y = hide(TRUTH[:700], "5 per class")
    X = DIGITS[:700] + rng.random((700, 64)) / 100
    model = pickle.loads(pickle.dumps(HarmonicClassifier("auto").fit(X, y)))
    np.testing.assert_allclose(model.predict_proba(X), model.label_distributions_, atol=1e-9)
    together = HarmonicClassifier("auto").fit(DIGITS, np.append(y, [-1] * 200)).transduction_
    refitted = np.mean(together[700:] == TRUTH[700:])
    assert model.score(DIGITS[700:], TRUTH[700:]) > refitted - 0.07 and len(model.suggest(3)) == 3
    order = rng.permutation(700)
    again = HarmonicClassifier("auto").fit(1e-30 * X[order], y[order])
    np.testing.assert_allclose(
        again.label_distributions_, model.label_distributions_[order], atol=1e-3
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("X", "y"),
    [
        (np.ones((4, 2)), [0, 1, 1, -1]),
        ([[3]], [4]),
        (np.arange(30)[:, None], [5] + [-1] * 29),
        (sparse.eye_array(5, 400), [0, 1, -1, -1, -1]),
        (sparse.csr_array((5, 400)), [0, 1, -1, -1, -1]),
        (np.eye(60, 200), np.arange(60) % 2),
        (np.append(np.arange(50), 1e200)[:, None], [0, 1] + [-1] * 49),
    ],
)
def test_degenerate_data_gives_probabilities(X, y):
    model = HarmonicClassifier("auto").fit(X, y)
    for rows in model.label_distributions_, model.predict_proba(X):
        np.testing.assert_allclose(rows.sum(axis=1), 1)
    assert (np.array(y)[model.suggest(100)] == -1).all()


def test_class_sizes_are_met(rng):
    X, y = rng.random((600, 2)), np.full(600, -1)
    y[[X[:, 0].argmin(), X[:, 0].argmax()]] = 0, 1
    model = HarmonicClassifier("auto", class_sizes=[1, 3]).fit(X, y)
    assert abs(np.sum(model.transduction_ == 0) - 150) <= 3


@pytest.mark.parametrize("method", ["poisson", "poisson_mbo"])
def test_uneven_labels_are_balanced_by_default(method):
    balanced = HarmonicClassifier(method, graph="self_tuned")
    plain = HarmonicClassifier(method, graph="self_tuned", balance_labels=False)
    to_beat = max(accuracy(plain, DIGITS, TRUTH, "uneven"), 0.85)
    assert accuracy(balanced, DIGITS, TRUTH, "uneven") > to_beat
    even = hide(TRUTH, "5 per class")
    np.testing.assert_allclose(
        balanced.fit(DIGITS, even).label_distributions_,
        plain.fit(DIGITS, even).label_distributions_,
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("method", ["auto", "pim"])
def test_suggestions_reach_every_cluster_without_a_label(method):
    X, truth = make_blobs([300, 300, 60, 60, 30], centers=20 * np.eye(5), random_state=0)
    y = np.where(np.isin(np.arange(750), [np.argmax(truth == 0), np.argmax(truth == 1)]), truth, -1)
    model = HarmonicClassifier(method).fit(np.tile(X, (2, 1)), np.append(y, [-1] * 750))
    rows = model.suggest(8) % 750
    assert set(truth[rows[:5]]) >= {2, 3, 4} and len(set(rows)) == 8 and (y[rows] < 0).all()
    np.testing.assert_array_equal(model.suggest(3) % 750, rows[:3])
    with pytest.raises(ValueError, match="n must be"):
        model.suggest(0)


@pytest.mark.filterwarnings("ignore")
def test_a_rare_class_survives_beside_unrelated_flags(rng):
    truth = (rng.random(500) < 0.1).astype(int)
    X = np.column_stack([rng.normal(2 * truth, size=(2, 500)).T, rng.random((500, 6)) < 0.5])
    table = pd.DataFrame((X - X.mean(axis=0)) / X.std(axis=0), columns=list("abcdefgh"))
    model, scores = HarmonicClassifier("auto"), []
    for seed in range(5):
        y = hide(truth, "5 per class", seed)
        assert set(model.fit(table, y).transduction_[y < 0]) == {0, 1}
        scores.append(f1_score(truth, model.transduction_, average="macro"))
    assert np.mean(scores) > 0.65
    shares = model.fit(table, hide(truth, "50 per class")).choices_["columns"]
    assert shares["a"] + shares["b"] > 0.9 and sum(shares.values()) == pytest.approx(1)


@pytest.mark.filterwarnings("ignore")
def test_an_unrelated_text_that_is_sure_of_itself_does_not_drown_telling_columns():
    rng = np.random.default_rng(0)  # in this draw the text's discriminant gets a huge weight
    truth, topics = np.arange(300) % 3, rng.dirichlet(np.full(700, 0.3), 3)
    text = normalize(sparse.csr_array(rng.poisson(40 * topics[rng.permutation(truth)])))
    X = sparse.hstack([rng.normal(5 * np.eye(3)[truth]), text], format="csr")
    model = HarmonicClassifier("auto").fit(X, np.where(np.arange(300) < 15, truth, -1))
    assert np.mean(model.transduction_ == truth) > 0.95


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("telling", ["text", "numbers"])
def test_of_a_text_and_other_columns_the_telling_one_counts(rng, telling):
    truth, topics = np.arange(330) % 3, rng.dirichlet(np.full(700, 0.3), 3)
    of_text, of_numbers = truth, rng.permutation(truth)
    if telling == "numbers":
        of_text, of_numbers = of_numbers, of_text
    text = normalize(sparse.csr_array(rng.poisson(40 * topics[of_text])))
    X = sparse.hstack([rng.normal(5 * np.eye(3)[of_numbers]), text], format="csr")
    groups = {"numbers": slice(0, 3), "text": slice(3, None)}
    y = hide(truth[:300], "5 per class")
    model = HarmonicClassifier("auto", column_groups=groups).fit(X[:300], y)
    assert np.mean(model.transduction_ == truth[:300]) > 0.95
    assert model.score(X[300:], truth[300:]) > 0.9
    assert next(iter(model.choices_["columns"])) == telling
    unnamed = HarmonicClassifier("auto").fit(X[:300], y)
    np.testing.assert_allclose(unnamed.label_distributions_, model.label_distributions_)
    with pytest.raises(ValueError, match="column 0 of 703 is in 0 groups"):
        model.set_params(column_groups={"text": slice(3, None)}).fit(X[:300], y)


@pytest.mark.filterwarnings("ignore")
def test_a_stored_model_gives_its_own_rows_their_fitted_answer():
    X = sparse.random_array((150, 300 + 1), density=0.05, rng=0, format="csr")
    y = np.append(np.arange(9) % 3, [-1] * 141)
    model = pickle.loads(pickle.dumps(HarmonicClassifier("auto", metric="cosine").fit(X, y)))
    for rows in [3], [149, 20], np.arange(150):
        for batch in X[rows], X[rows].toarray():
            found = model.predict_proba(batch)
            np.testing.assert_array_equal(found, model.label_distributions_[rows])


@pytest.mark.parametrize("size", [15, 30, 200])
def test_a_separate_group_gets_a_warning_low_confidence_and_the_first_suggestion(size):
    X, truth = make_blobs([60, 60, size], centers=[[0, 0], [12, 0], [30, 9]], random_state=0)
    y = np.where(truth < 2, hide(truth, "5 per class"), -1)
    with pytest.warns(UserWarning, match=f"{size} row.*separate groups with no label"):
        model = HarmonicClassifier("auto").fit(X, y)
    np.testing.assert_array_equal(model.unreachable_, truth == 2)
    for scores in model.label_distributions_, model.predict_proba(X + 0.01):
        assert scores[truth == 2].max() < 0.61 < scores[truth < 2].max(axis=1).min()
    assert truth[model.suggest(3)[0]] == 2


@pytest.mark.filterwarnings("ignore:.*unreachable")
def test_a_lost_class_a_collapse_and_a_single_class_are_reported(rng):
    X = np.vstack([rng.normal(size=(200, 2)), rng.normal(50, size=(12, 2))])
    y = np.array(["common"] * 12 + [None] * 188 + ["rare"] * 12)
    with pytest.warns(UserWarning) as caught:
        HarmonicClassifier("auto").fit(X, y)
    text = " ".join(str(warning.message) for warning in caught)
    assert "given the class(es) 'rare'" in text and "100% of the unlabelled rows" in text
    with pytest.warns(UserWarning, match="All labels are of one class, 'common'"):
        HarmonicClassifier("auto").fit(X[:200], y[:200])


@pytest.mark.parametrize("method", ["auto", "pim"])
def test_suggestions_start_from_no_labels_and_pass_over_skipped_rows(method):
    X, truth = make_blobs([90, 60, 30], centers=20 * np.eye(3), random_state=0)
    model = HarmonicClassifier(method)
    first = model.suggest(3, X=X)
    assert set(truth[first]) == {0, 1, 2} and not hasattr(model, "n_features_in_")
    assert not set(first) & set(model.suggest(3, X=X, skip=first))
    model.fit(np.tile(X, (2, 1)), np.append(hide(truth, "1 per class"), [-1] * 180))
    skipped = model.suggest(5)
    rest = model.suggest(999, skip=skipped + 180)
    assert len(set(rest)) == len(rest) == 180 - 3 - 5 and not set(rest) & set(skipped)
    with pytest.raises(ValueError, match="skip must list positions"):
        model.suggest(3, skip=[360])


@pytest.mark.filterwarnings("ignore")
def test_without_clusters_suggestions_are_not_all_central(rng):
    X = rng.normal(size=(500, 30))
    model = HarmonicClassifier("auto").fit(X, np.append(np.arange(20) % 4, [-1] * 480))
    rows, lengths = model.suggest(40), np.linalg.norm(X, axis=1)
    assert len(set(rows)) == 40 and np.mean(lengths[rows] > np.median(lengths)) > 0.25
