"""Paired intervals for our control: what class mass normalisation changes.

None of this enters a verdict on the paper's claims.
"""

import pandas as pd

from harmonic_study.analysis.claims import Rules, Tables
from harmonic_study.analysis.paired import paired_leads

_CASE = ["dataset", "reading", "labels_per_class"]


def judge_control(tables: Tables, rules: Rules) -> Tables:
    """The tables `controls_comparisons` and `unequal_comparisons`.

    The first has the lead of GLM under the rule over each `rival` under its `decision`. The rival
    "poisson" runs on the reading's weights, and "poisson_modern" on those of the later methods.
    The second has the lead of each method under the rule over itself without it.
    """
    controls, unequal = tables["controls"], tables["unequal"]
    is_ours = (controls["method"] == "glm") & (controls["decision"] == "mass")
    modern = tables["modern"].query("method == 'poisson'")
    modern = modern.assign(method="poisson_modern", decision="argmax")
    rivals = [controls[~is_ours], tables["controls_poisson"]]
    rivals += [modern.assign(reading=reading) for reading in controls["reading"].unique()]
    others = pd.concat(rivals).rename(columns={"method": "rival"})

    with_rule = unequal[unequal["decision"] == "mass"]
    without = unequal[unequal["decision"] == "argmax"]
    return {
        "controls_comparisons": paired_leads(
            controls[is_ours], others, _CASE, ["rival", "decision"], rules
        ),
        "unequal_comparisons": paired_leads(with_rule, without, [*_CASE, "method"], [], rules),
    }
