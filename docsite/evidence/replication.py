"""What the evidence says of the published run."""

import pandas as pd

from docsite.evidence.published import table
from harmonic_study.datasets.sources import Dataset
from harmonic_study.results import Results


def verdicts() -> pd.DataFrame:
    columns = {}
    for title, name in ("Literal reading", "claims"), ("Inferred reading", "inferred_claims"):
        columns[title] = {
            claim.statement: f"**{claim.verdict}** ({claim.held} of {claim.conditions}"
            + (f"; {claim.contradicted} contradicted)" if claim.contradicted else ")")
            for claim in table(name).itertuples()
        }
    return pd.DataFrame(columns).rename_axis("The paper's claim")


def gigabytes_of_inverses() -> float:
    """The disk that all the Green's matrices of the default target take together."""
    runs = [run for run in Results.published().plan.inverses.values() if run.inverse == "green"]
    return sum(8 * Dataset(**run.points).expected_points ** 2 for run in runs) / 1e9
