"""The config and the results folder of each release still open, and give the same errors."""

import shutil

import numpy as np
import pytest
from plans import ROOT, plan

from harmonic_study.pipeline.config import read_yaml
from harmonic_study.results import Results

each_release = pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0", "0.4.0", "0.5.0"])
RELEASED = ROOT / "tests/released"


@each_release
def test_its_config_plans_the_same_trials_as_ours(release):
    old, new = plan(**read_yaml(RELEASED / release / "config.yaml")), plan()
    for table in "trials", "inferred", "modern", "sensitivity_trials", "frontier":
        assert old.table(table) == new.table(table), table


@each_release
def test_its_results_open_and_its_points_are_made_again(release, tmp_path):
    results = Results(shutil.copytree(RELEASED / release / "results", tmp_path / "results"))
    trials, y = results.table("trials"), results.points("digits").y
    assert (
        len(trials) == 4 and results.plan.figure_titles("figure2")["datasets"]["mnist"] == "MNIST"
    )
    (row,) = trials[trials["method"] == "pim"].itertuples()
    labelled, predicted = results.experiment("digits", "pim").predict(
        row.labels_per_class, row.trial
    )
    assert np.delete(predicted != y, labelled).mean() == pytest.approx(row.error, abs=1e-9)


def test_tables_that_a_stored_config_calls_fresh_count_once_and_as_tuned_on():
    config = read_yaml(RELEASED / "0.3.0/config.yaml")
    assert plan(**config).table("suite") == plan().table("suite")
    runs = plan(suite={"fresh": {"juice": None}}).table("suite")
    parts = {run.dataset: run.columns["half"] for run in runs}
    assert parts["caravan"] == "held_out" and "juice" not in parts
