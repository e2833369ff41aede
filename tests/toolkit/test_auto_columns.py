"""What `auto` takes each column for depends on its values alone."""

import csv

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import load_iris, load_wine
from sklearn.preprocessing import normalize

from harmonic_extension import HarmonicClassifier
from harmonic_study.experiments.draws import draw_by_labelling
from harmonic_toolkit.auto.words import TELLING, telling_words
from harmonic_toolkit.commands import main

pytestmark = pytest.mark.filterwarnings("ignore")


def few_labels(truth):
    rows = draw_by_labelling(truth, "5 per class", np.random.default_rng(0))
    return np.where(np.isin(np.arange(len(truth)), rows), truth, -1)


def word_counts(rng, length=40):
    truth, topics = np.arange(300) % 3, rng.dirichlet(np.full(900, 0.3), 3)
    return rng.poisson(length * topics[truth]).astype(float), truth


def many_levels(rng):
    X, truth = load_wine(return_X_y=True)
    levels = [np.eye(400)[rng.integers(400, size=len(X))] for _ in range(3)]
    return np.hstack([X, *levels]), truth


def text_and_numbers(rng):
    counts, truth = word_counts(rng)
    return np.hstack([normalize(counts), rng.normal(3 * np.eye(3)[truth])]), truth


TABLES = {
    "iris": (lambda rng: load_iris(return_X_y=True), False),
    "wine": (lambda rng: load_wine(return_X_y=True), False),
    "levels": (many_levels, False),
    "counts": (word_counts, True),
    "text and numbers": (text_and_numbers, True),
}


@pytest.mark.parametrize("name", TABLES)
def test_storage_and_empty_columns_change_nothing(rng, name):
    make, has_words = TABLES[name]
    X, truth = make(rng)
    y = few_labels(truth)
    new = X[::7] * rng.uniform(0.9, 1.1, X[::7].shape)
    plain = HarmonicClassifier("auto").fit(X, y)
    assert any("words" in step for step in plain.choices_["steps"]) == has_words
    assert np.mean(plain.transduction_ == truth) > 0.85

    def padded(rows):
        return np.pad(rows, ((0, 0), (5, 400)))

    def with_constant(rows):
        return np.pad(rows, ((0, 0), (0, 1)), constant_values=7)

    for form in (
        sparse.csr_array,
        padded,
        lambda rows: sparse.csr_array(padded(rows)),
        with_constant,
    ):
        model = HarmonicClassifier("auto").fit(form(X), y)
        np.testing.assert_allclose(
            model.label_distributions_, plain.label_distributions_, atol=1e-4
        )
        found = model.predict_proba(form(new))
        np.testing.assert_allclose(found, plain.predict_proba(new), atol=1e-4)


@pytest.mark.parametrize("name", ["iris", "wine", "counts"])
def test_the_command_gives_the_answer_of_the_library(tmp_path, rng, name):
    X, truth = TABLES[name][0](rng)
    y = few_labels(truth)
    with (tmp_path / "in.csv").open("w", newline="") as file:
        csv.writer(file).writerow([*(f"measure {i}" for i in range(X.shape[1])), "empty", "kind"])
        for row, label in zip(X.tolist(), y, strict=True):
            csv.writer(file).writerow([*row, 0, "" if label < 0 else label])
    words = ["label", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]
    assert main([*words, "--label-column", "kind", "--method", "auto"]) == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    model = HarmonicClassifier("auto").fit(X, y)
    assert [int(row["predicted_label"]) for row in rows] == model.transduction_.tolist()
    confidence = [float(row["confidence"]) for row in rows]
    np.testing.assert_allclose(confidence, model.label_distributions_.max(axis=1), atol=1e-4)


def test_small_numbers_are_not_drowned_by_many_flags(rng):
    truth = np.arange(400) % 2
    numbers = 1e-4 * rng.normal(4 * truth[:, None], size=(400, 3))
    X = np.hstack([numbers, np.eye(30)[rng.integers(30, size=400)]])
    model = HarmonicClassifier("auto").fit(X, few_labels(truth))
    assert np.mean(model.transduction_ == truth) > 0.97


def test_a_group_of_small_numbers_is_no_embedding(rng):
    truth = np.arange(200) % 2
    X = 1e-4 * np.outer(5 + 20 * truth + rng.normal(size=200), [1, 2])  # all in one direction
    model = HarmonicClassifier("auto", column_groups={"sizes": slice(None)})
    np.testing.assert_array_equal(model.fit(X, few_labels(truth)).transduction_, truth)


def test_an_empty_text_is_no_separate_group_and_new_texts_are_classified(rng):
    counts, truth = word_counts(rng)
    y = few_labels(truth[:250])
    empty = np.flatnonzero(y < 0)[:30]
    counts[empty] = 0
    model = HarmonicClassifier("auto").fit(counts[:250], y)
    assert not model.unreachable_.any()
    np.testing.assert_allclose(model.label_distributions_[empty], 1 / 3)
    np.testing.assert_allclose(model.predict_proba(np.zeros((1, 900))), 1 / 3)
    assert model.score(counts[250:], truth[250:]) > 0.95


def test_the_telling_words_are_the_largest_weights(rng):
    X = rng.normal(size=(2, 3 * TELLING))
    X[1, 5:] = 0
    ranks = np.argsort(np.argsort(-np.abs(X), axis=1), axis=1)
    np.testing.assert_array_equal(
        telling_words(sparse.csr_array(X)).toarray(), X * (ranks < TELLING)
    )


def test_a_few_rows_of_very_many_columns_need_no_square_of_the_columns(rng):
    truth = np.arange(12) % 2
    X = rng.normal(truth[:, None], size=(12, 200_000))
    model = HarmonicClassifier("auto").fit(X, np.append(truth[:2], [-1] * 10))
    np.testing.assert_array_equal(model.transduction_, truth)
