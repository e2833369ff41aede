"""Which of the report's passages a run bears out.

paper/report.typ argues from the published results. It prints a passage only if the check of the
same name holds for the run at hand, and otherwise says what that run does not show.
"""

from collections.abc import Callable
from typing import Any

from harmonic_study.report.checks import breakdown, continuum, control, ranking
from harmonic_study.report.checks.finding import Finding, NotRunError
from harmonic_study.report.measures import is_judged
from harmonic_study.results import Results

Check = Callable[[Results], Finding]

CHECKS: tuple[Check, ...] = (
    continuum.line_repair,
    continuum.jump_formula,
    continuum.narrow_line,
    continuum.convergence,
    continuum.narrow_disk,
    continuum.uneven_disk,
    continuum.residual,
    continuum.images,
    ranking.repair,
    ranking.collapse,
    ranking.against_lgc,
    ranking.inferred_tie,
    ranking.vcm_against_lgc,
    ranking.wide_kernel,
    ranking.reversal,
    ranking.nearest_label,
    ranking.authors_curves,
    ranking.authors_ranking,
    ranking.zhu_weights,
    control.rule_against_pim,
    control.rule_for_both,
    control.rule_against_poisson,
    control.rule_against_later_graph,
    control.rule_for_the_others,
    control.rule_against_lgc,
    control.unequal_classes,
    control.unequal_ranking,
    breakdown.few_points,
    breakdown.eigenvalues,
    breakdown.more_labels,
    breakdown.lowered_mu,
    breakdown.rule_at_every_size,
)


def findings(results: Results) -> dict[str, dict[str, Any]]:
    """For the name of each check, its "status", and its "numbers" if that is "holds".

    The other statuses are "differs", "not run", and "trial" for a run too small to judge.
    """
    return {check.__name__: _outcome(check, results) for check in CHECKS}


def _outcome(check: Check, results: Results) -> dict[str, Any]:
    if not is_judged(results):
        return {"status": "trial"}
    try:
        holds, numbers = check(results)
    except NotRunError:
        return {"status": "not run"}
    return {"status": "holds", "numbers": numbers} if holds else {"status": "differs"}
