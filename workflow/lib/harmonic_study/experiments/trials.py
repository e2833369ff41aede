"""One trial: draw labels, run Algorithm 1, count the mistakes."""

import warnings
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from harmonic_extension.core.choices import DECISIONS
from harmonic_extension.core.files import PathLike, write_text
from harmonic_extension.core.types import Array
from harmonic_extension.methods import METHODS
from harmonic_extension.methods.labelling import label_points
from harmonic_extension.methods.problem import Domain, Extension, Method
from harmonic_study.datasets.points import load_labels
from harmonic_study.experiments.artefacts import Files, load_cloud, use_factorisation
from harmonic_study.experiments.draws import TRIAL_COLUMNS, draw_labelled
from harmonic_study.experiments.specs import TrialSpec


class Experiment:
    """One method on one graph.

    Parameters
    ----------
    spec : TrialSpec
        The method, its options, and how the labels are drawn.
    files : dict
        The stored "points" and "graph". With "matrix" and "factor", trials share that inverse;
        without them, each is solved afresh.
    decision : {"argmax", "mass"}
        That of `predict` and `error`.
    method : Method, optional
        By default, the library's of the name in `spec`.
    """

    def __init__(
        self, spec: TrialSpec, files: Files, decision: str = "argmax", method: Method | None = None
    ) -> None:
        self.spec = spec
        self.decision = decision
        self.method = method or METHODS[spec.method]
        self.y = load_labels(files["points"])
        self.cloud = load_cloud(spec.recipe, files)
        self.domain = Domain(self.cloud.graph, spec.recipe)
        if "matrix" in files and self.method.factorisation:
            use_factorisation(self.domain, self.method.factorisation, spec.options.alpha, files)
        self.options = spec.options
        if spec.class_sizes:
            sizes = np.bincount(self.y[self.y >= 0])
            self.options = replace(spec.options, class_sizes=sizes / sizes.sum())

    @property
    def decisions(self) -> tuple[str, ...]:
        """Those that make sense for this method and what it is told."""
        has_mass = not (self.method.why_no_mass or self.spec.class_sizes)
        return DECISIONS if has_mass else DECISIONS[:1]

    def predict(self, per_class: int, trial: int) -> tuple[Array, Array]:
        """The labelled rows, and every row's predicted class."""
        labelled, predictions = self._predictions(per_class, trial)
        return labelled, predictions[self.decision]

    def error(self, per_class: int, trial: int) -> float:
        """The share of mistakes among the points whose label was hidden."""
        return self.errors(per_class, trial)[self.decision]

    def errors(self, per_class: int, trial: int) -> dict[str, float]:
        """That share under each of the `decisions`, from one solve."""
        labelled, predictions = self._predictions(per_class, trial)
        return {name: error_rate(self.y, labelled, found) for name, found in predictions.items()}

    def extend(self, labelled: Array, g: Array) -> Extension:
        """The method's scores for the class indicators g. An unconverged solve is an error."""
        with warnings.catch_warnings():
            warnings.filterwarnings("error", ".*did not converge")
            return self.method(self.domain, labelled, g, self.options)

    def _predictions(self, per_class: int, trial: int) -> tuple[Array, dict[str, Array]]:
        labelled = draw_labelled(self.y, self.spec.seed, self.spec.dataset, per_class, trial)
        g = np.eye(self.y.max() + 1)[self.y[labelled]]  # a column for each class's indicator
        problem = self.method, self.domain, labelled, g, self.options, self.cloud
        extension = self.extend(labelled, g)
        predictions = {}
        for decision in self.decisions:
            result = label_points(*problem, decision, extension=extension)
            predictions[decision] = result.scores.argmax(axis=1)
        return labelled, predictions


def error_rate(y: Array, labelled: Array, predicted: Array) -> float:
    """The share of mistakes among the rows that have a class in y, and were not `labelled`."""
    hidden = y >= 0
    hidden[labelled] = False
    return float(np.mean(predicted[hidden] != y[hidden]))


def write_batch(experiment: Experiment, trials: range, output: PathLike) -> None:
    """Write the errors of each of the `trials`, for each number of labels and each decision."""
    spec = experiment.spec
    name = f"{spec.dataset},{spec.method}"
    draws = [(k, trial) for k in spec.labels_per_class for trial in trials]
    lines = [",".join([*TRIAL_COLUMNS[:-1], *experiment.decisions])]
    for k, trial in tqdm(draws, name, mininterval=10, delay=10):
        errors = experiment.errors(k, trial).values()
        lines.append(",".join([name, str(k), str(trial), *map(repr, errors)]))
    write_text(output, "\n".join([*lines, ""]))
