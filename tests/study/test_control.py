"""The control and the sweeps: what is planned, what is computed, and the paired intervals."""

import numpy as np
import pandas as pd
import pytest
import reference
from plans import plan
from scipy.linalg import null_space

from harmonic_study.analysis.control import judge_control
from harmonic_study.analysis.tables import collect
from harmonic_study.datasets.points import Points
from harmonic_study.experiments.artefacts import factorise, save_neighbors
from harmonic_study.experiments.draws import draw_labelled
from harmonic_study.experiments.eigenvalues import negative_eigenvalues
from harmonic_study.experiments.trials import Experiment, write_batch

ALPHA = {"key": "lgc.alpha", "values": [0.3, 0.9], "methods": ["lgc"], "datasets": ["digits"]}


def keys(planned, *tables):
    return {run.key for table in tables for run in planned.tables[table]}


def test_the_control_needs_no_solve_of_its_own():
    default = plan()
    assert keys(default, "controls") <= keys(default, "trials", "inferred")
    assert len(default.tables["controls"]) == 2 * 2 * 4 * 2
    assert keys(plan(decision="mass"), "trials") == keys(default, "trials")
    assert plan(decision="mass").departures("trials") == ["decision: mass"]


def test_a_senseless_decision_is_refused_but_the_control_steps_aside():
    with pytest.raises(ValueError, match="does not suit Poisson"):
        plan(decision="mass", methods=["poisson"])
    assert {run.decision for run in plan(class_sizes=True).tables["controls"]} == {"argmax"}


def test_a_sweep_reuses_the_trials_that_contain_its_own():
    swept = plan(sweeps={"alpha": ALPHA | {"trials": 60, "labels_per_class": [2]}})
    same, new = swept.tables["sweep_alpha"]
    assert (same.columns, new.columns) == ({"value": "0.3"}, {"value": "0.9"})
    computed = {batch for run in swept.tables["trials"] for batch in swept.batches(run)}
    assert set(swept.batches(same)) <= computed
    assert swept.specs[new.key].options.alpha == 0.9 and new.key not in keys(swept, "trials")


def test_the_sweep_of_sizes_stays_within_a_smaller_dataset():
    runs = plan(datasets={"mnist": {"size": 2000}}).tables["sweep_size"]
    assert {run.columns["value"] for run in runs} == {"600", "1000", "2000"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"key": "lgc.alpah"}, "Did you mean 'lgc.alpha'"),
        ({"key": "lgc"}, "no key of a setting"),
        ({"values": [0.3, 1.5]}, "lgc.alpha: 1.5 is greater"),
        ({"values": ["0.30", 0.3]}, "non-unique"),
        ({"datasets": ["digts"]}, "'digts' is none of"),
        ({"methods": ["glm"]}, "lgc.alpha changes nothing for glm"),
        ({"key": "size", "values": [500, 5000]}, "digits has 1797 rows"),
        ({"key": "features", "values": ["raw", "lsa"]}, "lsa does not suit digits"),
        ({"key": "decision", "values": ["mass"], "methods": ["nearest"]}, "0 or 1"),
    ],
)
def test_a_wrong_sweep_is_refused(changes, message):
    with pytest.raises(ValueError, match=f"sweeps.alpha.*{message}"):
        plan(sweeps={"alpha": ALPHA | changes})


@pytest.fixture
def stages(tmp_path, blobs):
    """A method's spec on the blobs, and the files of its earlier stages."""
    X, y, _ = blobs
    files = {kind: tmp_path / f"{kind}.npz" for kind in ("points", "graph", "factor")}
    files["matrix"] = tmp_path / "matrix.npy"
    Points(X, y, np.array(list("abc")), "euclidean").save(files["points"])

    def of(method, **changes):
        planned = plan(methods=[method], labels_per_class=[1, 4], **changes)
        spec = planned.specs[planned.tables["trials"][-1].key]
        save_neighbors(planned.specs[spec.graph], files, files["graph"])
        factorise(planned.specs[spec.factor], files, files["factor"], files["matrix"])
        return spec, files

    return of


def test_a_batch_serves_both_decisions(stages, blobs, tmp_path):
    X, y, _ = blobs
    write_batch(Experiment(*stages("glm", graph={"t_scale": 9})), range(3), tmp_path / "batch.csv")
    run = {"batches": [0], "labels_per_class": [4], "trials": 2, "columns": {}}
    runs = [run | {"decision": decision} for decision in ("argmax", "mass")]
    found = collect("trials", [tmp_path / "batch.csv"], runs)["error"]

    _, distances, t = reference.graph(X, "geodesic")
    expected = np.empty((2, 2))
    for trial in range(2):
        B = draw_labelled(y, 0, "digits", 4, trial)
        u = reference.glm(np.exp(-(distances**2) / (36 * t)), B, np.eye(3)[y[B]])
        u, truth = np.delete(u, B, axis=0), np.delete(y, B)
        expected[:, trial] = [np.mean(s.argmax(axis=1) != truth) for s in (u, u / u.sum(axis=0))]
    np.testing.assert_allclose(found, expected.ravel())
    assert (expected[0] != expected[1]).any()


def test_the_eigenvalues_are_those_of_the_dense_system_and_a_lowered_mu_has_none(stages, blobs):
    X, y, _ = blobs
    W, _, t = reference.graph(X, "geodesic")
    B = draw_labelled(y, 0, "digits", 30, 0)
    compliance = (len(B) / (t * 1e4 * len(X)) - 1) / W.sum(axis=1)[B]
    system = np.linalg.pinv(reference.laplacian(W))[np.ix_(B, B)] + np.diag(compliance)
    basis = null_space(np.ones((1, len(B))))
    expected = np.sum(np.linalg.eigvalsh(basis.T @ system @ basis) < 0)
    assert negative_eigenvalues(Experiment(*stages("pim")), B) == expected > 0
    assert negative_eigenvalues(Experiment(*stages("pim", pim={"lowered_mu": True})), B) == 0


def test_leads_are_paired_by_draw(rng):
    """The luck of the draw is ten times the lead, so only pairing can show it."""
    luck = rng.uniform(0.1, 0.5, 30)

    def trials(method, decision, shift):
        errors = luck + shift + rng.normal(0, 0.002, 30)
        case = {"dataset": "d", "labels_per_class": 1, "reading": "literal", "decision": decision}
        table = pd.DataFrame(case | {"method": method, "trial": range(30), "error": errors})
        return table.sample(frac=1, random_state=rng)

    shifts = {("glm", "mass"): 0, ("pim", "argmax"): 0.02, ("pim", "mass"): -0.02}
    controls = pd.concat(trials(*rival, shift) for rival, shift in shifts.items())
    tables = {
        "controls": controls,
        "unequal": controls,
        "controls_poisson": trials("poisson", "argmax", 0),
        "modern": trials("poisson", "argmax", -0.05).drop(columns=["reading", "decision"]),
    }
    found = judge_control(tables, {"judge": True, "level": 0.01, "resamples": 2000})
    leads = found["controls_comparisons"]
    assert leads["rival"].tolist() == ["pim", "pim", "poisson", "poisson_modern"]
    assert leads["outcome"].tolist() == ["ahead", "behind", "undecided", "behind"]
    np.testing.assert_allclose(leads["margin"], [0.02, -0.02, 0, -0.05], atol=0.002)
    assert found["unequal_comparisons"]["margin"].tolist() == [pytest.approx(0.04, abs=0.002)]
