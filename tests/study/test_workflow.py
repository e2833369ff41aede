"""The workflow end to end, from a built wheel, in an empty folder and with no network."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from psutil import virtual_memory
from pypdf import PdfReader
from runs import rules_in

from harmonic_extension.core.files import read_json, write_json
from harmonic_study.analysis.tables import read_results
from harmonic_study.pipeline import machine
from harmonic_study.pipeline.config import defaults

pytestmark = pytest.mark.workflow
ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", site]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(site.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    return site


@pytest.fixture(scope="module")
def reproduce(site):
    def run(folder, *arguments, fails=False):
        command = [
            sys.executable,
            "-c",
            "from harmonic_toolkit.commands import main; main()",
            "reproduce",
        ]
        environment = os.environ | {
            "PYTHONPATH": str(site),
            "HARMONIC_CACHE": str(folder / "cache"),
        }
        environment.pop("HARMONIC_DATA", None)
        done = subprocess.run(
            [*command, "--cores", "2", *arguments],
            cwd=folder,
            env=environment,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert (done.returncode != 0) == fails, done.stdout[-5000:]
        return done.stdout

    return run


@pytest.fixture(scope="module")
def quick(reproduce, tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick")
    (folder / "config.yaml").write_text("download: false\n")
    reproduce(folder, "quick")
    return folder


def solves_in(planned):
    return set(re.findall(r"output: \S+/cache/(\S+)\.0-\d+\.csv", planned))


def test_quick_runs_every_stage(quick):
    results = quick / "results/quick"
    trials = read_results(results / "tables/trials.csv")
    assert list(trials) == ["dataset", "method", "labels_per_class", "trial", "error"]
    assert len(trials) == 2 * 4 * 3 * 6
    assert trials.query("labels_per_class == 10")["error"].mean() < 0.15
    assert set(read_results(results / "tables/claims.csv")["verdict"]) == {"not run", "not judged"}
    text = " ".join(page.extract_text() for page in PdfReader(results / "report.pdf").pages)
    assert "trial of the pipeline" in text and "contradicted" not in text
    assert list(read_results(results / "tables/inferred.csv")) == list(trials)
    for name in ("report.pdf", "figures/figure1.pdf", "figures/figure2.pdf"):
        assert (results / name).read_bytes().startswith(b"%PDF")
    (notebook,) = (results / "notebooks").iterdir()
    assert all(c["outputs"] for c in read_json(notebook)["cells"] if c["cell_type"] == "code")
    assert not (quick / "cache").exists()
    assert (results / "cache/digits/inverse.trials.npy").exists()


def test_a_second_run_does_nothing(reproduce, quick):
    assert "Nothing to be done" in reproduce(quick, "quick")


def test_new_keys_rerun_what_they_can_change(reproduce, quick):
    keys = "lgc={alpha: 0.5}", "line={t: 0.01}"
    planned = reproduce(quick, "quick", "--dry-run", "--config", *keys)
    assert solves_in(planned) == {
        "digits/trials.lgc",
        "moons/trials",
        "digits.unequal.literal/unequal",
    }
    assert "rule line:" in planned and not re.search("rule (prepare|geodesics|converg)", planned)


def test_an_edit_of_a_figure_the_report_or_a_reader_reruns_no_solve(reproduce, quick, site):
    parts = "harmonic_study/figures", "harmonic_study/report", "harmonic_toolkit/tables"
    sources = {path: path.read_bytes() for part in parts for path in (site / part).glob("*.py")}
    try:
        for path, source in sources.items():
            path.write_bytes(source + b"EDITED = True\n")
        planned = reproduce(quick, "quick", "--dry-run")
    finally:
        for path, source in sources.items():
            path.write_bytes(source)
    assert rules_in(planned) == {"figure", "side_figures", "paper", "notebook", "quick"}


def test_html_report_has_captions(reproduce, quick):
    reproduce(quick, "quick", "--report", "report.html")
    assert "Figure 2: mean error" in (quick / "report.html").read_text()


def test_lint_has_no_complaint(reproduce, tmp_path):
    assert "in a good condition" in reproduce(tmp_path, "--lint")


def test_a_users_method_joins_the_suite_and_the_frontier(reproduce, tmp_path):
    usual = defaults()
    suite = {part: dict.fromkeys(usual["suite"][part]) for part in ("tuning", "held_out", "fresh")}
    suite["held_out"]["digits"] = {"source": "digits"}
    datasets = dict.fromkeys(usual["frontier"]["datasets"]) | {"moons": {"source": "moons"}}
    config = {
        "own_methods": {"mine": {"estimator": "sklearn.neighbors.KNeighborsClassifier"}},
        "suite": suite | {"trials": 1, "sample": 300, "methods": ["mine"]},
        "frontier": {"datasets": datasets, "runs": [{"method": "mine"}], "trials": 2},
    }
    config["own_methods"]["mine"]["parameters"] = {"n_neighbors": 1}
    write_json(tmp_path / "config.yaml", config)
    reproduce(tmp_path, "results/tables/suite_summary.csv", "results/tables/frontier.csv")
    summary = read_results(tmp_path / "results/tables/suite_summary.csv")
    means = summary.query("labelling == 'all'").set_index("method")["accuracy"]
    assert means["auto"] > means["mine"] == means["nearest_neighbour"]
    assert len(read_results(tmp_path / "results/tables/frontier.csv")) == 5 * 2


def test_a_repeated_key_is_named(reproduce, tmp_path):
    (tmp_path / "more.yaml").write_text("trials: 2\ntrials: 3\n")
    assert "'trials' is repeated" in reproduce(tmp_path, "--configfile", "more.yaml", fails=True)


def test_own_dataset_missing_data_and_batch_size(reproduce, tmp_path, blobs):
    np.savez(tmp_path / "mine.npz", X=blobs[0], y=blobs[1])
    (tmp_path / "config.yaml").write_text(
        "{download: false, trials: 4, labels_per_class: [2], methods: [pim], line: {samples: 2},"
        " datasets: {digits: null, newsgroups: {size: 1300}, mine: {source: npz, path: mine.npz}}}"
    )
    trials = "results/tables/trials.csv"
    notice = reproduce(tmp_path, trials)
    for part in (
        "not run",
        "train-images-idx3-ubyte.gz",
        f"put it in: {tmp_path}",
    ):
        assert part in notice[notice.index("COULD NOT BE FETCHED") :]
    assert "word counts that come with this package were used" in notice
    table = tmp_path / "results/tables/trials.csv"
    first = table.read_text()
    assert read_results(table)["dataset"].tolist() == ["newsgroups"] * 4 + ["mine"] * 4

    statuses = {path: path.read_bytes() for path in (tmp_path / "results/cache/fetch").iterdir()}
    assert "checkpoint fetch" in reproduce(tmp_path, trials, "--dry-run")
    assert all(path.read_bytes() == content for path, content in statuses.items())

    again = reproduce(tmp_path, trials, "--config", "batch_size=3")
    assert "checkpoint fetch" in again and "3-4.csv" in again
    assert table.read_text() == first
    assert "require_data is set" in reproduce(
        tmp_path, trials, "--config", "require_data=true", fails=True
    )


def test_jobs_beside_cores_leaves_the_limits_of_the_machine(reproduce, tmp_path):
    targets = "results/quick/tables/residual.csv", "--cores", "999", "--jobs", "999"
    limits = re.search(
        "Resources before job selection: (.*)", reproduce(tmp_path, *targets, "--verbose")
    )
    assert f"'_cores': {machine.cores()}," in limits[1]
    assert int(re.search(r"'mem_mb': (\d+)", limits[1])[1]) < virtual_memory().total / 1e6


NEW_METHOD = """
import numpy as np
from harmonic_extension.methods.problem import Extension, method

