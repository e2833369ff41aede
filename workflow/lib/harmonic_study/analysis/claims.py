"""The paper's claims as statistical tests.

Each claim is broken down in three steps:

- A *claim* is a set of conditions, such as "MNIST with 6 labels per class".
- A *condition* is a set of comparisons, such as "PIM errs less than LGC".
- A *comparison* has a margin on each sample, positive if the sample agrees with the paper.

A comparison is supported if the bootstrap interval of its mean margin lies above 0. The intervals
of one claim are Bonferroni-corrected together. A condition holds if all its comparisons are
supported. A claim is reproduced if all its conditions hold, and partly if some do.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypedDict

import pandas as pd

from harmonic_extension.core.types import Array
from harmonic_study.analysis.statistics import (
    bootstrap_interval,
    convergence_rates,
    residual_exponents,
)
from harmonic_study.datasets.manifolds import MANIFOLDS

Tables = Mapping[str, pd.DataFrame]

CLAIMS = {
    1: "In 1-D, GLM misses the harmonic function and jumps; PIM, VCM and FEM do not",
    2: "MNIST: PIM is best above 5 labels per class",
    3: "Newsgroups: PIM is best above 2 labels per class",
    4: "GLM is worst on both datasets",
    5: "PIM and VCM both beat GLM and LGC",
    6: "PIM and VCM converge to the harmonic function",
    7: "Images: PIM from few pixels beats GLM, even GLM from many",
}
NOT_RUN = "not run"
NOT_JUDGED = "not judged"
RESIDUAL_EXPONENT = 0.25  # the paper's Theorem 2.1 bounds the residual by O(t^1/4)
_COMPARISON_COLUMNS = ["claim", "condition", "comparison", "margin", "low", "high", "outcome"]


class Rules(TypedDict):
    """The config's section `claims`. workflow/defaults/claims.yaml explains each key."""

    judge: bool
    level: float
    resamples: int
    line_tolerance: float
    limit_tolerance: float
    rate_tolerance: float


class Case(TypedDict):
    """An entry of the config's `convergence.cases`."""

    manifold: str
    t_factor: float | None


class Ranking(NamedTuple):
    """Each method of `better` errs less than each of `worse`, above `above` labels per class."""

    datasets: tuple[str, ...]
    above: int
    better: tuple[str, ...]
    worse: tuple[str, ...]


RANKINGS = {
    2: Ranking(("mnist",), above=5, better=("pim",), worse=("glm", "vcm", "lgc")),
    3: Ranking(("newsgroups",), above=2, better=("pim",), worse=("glm", "vcm", "lgc")),
    4: Ranking(("mnist", "newsgroups"), above=0, better=("pim", "vcm", "lgc"), worse=("glm",)),
    5: Ranking(("mnist", "newsgroups"), above=0, better=("pim", "vcm"), worse=("glm", "lgc")),
}


@dataclass(frozen=True)
class Margin:
    """One comparison: by how much each sample agrees with the claim."""

    condition: str
    comparison: str
    values: Array  # (samples,); a single value if nothing in it is random


Margins = Mapping[int, Sequence[Margin]]  # by the number of the claim


# From tables of errors to margins ---------------------------------------------------------------


def line_margins(errors: pd.DataFrame, tolerance: float) -> Iterator[Margin]:
    """Claim 1. GLM's error and jump exceed `tolerance`; each other method's are below both."""
    for measure in ("error", "jump"):
        by_method = errors.pivot(index="sample", columns="method", values=measure)
        glm = by_method["glm"].to_numpy()
        for method in ("pim", "vcm", "fem"):
            condition = f"{method}, {measure}"
            other = by_method[method].to_numpy()
            yield Margin(condition, f"glm > {tolerance}", glm - tolerance)
            yield Margin(condition, f"{method} < {tolerance}", tolerance - other)
            yield Margin(condition, f"{method} < glm", glm - other)


