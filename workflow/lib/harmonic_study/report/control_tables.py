"""The report's tables of our control. Each has only its head if nothing of it was run."""

from collections.abc import Iterator
from itertools import product
from math import nan

import pandas as pd

from harmonic_extension.core.choices import DECISIONS
from harmonic_study.figures.errors import PAPER_METHODS
from harmonic_study.figures.style import method_name
from harmonic_study.pipeline.readings import READINGS
from harmonic_study.report.wording import Rows, number
from harmonic_study.results import Results

_CASE = ["dataset", "reading", "labels_per_class"]
_HEAD = ["Dataset", "Reading", "k"]
_RIVALS = {
    ("pim", "argmax"): "PIM, largest score",
    ("pim", "mass"): "PIM, mass rule",
    ("poisson", "argmax"): "Poisson, same weights",
    ("poisson_modern", "argmax"): "Poisson, self-tuned",
}


def errors(results: Results) -> Rows:
    """The mean errors of each method under each decision."""
    columns = list(product(PAPER_METHODS, DECISIONS))
    rows = [[*_HEAD, *("max" if decision == "argmax" else decision for _, decision in columns)]]
    for names, own in _cases(results, results.table("controls_summary")):
        means = own.set_index(["method", "decision"])["mean"].to_dict()
        rows.append([*names, *(number(100 * means.get(column, nan)) for column in columns)])
    return rows


def leads(results: Results) -> Rows:
    """The lead of GLM under the rule over each rival, with its interval."""
    rows = [[*_HEAD, *_RIVALS.values()]]
    for names, own in _cases(results, results.table("controls_comparisons")):
        cells = {(row["rival"], row["decision"]): _interval(row) for _, row in own.iterrows()}
        rows.append([*names, *(cells.get(rival, "") for rival in _RIVALS)])
    return rows


def unequal(results: Results) -> Rows:
    """What the rule gains each method on unequal classes, with its interval."""
    rows = [[*_HEAD, *map(method_name, PAPER_METHODS)]]
    for names, own in _cases(results, results.table("unequal_comparisons")):
        cells = {row["method"]: _interval(row) for _, row in own.iterrows()}
        rows.append([*names, *(cells.get(method, "") for method in PAPER_METHODS)])
    return rows


def _cases(results: Results, table: pd.DataFrame) -> Iterator[tuple[list[str], pd.DataFrame]]:
    """The rows of each dataset and reading at the fewest, middle and most labels, with names."""
    titles = results.plan.titles()
    readings = {name: results.plan.reading_name(key) for key, (name, _) in READINGS.items()}
    counts = sorted(set(table["labels_per_class"]))
    shown = counts[:1] + counts[(len(counts) - 1) // 2 :][:1] + counts[-1:]
    groups = dict(iter(table.groupby(_CASE)))
    for dataset, reading, k in product(titles, readings, dict.fromkeys(shown)):
        if (dataset, reading, k) in groups:
            yield [titles[dataset], readings[reading], str(k)], groups[dataset, reading, k]


def _interval(comparison: pd.Series) -> str:
    margin, low, high = (number(100 * comparison[name]) for name in ("margin", "low", "high"))
    return f"{margin} [{low}, {high}]"
