"""Verdicts on tables whose answer is known."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from harmonic_extension.study.claims import (
    Margin,
    convergence_margins,
    judge,
    line_margins,
    ranking_margins,
)
from harmonic_extension.study.statistics import bootstrap_interval

RULES = {"level": 0.05, "resamples": 4000}
PAPER = {"pim": 0.1, "vcm": 0.2, "lgc": 0.3, "glm": 0.4}


def trials(error, datasets=("mnist", "newsgroups")):
    """The draw moves all methods far more than they differ, so only paired tests can tell."""
    rng = np.random.default_rng(0)
    rows = [
        (dataset, method, k, trial, error(dataset, method, k) / 100 + luck + rng.normal(0, 1e-4))
        for dataset, k in product(datasets, range(1, 11))
        for trial, luck in enumerate(rng.random(20))
        for method in PAPER
    ]
    table = pd.DataFrame(rows, columns=["dataset", "method", "labels_per_class", "trial", "error"])
    return table.sample(frac=1, random_state=0)


def verdicts(margins):
    return judge(margins, RULES)[0]["verdict"].tolist()


def pim_fails_at(dataset, counts):
    return lambda d, m, k: 0.35 if (d, m) == (dataset, "pim") and k in counts else PAPER[m]


@pytest.mark.parametrize(
    ("error", "expected"),
    [
        (lambda d, m, k: PAPER[m], ["reproduced"] * 4),
        (lambda d, m, k: 1 - PAPER[m], ["not reproduced"] * 4),
        (lambda d, m, k: 0.3, ["not reproduced"] * 4),
        (pim_fails_at("mnist", range(6)), ["reproduced", "reproduced", "reproduced", "partly"]),
        (pim_fails_at("mnist", [6]), ["partly", "reproduced", "reproduced", "partly"]),
        (pim_fails_at("newsgroups", [2]), ["reproduced", "reproduced", "reproduced", "partly"]),
        (
            pim_fails_at("newsgroups", range(3, 11)),
            ["reproduced", "not reproduced", "reproduced", "partly"],
        ),
    ],
)
def test_rankings(error, expected):
    assert verdicts(ranking_margins(trials(error))) == expected


def test_a_missing_dataset_gives_no_verdict():
    table = trials(lambda d, m, k: PAPER[m], ["mnist", "digits"])
    assert verdicts(ranking_margins(table)) == ["reproduced", "not run", "not run", "not run"]
    assert verdicts(ranking_margins(table[:0])) == ["not run"] * 4


def test_a_missing_pair_is_an_error():
    table = trials(lambda d, m, k: PAPER[m])
    with pytest.raises(ValueError, match="pair"):
        verdicts(ranking_margins(table[1:]))


def test_many_comparisons_widen_the_intervals(rng):
    noise = rng.normal(size=100)
    margin = Margin("c", "a < b", (noise - noise.mean()) / noise.std() + 0.25)  # z = 2.5
    assert verdicts({2: [margin], 3: [margin] * 50}) == ["reproduced", "not reproduced"]
    assert bootstrap_interval(margin.values, 0.05, 20000) == pytest.approx((0.054, 0.446), abs=0.01)


@pytest.mark.parametrize(
    ("glm", "pim", "expected"),
    [(0.3, 0.01, "reproduced"), (0.3, 0.2, "partly"), (0.05, 0.01, "not reproduced")],
)
def test_line(rng, glm, pim, expected):
    means = {"glm": glm, "pim": pim, "vcm": 0.02, "fem": 0}
    rows = [(m, s, *(means[m] + rng.random(2) / 100)) for m in means for s in range(20)]
    table = pd.DataFrame(rows, columns=["method", "sample", "error", "jump"])
    assert verdicts({1: list(line_margins(table, 0.1))}) == [expected]


@pytest.mark.parametrize(
    ("rate", "exponent", "expected"),
    [
        (0.5, 0.25, "reproduced"),
        (0.5, 0.1, "partly"),
        (-0.1, 0.25, "partly"),
        (-0.1, 0.1, "not reproduced"),
    ],
)
def test_convergence(rng, rate, exponent, expected):
    rows = [
        ("disk", method, n, sample, *(n**-rate * rng.lognormal(0, 0.05, 2)))
        for method, n, sample in product(["pim", "vcm"], [100, 400, 1600], range(6))
    ]
    errors = pd.DataFrame(
        rows, columns=["case", "method", "n", "sample", "error", "interpolation_error"]
    )
    t = np.array([1e-2, 1e-3, 1e-4])
    residuals = pd.DataFrame({"manifold": "disk", "t": t, "residual": t**exponent})
    assert verdicts({6: list(convergence_margins(errors, residuals, 0.02))}) == [expected]
