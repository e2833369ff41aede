"""Every number and verdict in the report, read from a run's tables."""

from typing import Any

import pandas as pd

from harmonic_extension.figures.style import method_name
from harmonic_extension.study.results import Results
from harmonic_extension.study.statistics import (
    bootstrap_interval,
    convergence_rates,
    residual_exponents,
)


def gather(results: Results) -> dict[str, Any]:
    config, titles, comparisons = (
        results.run["config"],
        results.plan.titles(),
        results.table("comparisons"),
    )
    summary, modern = results.table("summary"), results.table("modern_summary")
    counts = config["modern"]["labels_per_class"]
    both = pd.concat([summary[summary["labels_per_class"].isin(counts)], modern])
    both = both.drop_duplicates(["dataset", "method", "labels_per_class"])
    line = results.table("line").groupby("method", sort=False)[["error", "jump"]].mean()
    residuals = results.table("residual")
    return {
        "config": config,
        "datasets": {
            name: {"title": titles[name], **facts}
            for name, facts in results.run["datasets"].items()
        },
        "not_run": [
            name
            for name in dict.fromkeys(["mnist", "newsgroups", *titles])
            if name not in results.run["datasets"]
        ],
        "claims": [
            claim | {"against": _against(comparisons[comparisons["claim"] == claim["claim"]])}
            for claim in results.table("claims").to_dict("records")
        ],
        "errors": _error_tables(summary),
        "modern": _error_tables(both),
        "line": [[method_name(m), f"{e:.2g}", f"{j:.2g}"] for m, e, j in line.itertuples()],
        "rates": _rates(results.table("convergence"), config["claims"]),
        "residual": {name: f"{p:.3f}" for name, p in residual_exponents(residuals).items()},
        "readings": _changed_verdicts(
            results.table("sensitivity"), results.plan.figure_titles("sensitivity")["variants"]
        ),
        "mu_effect": _largest_shift(results.table("sensitivity_trials"), "mu_2e4"),
        "stemming_effect": _largest_shift(results.table("sensitivity_trials"), "unstemmed"),
    }


def _against(comparisons: pd.DataFrame) -> list[str]:
    """The comparisons that are not supported, with the conditions in which they are not."""
    failed, sentences = comparisons[comparisons["outcome"] != "supported"], []
    parts = failed["condition"].str.split(", ", n=1)
    failed = failed.assign(subject=parts.str[0], detail=parts.str[1])
    for (subject, comparison, outcome), rows in failed.groupby(
        ["subject", "comparison", "outcome"]
    ):
        details = ", ".join(rows["detail"]).replace(", k =", ",")
        comparison = (
            comparison if "rate" in comparison or "exponent" in comparison else comparison.upper()
        )
        sentences.append(f"{subject}: {comparison} is {outcome} for {details}")
    return sentences


def _error_tables(summary: pd.DataFrame) -> dict[str, list[list[str]]]:
    tables = {}
    for dataset, rows in summary.groupby("dataset", sort=False):
        means = 100 * rows.pivot(index="method", columns="labels_per_class", values="mean")
        body = [
            [method_name(m), *(f"{e:.1f}" if pd.notna(e) else "" for e in means.loc[m])]
            for m in rows["method"].unique()
        ]
        tables[dataset] = [["labels a class", *map(str, means.columns)], *body]
    return tables


def _rates(errors: pd.DataFrame, rules: dict[str, Any]) -> list[list[str]]:
    rates, rows = convergence_rates(errors), []
    for case, by_case in rates[rates["measure"] == "error"].groupby("case", sort=False):
        rows.append([case.replace("_h2", ", t = h²")])
        for _, group in by_case.groupby("method", sort=False):
            low, high = bootstrap_interval(
                group["rate"].to_numpy(), rules["level"], rules["resamples"]
            )
            rows[-1].append(f"{group['rate'].mean():.2f} ({low:.2f} to {high:.2f})")
    return [["", *map(method_name, rates["method"].unique())], *rows]


def _changed_verdicts(verdicts: pd.DataFrame, titles: dict[str, str]) -> list[dict[str, Any]]:
    changes = []
    for claim, rows in verdicts.groupby("claim"):
        reference = rows.loc[rows["variant"] == "reference", "verdict"].item()
        others = rows[rows["verdict"] != reference].groupby("verdict")["variant"]
        moved = {verdict: [titles[name] for name in names] for verdict, names in others}
        changes.append({"claim": int(claim), "reference": reference, "moved": moved})
    return changes


def _largest_shift(trials: pd.DataFrame, variant: str) -> str | None:
    """The most that a variant moves any mean error, in percentage points."""
    if variant not in set(trials["variant"]):
        return None
    means = trials.pivot_table("error", ["dataset", "method", "labels_per_class"], "variant")
    return f"{100 * (means[variant] - means['reference']).abs().max():.2g}"
