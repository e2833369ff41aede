"""The runs of the target `compare`."""

from collections.abc import Iterator

from harmonic_study.pipeline.runs import Run, Runs


def compare_runs(runs: Runs) -> Iterator[Run]:
    """The user's methods, the run's, and the two that a new method has to beat."""
    if not runs.stages.own:
        return
    counts, modern = runs.config["labels_per_class"], runs.config["modern"]
    later_counts = [count for count in counts if count in modern["labels_per_class"]]
    # For each name in the table: the method, what it changes, and its numbers of labels.
    compared = {name: (name, runs.own_layer(name), counts) for name in runs.stages.own}
    compared |= {name: (name, {}, counts) for name in runs.config["methods"]}
    compared["glm_mass"] = "glm", {"decision": "mass", "class_sizes": False}, counts
    compared["poisson"] = "poisson", modern["setting"], later_counts or counts
    for dataset, entry in runs.datasets.items():
        if dataset in (runs.config["compare"]["datasets"] or runs.datasets):
            for name, (method, layer, labels) in compared.items():
                case = runs.case(dataset, entry, layer)
                yield runs.plan(case, method, labels, runs.config["trials"], method=name)
