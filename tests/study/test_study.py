import re
from itertools import product

import numpy as np
import pytest
from plans import ROOT, plan
from scipy.special import roots_legendre

from harmonic_extension.methods.problem import Options
from harmonic_study.analysis.statistics import fitted_exponent
from harmonic_study.datasets.manifolds import CAP_ANGLE, MANIFOLDS
from harmonic_study.experiments.continuum import convergence_errors, line_errors
from harmonic_study.experiments.draws import draw_labelled
from harmonic_study.experiments.residual import residual_norms
from harmonic_study.experiments.specs import ConvergenceSpec, LineSpec
from harmonic_study.pipeline.config import merged


def test_draws_depend_on_their_name_alone():
    y = np.append(np.arange(300) % 3, [-1] * 50)
    draw = draw_labelled(y, 0, "a", 4, 7)
    assert y[draw].tolist() == [0] * 4 + [1] * 4 + [2] * 4 and len(set(draw)) == 12
    np.testing.assert_array_equal(draw_labelled(y, 0, "a", 4, 7), draw)
    for other in [(1, "a", 4, 7), (0, "b", 4, 7), (0, "a", 4, 8)]:
        assert set(draw_labelled(y, *other)) != set(draw)
    with pytest.raises(ValueError, match="smallest class of a has 100"):
        draw_labelled(y, 0, "a", 100, 0)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trails": 5}, "unknown key 'trails'. Did you mean 'trials'"),
        ({"vcm": {"radious": 3}}, "'vcm.radious'"),
        ({"datasets": {"mine": {"source": "table", "path": "x"}}}, "datasets.mine: 'label_column'"),
        (
            {"sensitivity": {"variants": {"v": {"setting": {"lgc": {"sgima": 1}}}}}},
            "setting.lgc.sgima",
        ),
        ({"methods": ["pmi"]}, "methods.0: 'pmi' is not one of .*'glm'"),
        ({"lgc": {"alpha": 1}}, "lgc.alpha"),
        ({"figure2": ["minst"]}, "figure2: 'minst'"),
    ],
)
def test_config_errors_name_the_key(changes, message):
    with pytest.raises(ValueError, match=message):
        plan(**changes)


@pytest.mark.parametrize(
    ("changes", "datasets", "methods"),
    [
        ({"vcm": {"radius": 2.5}}, {"mnist", "newsgroups", "digits"}, {"vcm"}),
        ({"lgc": {"pixel_scale": 255}}, {"mnist", "digits"}, {"lgc"}),
        ({"graph": {"t_scale": 3}}, {"mnist", "newsgroups", "digits"}, {"glm", "pim", "vcm"}),
        ({"stemming": "false"}, {"newsgroups"}, {"glm", "pim", "vcm", "lgc"}),
        ({"vcm": {"radius": "2.0"}, "pim": {"mu_scale": "1e4"}, "trials": 7}, set(), set()),
    ],
)
def test_a_key_renames_only_what_depends_on_it(changes, datasets, methods):
    before = {run.key for run in plan().tables["trials"]}
    after = plan(**changes)
    renamed = [after.specs[run.key] for run in after.tables["trials"] if run.key not in before]
    assert {(spec.dataset, spec.method) for spec in renamed} == set(product(datasets, methods))


def test_a_path_says_what_its_file_holds():
    default = plan()
    (batch,) = default.batches(default.tables["inferred"][-2])
    assert re.sub("-[0-9a-f]{8}", "", batch).split("/") == [
        *("results", "cache", "datasets"),
        "newsgroups-no_stemming",
        "10_exact_neighbors",
        "geodesic-t_scale_0.25-no_self_loops",
        "vcm-radius_2-labels_1_to_10",
        "trials_0-100.csv",
    ]


def test_merging_changes_no_layer_nor_an_entry_that_yaml_shares():
    shared = {"search": "exact"}
    base = {"mnist": shared, "fashion": shared, "digits": None}
    result = merged(base, {"mnist": {"search": "approximate"}, "digits": {"size": 5}})
    assert result == {"mnist": {"search": "approximate"}, "fashion": shared, "digits": {"size": 5}}
    assert shared == {"search": "exact"}


def test_the_default_config_holds_the_two_named_readings():
    assert plan().departures("trials") == plan().departures("inferred") == []
    changed = plan(datasets={"mnist": {"setting": {"graph": {"weights": "knn"}}}})
    assert changed.departures("inferred") == ["graph.weights: knn"]


def test_only_glm_jumps_on_the_line():
    means = (
        line_errors(LineSpec(0, Options(), interior_points=198, t=0.005, samples=5))
        .groupby("method")
        .mean()
    )
    assert means["jump"]["glm"] > 10 * means["jump"].drop("glm").max()
    assert means["error"]["fem"] < 1e-9


@pytest.mark.parametrize("manifold", ["interval", "disk", "cap"])
def test_pim_and_vcm_converge(manifold):
    case = {
        "name": manifold,
        "manifold": manifold,
        "t_factor": 0.4,
        "sizes": [200, 2400],
        "samples": 4,
    }
    errors = convergence_errors(ConvergenceSpec(0, Options(), **case))
    for method in ("pim", "vcm"):
        rows = errors[errors["method"] == method]
        assert fitted_exponent(rows["n"], rows["error"]) < -0.2
        assert fitted_exponent(rows["n"], rows["interpolation_error"]) < -0.2


@pytest.mark.parametrize("name", ["disk", "cap"])
def test_residual_against_plain_quadrature(name):
    manifold, t, step = MANIFOLDS[name], 0.02, 1e-7
    nodes, weights = roots_legendre(40)
    turns = np.arange(64) / 64
    points = manifold.chart(np.repeat((nodes + 1) / 2, 64), np.tile(turns, 40))
    total = np.pi if name == "disk" else 2 * np.pi * (1 - np.cos(CAP_ANGLE))
    area, u = np.repeat(weights / 2, 64) / 64 * total, manifold.harmonic(points)
    rim, inside = (manifold.chart(np.full(64, s), turns) for s in (1, 1 - step))
    slope = (manifold.harmonic(rim) - manifold.harmonic(inside)) / np.linalg.norm(
        rim - inside, axis=1
    )

    def w(targets):
        return np.exp(-((points[:, None] - targets) ** 2).sum(axis=2) / (4 * t))

    laplacian = (w(points) * (u[:, None] - u)) @ area / t
    residual = laplacian - 2 * w(rim) @ slope * 2 * np.pi * rim[0, 0] / 64
    expected = [np.sqrt(f**2 @ area) / (4 * np.pi * t) for f in (residual, laplacian)]
    assert residual_norms(name, t) == pytest.approx(expected, rel=1e-4)


def test_every_job_states_its_resources():
    rules = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    jobs = [rule for rule in re.split(r"\n(?:rule|checkpoint) ", rules) if "script:" in rule]
    assert len(jobs) > 20
    for job in jobs:
        assert all(word in job for word in ("threads:", "mem_mb=", "runtime=")), job.split()[0]
