"""Checks of the passages on known functions: the line, convergence, and the images."""

import pandas as pd

from harmonic_study.analysis.claims import covered_cases
from harmonic_study.report import measures
from harmonic_study.report.checks.finding import MARKED, Finding, NotRunError, all_are, select
from harmonic_study.report.wording import extent, listed, number
from harmonic_study.results import Results

_JUMP_TOLERANCE = 0.05  # of the formula, which is a rough one; the values span 1


def line_repair(results: Results) -> Finding:
    """Claim 1 is reproduced."""
    return Finding(_is_reproduced(results, 1), {})


def jump_formula(results: Results) -> Finding:
    """GLM's jump is as the formula predicts at each t, and PIM's is far smaller."""
    jumps = measures.line_jumps(results)
    gap = (jumps["glm"] - jumps["predicted"]).abs().max()
    reference = jumps.loc["reference"]
    numbers = {
        "predicted": number(reference["predicted"], 2),
        "measured": number(reference["glm"], 2),
        "gap": number(gap, 3),
        "pim": number(jumps["pim"].max(), 3),
    }
    return Finding(gap < _JUMP_TOLERANCE and (jumps["glm"] > MARKED * jumps["pim"]).all(), numbers)


def narrow_line(results: Results) -> Finding:
    """With t = h^2, GLM's jump is small, and claim 1 is not reproduced."""
    name = measures.line_variant_with_h2(results)
    if name is None:
        raise NotRunError
    jump = measures.line_jumps(results).loc[name, "glm"]
    verdict = select(results.table("line_sensitivity"), variant=name)["verdict"].item()
    is_small = jump < results.plan.config["claims"]["line_tolerance"]
    return Finding(is_small and verdict == "not reproduced", {"jump": number(jump, 2)})


def convergence(results: Results) -> Finding:
    """Claim 6 is reproduced, and GLM ends clearly above PIM in each case that it covers."""
    covered = tuple(covered_cases(results.plan.config["convergence"]["cases"]))
    errors = select(results.table("convergence"), case=covered)
    largest = errors["n"].max()
    final = errors[errors["n"] == largest].pivot_table("error", "case", "method")
    ratios = final["glm"] / final["pim"]
    numbers = {"n": f"{largest:,}", "ratios": extent(ratios)}
    return Finding(_is_reproduced(results, 6) and ratios.min() > MARKED, numbers)


def narrow_disk(results: Results) -> Finding:
    """On the disk with t = h^2, GLM's error falls clearly too."""
    glm = _errors_by_size(results, "glm", {"manifold": "disk", "t_factor": None})
    return Finding(glm.iloc[0] > MARKED * glm.iloc[-1], _first_and_last(glm, 3))


def uneven_disk(results: Results) -> Finding:
    """On the unevenly sampled disk, PIM's error does not even halve."""
    pim = _errors_by_size(results, "pim", {"manifold": "uneven_disk"})
    return Finding(pim.iloc[0] < MARKED * pim.iloc[-1], _first_and_last(pim, 2))


def residual(results: Results) -> Finding:
    """The bound on the integral equation is met on each surface."""
    bound = results.table("residual_bound")
    exponents = listed(f"{row.exponent:.3f} on the {row.manifold}" for row in bound.itertuples())
    numbers = {"exponents": exponents, "least": f"{bound['least'].max():g}"}
    return Finding(all_are("supported", bound), numbers)


def images(results: Results) -> Finding:
    """On every picture PIM beats GLM from as few pixels, and loses to GLM from many."""
    section = results.plan.config["images"]
    trials = results.table("images")
    psnr = trials.pivot_table("psnr", "picture", ["method", "kept"])
    gain = psnr["pim", section["few"]] - psnr["glm", section["few"]]
    loss = psnr["glm", section["many"]] - psnr["pim", section["few"]]
    numbers = {
        "few": f"{100 * section['few']:g}%",
        "many": f"{100 * section['many']:g}%",
        "gain": extent(gain),
        "loss": extent(loss),
    }
    return Finding(gain.min() > 0 and loss.min() > 0, numbers)


def _is_reproduced(results: Results, claim: int) -> bool:
    return select(results.table("claims"), claim=claim)["verdict"].item() == "reproduced"


def _errors_by_size(results: Results, method: str, wanted: dict[str, str | None]) -> pd.Series:
    """A method's mean errors, in the first case of convergence that has the `wanted` entries."""
    for name, case in results.plan.config["convergence"]["cases"].items():
        if case and wanted.items() <= case.items():
            rows = select(results.table("convergence"), case=name, method=method)
            return rows.groupby("n")["error"].mean()
    raise NotRunError


def _first_and_last(errors: pd.Series, digits: int) -> dict[str, str]:
    return {
        "first": number(errors.iloc[0], digits),
        "last": number(errors.iloc[-1], digits),
        "fewest": f"{errors.index[0]:,}",
        "most": f"{errors.index[-1]:,}",
    }
