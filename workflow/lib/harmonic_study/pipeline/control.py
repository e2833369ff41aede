"""The runs of our control: the methods with and without class mass normalisation."""

from collections.abc import Iterator
from itertools import product

from harmonic_extension.core.choices import DECISIONS
from harmonic_study.pipeline.config import Config
from harmonic_study.pipeline.methods import METHODS
from harmonic_study.pipeline.runs import Run, Runs


def control_runs(runs: Runs) -> dict[str, list[Run]]:
    """The paper's methods under both decisions; Poisson learning; and unequal classes."""
    section = runs.config["control"]
    methods = [name for name in runs.config["methods"] if not METHODS[name].why_no_mass]
    counts = runs.config["labels_per_class"]
    some_counts = [count for count in counts if count in section["labels_per_class"]]
    thinning = {"imbalance": section["unequal"]["imbalance"]}
    plans = {
        "controls": (section["datasets"], {}, methods, counts),
        "controls_poisson": (section["datasets"], {}, ["poisson"], some_counts),
        "unequal": (section["unequal"]["datasets"], thinning, methods, some_counts),
    }
    return {table: list(_both_decisions(runs, *plan)) for table, plan in plans.items()}


def _both_decisions(
    runs: Runs, datasets: list[str], changes: Config, methods: list[str], counts: list[int]
) -> Iterator[Run]:
    """The methods in both readings, under each decision that makes sense for them."""
    inferred = runs.config["inferred"]
    readings = {
        "literal": (datasets, {}),
        "inferred": (inferred["datasets"], inferred["setting"]),
    }
    for reading, name, method, decision in product(readings, runs.datasets, methods, DECISIONS):
        covered, layer = readings[reading]
        if counts and name in datasets and name in covered:
            case = runs.case(name, runs.datasets[name] | changes, layer, {"decision": decision})
            has_mass = not (METHODS[method].why_no_mass or case.setting["class_sizes"])
            if decision == "argmax" or has_mass:
                trials = runs.config["trials"]
                yield runs.plan(case, method, counts, trials, reading=reading, decision=decision)
