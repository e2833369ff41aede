"""One trial: draw labels, run Algorithm 1, count the mistakes."""

import warnings
from functools import cache, partial

import numpy as np
from tqdm import tqdm

from harmonic_extension.core.files import PathLike, write_text
from harmonic_extension.core.types import Array
from harmonic_extension.datasets.points import load_labels
from harmonic_extension.methods.labelling import label_points
from harmonic_extension.methods.pim import paper_mu
from harmonic_extension.methods.problem import Options
from harmonic_extension.study.artefacts import Files, Spec, load_domain, load_space
from harmonic_extension.study.draws import TRIAL_COLUMNS, draw_labelled


class Experiment:
    """One method on one graph."""

    def __init__(self, spec: Spec, files: Files) -> None:
        self.spec, self.y, self.domain = (
            spec,
            load_labels(files["points"]),
            load_domain(spec, files),
        )
        self._space = cache(partial(load_space, files))  # needed only for unreachable points

    def predict(self, per_class: int, trial: int) -> tuple[Array, Array]:
        """The labelled rows, and every row's predicted class."""
        spec, y = self.spec, self.y
        labelled = draw_labelled(y, spec["seed"], spec["dataset"], per_class, trial)
        options = {key: spec[key] for key in ("radius", "alpha") if key in spec}
        if "mu_scale" in spec:
            mu = paper_mu(len(y), len(labelled), spec["mu_scale"])
            options["t_mu"] = self.domain.graph.width**2 * mu
        if spec["class_sizes"]:
            options["class_sizes"] = np.bincount(y[y >= 0]) / np.sum(y >= 0)
        indicators = np.eye(y.max() + 1)[y[labelled]]
        with warnings.catch_warnings():
            warnings.filterwarnings("error", ".*did not converge")
            result = label_points(
                spec["method"], self.domain, labelled, indicators, Options(**options), self._space
            )
        return labelled, result.classes()

    def error(self, per_class: int, trial: int) -> float:
        """The share of mistakes among the points whose label was hidden."""
        labelled, predicted = self.predict(per_class, trial)
        hidden = self.y >= 0
        hidden[labelled] = False
        return float(np.mean(predicted[hidden] != self.y[hidden]))


def run_batch(spec: Spec, files: Files, trials: range, output: PathLike) -> None:
    experiment, name = Experiment(spec, files), f"{spec['dataset']},{spec['method']}"
    draws = [(k, trial) for k in spec["labels_per_class"] for trial in trials]
    progress = tqdm(draws, name, mininterval=10, delay=10)
    rows = [f"{name},{k},{trial},{experiment.error(k, trial)!r}" for k, trial in progress]
    write_text(output, "\n".join([",".join(TRIAL_COLUMNS), *rows, ""]))
