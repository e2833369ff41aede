"""Checks of the passages on PIM's breakdown, chiefly from the sweeps of the size of MNIST."""

from typing import Any

import pandas as pd

from harmonic_study.report.checks.finding import MARKED, SMALL, Finding, NotRunError, curve, select
from harmonic_study.report.wording import counted, number
from harmonic_study.results import Results


def few_points(results: Results) -> Finding:
    """PIM is clearly worse than GLM on the fewest points, and clearly better on the most."""
    errors = _errors(results, "size", ("glm", "pim"))
    ratios = errors["pim"] / errors["glm"]
    numbers = _ends(errors) | {"labels": counted(_case(results)["labels_per_class"], "label")}
    return Finding(ratios.iloc[0] > MARKED and ratios.iloc[-1] < 1 / MARKED, numbers)


def eigenvalues(results: Results) -> Finding:
    """PIM's negative eigenvalues and its error both fall at each step up in size."""
    errors = _errors(results, "size", ("pim",))["pim"]
    rows = select(results.table("eigenvalues"), **_case(results))
    counts = rows.groupby("value")["negative"].mean()
    holds = counts.is_monotonic_decreasing and errors.is_monotonic_decreasing
    numbers = {"first": number(counts.iloc[0]), "last": number(counts.iloc[-1], 2)}
    return Finding(holds and counts.iloc[0] > 1 > counts.iloc[-1], numbers)


def more_labels(results: Results) -> Finding:
    """On the small digits, PIM's error at the most labels is well above its least."""
    pim = curve(results.table("summary"), dataset="digits", method="pim")
    numbers = {
        "least": f"{pim.min():.1f}%",
        "best": str(pim.idxmin()),
        "last": f"{pim.iloc[-1]:.1f}%",
        "most": str(pim.index[-1]),
    }
    return Finding(pim.iloc[-1] > pim.min() + SMALL, numbers)


def lowered_mu(results: Results) -> Finding:
    """With the lowered mu, PIM beats both GLM and the paper's PIM at every size."""
    errors = _errors(results, "size", ("glm", "pim"))
    lowered = _errors(results, "size_lowered_mu", ("pim",), tuple(errors.index))
    return Finding((lowered["pim"] < errors.min(axis=1)).all(), _ends(lowered))


def rule_at_every_size(results: Results) -> Finding:
    """The rule does not cure PIM on few points. It keeps GLM near PIM with the lowered mu."""
    errors = _errors(results, "size_mass", ("glm", "pim"))
    lowered = _errors(results, "size_lowered_mu", ("pim",), tuple(errors.index))["pim"]
    gap = (errors["glm"] - lowered).abs().max()
    holds = errors["pim"].iloc[0] > MARKED * errors["glm"].iloc[0] and gap < SMALL
    return Finding(holds, _ends(errors) | {"gap": number(gap)})


def _sweep(results: Results, name: str) -> pd.DataFrame:
    if results.plan.sweeps.get(name, {}).get("key") != "size":
        raise NotRunError
    return select(results.table(f"sweep_{name}"), dataset="mnist")


def _case(results: Results) -> dict[str, Any]:
    """What selects the rows that the figure shows: those with the most labels."""
    return {
        "dataset": "mnist",
        "labels_per_class": _sweep(results, "size")["labels_per_class"].max(),
    }


def _errors(
    results: Results, name: str, methods: tuple[str, ...], sizes: tuple[int, ...] = ()
) -> pd.DataFrame:
    """A sweep's mean errors in %, by size and method. By default at all of its own sizes."""
    rows = select(_sweep(results, name), **_case(results))
    rows = select(rows, method=methods, value=sizes or tuple(set(rows["value"])))
    return 100 * rows.pivot_table("error", "value", "method")


def _ends(errors: pd.DataFrame) -> dict[str, str]:
    """The sizes "fewest" and "most", and each method's error there as "pim_fewest" and so on."""
    numbers = {}
    for end, position in ("fewest", 0), ("most", -1):
        numbers[end] = f"{errors.index[position]:,}"
        for method, error in errors.iloc[position].items():
            numbers[f"{method}_{end}"] = f"{error:.1f}%"
    return numbers
