"""By how much one method leads others on the same draws of the labels."""

import pandas as pd

from harmonic_study.analysis.claims import Rules, outcome_of
from harmonic_study.analysis.statistics import bootstrap_interval

_MEASURES = ["trials", "margin", "low", "high", "outcome"]
_AS_A_LEAD = {"supported": "ahead", "contradicted": "behind"}


def paired_leads(
    ours: pd.DataFrame, theirs: pd.DataFrame, case: list[str], rival: list[str], rules: Rules
) -> pd.DataFrame:
    """The mean of their error less ours, with its bootstrap interval.

    Parameters
    ----------
    ours, theirs : DataFrame
        Tables of trials. Only the draws that are in both count.
    case : list of str
        The columns that, with `trial`, name a draw in both tables.
    rival : list of str
        The columns that tell the rivals in `theirs` apart. The intervals against one rival are
        Bonferroni-corrected together.
    rules : Rules

    Returns
    -------
    DataFrame
        A row for each rival and case. The `outcome` is "ahead", "behind" or "undecided".
    """
    draw = [*case, "trial"]
    pairs = theirs.merge(ours[[*draw, "error"]], on=draw, suffixes=("", "_ours"))
    cases = len(pairs[case].drop_duplicates())
    rows = []
    for names, draws in pairs.groupby([*rival, *case], sort=False):
        leads = (draws["error"] - draws["error_ours"]).to_numpy(float)
        low, high = bootstrap_interval(leads, rules["level"] / cases, rules["resamples"])
        outcome = outcome_of(low, high, rules)
        rows.append((*names, len(leads), leads.mean(), low, high, _AS_A_LEAD.get(outcome, outcome)))
    return pd.DataFrame(rows, columns=[*rival, *case, *_MEASURES])[[*case, *rival, *_MEASURES]]
