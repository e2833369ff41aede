"""A user's methods beside ours, on the same draws."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from harmonic_study.analysis.claims import Rules, Tables
from harmonic_study.analysis.paired import paired_leads
from harmonic_study.experiments.draws import TRIAL_COLUMNS

COMPUTED = "computed"


def gather_comparison(sources: Sequence[Mapping[str, Any]], tables: Tables) -> pd.DataFrame:
    """The trials of each method on each dataset, from the table that its source names.

    A source has the "dataset" and "method" of the result; the name of a "table", and the values
    that select its "rows"; and the "labels_per_class" and number of "trials" to take.
    """
    parts = []
    for source in sources:
        rows = tables[source["table"]]
        for column, value in source["rows"].items():
            rows = rows[rows[column] == value]
        rows = rows[rows["labels_per_class"].isin(source["labels_per_class"])]
        rows = rows[rows["trial"] < source["trials"]]
        if len(rows) != source["trials"] * len(source["labels_per_class"]):
            raise ValueError(f"The table {source['table']} lacks trials of {source['rows']}.")
        parts.append(rows.assign(method=source["method"])[TRIAL_COLUMNS])
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=TRIAL_COLUMNS)


def source_table(sources: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """For each dataset and method, "computed" or the published table with its errors."""
    table = pd.DataFrame(sources, columns=["dataset", "method", "table"])
    names = table.pop("table").astype(str)
    return table.assign(source=names.where(names == COMPUTED, "published " + names + ".csv"))


def own_leads(trials: pd.DataFrame, own: Sequence[str], rules: Rules) -> pd.DataFrame:
    """The paired lead of each of the `own` methods over each `rival` of ours."""
    is_own = trials["method"].isin(own)
    rivals = trials[~is_own].rename(columns={"method": "rival"})
    parts = []
    for name in own:
        ours = trials[trials["method"] == name]
        leads = paired_leads(ours, rivals, ["dataset", "labels_per_class"], ["rival"], rules)
        leads.insert(1, "method", name)
        parts.append(leads)
    return pd.concat(parts, ignore_index=True)
