"""What the text of paper/report.typ takes from a run of the reference config.

`check` holds the statements that the argument stands on, and `numbers` all that it quotes.
"""

from typing import Any

import pandas as pd

from harmonic_study.analysis.authors import distances
from harmonic_study.analysis.claims import RANKINGS, covered_cases
from harmonic_study.analysis.paired import paired_leads
from harmonic_study.figures.contents import titles
from harmonic_study.report.tables import line_jumps
from harmonic_study.report.wording import Rows, interval, number, spans
from harmonic_study.results import Results

_VERDICTS = {
    "claims": {"reproduced": [1, 3, 4, 6], "partly": [5, 7], "not reproduced": [2]},
    "inferred_claims": {"reproduced": [3], "partly": [4], "not reproduced": [2, 5]},
}
_CLOSE = 3  # in percentage points: a curve this near to the authors' matches it, as the text says
_K = "labels_per_class"


def check(results: Results) -> None:
    """Raise a ValueError that names each statement of the text that the tables contradict."""
    leads = results.table("controls_comparisons").set_index(["rival", "decision"]).sort_index()
    over_pim = leads.loc["pim", "argmax"]
    over_pim_with_rule = leads.loc["pim", "mass"]
    over_poisson = leads.loc["poisson", "argmax"]
    unequal = results.table("unequal_comparisons").groupby("method")["outcome"].agg(set)
    sizes = results.table("sweep_size").pivot_table("error", "value", "method")
    lowered = results.table("sweep_size_lowered_mu").groupby("value")["error"].mean()
    matches = distances(results.table("authors")).le(_CLOSE).sum()
    on_neighbours = results.table("sensitivity").query("variant == 'knn' and claim == 2")
    statements = {
        "The verdicts are those that the text discusses": all(
            results.table(name).groupby("verdict")["claim"].agg(list).to_dict() == verdicts
            for name, verdicts in _VERDICTS.items()
        ),
        "On k-NN weights claim 2 holds": on_neighbours["verdict"].item() == "reproduced",
        "GLM with the rule beats PIM in every case": set(over_pim["outcome"]) == {"ahead"},
        "With the rule, PIM leads GLM by little": over_pim_with_rule["margin"].min() > -0.02,
        "GLM with the rule is close to Poisson learning": over_poisson["margin"].abs().max() < 0.02,
        "On unequal classes the rule helps GLM, and harms PIM at times and LGC always": (
            unequal["glm"] == {"ahead"}
            and "behind" in unequal["pim"]
            and unequal["lgc"] == {"behind"}
        ),
        "PIM loses to GLM on the fewest points": sizes["pim"].iloc[0] > sizes["glm"].iloc[0],
        "A lowered mu beats both at every size": (lowered < sizes.min(axis=1)).all(),
        "The readings match two and five of the authors' curves": matches.tolist() == [2, 5],
    }
    if false := [statement for statement, holds in statements.items() if not holds]:
        raise ValueError(
            "\n- ".join(["The results contradict paper/report.typ, which says:", *false])
        )


def numbers(results: Results) -> dict[str, Any]:
    """The numbers of the text, by their subjects. The template picks and rounds them."""
    return {
        **_known_functions(results),
        **_classifiers(results),
        **_control(results),
        **_breakdown(results),
        "knn": _control_on_neighbours(results),
        "search": search(),
    }


def _known_functions(results: Results) -> dict[str, Any]:
    jumps = line_jumps(results)
    errors = results.table("convergence")
    final = errors[errors["n"] == errors["n"].max()].pivot_table("error", "case", "method")
    covered = final.loc[list(covered_cases(results.config["convergence"]["cases"]))]
    images, few = results.table("images"), results.config["images"]["few"]
    psnr = images.pivot_table("psnr", "picture", ["method", "kept"])
    return {
        "jumps": jumps.to_dict("index"),
        "convergence": _means(errors, "error", "case", "method", "n"),
        "glm_over_pim": (covered["glm"] / covered["pim"]).tolist(),
        "residual": results.table("residual_bound").set_index("manifold").to_dict("index"),
        "image_gains": (psnr["pim", few] - psnr["glm", few]).tolist(),
        "image_losses": (psnr["glm", results.config["images"]["many"]] - psnr["pim", few]).tolist(),
        "unreachable": int(images["unreachable"].max()),
    }


