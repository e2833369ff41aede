"""Why PIM breaks down: its system on the labels stops being positive definite.

With the Green's matrix G, PIM's sources s at the labels B sum to 0 and solve

    (G(B, B) + (1 / (t mu) - 1) D_B^-1) s + a = g.

GLM's matrix is G(B, B) alone, which is positive definite. Where the second term turns eigenvalues
negative, others lie near 0, and the solution is mostly noise.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import null_space

from harmonic_extension.core.types import Array
from harmonic_extension.methods.pim import t_mu
from harmonic_study.experiments.draws import draw_labelled
from harmonic_study.experiments.green import GreenSolver
from harmonic_study.experiments.trials import Experiment

EIGENVALUE_COLUMNS = ["dataset", "labels_per_class", "trial", "negative", "value"]


def negative_eigenvalues(experiment: Experiment, B: Array) -> int:
    """How many PIM's system on the labels B has. The experiment needs its Green's matrix."""
    solver = experiment.domain.solver
    assert isinstance(solver, GreenSolver)
    inverse_t_mu = solver.nodes.volumes[B] / t_mu(experiment.domain, B, experiment.options)
    system = solver.green[np.ix_(B, B)] + np.diag((inverse_t_mu - 1) / solver.nodes.degrees[B])
    zero_sum = null_space(np.ones((1, len(B))))
    return int(np.sum(np.linalg.eigvalsh(zero_sum.T @ system @ zero_sum) < 0))


def eigenvalue_rows(
    experiment: Experiment, counts: list[int], trials: int, value: str
) -> Iterator[tuple[object, ...]]:
    """A row of `EIGENVALUE_COLUMNS` for each draw of the labels, at one `value` of a sweep."""
    spec = experiment.spec
    for per_class in counts:
        for trial in range(trials):
            B = draw_labelled(experiment.y, spec.seed, spec.dataset, per_class, trial)
            yield spec.dataset, per_class, trial, negative_eigenvalues(experiment, B), value