def ranking_margins(trials: pd.DataFrame) -> dict[int, list[Margin]]:
    """Claims 2 to 5. A claim has no margins unless all its datasets and methods were run."""
    were_run = set(zip(trials["dataset"], trials["method"], strict=True))
    errors = trials.pivot(
        index=["dataset", "labels_per_class", "trial"], columns="method", values="error"
    )
    margins = {}
    for claim, ranking in RANKINGS.items():
        needed = set(product(ranking.datasets, ranking.better + ranking.worse))
        margins[claim] = list(_paired_margins(errors, ranking)) if needed <= were_run else []
    return margins


def _paired_margins(errors: pd.DataFrame, ranking: Ranking) -> Iterator[Margin]:
    """Differences of errors on the same draw of labels, so that the luck of the draw cancels."""
    for (dataset, k), draws in errors.groupby(level=["dataset", "labels_per_class"]):
        if dataset in ranking.datasets and k > ranking.above:
            for better, worse in product(ranking.better, ranking.worse):
                lead = draws[worse] - draws[better]
                yield Margin(f"{dataset}, k = {k}", f"{better} < {worse}", lead.to_numpy())


def convergence_margins(errors: pd.DataFrame, tolerance: float) -> Iterator[Margin]:
    """Claim 6. The error falls as n grows, and its limit is below `tolerance`."""
    rates = convergence_rates(errors[errors["method"].isin(["pim", "vcm"])])
    for (case, method, measure), fits in rates.groupby(["case", "method", "measure"], sort=False):
        condition = f"{case}, {method}"
        limits = fits["limit"].to_numpy()
        yield Margin(condition, f"rate of {measure} > 0", fits["rate"].to_numpy())
        yield Margin(condition, f"limit of {measure} < {tolerance}", tolerance - limits)


def covered_cases(cases: Mapping[str, Case | None]) -> list[str]:
    """The cases of convergence that meet the assumptions of the paper's theorems.

    They need uniform sampling, and a t that falls slowly. t = h^2 (no `t_factor`) falls too fast.
    """
    return [
        name
        for name, case in cases.items()
        if case and case["t_factor"] is not None and MANIFOLDS[case["manifold"]].uniform
    ]


def image_margins(trials: pd.DataFrame) -> Iterator[Margin]:
    """Claim 7. PIM from few pixels has a higher PSNR than GLM from each share of the pixels."""
    for picture, rows in trials.groupby("picture", sort=False):
        psnr = rows.pivot(index="mask", columns=["method", "kept"], values="psnr")
        pim = psnr["pim"].iloc[:, 0]  # PIM is run from one share only
        for kept, glm in psnr["glm"].items():
            gain = (pim - glm).to_numpy()
            yield Margin(f"{picture}, glm from {kept:.0%}", "psnr of pim > glm", gain)


# From margins to verdicts -----------------------------------------------------------------------