@method("Always the first", factorisation=None)
def first(domain, boundary, g, options, *, counted_from: int = 0):
    n = len(domain.laplacian.nodes.loops)
    return Extension(np.eye(g.shape[1])[np.full(n, counted_from)], np.ones(n, bool))
"""


def test_a_new_method_is_one_file(reproduce, site, tmp_path):
    def python(code):
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}, "text": True}
        return subprocess.check_output([sys.executable, "-c", code], **options)

    (tmp_path / "t.csv").write_text("x,kind\n1.5,a\n7.5,b\n7.6,\n")
    (tmp_path / "config.yaml").write_text(
        "{trials: 2, labels_per_class: [1], methods: [first], figure2: [moons],"
        " datasets: {mnist: null, newsgroups: null, digits: null,"
        " moons: {source: moons, size: 61}}, first: {counted_from: 1},"
        " sweeps: {start: {key: first.counted_from, values: [0, 1]}}}"
    )
    path = site / "harmonic_extension/methods/first.py"
    path.write_text(NEW_METHOD)
    try:
        said = python(
            "from harmonic_extension import HarmonicClassifier as H\n"
            "from harmonic_toolkit import commands as cli\n"
            "print(H('first').fit([[0], [7], [8]], [3, 4, -1]).transduction_)\n"
            "cli.main('label t.csv --label-column kind -o out.csv --method first'.split())\n"
            "cli.main(['label', '--help'])"
        )
        reproduce(tmp_path, "results/figures/figure2.pdf", "results/tables/sweep_start.csv")
        refusal = reproduce(tmp_path, "-n", "--config", "first={counted_from: 0.5}", fails=True)
    finally:
        path.unlink()
    assert "[3 4 3]" in said and "first, glm" in said
    assert read_results(tmp_path / "out.csv")["predicted_label"].tolist() == ["a", "b", "a"]
    assert "first.counted_from: 0.5 is not of type 'integer'" in refusal
    # The moons have 30 and 31 points, and one of each is labelled.
    for table, wrong in ("trials", [29, 29]), ("sweep_start", [30, 30, 29, 29]):
        errors = read_results(tmp_path / f"results/tables/{table}.csv")["error"]
        np.testing.assert_allclose(59 * errors, wrong)
    figure = PdfReader(tmp_path / "results/figures/figure2.pdf")
    assert "Always the first" in figure.pages[0].extract_text()


def test_the_docs_show_the_real_rule_graph(reproduce, tmp_path):
    (tmp_path / "config.yaml").write_text(
        "{download: false, datasets: {mnist: null}, store_from: 1000, pim: {lowered_mu: true}}"
    )
    reproduce(tmp_path, "results/cache/fetch/newsgroups.json")
    dot = reproduce(tmp_path, "--rulegraph")
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    real = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}

    svg = (ROOT / "docs/rules.svg").read_text()
    rules = dict(re.findall(r"<title>(\d+)</title>.*?>(\w+)</text>", svg, re.DOTALL))
    shown = {(rules[a], rules[b]) for a, b in re.findall(r"<title>(\d+)&#45;&gt;(\d+)", svg)}
    assert shown == real and ("factorise", "solve") in real
