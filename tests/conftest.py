import numpy as np
import pytest
from sklearn.datasets import make_blobs


@pytest.fixture(autouse=True)
def no_outside_data(monkeypatch, tmp_path):
    monkeypatch.delenv("HARMONIC_DATA", raising=False)
    monkeypatch.setenv("HARMONIC_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def blobs():
    """Three touching clusters, their classes, and two labels per class."""
    X, truth = make_blobs(300, centers=[[0, 0], [5, 0], [0, 5]], random_state=0)
    y = np.full(len(X), -1)
    for label in range(3):
        y[np.flatnonzero(truth == label)[:2]] = label
    return X, truth, y
