"""Everything that the report's template is given: the config, findings and tables of a run."""

from math import nan
from typing import Any

import pandas as pd

from harmonic_study.analysis.claims import NOT_JUDGED, NOT_RUN, RANKINGS, Rules, covered_cases
from harmonic_study.analysis.statistics import EXACT, bootstrap_interval, convergence_rates
from harmonic_study.figures.continuum import case_title
from harmonic_study.figures.style import method_name
from harmonic_study.report import control_tables
from harmonic_study.report.discussion import findings
from harmonic_study.report.measures import line_jumps, mean_errors, published_readings
from harmonic_study.report.prose import sentences
from harmonic_study.report.settings import departures_table, settings_table
from harmonic_study.report.wording import Rows, number, spans
from harmonic_study.results import Results

_UPSETS = ("contradicted", "undecided")


def gather(results: Results) -> dict[str, Any]:
    """The facts that paper/report.typ reads, in a form that JSON can hold."""
    plan = results.plan
    return {
        "config": plan.config,
        "readings": [plan.reading_name(table) for table in ("trials", "inferred")],
        "says": sentences(results),
        "findings": findings(results),
        "tables": {
            "settings": settings_table(results),
            "departures": departures_table(results),
            "verdicts": _verdicts(results),
            "line": _line(results),
            "upsets": _upsets(results),
            "control": control_tables.errors(results),
            "leads": control_tables.leads(results),
            "unequal": control_tables.unequal(results),
            "rates": _rates(results),
            "glm_readings": _glm_readings(published_readings()),
        },
        "unreachable": int(results.table("images")["unreachable"].max()),
        "errors": _errors(results),
    }


def _verdicts(results: Results) -> Rows:
    readings = (results.plan.reading_name(table) for table in ("trials", "inferred"))
    rows = [["", "Claim", *(f"{name.capitalize()} reading" for name in readings)]]
    inferred = {row["claim"]: row for _, row in results.table("inferred_claims").iterrows()}
    for _, literal in results.table("claims").iterrows():
        claim = literal["claim"]
        other = _verdict(inferred[claim]) if claim in inferred else ""
        rows.append([str(claim), literal["statement"], _verdict(literal), other])
    return rows


def _verdict(claim: pd.Series) -> str:
    """The verdict, and on a second line how its conditions fared."""
    if claim["verdict"] in (NOT_RUN, NOT_JUDGED):
        return claim["verdict"]
    counts = {
        "held": claim["held"],
        "undecided": claim["conditions"] - claim["held"] - claim["contradicted"],
        "contradicted": claim["contradicted"],
    }
    tally = ", ".join(f"{count} {outcome}" for outcome, count in counts.items() if count)
    return f"{claim['verdict']}\n{tally}"


def _line(results: Results) -> Rows:
    """A row for each reading of the 1-D example: the jumps, the errors and claim 1's verdict."""
    jumps = line_jumps(results)
    errors = results.table("line_variants").pivot_table("error", "variant", "method")
    variants = results.plan.config["sensitivity"]["line"]
    methods = ["glm", "pim", "vcm", "fem"]
    rows = [["", "Formula", "GLM", "PIM", "VCM", "GLM", "PIM", "VCM", "FEM", "Claim 1"]]
    for _, claim in results.table("line_sensitivity").iterrows():
        name = claim["variant"]
        values = [*jumps.loc[name, ["predicted", *methods[:-1]]], *errors.loc[name, methods]]
        title = variants.get(name, {}).get("title", name)
        rows.append([title, *(number(value, 3) for value in values), _verdict(claim)])
    return rows


