"""Run with release 0.1.0 (commit 6fead14) on the path, to write this folder's pickles."""

import pickle
from pathlib import Path

import numpy as np
from scipy import sparse

from harmonic_extension import GradientHistograms, HarmonicClassifier

rng = np.random.default_rng(0)
X, queries = rng.random((40, 4)), rng.random((6, 4))
y = np.array(["a", "b", "c"] * 2 + [None] * 34)
W = np.exp(-((X[:, None] - X) ** 2).sum(axis=2))
cases = [
    (HarmonicClassifier(), X, queries),
    (HarmonicClassifier("vcm", graph="geodesic", radius=1), X, queries),
    (HarmonicClassifier("lgc", graph="full"), X, queries),
    (HarmonicClassifier("poisson", graph="self_tuned", metric="cosine"), sparse.csr_array(X), X),
    (HarmonicClassifier("poisson_mbo", graph="precomputed", class_sizes="equal"), W, W[:6]),
]
models = [(m.fit(data, y), data, y, new, m.predict_proba(new)) for m, data, new in cases]
features = GradientHistograms(grid=2, n_directions=4, n_components=3).fit(X)
stored = {"models": models, "features": (features, queries, features.transform(queries))}
Path(__file__).with_name("estimators.pkl").write_bytes(pickle.dumps(stored))
