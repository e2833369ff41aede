"""What is in `results` is what this config, this data and this code give; and no more reruns."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from plans import ROOT
from runs import rules_in, snakemake

from harmonic_study.analysis.tables import read_results
from harmonic_study.pipeline import contents

TRIALS, LINE = "results/tables/trials.csv", "results/tables/line.csv"
CONFIG = """
datasets: {mnist: null, newsgroups: null, digits: null, mine: {source: npz, path: mine.npz}}
methods: [nearest]
labels_per_class: [1]
trials: 2
line: {samples: 2}
"""
FROM_THE_DATA = {"prepare", "graph", "solve", "aggregate"}


def save_points(path, seed):
    """Files of one size, and all older than any result."""
    np.savez(path, X=np.random.default_rng(seed).normal(size=(40, 2)), y=np.arange(40) % 2)
    os.utime(path, (0, 0))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A clone with a finished run. Its folder and that of its Python have a space in the name."""
    clone = tmp_path_factory.mktemp("finished") / "my clone"
    unneeded = shutil.ignore_patterns("lib", "__pycache__")
    shutil.copytree(ROOT / "workflow", clone / "workflow", ignore=unneeded)
    for folder in "envs", "profiles":
        shutil.copytree(ROOT / folder, clone / folder)
    shutil.copy(ROOT / "Snakefile", clone)
    (clone / "config.yaml").write_text(CONFIG)
    save_points(clone / "first.npz", seed=0)
    (clone / "mine.npz").symlink_to("first.npz")
    (clone.parent / "my python").symlink_to(sys.prefix)
    python = clone.parent / "my python" / Path(sys.executable).relative_to(sys.prefix)
    snakemake(clone, TRIALS, LINE, start=[python, "-m", "snakemake"], snakefile="Snakefile")
    return clone


@pytest.fixture
def clone(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "moved", symlinks=True)


def stale(clone, *arguments, **names):
    printed = snakemake(clone, TRIALS, LINE, "-n", *arguments, snakefile="Snakefile", **names)
    return rules_in(printed)


@pytest.mark.workflow
def test_new_dates_and_comments_rerun_nothing_but_new_code_does(clone):
    (clone / "first.npz").touch()
    for script in (clone / "workflow/scripts").glob("*.py"):
        script.write_text(script.read_text() + "# a comment\n")
    assert stale(clone) == set()
    with (clone / "workflow/scripts/solve.py").open("a") as script:
        script.write("EDITED = True\n")
    assert stale(clone) == {"solve", "aggregate"}


@pytest.mark.workflow
def test_a_key_of_the_line_reruns_it(clone):
    assert stale(clone, "--config", "line={interior_points: 50}") == {"line"}


@pytest.mark.workflow
def test_a_link_to_another_old_file_gives_that_files_trials(clone):
    before = read_results(clone / TRIALS)["error"]
    save_points(clone / "second.npz", seed=1)
    (clone / "mine.npz").unlink()
    (clone / "mine.npz").symlink_to("second.npz")
    assert rules_in(snakemake(clone, TRIALS, LINE, snakefile="Snakefile")) == FROM_THE_DATA
    assert not read_results(clone / TRIALS)["error"].equals(before)


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("package", "rules"), [("scipy", FROM_THE_DATA | {"line"}), ("matplotlib", set())]
)
def test_another_version_reruns_the_jobs_that_use_it(clone, tmp_path, package, rules):
    record = tmp_path / f"site/{package}-0.1.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 0.1\n")
    assert stale(clone, PYTHONPATH=str(record.parent)) == rules


@pytest.mark.workflow
def test_without_snakemakes_records_nothing_passes_for_current(clone):
    shutil.rmtree(clone / ".snakemake")
    assert stale(clone) == FROM_THE_DATA | {"line"}


@pytest.mark.workflow
def test_a_public_file_that_is_no_longer_the_datasets_stops_the_run(tmp_path):
    status = "results/cache/fetch/newsgroups.json"
    (tmp_path / "config.yaml").write_text("{download: false, data_dir: .}")
    snakemake(tmp_path, status)
    (tmp_path / "20news-18828.tar.gz").write_text("something else")
    os.utime(tmp_path / "20news-18828.tar.gz", (0, 0))
    assert "Wrong checksum" in snakemake(tmp_path, status, fails=True)


def test_a_file_is_read_again_only_if_it_may_have_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "_SETTLED_NS", -(10**9))
    path, other, record = tmp_path / "points.npz", tmp_path / "other.npz", tmp_path / "files.json"
    save_points(path, seed=0)
    save_points(other, seed=1)
    earlier, later = contents.Memory(), contents.Memory()
    assert earlier.recall(path, "content", lambda _: "first") == "first"
    earlier._save(record)
    later.keep_in(record)
    assert later.recall(path, "content", lambda _: "read again") == "first"

    changed = path.stat().st_ctime_ns
    while path.stat().st_ctime_ns == changed:  # until the file system's clock has moved on
        shutil.copy2(other, path)  # as `cp -p`: the same inode, size and date
    assert later.recall(path, "content", lambda _: "second") == "second"


def test_a_folder_counts_by_its_names_and_contents(tmp_path):
    (tmp_path / "cats").mkdir()
    (tmp_path / "cats/1.txt").write_text("purr")
    digests = [contents.content_digest(tmp_path)]
    (tmp_path / "cats/1.txt").write_text("hiss")
    digests.append(contents.content_digest(tmp_path))
    (tmp_path / "cats").rename(tmp_path / "snakes")
    assert len({*digests, contents.content_digest(tmp_path)}) == 3