def _upsets(results: Results) -> Rows:
    """Each comparison of claims 2 to 5 that is contradicted or undecided, and at which k."""
    titles = results.plan.titles()
    rows = [["Reading", "Dataset", "The paper says", "Contradicted at k", "Undecided at k"]]
    for table, name in ("trials", "comparisons"), ("inferred", "inferred_comparisons"):
        comparisons = results.table(name)
        # Two claims may share a pair, and test it at two levels. The first claim's outcome stands.
        rankings = comparisons[comparisons["claim"].isin(list(RANKINGS))]
        rankings = rankings.drop_duplicates(["condition", "comparison"])
        failed = rankings[rankings["outcome"].isin(_UPSETS)]
        cases = failed["condition"].astype(str).str.extract(r"(?P<dataset>.+), k = (?P<k>\d+)")
        for (dataset, pair), own in failed.join(cases).groupby(["dataset", "comparison"]):
            counts = (own["k"][own["outcome"] == outcome].astype(int) for outcome in _UPSETS)
            says = " beats ".join(map(method_name, pair.split(" < ")))
            where = (spans(k) if len(k) else "" for k in counts)
            rows.append([results.plan.reading_name(table), titles[dataset], says, *where])
    return rows


def _rates(results: Results) -> Rows:
    """A row for each case of convergence, with each method's rate and limit."""
    errors = results.table("convergence")
    config = results.plan.config
    covered = covered_cases(config["convergence"]["cases"])
    fits = convergence_rates(errors).query("measure == 'error'")
    largest = errors.groupby(["case", "method"])["error"].max()

    rows = [[""]]
    for method in fits["method"].unique():
        rows[0].append(f"{method_name(method)}: p")
        if method != "voronoi":  # its weights have no t, so it has no limit in t
            rows[0].append("e")
    for case, by_case in fits.groupby("case", sort=False):
        row = [case_title(case) if case in covered else f"{case_title(case)} *"]
        for method, samples in by_case.groupby("method", sort=False):
            is_exact = largest[case, method] <= EXACT
            row.append("exact" if is_exact else _rate(samples["rate"], config["claims"]))
            if method != "voronoi":
                row.append(number(samples["limit"].mean(), 3))
        rows.append(row)
    return rows


def _rate(rates: pd.Series, rules: Rules) -> str:
    """The mean rate, and half the width of its interval."""
    low, high = bootstrap_interval(rates.to_numpy(), rules["level"], rules["resamples"])
    return f"{number(rates.mean(), 2)} ± {(high - low) / 2:.2f}"


def _glm_readings(distances: pd.DataFrame) -> Rows:
    """All three distances on MNIST, and GLM's on the newsgroups as a check."""
    by_dataset = distances.set_index(["dataset", "reading"])
    mnist = by_dataset.loc["mnist"]
    text = by_dataset.loc["newsgroups"].reindex(mnist.index)
    columns = {
        "GLM": mnist["glm"],
        "PIM": mnist["pim"],
        "PIM, self-loops": mnist["pim_self_loops"],
        "GLM on text": text["glm"],
    }
    table = pd.DataFrame(columns).dropna(axis="columns", how="all")
    rows = [[reading, *map(number, gaps)] for reading, *gaps in table.itertuples()]
    return [["Reading", *table.columns], *rows]


def _errors(results: Results) -> dict[str, Any]:
    """Each method's mean errors, with a column for each dataset at the fewest and most labels.

    The rows of the paper's methods and of the later ones stand apart, as their graphs differ.
    """
    counts = results.plan.config["modern"]["labels_per_class"]
    ends = sorted({min(counts), max(counts)})
    titles = results.plan.titles()
    datasets = list(mean_errors(results))
    groups = []
    for table in ("summary", "modern_summary"):
        summary = results.table(table)
        means = summary.set_index(["method", "dataset", "labels_per_class"])["mean"].to_dict()
        rows = []
        for method in summary["method"].unique():
            errors = (means.get((method, dataset, k), nan) for dataset in datasets for k in ends)
            rows.append([method_name(method), *(number(100 * error) for error in errors)])
        groups.append(rows)
    return {"datasets": [titles[name] for name in datasets], "labels": ends, "groups": groups}
