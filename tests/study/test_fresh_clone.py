"""What a reader can do at once, with no run and an empty data cache."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

from harmonic_extension.core.files import read_json
from harmonic_study.report.notebooks import execute
from harmonic_study.results import Results

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "results/published"
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))[1:]  # the test of `quick` executes the first


def text_of(pdf):
    """Less the commit that made it."""
    return [re.sub(r", at commit \S+", "", page.extract_text()) for page in PdfReader(pdf).pages]


@pytest.mark.workflow
def test_redraw_makes_every_figure_and_the_report_without_solving(tmp_path):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    page = (ROOT / "docs/replication.md").read_text(encoding="utf-8")
    arguments = re.search(r"```sh\n\./run (.*)", page)[1].split()  # its opening example
    done = subprocess.run([*command, *arguments], cwd=tmp_path, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr[-5000:]
    rules = set(re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", done.stderr, re.MULTILINE))
    assert rules == {"restore", "figure", "side_figures", "paper", "redraw"}
    assert not (tmp_path / "cache").exists()

    redrawn = tmp_path / "results/redrawn"
    for figure in (PUBLISHED / "figures").glob("*.pdf"):
        assert text_of(redrawn / "figures" / figure.name) == text_of(figure), figure.name
    assert text_of(redrawn / "report.pdf") == text_of(PUBLISHED / "report.pdf")


@pytest.mark.workflow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda p: p.stem)
def test_a_notebook_runs_and_says_which_results_it_read(path, tmp_path, monkeypatch):
    monkeypatch.delenv("HARMONIC_RESULTS", raising=False)
    execute(path, None, tmp_path / path.name)
    cells = [c for c in read_json(tmp_path / path.name)["cells"] if c["cell_type"] == "code"]
    assert all(cell["outputs"] for cell in cells)
    reads_results = "paper_results" in path.read_text(encoding="utf-8")
    assert (Results.published().source in str([c["outputs"] for c in cells])) == reads_results
    assert not (tmp_path / "cache").exists()


def test_a_local_run_is_preferred_once_it_is_finished(tmp_path, monkeypatch):
    monkeypatch.delenv("HARMONIC_RESULTS", raising=False)
    for folder in "notebooks", "results":
        (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    (tmp_path / "results/run.json").write_bytes((PUBLISHED / "run.json").read_bytes())
    assert Results().is_published and "published" in Results().source
    with pytest.raises(FileNotFoundError, match="no points"):
        Results().points("digits")

    (tmp_path / "results/report.pdf").touch()
    assert not Results().is_published and "this machine" in Results().source
