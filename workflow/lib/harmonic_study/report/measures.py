"""The few summaries of a run that several parts of the report quote.

Each is empty, or lacks entries, where the run lacks a dataset or a method.
"""

import pandas as pd

from harmonic_extension.graph.recipe import DENSE_GRAPHS
from harmonic_study.analysis.tables import read_results
from harmonic_study.project import PUBLISHED_RESULTS
from harmonic_study.results import Results

PAPER_DATASETS = ("mnist", "newsgroups")
# In percentage points: a curve this near to the authors' counts as matching it. It is a round
# number, chosen with the distances in view.
CLOSE = 3
# With rho random points per unit length, the j-th neighbour is j / (2 rho) away on average,
# and h is the mean over ten neighbours.
_H_TIMES_RHO = sum(range(1, 11)) / 10 / 2


def is_judged(results: Results) -> bool:
    """False for a trial of the pipeline, which is too small to support any conclusion."""
    return bool(results.plan.config["claims"]["judge"])


def mean_errors(results: Results, table: str = "summary") -> dict[str, pd.DataFrame]:
    """For each dataset, the mean errors in %, by number of labels (rows) and method (columns)."""
    return {
        dataset: 100 * rows.pivot(index="labels_per_class", columns="method", values="mean")
        for dataset, rows in results.table(table).groupby("dataset", sort=False)
    }


def most_variant_labels(results: Results) -> int:
    """The largest number of labels per class in the sensitivity study."""
    return max(results.plan.config["sensitivity"]["labels_per_class"])


def variant_titles(results: Results) -> dict[str, str]:
    return results.plan.figure_titles("sensitivity")["variants"]


def neighbour_variant(results: Results) -> str | None:
    """The variant that keeps the weights to neighbours and changes nothing else, if it was run."""
    for name, variant in results.plan.variants.items():
        if variant["setting"] == {"graph": {"weights": "knn"}}:
            changes_something = results.plan.config["graph"]["weights"] in DENSE_GRAPHS
            return name if changes_something else None
    return None


def published_readings() -> pd.DataFrame:
    """The distances of the published `glm_readings`, a target that a default run leaves out."""
    return read_results(PUBLISHED_RESULTS / "glm_readings_summary.csv")


def line_variant_with_h2(results: Results) -> str | None:
    """The reading of the 1-D example that has t = h^2, if it was run."""
    specs = results.plan.line_variants
    return next((name for name, spec in specs.items() if spec.t is None), None)


def line_jumps(results: Results) -> pd.DataFrame:
    """For each reading of the 1-D example, each method's mean jump, and GLM's as "predicted".

    With rho points per unit length, a boundary point's own weights resist as much as a piece of
    the line of length 2 rho t. Notebook 1 derives the formula.
    """
    jumps = results.table("line_variants").pivot_table("jump", "variant", "method", sort=False)
    for name, spec in results.plan.line_variants.items():
        rho = spec.interior_points / 2
        t = (_H_TIMES_RHO / rho) ** 2 if spec.t is None else spec.t
        contact = 2 * rho * t
        jumps.loc[name, "predicted"] = contact / (1 + 2 * contact)
    return jumps
