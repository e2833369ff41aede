"""Finding the published trials that a run would only compute again."""

from dataclasses import replace

from harmonic_extension.core.files import read_json
from harmonic_study.pipeline.config import Config, defaults
from harmonic_study.pipeline.paths import own_files
from harmonic_study.pipeline.plan import Plan
from harmonic_study.pipeline.runs import Run
from harmonic_study.project import PUBLISHED_RESULTS

PUBLISHED_TABLES = ("trials", "modern", "controls", "inferred")


def published_config() -> Config:
    """That of the published run. In a clone, edits of config.yaml must not pass for part of it."""
    run = PUBLISHED_RESULTS / "run.json"
    return read_json(run)["config"] if run.exists() else defaults()


def published_twin(run: Run, plan: Plan, published: Plan) -> tuple[str, Run] | None:
    """A published table, and its run with the same data, setting and seed and all of the draws.

    Public data is known by its checksum, so equal specs mean equal data. A user's file is not.
    """
    spec = replace(plan.specs[run.key], labels_per_class=())
    if plan.config["compare"]["recompute"] or own_files(plan.specs[spec.points]):
        return None
    for table in PUBLISHED_TABLES:
        for other in published.tables[table]:
            is_same = replace(published.specs[other.key], labels_per_class=()) == spec
            if is_same and other.decision == run.decision and other.contains(run):
                return table, other
    return None


def source_of(run: Run, plan: Plan, published: Plan) -> Config:
    """Where a run of the comparison has its rows, in the form that `gather_comparison` takes."""
    spec = plan.specs[run.key]
    table, rows = "computed", run.columns
    if twin := published_twin(run, plan, published):
        table, rows = twin[0], {"method": spec.method} | twin[1].columns
    return {
        "dataset": spec.dataset,
        "method": run.columns["method"],
        "table": table,
        "rows": {"dataset": spec.dataset} | rows,
        "labels_per_class": run.labels_per_class,
        "trials": run.trials,
    }
