"""What each release wrote, and the names that it used, still work."""

import pickle
from copy import deepcopy
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from harmonic_extension.datasets.fetch import Store
from harmonic_extension.datasets.prepare import prepare
from harmonic_extension.study.artefacts import save_neighbors
from harmonic_extension.study.config import checked, merged, read_yaml
from harmonic_extension.study.plan import Plan
from harmonic_extension.study.tables import read_results
from sklearn.base import clone

from harmonic_extension.core.files import write_json, write_table
from harmonic_toolkit.compat.aliases import present_path

ROOT = Path(__file__).parents[1]
RELEASED = ROOT / "tests/released"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((RELEASED / "estimators.pkl").read_bytes())


@pytest.mark.parametrize("index", range(5))
def test_a_pickled_classifier_predicts_and_refits_the_same(stored, index):
    model, X, y, queries, expected = stored["models"][index]
    np.testing.assert_allclose(model.predict_proba(queries), expected, atol=1e-12)
    for refitted in clone(model), model:
        np.testing.assert_allclose(refitted.fit(X, y).predict_proba(queries), expected, atol=1e-5)


def test_pickled_features(stored):
    features, queries, expected = stored["features"]
    np.testing.assert_allclose(features.transform(queries), expected, atol=1e-6)


def test_its_config_plans_the_same_trials_as_ours():
    defaults = read_yaml(ROOT / "config.yaml")
    schema = read_yaml(ROOT / "workflow/schemas/config.schema.yaml")
    old, new = (
        Plan(checked(merged(defaults, layer), schema))
        for layer in (read_yaml(RELEASED / "config.yaml"), {})
    )
    assert old.tables == new.tables


def test_its_run_opens_with_the_notebooks_imports_and_gives_the_same_rows(tmp_path, monkeypatch):
    from harmonic_extension.figures.errors import error_figure, mistakes_figure
    from harmonic_extension.figures.sensitivity import variant_error_figure, verdict_figure
    from harmonic_extension.figures.style import look, panels
    from harmonic_extension.study.results import Results

    monkeypatch.chdir(tmp_path)
    run = {"config": read_yaml(RELEASED / "config.yaml"), "cache": "cache", "datasets": {}}
    write_json("results/run.json", run)
    write_table("results/tables/trials.csv", read_results(RELEASED / "trials.csv"))
    results = Results("results")
    plan, trials = results.plan, results.table("trials")
    # The names under which both releases stored these two stages.
    files = {
        "points": "results/cache/points/digits-43005583e3.npz",
        "graph": "results/cache/graphs/digits-81b7c6012d.npz",
    }
    graph = plan.specs[plan.graphs["digits"]]
    prepare(plan.specs[graph.points], Store(tmp_path)).save(files["points"])
    save_neighbors(graph, files, files["graph"])

    points, predictions = results.points("digits"), {}
    for row in trials.itertuples():
        experiment = results.experiment("digits", row.method)
        labelled, predictions[row.method] = experiment.predict(row.labels_per_class, row.trial)
        wrong = np.delete(predictions[row.method] != points.y, labelled)
        assert wrong.mean() == pytest.approx(row.error, abs=1e-9)

    titles = plan.figure_titles("sensitivity_errors")
    verdicts = read_results(ROOT / "results/published/sensitivity.csv")
    variants = read_results(ROOT / "results/published/sensitivity_trials.csv")
    figures = [
        error_figure(trials, plan.figure_titles("figure2")["datasets"]),
        mistakes_figure(points.X, points.y, predictions),
        verdict_figure(verdicts, titles["variants"]),
        variant_error_figure(variants, titles["variants"], titles["datasets"]),
        panels(1, 1, (7, 3.2))[0],
    ]
    assert [len(figure.axes) for figure in figures] == [2, 48, 1, 2, 1]
    assert look("pim") == {"label": "PIM", "color": "#0072B2", "marker": "o"}


@pytest.fixture(scope="module")
def stored_by_0_2_0():
    return pickle.loads((RELEASED / "0.2.0/estimators.pkl").read_bytes())


AUTO_CASES = [f"auto, {data}" for data in ("table", "clusters", "wide", "sparse", "precomputed")]
GRAPH_CASES = ["knn", "knn, approximate", "self_tuned", "geodesic", "full", "precomputed"]


