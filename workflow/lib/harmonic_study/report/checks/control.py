"""Checks of the passages on our control, class mass normalisation."""

import pandas as pd

from harmonic_study.figures.errors import PAPER_METHODS
from harmonic_study.report.checks.finding import MARKED, SMALL, Finding, all_are, curve, select
from harmonic_study.report.measures import PAPER_DATASETS
from harmonic_study.report.wording import counted, extent, listed, number
from harmonic_study.results import Results

_READINGS = ("literal", "inferred")


def rule_against_pim(results: Results) -> Finding:
    """GLM with the rule is ahead of PIM without it, in every case."""
    leads = _leads(results, "pim", "argmax")
    numbers = {"cases": str(len(leads)), "leads": extent(100 * leads["margin"])}
    summary = select(results.table("controls_summary"), dataset="mnist", reading="literal")
    curves = {
        "glm": curve(summary, method="glm", decision="argmax"),
        "pim": curve(summary, method="pim", decision="argmax"),
        "ours": curve(summary, method="glm", decision="mass"),
    }
    for end, position in ("fewest", 0), ("most", -1):
        numbers[end] = counted(curves["ours"].index[position], "label")
        for name, errors in curves.items():
            numbers[f"{name}_{end}"] = f"{errors.iloc[position]:.1f}%"
    return Finding(all_are("ahead", leads), numbers)


def rule_for_both(results: Results) -> Finding:
    """Once both have the rule, PIM is never far ahead of GLM."""
    leads = _leads(results, "pim", "mass")
    numbers = _counts(leads) | {"leads": extent(100 * leads["margin"])}
    return Finding(100 * leads["margin"].min() > -SMALL, numbers)


def rule_against_poisson(results: Results) -> Finding:
    """GLM with the rule is near Poisson learning on the same weights, in every case."""
    gap = 100 * _leads(results, "poisson", "argmax")["margin"].abs().max()
    return Finding(gap < SMALL, {"gap": number(gap)})


def rule_against_later_graph(results: Results) -> Finding:
    """Poisson learning on its own graph is well ahead on MNIST, but only of the literal reading."""
    leads = _leads(results, "poisson_modern", "argmax")
    literal = select(leads, dataset="mnist", reading="literal")
    behind = -100 * literal["margin"]
    gap = 100 * select(leads, reading="inferred")["margin"].abs().max()
    holds = all_are("behind", literal) and behind.min() > SMALL > gap
    return Finding(holds, {"behind": extent(behind), "gap": number(gap)})


def rule_for_the_others(results: Results) -> Finding:
    """The rule gains VCM much, changes LGC little, and draws GLM, PIM and VCM together."""
    rows = select(
        results.table("controls_summary"),
        dataset=PAPER_DATASETS,
        reading=_READINGS,
        method=PAPER_METHODS,
        decision=("argmax", "mass"),
    )
    case = ["method", "dataset", "reading", "labels_per_class"]
    means = 100 * rows.pivot(index=case, columns="decision", values="mean")
    gains = means["argmax"] - means["mass"]
    lgc = gains["lgc"].abs().max()
    numbers = {
        "vcm": extent(gains["vcm"]),
        "lgc": number(lgc),
        "over_vcm": extent(100 * _leads(results, "vcm", "mass")["margin"]),
    }
    harmonic = means.drop("lgc").groupby(case[1:])
    spread = harmonic.max() - harmonic.min()
    are_drawn_together = (spread["argmax"] > MARKED * spread["mass"]).all()
    return Finding(gains["vcm"].min() > SMALL > lgc and are_drawn_together, numbers)


def rule_against_lgc(results: Results) -> Finding:
    """GLM with the rule is ahead of LGC, except on MNIST in the literal reading."""
    leads = _leads(results, "lgc", "argmax")
    is_exception = (leads["dataset"] == "mnist") & (leads["reading"] == "literal")
    exception = leads[is_exception]
    holds = all_are("ahead", leads[~is_exception]) and "behind" in set(exception["outcome"])
    numbers = _counts(exception) | {"loss": number(-100 * exception["margin"].min())}
    return Finding(holds, numbers)


def unequal_classes(results: Results) -> Finding:
    """On unequal classes the rule harms LGC always and PIM at times, and still helps GLM."""
    comparisons = results.table("unequal_comparisons")
    glm, pim, lgc = (select(comparisons, method=method) for method in ("glm", "pim", "lgc"))
    holds = all_are("ahead", glm) and "behind" in set(pim["outcome"]) and all_are("behind", lgc)
    titles = results.plan.titles()
    numbers = _counts(pim) | {
        "datasets": listed(titles[name] for name in pim["dataset"].unique()),
        "glm": extent(100 * glm["margin"]),
        "pim": number(-100 * pim["margin"].min()),
        "lgc": extent(-100 * lgc["margin"]),
    }
    return Finding(holds, numbers)


def unequal_ranking(results: Results) -> Finding:
    """On unequal classes, GLM with the rule has a greater mean error than PIM in some case."""
    summary = results.table("unequal_summary").set_index(["dataset", "reading", "labels_per_class"])
    ours = select(summary, method="glm", decision="mass")["mean"]
    pim = select(summary, method="pim", decision="argmax")["mean"]
    leads = 100 * (pim - ours)
    return Finding(leads.min() < 0, {"leads": extent(leads)})


def _leads(results: Results, rival: str, decision: str) -> pd.DataFrame:
    """The leads of GLM with the rule over one rival, on both datasets in both readings."""
    return select(
        results.table("controls_comparisons"),
        rival=rival,
        decision=decision,
        dataset=PAPER_DATASETS,
        reading=_READINGS,
    )


def _counts(comparisons: pd.DataFrame) -> dict[str, str]:
    outcomes = comparisons["outcome"]
    counts = {outcome: str((outcomes == outcome).sum()) for outcome in ("ahead", "behind")}
    return counts | {"cases": str(len(outcomes))}
