"""The replication does not pass through the toolkit, and a job that does depends on it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harmonic_study.pipeline.code import PACKAGES

ROOT = Path(__file__).parents[2]
# The paper's two kinds of dataset, made small. The word counts are published with the code.
SMALL = """
download: false
trials: 2
labels_per_class: [1]
figure2: [digits, newsgroups]
line: {samples: 2}
modern: {methods: [poisson], labels_per_class: [1]}
datasets: {mnist: null, digits: {size: 200}, newsgroups: {sample: 200}}
"""


@pytest.fixture
def snakemake(tmp_path):
    """Runs the workflow in an empty folder, with a copy of the toolkit that a test may edit."""
    site = tmp_path / "site"
    shutil.copytree(PACKAGES["harmonic_toolkit"], site / "harmonic_toolkit")

    def run(*arguments):
        command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "-c1"]
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        environment = os.environ | {"PYTHONPATH": str(site), "PATH": path}
        done = subprocess.run(
            [*command, *arguments], cwd=tmp_path, env=environment, text=True, capture_output=True
        )
        assert done.returncode == 0, done.stderr[-5000:]
        return done.stdout + done.stderr

    return run


def append_to_the_toolkit(folder, code):
    for path in (folder / "site/harmonic_toolkit").rglob("*.py"):
        path.write_text(f"{path.read_text(encoding='utf-8')}\n{code}\n", encoding="utf-8")


@pytest.mark.workflow
def test_the_figures_neither_import_the_toolkit_nor_rerun_when_it_changes(snakemake, tmp_path):
    (tmp_path / "config.yaml").write_text(SMALL)
    append_to_the_toolkit(tmp_path, "raise RuntimeError('a job imported the toolkit')")
    snakemake("figures")
    append_to_the_toolkit(tmp_path, "EDITED = True")
    assert "Nothing to be done" in snakemake("--dry-run", "figures")


@pytest.mark.workflow
def test_jobs_that_load_the_toolkit_rerun_when_it_changes(snakemake, tmp_path):
    (tmp_path / "t.csv").write_text(
        "x,kind\n" + "".join(f"{i}.5,{'ab'[i % 2]}\n" for i in range(30))
    )
    (tmp_path / "config.yaml").write_text(
        "{download: false, figure2: [mine], datasets: {mnist: null, newsgroups: null,"
        " mine: {source: table, path: t.csv, label_column: kind},"
        " digits: {size: 100, setting: {features: gradients}},"
        " moons: {source: moons, size: 60, setting: {graph: {search: approximate}}}}}"
    )
    snakemake("results/run.json")
    append_to_the_toolkit(tmp_path, "EDITED = True")
    planned = snakemake("--dry-run", "results/run.json")
    outputs = set(re.findall(r"output: \S*datasets/([a-z]+)\S*/(\w+)\.npz", planned))
    assert {("mine", "points"), ("digits", "points"), ("moons", "neighbors")} <= outputs
    assert ("moons", "points") not in outputs