def _classifiers(results: Results) -> dict[str, Any]:
    variants, authors = results.table("sensitivity_trials"), results.table("authors")
    variants = variants[variants[_K] == variants[_K].max()]
    theirs = authors.query("dataset == 'mnist'").pivot_table("authors", _K, "method")
    their_lead = (theirs["lgc"] - theirs["pim"]).loc[RANKINGS[2].above + 1 :]
    summaries = pd.concat([results.table("summary"), results.table("modern_summary")])
    return {
        "errors": _means(summaries, "mean", "dataset", "method", _K),
        "comparisons": _records(results.table("comparisons")),
        "inferred_comparisons": _records(results.table("inferred_comparisons")),
        "variants": _means(variants, "error", "dataset", "method", "variant"),
        "variant_titles": titles("sensitivity", results.config)["variants"],
        "variant_shifts": _largest_shifts(results),
        "authors": _means(authors, "authors", "dataset", "method", _K),
        "distances": distances(authors).loc["mnist", "inferred"].to_dict(),
        "their_gap": their_lead.abs().max(),
        "their_lgc_wins": spans(their_lead.index[their_lead < 0]),
    }


def _largest_shifts(results: Results) -> dict[str, float]:
    """The most that each variant moves a mean error."""
    trials = results.table("sensitivity_trials")
    means = trials.pivot_table("error", ["dataset", "method", _K], "variant")
    return means.sub(means["reference"], axis=0).abs().max().to_dict()


def _control(results: Results) -> dict[str, Any]:
    curve = "dataset", "reading", "method", "decision", _K
    return {
        "control": _means(results.table("controls_summary"), "mean", *curve),
        "leads": _records(results.table("controls_comparisons")),
        "unequal": _means(results.table("unequal_summary"), "mean", *curve),
        "unequal_gains": _records(results.table("unequal_comparisons")),
    }


def _control_on_neighbours(results: Results) -> dict[str, Any] | None:
    try:
        trials = results.table("controls_knn")
    except FileNotFoundError:  # the runs of release 0.4.0 lack it
        return None
    is_ours = (trials["method"] == "glm") & (trials["decision"] == "mass")
    pim = trials[trials["method"] == "pim"]
    rules = results.config["claims"]
    leads = paired_leads(trials[is_ours], pim, ["dataset", _K], ["decision"], rules)

    names = titles("trials", results.config)["datasets"]
    means = trials.groupby(["dataset", _K, "method", "decision"])["error"].mean()
    rows: Rows = [["Dataset", "k", *["max", "mass"] * 2, "PIM, largest score", "PIM, mass rule"]]
    for (dataset, k), own in leads.groupby(["dataset", _K], sort=False):
        errors = (number(100 * error) for error in means[dataset, k].loc[["glm", "pim"]])
        intervals = (interval(lead) for _, lead in own.sort_values("decision").iterrows())
        rows.append([names[dataset], str(k), *errors, *intervals])
    errors = _means(trials, "error", "dataset", "method", "decision", _K)
    return {"errors": errors, "leads": _records(leads), "table": rows}


def _breakdown(results: Results) -> dict[str, Any]:
    sweeps = "size", "size_lowered_mu", "size_mass"
    return {
        **{
            name: _means(results.table(f"sweep_{name}"), "error", "method", "value")
            for name in sweeps
        },
        "eigenvalues": _means(results.table("eigenvalues"), "negative", "value"),
    }


def search() -> dict[str, Any]:
    """The published `glm_readings`, a target that a default run leaves out."""
    gaps = Results.published().table("glm_readings_summary").set_index(["dataset", "reading"])
    mnist = gaps.loc["mnist", ["glm", "pim", "pim_self_loops"]]
    table = mnist.assign(text=gaps.loc["newsgroups", "glm"])
    head = ["Reading", "GLM", "PIM", "PIM, self-loops", "GLM on text"]
    rows = [[reading, *map(number, values)] for reading, *values in table.itertuples()]
    return {
        "table": [head, *rows],
        "trials": int(gaps["trials"].max()),
        "zhu": mnist.loc["Zhu's digit weights"].to_dict(),
        "narrow": table.loc["all pairs, t = h²/16"].to_dict(),
    }


def _means(table: pd.DataFrame, column: str, *keys: str) -> Any:
    """The mean of a column for each value of the keys, in dicts that are nested in their order."""
    if not keys:
        return table[column].mean()
    groups = table.groupby(keys[0])
    return {str(value): _means(rows, column, *keys[1:]) for value, rows in groups}


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return table.to_dict("records")