def judge(margins: Margins, rules: Rules) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Test each comparison, and give each claim its verdict.

    Parameters
    ----------
    margins : mapping of int to sequence of Margin
        The comparisons of each claim. A claim with none is "not run".
    rules : Rules
        The level of the tests, and whether to judge at all.

    Returns
    -------
    claims : DataFrame
        A row for each claim: its verdict, and how many conditions hold or are contradicted.
    comparisons : DataFrame
        A row for each comparison: its mean margin, the interval and the outcome.
    """
    rows = []
    for claim, family in margins.items():
        for margin in family:
            level = rules["level"] / len(family)  # Bonferroni's correction
            low, high = _interval(margin.values, level, rules["resamples"])
            mean = float(margin.values.mean())
            outcome = outcome_of(low, high, rules)
            rows.append((claim, margin.condition, margin.comparison, mean, low, high, outcome))
    comparisons = pd.DataFrame(rows, columns=_COMPARISON_COLUMNS)
    claims = [_claim_row(claim, comparisons[comparisons["claim"] == claim]) for claim in margins]
    return pd.DataFrame(claims), comparisons


def _interval(values: Array, level: float, resamples: int) -> tuple[float, float]:
    if len(values) == 1:
        return float(values[0]), float(values[0])
    return bootstrap_interval(values, level, resamples)


def outcome_of(low: float, high: float, rules: Rules) -> str:
    """What the interval of a margin says of its comparison."""
    if not rules["judge"]:
        return NOT_JUDGED
    if low > 0:
        return "supported"
    if high < 0:
        return "contradicted"
    return "undecided"


def _claim_row(claim: int, comparisons: pd.DataFrame) -> dict[str, int | str]:
    conditions = [set(outcomes) for _, outcomes in comparisons.groupby("condition")["outcome"]]
    held = conditions.count({"supported"})
    if not conditions:
        verdict = NOT_RUN
    elif {NOT_JUDGED} in conditions:
        verdict = NOT_JUDGED
    elif held == len(conditions):
        verdict = "reproduced"
    elif held > 0:
        verdict = "partly"
    else:
        verdict = "not reproduced"
    return {
        "claim": claim,
        "statement": CLAIMS[claim],
        "verdict": verdict,
        "conditions": len(conditions),
        "held": held,
        "contradicted": sum("contradicted" in outcomes for outcomes in conditions),
    }


def judge_residual(residuals: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    """Test the bound on the integral equation. It involves no method, so it is not a claim."""
    least = RESIDUAL_EXPONENT - rules["rate_tolerance"]
    rows = []
    for manifold, exponent in residual_exponents(residuals).items():
        margin = exponent - least  # by quadrature, so its interval has no width
        rows.append((manifold, exponent, least, outcome_of(margin, margin, rules)))
    return pd.DataFrame(rows, columns=["manifold", "exponent", "least", "outcome"])


def judge_run(
    tables: Tables, cases: Mapping[str, Case | None], variants: Sequence[str], rules: Rules
) -> Tables:
    """Make all of a run's tables of verdicts.

    Parameters
    ----------
    tables : mapping of str to DataFrame
        The run's tables of errors, by name.
    cases : mapping of str to Case or None
        The config's `convergence.cases`.
    variants : sequence of str
        The readings of the sensitivity study.
    rules : Rules
        The config's `claims`.

    Returns
    -------
    mapping of str to DataFrame
        The tables claims, comparisons, inferred_claims, inferred_comparisons, sensitivity,
        line_sensitivity and residual_bound.
    """
    convergence = tables["convergence"]
    covered = convergence[convergence["case"].isin(covered_cases(cases))]
    margins = {
        1: list(line_margins(tables["line"], rules["line_tolerance"])),
        **ranking_margins(tables["trials"]),
        6: list(convergence_margins(covered, rules["limit_tolerance"])),
        7: list(image_margins(tables["images"])),
    }
    claims, comparisons = judge(margins, rules)
    inferred_claims, inferred_comparisons = judge(ranking_margins(tables["inferred"]), rules)

    trials = tables["sensitivity_trials"]
    by_reading = {name: ranking_margins(trials[trials["variant"] == name]) for name in variants}
    by_line = {
        name: {1: list(line_margins(errors, rules["line_tolerance"]))}
        for name, errors in tables["line_variants"].groupby("variant", sort=False)
    }
    return {
        "claims": claims,
        "comparisons": comparisons,
        "inferred_claims": inferred_claims,
        "inferred_comparisons": inferred_comparisons,
        "sensitivity": _judge_variants(by_reading, rules),
        "line_sensitivity": _judge_variants(by_line, rules),
        "residual_bound": judge_residual(tables["residual"], rules),
    }


def _judge_variants(variants: Mapping[str, Margins], rules: Rules) -> pd.DataFrame:
    """A row for each variant and claim."""
    claims = {name: judge(margins, rules)[0] for name, margins in variants.items()}
    table = pd.concat(claims, names=["variant"])
    return table.reset_index("variant").drop(columns="statement")
