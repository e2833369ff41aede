"""The models that each release stored give their stored answers."""

import pickle
from copy import deepcopy
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone

RELEASED = Path(__file__).parent / "released"
each_release = pytest.mark.parametrize("release", ["0.2.0", "0.3.0", "0.4.0", "0.5.0"])
pytestmark = pytest.mark.filterwarnings("error:.*has no effect")


@cache
def stored(release):
    return pickle.loads((RELEASED / release / "estimators.pkl").read_bytes())


def as_loaded_and_stored_again(model):
    return model, pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize("index", range(5))
def test_a_classifier_of_0_1_0_predicts_and_refits_the_same(index):
    model, X, y, queries, expected = deepcopy(stored(".")["models"][index])
    np.testing.assert_allclose(model.predict_proba(queries), expected, atol=1e-12)
    for refitted in clone(model), model:
        np.testing.assert_allclose(refitted.fit(X, y).predict_proba(queries), expected, atol=1e-5)
        assert not refitted.balance_labels


def test_features_of_0_1_0():
    features, queries, expected = stored(".")["features"]
    np.testing.assert_allclose(features.transform(queries), expected, atol=1e-6)


@each_release
def test_classifiers_predict_the_same(release):
    assert len(stored(release)["classifiers"]) >= 11
    for name, case in stored(release)["classifiers"].items():
        for model in as_loaded_and_stored_again(case["model"]):
            found = model.predict_proba(case["queries"])
            np.testing.assert_allclose(found, case["probabilities"], atol=1e-9, err_msg=name)
        assert [case["y"][row] for row in case["model"].suggest(3)] == [None] * 3


@each_release
def test_a_refit_keeps_the_method_and_its_options(release):
    """A named method gives its stored answer again, and `auto` that of a new model."""
    for name, case in stored(release)["classifiers"].items():
        old, new = (
            m.fit(case["X"], case["y"]) for m in (deepcopy(case["model"]), clone(case["model"]))
        )
        expected = new.predict_proba(case["queries"]) if "auto" in name else case["probabilities"]
        for model in old, new:
            assert (model.method == "auto") == ("auto" in name)
            found = model.predict_proba(case["queries"])
            np.testing.assert_allclose(found, expected, atol=1e-4, err_msg=name)


@each_release
def test_interpolators_give_the_same_values(release):
    assert len(stored(release)["interpolators"]) >= 8
    for name, case in stored(release)["interpolators"].items():
        for model in as_loaded_and_stored_again(case["model"]):
            found = model(case["queries"])
            np.testing.assert_allclose(found, case["values"], atol=1e-9, err_msg=name)
        if "held_out_error" in case:
            error = case["model"].held_out_error().error
            assert error == pytest.approx(case["held_out_error"], rel=1e-4), name


def test_an_interpolator_without_its_known_values_says_so():
    with pytest.raises(ValueError, match="stored without its known values"):
        stored("0.2.0")["interpolators"]["line"]["model"].held_out_error()


@pytest.mark.parametrize("name", ["cli", "study.plan", "auto.blend"])
def test_an_old_module_that_no_model_names_is_gone(name):
    with pytest.raises(ModuleNotFoundError):
        import_module(f"harmonic_extension.{name}")
