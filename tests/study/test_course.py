"""The notebooks' choice of results, and the links that lead through them."""

import re
import shutil
from itertools import pairwise

import pytest

from harmonic_extension.core.files import read_json, write_json
from harmonic_study.project import PROJECT
from harmonic_study.report.course import paper_results
from harmonic_study.results import Results

NOTEBOOKS = sorted((PROJECT / "notebooks").glob("*.ipynb"))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """A local run whose config and tables are the published ones."""
    published = Results.published().root
    shutil.copy(published / "run.json", tmp_path)
    (tmp_path / "tables").mkdir()
    for table in published.glob("*.csv"):
        shutil.copy(table, tmp_path / "tables")
    monkeypatch.setenv("HARMONIC_RESULTS", str(tmp_path))
    return tmp_path


def test_a_complete_run_is_shown(run, capsys):
    results = paper_results()
    assert results.root == run
    assert capsys.readouterr().out == results.source + "\n"


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("trials", "dataset", "mnist"),
        ("inferred", "method", "lgc"),
        ("sensitivity_trials", "variant", "knn"),
        ("convergence", "case", "uneven_disk"),
        ("controls", "decision", "mass"),
        ("sweep_size", "value", 600),
    ],
)
def test_a_partial_run_gives_way_to_the_published_one(run, capsys, table, column, value):
    rows = Results(run).table(table)
    rows[rows[column] != value].to_csv(run / f"tables/{table}.csv", index=False)
    assert paper_results().is_published
    assert "leaves out or alters" in capsys.readouterr().out


@pytest.mark.parametrize("table", ["controls", "unequal", "sweep_size_mass", "eigenvalues"])
def test_a_run_of_an_earlier_release_gives_way_too(run, table):
    (run / f"tables/{table}.csv").unlink()
    assert paper_results().is_published


def test_an_altered_reading_gives_way_too(run):
    description = read_json(run / "run.json")
    description["config"]["graph"]["n_neighbors"] = 20
    write_json(run / "run.json", description)
    assert paper_results().is_published


def links(notebook):
    cells = [cell for cell in read_json(notebook)["cells"] if cell["cell_type"] == "markdown"]
    text = "\n".join("".join(cell["source"]) for cell in cells)
    return re.findall(r"\]\((?!https:)([^)#]+)", text)


def test_each_notebook_ends_with_a_link_to_the_next():
    for notebook, following in pairwise(NOTEBOOKS):
        assert links(notebook)[-1] == following.name


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_links_lead_to_files(notebook):
    assert [link for link in links(notebook) if not (notebook.parent / link).exists()] == []
