"""Each kind of reading against its equation, solved in plain NumPy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from plans import store
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from harmonic_study.analysis.authors import reading_distances
from harmonic_study.datasets.points import Points
from harmonic_study.experiments.draws import draw_labelled
from harmonic_study.experiments.glm_readings import reading_errors
from harmonic_study.experiments.specs import READING_COLUMNS, ReadingsSpec
from harmonic_study.pipeline.config import defaults, merged
from harmonic_study.pipeline.plan import Plan
from harmonic_study.pipeline.side_studies import glm_readings

ROOT = Path(__file__).parents[2]
CONFIG = defaults()
N, K, TRIALS = 150, 3, 3


def weights(X, reading):
    """W with a zero diagonal, and t."""
    distance = reading.get("distance")
    if distance == "unit_length":
        X = X / np.linalg.norm(X, axis=1, keepdims=True)
    d = cdist(X, X, "cosine" if distance == "cosine" else "euclidean")
    near = d.argsort(axis=1).argsort(axis=1) <= 10
    np.fill_diagonal(near, False)
    t = reading.get("t", d[near].mean() ** 2 / reading.get("t_divisor", 4))
    edges = near | near.T
    kind = reading.get("weights", "geodesic")
    if kind == "geodesic":
        d = shortest_path(d * edges)
    W = np.exp(-(d**2) / (4 * t))
    np.fill_diagonal(W, 0)
    return (W * edges if kind == "knn" else W), t


def glm(W, B, g, reading):
    degrees = W.sum(axis=1)
    A = np.diag(degrees + reading.get("shift", 0) * degrees.mean()) - W
    if reading.get("normalised"):
        A /= np.sqrt(np.outer(degrees, degrees))
    A[B] = np.eye(N)[B]
    return np.linalg.solve(A, np.eye(N)[:, B] @ g)


def pim(W, t, B, g):
    mu = 1e4 * N / len(B)
    A = (np.diag(W.sum(axis=1)) - W) / t
    A[:, B] += mu * W[:, B]
    return np.linalg.solve(A, mu * W[:, B] @ g)


@pytest.mark.parametrize(
    "reading",
    [
        {"t_divisor": 8, "pim": True},
        {"normalised": True},
        {"shift": 0.1},
        {"shift": 0.1, "weights": "knn"},
        {"distance": "cosine", "pim": True},
        {"distance": "unit_length", "weights": "knn", "t": 0.015, "pim": True},
        {"weights": "full", "t": 0.5},
    ],
    ids=str,
)
def test_a_reading_solves_its_equation(reading, rng, tmp_path):
    y = np.arange(N) % 3
    X = rng.normal(size=(N, 5)) + 1.5 * np.eye(5)[y] + 1
    files = store(Points(X, y, np.array(list("abc")), "euclidean"), tmp_path).files
    changes = {"labels_per_class": [K], "inferred": {"datasets": ["digits"]}}
    section = {"trials": TRIALS, "readings": {"one": reading}}
    plan = Plan(merged(CONFIG, changes) | {"glm_readings": section})
    (spec,) = (ReadingsSpec(**fields) for fields in glm_readings(plan).values())

    W, t = weights(X, reading)
    errors = []
    for trial in range(TRIALS):
        B = draw_labelled(y, 0, "digits", K, trial)
        g = np.eye(3)[y[B]]
        solutions = glm(W, B, g, reading), pim(W, t, B, g), pim(W + np.eye(N), t, B, g)
        errors.append([np.delete(u.argmax(axis=1) != y, B).mean() for u in solutions])
    expected = np.mean(errors, axis=0)
    if not reading.get("pim"):
        expected[1:] = np.nan
    np.testing.assert_allclose(reading_errors(spec, files)[READING_COLUMNS[-3:]].iloc[0], expected)


def test_readings_share_a_job_only_if_they_share_a_matrix():
    jobs = [ReadingsSpec(**fields) for fields in glm_readings(Plan(CONFIG)).values()]
    shared = [["normalised" in reading for reading in job.readings] for job in jobs]
    assert [group for group in shared if len(group) > 1] == [[False, True]] * 2
    assert not [job for job in jobs if (job.dataset, job.distance) == ("newsgroups", "cosine")]


def test_distances_from_the_authors():
    theirs = [("a", m, k, error) for m, error in (("glm", 0.5), ("pim", 0.2)) for k in (1, 2)]
    authors = pd.DataFrame(theirs, columns=["dataset", "method", "labels_per_class", "error"])
    ours = [("a", "r", 1, 30, 0.51, 0.22, np.nan), ("a", "r", 2, 30, 0.43, 0.18, np.nan)]
    readings = pd.DataFrame(ours, columns=READING_COLUMNS)
    gaps = reading_distances(authors, readings)[["glm", "pim", "pim_self_loops"]]
    np.testing.assert_allclose(gaps, [[5, 2, np.nan]])
    assert reading_distances(authors, readings[:0]).empty