@pytest.mark.parametrize("name", AUTO_CASES + GRAPH_CASES)
def test_a_classifier_of_0_2_0_predicts_the_same(stored_by_0_2_0, name):
    case = stored_by_0_2_0["classifiers"][name]
    model = case["model"]
    for opened in model, pickle.loads(pickle.dumps(model)):
        found = opened.predict_proba(case["queries"])
        np.testing.assert_allclose(found, case["probabilities"], atol=1e-9)
    assert [case["y"][row] for row in model.suggest(3)] == [None] * 3


@pytest.mark.parametrize("name", GRAPH_CASES)
def test_a_classifier_of_0_2_0_refits_the_same(stored_by_0_2_0, name):
    case = stored_by_0_2_0["classifiers"][name]
    found = deepcopy(case["model"]).fit(case["X"], case["y"]).predict_proba(case["queries"])
    np.testing.assert_allclose(found, case["probabilities"], atol=1e-5)


@pytest.mark.parametrize("name", AUTO_CASES)
def test_auto_of_0_2_0_refits_as_a_new_model_does(stored_by_0_2_0, name):
    case = stored_by_0_2_0["classifiers"][name]
    old, new = deepcopy(case["model"]), clone(case["model"])
    for model in old, new:
        model.fit(case["X"], case["y"])
    np.testing.assert_allclose(old.label_distributions_, new.label_distributions_, atol=1e-4)


@pytest.mark.parametrize(
    "name", ["line", "curve", "plane", "surface", "solid", "many dimensions", "pim", "full"]
)
def test_an_interpolator_of_0_2_0_gives_the_same_values(stored_by_0_2_0, name):
    case = stored_by_0_2_0["interpolators"][name]
    for opened in case["model"], pickle.loads(pickle.dumps(case["model"])):
        np.testing.assert_allclose(opened(case["queries"]), case["values"], atol=1e-9)


@pytest.mark.parametrize(("release", "counts"), [("0.3.0", (12, 9)), ("0.4.0", (14, 9))])
def test_the_models_of_later_releases_give_the_same_answers(release, counts):
    stored = pickle.loads((RELEASED / release / "estimators.pkl").read_bytes())
    assert (len(stored["classifiers"]), len(stored["interpolators"])) == counts
    for name, case in stored["classifiers"].items():
        found = case["model"].predict_proba(case["queries"])
        np.testing.assert_allclose(found, case["probabilities"], atol=1e-9, err_msg=name)
        assert [case["y"][row] for row in case["model"].suggest(3)] == [None] * 3
    for name, case in stored["interpolators"].items():
        found = case["model"](case["queries"])
        np.testing.assert_allclose(found, case["values"], atol=1e-9, err_msg=name)
    *_, newest = stored["interpolators"].values()
    error = newest["model"].held_out_error().error
    assert error == pytest.approx(newest["held_out_error"], rel=1e-4)


@pytest.mark.parametrize("release", ["0.3.0", "0.4.0"])
def test_auto_of_later_releases_refits_as_a_new_model_does(release):
    stored = pickle.loads((RELEASED / release / "estimators.pkl").read_bytes())
    for name in *AUTO_CASES, "auto, two views":
        case = stored["classifiers"][name]
        old, new = case["model"], clone(case["model"])
        for model in old, new:
            model.fit(case["X"], case["y"])
        np.testing.assert_allclose(old.label_distributions_, new.label_distributions_, atol=1e-4)


@pytest.mark.parametrize("release", [".", "0.2.0", "0.3.0", "0.4.0"])
def test_every_module_path_imports(release):
    for name in (RELEASED / release / "modules.txt").read_text().split():
        module = import_module(name)
        present = import_module(present_path(name.removeprefix("harmonic_extension.")) or name)
        is_package = hasattr(present, "__path__")
        assert module is present or (is_package and module.__name__ == name)


def test_an_old_package_has_its_names_and_its_modules():
    from harmonic_extension.cli import main, tables
    from harmonic_extension.cli.tables import reading
    from harmonic_extension.graph.voronoi import VoronoiGraph

    assert main is import_module("harmonic_toolkit.commands").main
    assert tables.reading is reading is import_module("harmonic_toolkit.tables.reading")
    assert VoronoiGraph is import_module("harmonic_toolkit.voronoi.weights").VoronoiGraph


def test_an_old_path_is_the_present_module_in_each_form_of_import():
    import harmonic_extension.study.results
    from harmonic_extension.study import results
    from harmonic_extension.study.results import Results

    assert harmonic_extension.study.results is results is import_module("harmonic_study.results")
    assert Results is results.Results
    with pytest.raises(ModuleNotFoundError):
        import_module("harmonic_extension.study.absent")
