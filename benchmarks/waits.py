"""The waits around a fit: new points, sparse text, a large file, and the first call."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer

from benchmarks.measure import Row, measure, measure_command, median_of
from benchmarks.peers import WARM_UP, Work, hide, prepare_mnist
from harmonic_extension import HarmonicClassifier
from harmonic_extension.core.types import Array, Sparse
from harmonic_study.datasets.points import Points
from harmonic_study.datasets.sources import WORD_COUNTS
from harmonic_study.datasets.word_counts import read_counts
from harmonic_study.project import PROJECT

_PANDAS_SCRIPT = """
import pandas as pd
from harmonic_extension import HarmonicClassifier
table = pd.read_csv("large.csv")
X = table.drop(columns="kind")
model = HarmonicClassifier("pim").fit(((X - X.mean()) / X.std(ddof=0)).to_numpy(), table["kind"])
table["predicted_label"] = model.transduction_
table["confidence"] = model.label_distributions_.max(axis=1).round(4)
table.to_csv("labelled.csv", index=False)
"""


def predict(scratch: Path, repeats: int) -> Iterator[Row]:
    """Poisson learning on MNIST's 60,000 training images, and then its 10,000 test images."""
    prepare_mnist(scratch)
    for work in ("fit", "predict"):
        timing, accuracies = measure(_fit_or_predict, work, scratch, repeats)
        yield {"work": work, **timing, "accuracy": np.mean(accuracies)}


def sparse_text(scratch: Path, repeats: int) -> Iterator[Row]:
    """`auto` with each search for neighbours, on synthetic texts."""
    for n, search in product((30_000, 120_000), ("exact", "approximate")):
        timing, results = measure(_fit_text, search, n, repeats)
        accuracy, recall = np.mean(results, axis=0)
        work = f"{n:,} texts, {search} search"
        yield {"work": work, **timing, "accuracy": accuracy, "recall": recall}


def large_table(scratch: Path, repeats: int) -> Iterator[Row]:
    """Ten synthetic clouds in 500,000 rows of 20 numbers, with ten labels for each.

    Both sides fit PIM, since the longer fit of `auto` would hide the cost of the file.
    """
    rng, y = np.random.default_rng(0), np.arange(500_000) % 10
    table = pd.DataFrame(rng.normal(size=(10, 20))[y] + rng.normal(size=(len(y), 20)))
    table = table.add_prefix("x").assign(kind=pd.Series(y[:100]).map("kind {}".format))
    table.to_csv(scratch / "large.csv", index=False, float_format="%.6g")
    label = "harmonic-extension label large.csv --label-column kind --method pim -o labelled.csv"
    commands = {"harmonic-extension": label.split(), "pandas": _python(_PANDAS_SCRIPT)}
    for name, command in commands.items():
        quiet = {"cwd": scratch, "stdout": subprocess.DEVNULL}
        timing = median_of([measure_command(command, **quiet) for _ in range(repeats)])
        yield {"work": "label, 500,000 rows", "implementation": name, **timing}


def first_call(scratch: Path, repeats: int) -> Iterator[Row]:
    """The README's first example, before and after numba has compiled it."""
    readme = (PROJECT / "README.md").read_text(encoding="utf-8")
    command, runs = _python(re.findall(r"```python\n(.*?)```", readme, re.DOTALL)[0]), []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as cache:
            options = {"env": os.environ | {"NUMBA_CACHE_DIR": cache}, "stdout": subprocess.DEVNULL}
            runs.append([measure_command(command, **options) for _ in range(2)])
    for work, timings in zip(("first", "second"), zip(*runs, strict=True), strict=True):
        yield {"work": f"README example, {work} call", **median_of(timings)}


def _python(code: str) -> list[str]:
    return [sys.executable, "-c", code]


def _fit_or_predict(work: str, scratch: Path, repeats: int) -> Work:
    points = Points.load(scratch / "mnist.npz")
    (X, new), (y, truth) = np.split(points.X, [60_000]), np.split(points.y, [60_000])
    make = partial(HarmonicClassifier, "poisson", graph="self_tuned")
    make().fit(X[:WARM_UP], hide(y[:WARM_UP], 0)).predict(new[:10])  # compiled kernels
    for trial in range(repeats):
        if work == "fit":
            yield lambda t=trial: np.mean(make().fit(X, hide(y, t)).transduction_ == y)
        else:
            yield partial(make().fit(X, hide(y, trial)).score, new, truth)


def _documents(n: int) -> tuple[Sparse, Array]:
    """Synthetic documents: a random third of the words of three posts of one newsgroup."""
    counts, groups = read_counts(PROJECT / "results/published" / WORD_COUNTS, stemming=True)
    rng = np.random.default_rng(0)
    groups, y = np.unique(groups, return_inverse=True)[1], np.arange(n) % 4
    posts = np.array([rng.choice(np.flatnonzero(groups == group), 3) for group in y])
    mixed = sparse.csr_array(sum(counts[column] for column in posts.T))
    mixed.data = rng.binomial(mixed.data.astype(int), 1 / 3)
    mixed.eliminate_zeros()
    return sparse.csr_array(TfidfTransformer().fit_transform(mixed)), y


def _fit_text(search: str, n: int, repeats: int) -> Work:
    def fit(X: Sparse, y: Array, trial: int, search: str) -> tuple[float, float]:
        model = HarmonicClassifier(metric="cosine", search=search)
        model.fit(X, hide(y, trial))
        return float(np.mean(model.transduction_ == y)), model.neighbor_recall_

    fit(*_documents(1000), 0, "approximate")  # imports and compiled kernels
    X, y = _documents(n)
    yield from (partial(fit, X, y, trial, search) for trial in range(repeats))
