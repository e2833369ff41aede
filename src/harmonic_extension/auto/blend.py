"""Weights for the learners' scores, which choose among them and calibrate them at once."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from harmonic_extension.auto.learners import Labels
from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain

# The learners' weights before any label is held out. docs/methods.md says how they were settled.
PRIOR = {
    "near graph": 0.5,
    "wide graph": 0.25,
    "local": 0.15,
    "linear": 0.1,
    "discriminant": 0.5,
    "cut": 4,
}
_ROUGHER = 3  # times the graph's cut, from which a learner is taken to cut across clusters
_USUAL_DISCORD = 1 / 3
_EACH, _TOGETHER = 1.5, 0.5  # prior standard deviations of the log weights


def _typical_length(scores: Array) -> float:
    return float(np.median(np.linalg.norm(scores, axis=1))) or float(np.abs(scores).max()) or 1.0


def levelled(scores: Array, typical: float) -> Array:
    """Rows of the typical length get length 1, and none gets more than sqrt(2)."""
    scores = scores / typical
    return scores / np.sqrt((np.square(scores).sum(axis=1, keepdims=True) + 1) / 2)


def caution(labels: Labels, discord: float) -> float:
    """A factor on the logits, since learners that repeat each other look like agreement.

    Where too few labels test the blend, the `discord` of unlike learners has to tell.
    """
    untested = 1.2 * (labels.classes / 2) ** 0.19 * np.exp(-2.5 * discord)
    return float(0.85**labels.evidence * untested ** (1 - labels.evidence))


def _weights(held_out: Array, labels: Labels, prior: Array) -> Array:
    """The likeliest w for softmax(sum of w_e held_out[e]), under a log-normal prior.

    A class with one label cannot be predicted without it, and gives no evidence.
    """
    usable = labels.counts > 1
    if not usable.any():
        return prior
    scores, truth = held_out[:, usable], np.eye(labels.classes)[labels.codes[usable]]
    weights = labels.weights[usable]
    weights *= weights.sum() / np.square(weights).sum()  # uneven weights are worth fewer labels
    precision = np.linalg.inv(_EACH**2 * np.eye(len(prior)) + _TOGETHER**2)

    def cost(shift: Array) -> tuple[float, Array]:
        w = prior * np.exp(shift)
        logs = log_softmax(np.tensordot(w, scores, 1), axis=1)
        slope = np.einsum("eic,ic,i->e", scores, np.exp(logs) - truth, weights)
        misfit = -weights @ (truth * logs).sum(axis=1)
        return misfit + shift @ precision @ shift / 2, w * slope + precision @ shift

    bounds = [(-8, 8)] * len(prior)
    return prior * np.exp(minimize(cost, 0 * prior, jac=True, method="L-BFGS-B", bounds=bounds).x)


class Blend:
    """The learners' scores so far, on one scale."""

    def __init__(self, labels: Labels, domain: Domain, node: Array) -> None:
        self.labels, self.links = labels, domain.laplacian.links
        self.row_of_node = np.unique(node, return_index=True)[1]
        self.scores: dict[str, Array] = {}
        self.held_out: dict[str, Array] = {}
        self.typical: dict[str, float] = {}
        self.cuts: dict[str, float] = {}

    def add(self, name: str, scores: Array, held_out: Array) -> None:
        self.typical[name] = typical = _typical_length(scores)
        self.scores[name], self.held_out[name] = (levelled(s, typical) for s in (scores, held_out))
        members = np.eye(scores.shape[1])[scores[self.row_of_node].argmax(axis=1)]
        self.cuts[name] = float(
            np.vdot(self.links @ members, 1 - members) + 1e-6 * self.links.sum() + 1e-100
        )

    def discord(self) -> float:
        """How often the graph and the linear model differ: 1 is as often as two guesses do."""
        if "linear" not in self.scores:
            return _USUAL_DISCORD
        graph, linear = (self.scores[name].argmax(axis=1) for name in ("near graph", "linear"))
        return float(np.mean(graph != linear) / max(1 - 1 / self.labels.classes, 0.5))

    def logits(self, held_out: bool) -> Array:
        """Blended scores; with `held_out`, labelled rows are scored as if they had no label."""
        least = _ROUGHER * self.cuts["near graph"]
        prior = np.array([PRIOR[name] * min(1, least / cut) for name, cut in self.cuts.items()])
        prior *= 1.5 * (1 + np.log(max(self.labels.classes - 1, 1))) / prior.sum()
        apart = np.array(list(self.held_out.values()))
        weights = _weights(apart, self.labels, prior)
        self.weights = dict(zip(self.scores, weights.tolist(), strict=True))
        logits = np.zeros_like(self.scores["near graph"])
        for name, weight in self.weights.items():
            logits += weight * self.scores[name]
        usable = (self.labels.counts > 1) & held_out
        logits[self.labels.rows[usable]] = np.tensordot(weights, apart, 1)[usable]
        return logits
