from pathlib import Path

import pandas as pd
import pytest

from harmonic_extension.core.files import atomic, read_json, write_json, write_table
from harmonic_study.analysis.tables import read_results
from harmonic_study.pipeline.config import defaults, merged
from harmonic_study.report.publishing import PUBLISHED, publish
from harmonic_study.report.verification import altered_files, differences, verify

ROOT = Path(__file__).parents[2]
CONFIG = merged(defaults(), {"trials": 2, "labels_per_class": [1], "methods": ["pim"]})


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [(name, "pim", 1, trial, 0.25) for name in CONFIG["datasets"] for trial in range(2)]
    table = pd.DataFrame(rows, columns=["dataset", "method", "labels_per_class", "trial", "error"])
    write_table("trials.csv", table)
    write_json("status.json", {"checksums": {"file": "abc"}, "notices": []})
    return table


def test_manifest_and_agreement(table):
    publish("trials", CONFIG, ["trials.csv"], ["status.json"])
    manifest = read_json(PUBLISHED / "manifest.json")
    assert manifest["data"] == {"file": "abc"} and manifest["config"] == CONFIG
    assert manifest["versions"]["pandas"] == pd.__version__
    write_table("trials.csv", table.assign(error=0.2501)[::-1])
    assert "Verified" in verify(["trials.csv"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda t: t.assign(error=[0.25] * 5 + [0.251]),
            "digits.*trial=1: error is 0.251, published 0.25",
        ),
        (lambda t: t.assign(error=[float("nan")] + [0.25] * 5), "error is nan"),
        (lambda t: t[1:], "1 row.* only published, such as dataset=mnist"),
        (lambda t: pd.concat([t, t[:1]]), "1 row.* only in this run"),
        (lambda t: t.drop(columns="error"), "columns"),
    ],
)
def test_verify_says_what_differs(table, change, message):
    publish("trials", CONFIG, ["trials.csv"], [])
    write_table("trials.csv", change(table))
    with pytest.raises(ValueError, match=message):
        verify(["trials.csv"])


@pytest.mark.parametrize("value", [0.5, "text"])
def test_a_blank_agrees_with_a_blank_and_with_nothing_else(value):
    gap = pd.DataFrame({"trial": [0, 1], "measured": [value, None]})
    full = gap.assign(measured=value)
    assert differences(gap, gap.copy(), 1e-6) == []
    assert len(differences(gap, full, 1e-6)) == 1
    assert len(differences(full, gap, 1e-6)) == 1


def test_any_edit_of_a_published_file_fails(table):
    publish("trials", CONFIG, ["trials.csv"], [])
    write_table(PUBLISHED / "trials.csv", table.assign(error=0.250001))
    with pytest.raises(ValueError, match="changed after publishing"):
        verify(["trials.csv"])


def test_a_partial_run_is_refused(table):
    with pytest.raises(ValueError, match="has no mnist"):
        publish("trials", merged(CONFIG, {"datasets": {"mnist": None}}), ["trials.csv"], [])
    write_json("status.json", {"checksums": {}, "notices": ["x.gz is missing."]})
    with pytest.raises(ValueError, match=r"x\.gz is missing"):
        publish("trials", CONFIG, ["trials.csv"], ["status.json"])
    write_table("trials.csv", table[1:])
    with pytest.raises(ValueError, match="5 of 6 rows"):
        publish("trials", CONFIG, ["trials.csv"], [])
    assert not PUBLISHED.exists()


def test_readings_are_published_only_with_both_datasets(table):
    write_table("glm_readings.csv", table[table["dataset"] != "newsgroups"])
    with pytest.raises(ValueError, match="has no newsgroups"):
        publish("glm_readings", CONFIG, ["glm_readings.csv"], [])
    write_table("glm_readings.csv", table)
    publish("glm_readings", CONFIG, ["glm_readings.csv"], [])
    (PUBLISHED / "glm_readings.csv").write_text("edited")
    assert [line.split(":")[0] for line in altered_files(PUBLISHED)] == ["glm_readings.csv"]


def test_figures_and_pictures_keep_their_folders(table):
    files = ["trials.csv", "figures/a.png", "pictures/a.npz"]
    for name in files[1:]:
        write_json(name, {})
    publish("trials", CONFIG, files, [])
    assert set(read_json(PUBLISHED / "manifest.json")["files"]) == set(files)
    assert altered_files(PUBLISHED) == []


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    (tmp_path / ".a.99999999.part.txt").write_text("left by a process that was killed")
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / "a.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_committed_results_are_whole():
    assert altered_files(ROOT / PUBLISHED) == []
    trials = read_results(ROOT / PUBLISHED / "trials.csv")
    assert trials["dataset"].isin(["mnist", "newsgroups"]).sum() == 8000


def test_verify_fails_on_what_it_could_not_compare_and_names_what_it_did(table):
    write_table("extra.csv", table)
    publish("trials", CONFIG, ["trials.csv", "extra.csv"], [])
    assert verify(["trials.csv"]).splitlines()[1:] == [
        "Compared: trials.csv.",
        "Published, but not compared: extra.csv.",
    ]
    write_table("mine.csv", table)
    with pytest.raises(ValueError, match=r"mine\.csv: no such table is published"):
        verify(["trials.csv", "mine.csv"])
    with pytest.raises(ValueError, match="nothing to verify"):
        verify([])


def test_outside_a_clone_verify_finds_the_tables_that_come_with_the_project(table):
    write_table("summary.csv", read_results(ROOT / PUBLISHED / "summary.csv"))
    assert "120 rows of 1 tables agree" in verify(["summary.csv"])
