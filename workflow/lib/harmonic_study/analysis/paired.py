"""By how much one method leads others on the same draws of the labels."""

import pandas as pd

from harmonic_study.analysis.claims import NOT_JUDGED, Rules
from harmonic_study.analysis.statistics import bootstrap_interval

_MEASURES = ["trials", "margin", "low", "high", "outcome"]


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
        rows.append((*names, len(leads), leads.mean(), low, high, _outcome(low, high, rules)))
    return pd.DataFrame(rows, columns=[*rival, *case, *_MEASURES])[[*case, *rival, *_MEASURES]]


def _outcome(low: float, high: float, rules: Rules) -> str:
    if not rules["judge"]:
        return NOT_JUDGED
    if low > 0:
        return "ahead"
    return "behind" if high < 0 else "undecided"
