"""The dense reference setting: the whole workflow, and one trial."""

import contextlib
import gc
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from benchmarks.measure import Row, measure, measure_command, median_of, share_equal
from harmonic_extension.core.types import Array
from harmonic_study.experiments.draws import draw_labelled
from harmonic_study.experiments.graphs import StoredPoints
from harmonic_study.experiments.specs import Run
from harmonic_study.experiments.trials import Experiment
from harmonic_study.pipeline.config import defaults
from harmonic_study.pipeline.plan import Plan
from harmonic_study.project import PROJECT

_TRIALS = 1000  # on one graph: a hundred each with 1 to 10 labels per class
_GEMM_SIZE = 4000
_MNIST_FILES = {
    "points": "results/cache/mnist/points.npz",
    "neighbors": "results/cache/mnist/neighbors.npz",
    "inverse": "results/cache/mnist/inverse.trials.npy",
    "parts": "results/cache/mnist/inverse.trials.npz",
}


def default_target(scratch: Path, repeats: int) -> Iterator[Row]:
    """One cold run, the disk that it leaves in use, and its stages beside the GEMM rate."""
    folder = scratch / "default"
    whole = _cold(folder, "all")
    left = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    yield {"work": "whole workflow", **whole, "disk_gb": left / 1e9}
    yield from _stages(folder)
    timing, _ = measure(_gemm)
    yield {
        "work": f"GEMM, n = {_GEMM_SIZE}",
        "implementation": "numpy",
        **timing,
        "gflops": 2e-9 * _GEMM_SIZE**3 / timing["seconds"],
    }


def quick(scratch: Path, repeats: int) -> Iterator[Row]:
    runs = [_cold(scratch / "quick", "quick") for _ in range(repeats)]
    yield {"work": "whole workflow", **median_of(runs)}


def compare(scratch: Path, repeats: int) -> Iterator[Row]:
    """Cold runs of the manual's comparison, of two methods on the digits."""
    page = (PROJECT / "docs/compare.md").read_text(encoding="utf-8")
    files = {
        name: re.findall(f"```{kind}(.*?)```", page, re.DOTALL)[0]
        for name, kind in {"mine.py": "python", "config.yaml": "yaml"}.items()
    }
    runs = [_cold(scratch / "compare", "compare", files) for _ in range(repeats)]
    yield {"work": "whole workflow", **median_of(runs)}


def _cold(folder: Path, target: str, files: dict[str, str] | None = None) -> Row:
    """Run a target in a folder that holds nothing but the `files`."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, text in (files or {}).items():
        (folder / name).write_text(text)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PROJECT / "Snakefile"), target]
    command += ["--cores", "8", "--config", "require_data=true"]
    with (folder / "log.txt").open("w") as log:
        return measure_command(command, cwd=folder, stdout=log, stderr=log)


def _stages(folder: Path) -> Iterator[Row]:
    """The summed time and the largest job of each stage, from Snakemake's own records."""
    records = folder / "results/benchmarks"
    jobs = pd.concat(
        pd.read_csv(path, sep="\t").assign(stage=_stage(path.relative_to(records)))
        for path in records.rglob("*.tsv")
    )
    for stage, rows in jobs.groupby("stage"):
        yield {
            "work": f"stage: {stage}",
            "seconds": rows["s"].sum(),
            "runs": 1,
            "peak_gb": rows["max_rss"].max() * 2**20 / 1e9,
        }


def pim_trial(scratch: Path, repeats: int) -> Iterator[Row]:
    """Needs the files that `default_target` leaves."""
    with contextlib.chdir(scratch / "default"):
        runs = Plan(defaults()).table("trials")
        run = next(run for run in runs if (run.dataset, run.method) == ("mnist", "pim"))
        setup = pd.read_csv("results/benchmarks/factorise/mnist/trials.tsv", sep="\t")["s"].item()
        peer, theirs = measure(_dense_trials, run, repeats)
        timing, results = measure(_green_trials, run, repeats)
    yield {"work": "one PIM trial", "implementation": "LAPACK", **peer}
    timing["seconds"] = (timing["seconds"] + setup) / _TRIALS
    yield {"work": "one PIM trial", **timing, "agreement": share_equal(results[0], theirs)}


def _stage(record: Path) -> str:
    """The rule, which is the record's first folder; and for a solve on MNIST, its method too."""
    rule, *folders = record.with_suffix("").parts
    if rule == "solve" and folders[0].split("-")[0] == "mnist":
        words = re.split(r"[.-]", folders[-1])  # a long run's job is named after its method
        methods = [word for word in words if word in ("glm", "pim", "vcm", "lgc")]
        return f"solve, MNIST {methods[0] if methods else 'others'}"
    return rule


def _gemm() -> Iterator[Callable[[], Any]]:
    a, b = np.ones((2, _GEMM_SIZE, _GEMM_SIZE))
    yield from [lambda: (a @ b).size] * 5


def _green_trials(run: Run, repeats: int) -> Iterator[Callable[[], Any]]:
    def thousand() -> list[Array]:
        experiment = Experiment(run, StoredPoints(_MNIST_FILES))
        labels = [
            experiment.predict(k, trial)[1].astype("i1")
            for k in range(10, 0, -1)
            for trial in range(100)
        ]
        return labels[:repeats]

    for _ in range(repeats):
        gc.collect()  # or each repeat's map of the one inverse would count as memory of its own
        yield thousand


def _dense_trials(run: Run, repeats: int) -> Iterator[Callable[[], Any]]:
    """The paper's system as it stands. Only the solve is timed."""
    stored = StoredPoints(_MNIST_FILES)
    graph, y = stored.graph(run.weights)[0].graph, stored.y
    W, system = graph.weights(), np.empty((len(y), len(y)))
    for trial in range(repeats):
        B = draw_labelled(y, run.seed, "mnist", 10, trial)
        penalty = graph.width**2 * 1e4 * len(y) / len(B) * W[:, B]
        np.negative(W, out=system)
        system[np.diag_indices_from(W)] += W.sum(axis=1)
        system[:, B] += penalty
        rhs = penalty @ np.eye(10)[y[B]]
        yield lambda rhs=rhs: linalg.lu_solve(
            linalg.lu_factor(system.T, overwrite_a=True, check_finite=False), rhs, trans=1
        ).argmax(axis=1)
