"""One trial: draw labels, run Algorithm 1, count the mistakes."""

import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from tqdm import tqdm

from harmonic_extension.core.choices import DECISIONS, Options
from harmonic_extension.core.types import Array
from harmonic_extension.methods import METHODS
from harmonic_extension.methods.labelling import label_points
from harmonic_extension.methods.problem import Extension, Method
from harmonic_study.experiments.draws import (
    draw_by_labelling,
    draw_labelled,
    generator,
    given_draws,
)
from harmonic_study.experiments.eigenvalues import negative_eigenvalues
from harmonic_study.experiments.graphs import StoredPoints
from harmonic_study.experiments.scoring import Row, measure, measure_classes
from harmonic_study.experiments.specs import Run

BATCH_COLUMNS = [
    *("run", "decision", "labels_per_class", "trial", "error", "seconds", "negative", "accuracy"),
    *("balanced_accuracy", "macro_f1", "worst_recall"),
    *("calibration_error", "near_90", "right_near_90", "confidence"),
]
_SUITE_DECIMALS = 5


class Experiment:
    """A row of the plan, ready for its trials. This class runs one of our methods on its graph.

    Parameters
    ----------
    run : Run
    stored : StoredPoints
        Those that the row names.
    """

    gives_probabilities = False

    def __init__(self, run: Run, stored: StoredPoints) -> None:
        self.run = run
        self.y = stored.y
        self.given = given_draws(stored.draws, self.y.max() + 1)
        sizes = np.bincount(self.y[self.y >= 0])
        self.options = Options(sizes / sizes.sum() if run.class_sizes else None)
        self.options.parameters = run.parameters
        if run.weights:
            self.cloud, self.domain = stored.graph(run.weights)
            stored.share_inverse(self.domain, run.inverse, run.parameters.get("alpha", 0))

    @cached_property
    def method(self) -> Method:
        return METHODS[self.run.method]

    def draw(self, case: Any, trial: int) -> Array:
        """The rows that a trial labels. Every method gets the same."""
        run = self.run
        if run.labelling == "per_class":
            return draw_labelled(self.y, run.seed, run.dataset, case, trial)
        if run.labelling == "given":
            return self.given[case][trial]
        if run.labelling == "suite":
            rng = generator(run.seed, f"{run.dataset}, {case}", trial)
            return draw_by_labelling(self.y, case, rng)
        labelling = "at random" if run.labelling == "random" else run.labelling
        rng = generator(run.seed, f"{run.dataset}, {labelling}", case, trial)
        return draw_by_labelling(self.y, labelling, rng, mean=case)

    def scores(self, labelled: Array) -> dict[str, Array]:
        """Each row's score for each class, under each decision that suits, from one solve."""
        classes, codes = np.unique(self.y[labelled], return_inverse=True)
        g = np.eye(len(classes))[codes]  # a column for each class's indicator
        extension = self.extend(labelled, g)
        problem = self.method, self.domain, labelled, g, self.options, self.cloud
        has_mass = not (self.method.why_no_mass or self.run.class_sizes)
        return {
            decision: self.widened(
                label_points(*problem, decision, extension=extension).scores, classes
            )
            for decision in (DECISIONS if has_mass else DECISIONS[:1])
        }

    def extend(self, labelled: Array, g: Array) -> Extension:
        """The method's solution for the class indicators g. An unconverged solve is an error."""
        with warnings.catch_warnings():
            warnings.filterwarnings("error", ".*did not converge")
            return self.method(self.domain, labelled, g, self.options)

    def widened(self, scores: Array, classes: Array) -> Array:
        """A given draw may label only some `classes`. The others get columns that never win."""
        if len(classes) > self.y.max():
            return scores
        result = np.full((len(scores), self.y.max() + 1), -np.inf)
        result[:, classes] = scores
        return result

    def measures(self, case: Any, trial: int) -> dict[str, Row]:
        """For each decision, how well the rows with hidden labels are classified."""
        labelled = self.draw(case, trial)
        if self.run.kind == "eigenvalues":
            count = negative_eigenvalues(self.domain, labelled, **self.run.parameters)
            return {"argmax": {"negative": count}}
        began = time.perf_counter()
        by_decision = self.scores(labelled)
        seconds = float(f"{time.perf_counter() - began:.3g}")

        hidden = self.y >= 0
        hidden[labelled] = False
        truth, result = self.y[hidden], {}
        for decision, scores in by_decision.items():
            predicted = scores.argmax(axis=1)[hidden]
            if self.gives_probabilities:
                found = measure(scores[hidden], truth)
            else:
                found = measure_classes(predicted, truth, scores.shape[1])
            result[decision] = found | {"error": np.mean(predicted != truth), "seconds": seconds}
        return result

    def predict(self, per_class: int, trial: int) -> tuple[Array, Array]:
        """The labelled rows, and every row's predicted class."""
        labelled = self.draw(per_class, trial)
        return labelled, self.scores(labelled)[self.run.decision].argmax(axis=1)

    def error(self, per_class: int, trial: int) -> float:
        """The share of mistakes among the points whose label was hidden."""
        return float(self.measures(per_class, trial)[self.run.decision]["error"])

    def rows(self, trials: range) -> Iterator[Row]:
        """A row for each case, decision and one of these trials that the run has."""
        run = self.run
        draws = [
            (case, trial)
            for case, trial in product(run.cases or self.given, trials)
            if trial < run.trials and (run.cases or trial < len(self.given[case]))
        ]
        for case, trial in tqdm(draws, f"{run.dataset}, {run.method}", mininterval=10, delay=10):
            for decision, found in self.measures(case, trial).items():
                if run.labelling == "suite":
                    found = {name: np.round(float(found[name]), _SUITE_DECIMALS) for name in found}
                spelt = {name: f"{value:.10g}" for name, value in found.items()}
                yield {"decision": decision, "labels_per_class": case, "trial": trial} | spelt


def batch_rows(
    runs: Sequence[Run],
    stored: StoredPoints,
    trials: range,
    experiment_of: Callable[[Run, StoredPoints], Experiment],
) -> Iterator[Row]:
    """The rows of a job's file."""
    # Runs on the same weights follow each other, and so share one inverse. Those without go first.
    for position, run in sorted(
        enumerate(runs), key=lambda item: (repr(item[1].weights), bool(item[1].inverse))
    ):
        experiment = experiment_of(run, stored)
        yield from ({"run": position} | row for row in experiment.rows(trials))
        del experiment  # before the next graph is made
