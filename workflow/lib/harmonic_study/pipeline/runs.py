"""From a method on a dataset to the batches of trials that hold its errors."""

from dataclasses import dataclass, replace

from harmonic_extension.methods import METHODS
from harmonic_extension.methods.decision import check_decision
from harmonic_study.experiments.specs import TrialSpec
from harmonic_study.pipeline.config import Config
from harmonic_study.pipeline.stages import Case, Stages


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


class Runs:
    """Plans runs. One that an earlier run contains takes its trials from there."""

    def __init__(self, stages: Stages) -> None:
        self.stages = stages
        self._earlier: dict[TrialSpec, list[Run]] = {}

    def plan(self, case: Case, method: str, counts: list[int], trials: int, **columns: str) -> Run:
        """The run of `trials` draws for each of the `counts` of labels per class."""
        decision = case.setting["decision"]
        check_decision(decision, METHODS[method], case.setting["class_sizes"])
        key = self.stages.trials(case, method, counts)
        spec = self.stages.specs[key]
        collection = self.stages.specs[spec.points].collection
        run = Run(key, collection, trials, columns, tuple(counts), decision, trials)

        alike = self._earlier.setdefault(replace(spec, labels_per_class=()), [])
        for earlier in alike:
            if earlier.trials >= trials and set(earlier.labels_per_class) >= set(counts):
                return replace(run, key=earlier.key, stage_trials=earlier.trials)
        alike.append(run)
        return run
