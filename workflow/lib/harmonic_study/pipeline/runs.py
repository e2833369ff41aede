"""From a method on a dataset to the batches of trials that hold its errors."""

from dataclasses import dataclass, replace

from harmonic_extension.core.choices import check_decision
from harmonic_study.pipeline.config import Config, active, merged
from harmonic_study.pipeline.methods import METHODS
from harmonic_study.pipeline.own_methods import own_methods
from harmonic_study.pipeline.stages import Case, Stages

SETTING_KEYS = (
    *("stemming", "min_df", "features", "gradients", "lsa"),
    *("graph", "pim", "vcm", "lgc", "balance_labels", "class_sizes", "decision"),
)


@dataclass(frozen=True)
class Run:
    """The trials of one method on one dataset under one setting."""

    key: str  # of the stage that computes them, which may compute more
    collection: str | None  # the files that it needs fetched
    trials: int  # for each number of labels
    columns: Config  # added to its rows, to tell them from those of other runs in the table
    labels_per_class: tuple[int, ...]
    decision: str  # a batch holds the errors under each, from the same solves
    stage_trials: int  # how many the stage computes, which says where its batches end

    def contains(self, other: "Run") -> bool:
        """Whether it has all of the other's draws."""
        has_counts = set(self.labels_per_class) >= set(other.labels_per_class)
        return has_counts and self.trials >= other.trials


class Runs:
    """Plans runs. One that an earlier run contains takes its trials from there."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.datasets = active(config["datasets"])
        self.stages = Stages(config["seed"], own_methods(config))
        self._earlier: dict[str, list[Run]] = {}

    def case(self, name: str, entry: Config, *layers: Config) -> Case:
        """A dataset under the reference setting, changed by its own and then by `layers`."""
        reference = {key: self.config[key] for key in SETTING_KEYS}
        reference |= {method: self.config[method] for method in METHODS if method in self.config}
        return Case(name, entry, merged(reference, entry.get("setting", {}), *layers))

    def own_layer(self, method: str) -> Config:
        """What a user's method changes in the setting, of which its parameters are a section."""
        if method not in self.stages.own:
            return {}
        entry = self.config["own_methods"][method]
        return entry.get("setting", {}) | {method: entry.get("parameters", {})}

    def plan(
        self, case: Case, method: str, counts: list[int], trials: int, /, **columns: str
    ) -> Run:
        """The run of `trials` draws for each of the `counts` of labels per class."""
        decision = case.setting["decision"]
        check_decision(decision, self.stages.methods[method], case.setting["class_sizes"])
        key = self.stages.trials(case, method, counts)
        spec = self.stages.specs[key]
        collection = self.stages.specs[spec.points].collection
        run = Run(key, collection, trials, columns, tuple(counts), decision, trials)

        alike = self._earlier.setdefault(repr(replace(spec, labels_per_class=())), [])
        for earlier in alike:
            if earlier.contains(run):
                return replace(run, key=earlier.key, stage_trials=earlier.trials)
        alike.append(run)
        return run
