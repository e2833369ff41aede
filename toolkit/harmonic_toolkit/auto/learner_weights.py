"""Weights for the learners' scores, which choose among them and calibrate them at once.

Let s_e(i, c) be the score that learner e gives row i for class c, without the row's own label, and
r_e(i) how far the learner reaches the row, from 0 to 1. Then

    p(c | i) = softmax over c of [(sum_e w_e) * (mean of the s_e(i, c), weighted by w_e r_e) + b_c],

and the share p(c) of a class is the mean of that over all rows. Given its class, a label y_i says
only that row i was drawn from that class. By Bayes' rule the chance of that is proportional to
p(y_i | i) / p(y_i). The weights w and offsets b maximise

    sum over labels of log [p(y_i | i) / p(y_i)] + sum_c a_c log p(c) + log prior(w, b).

If the labels were drawn at random, a_c is the number of labels of class c, and this is the usual
likelihood. If someone chose those numbers, a_c is 1: a class then gains by covering its held-out
labels with few rows, which is how it is found to be rare. The prior is normal in log w and b.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.special import log_softmax, softmax

from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain
from harmonic_toolkit.auto.labels import Folds

# All of these were chosen by trial on the suite.
# The weight of all learners before any label is held out, with two classes. It is less where the
# labels are a random sample, since their counts then say much by themselves.
_TOTAL_IF_CHOSEN, _TOTAL_IF_RANDOM = 1.5, 0.9
_ROUGHER = 3  # a learner that cuts over this many times the graph's edges loses prior weight
_PIECES_PER_CLASS = 2  # unless the graph has more components than this
# Prior standard deviations: of a log weight, of the log of their sum, of b, and of a log sharpness.
_EACH, _TOGETHER, _OFFSET_SPREAD, _SHARPNESS_SPREAD = 2, 0.4, 1, 0.3
_UNTESTED_SHARPNESS, _CLASSES_POWER, _DISCORD_RATE = 1.2, 0.19, 2.5  # see `Blend.sharpness`
_HALF_TESTED = 4  # held-out labels that halve the part of that guess
_USUAL_DISCORD = 1 / 3  # assumed on a given graph, which has no linear learner

_LARGEST_SHIFT = 8  # of log w or b from its prior; it keeps the search from overflowing
_TOLERANCE = 1e-6  # of the log posterior, relative to its size


@dataclass(frozen=True)
class Opinion:
    """What a learner says of some rows."""

    scores: Array  # (rows, classes)
    reach: Array  # (rows,)

    @classmethod
    def everywhere(cls, scores: Array) -> "Opinion":
        return cls(scores, np.ones(len(scores)))

    def at(self, rows: Array) -> "Opinion":
        return Opinion(self.scores[rows], self.reach[rows])

    def levelled(self, typical: float) -> "Opinion":
        return Opinion(levelled(self.scores, typical), self.reach)


def levelled(scores: Array, typical: float) -> Array:
    """Rows of the typical length get length 1, and none gets more than sqrt(2)."""
    scores = scores / typical
    squared_lengths = np.square(scores).sum(axis=1, keepdims=True)
    return scores / np.sqrt((squared_lengths + 1) / 2)


def pooled(opinions: dict[str, Opinion], weights: dict[str, float]) -> Array:
    """The module's logits, less the offsets."""
    votes = {name: weight * opinions[name].reach[:, None] for name, weight in weights.items()}
    mean = sum(votes[name] * opinions[name].scores for name in votes) / sum(votes.values())
    return np.asarray(sum(weights.values()) * mean)


def _typical_length(scores: Array) -> float:
    """The median length of a row, or some positive scale if most rows are zero."""
    median = float(np.median(np.linalg.norm(scores, axis=1)))
    return median or float(np.abs(scores).max()) or 1.0


class Blend:
    """The learners' opinions so far, on one scale. Each dict is keyed by the learner's name.

    Parameters
    ----------
    at_random : the chance that the labels are a random sample of the rows.

    Attributes
    ----------
    opinions : of all rows. Those of tested labels are held out.
    in_folds : for each fold, those of the rows that it scores.
    priors : the learners' relative weights before any label is held out.
    typical : the length that the scores were divided by.
    cuts : the weight of the graph's edges that join rows of different predicted classes.
    a : (classes,) the a_c.
    weights, offsets : w and b, as of the last `fit`.
    """

    def __init__(self, folds: Folds, domain: Domain, node_of_row: Array, at_random: float) -> None:
        self.folds = folds
        self.classes = folds.labels.classes
        self.at_random = at_random
        self.links = domain.laplacian.links
        self.pieces = domain.laplacian.nodes.components.max() + 1
        _, self.row_of_node = np.unique(node_of_row, return_index=True)
        self.opinions: dict[str, Opinion] = {}
        self.in_folds: list[dict[str, Opinion]] = [{} for _ in folds.known]
        self.priors: dict[str, float] = {}
        self.typical: dict[str, float] = {}
        self.cuts: dict[str, float] = {}

        # The shares are a weighted mean over the tested rows and a sample of the others.
        n, tested = len(node_of_row), folds.tested.rows
        sample = folds.sample[~np.isin(folds.sample, tested)]
        self.rows = np.append(tested, sample)
        self.rows_per_sampled = (n - len(tested)) / max(len(sample), 1)

        # As more of the rows have labels, their counts become the shares however they were chosen.
        counted = at_random + (1 - at_random) * len(folds.labels.rows) / n
        self.a = 1 - at_random + counted * np.bincount(folds.labels.codes)

    def add(self, name: str, prior: float, opinion: Opinion, in_folds: list[Opinion]) -> None:
        """Take in a learner, in place of any of the same name."""
        self.priors[name] = prior
        self.typical[name] = typical = _typical_length(opinion.scores)
        members = np.eye(self.classes)[opinion.scores[self.row_of_node].argmax(axis=1)]
        cut = np.vdot(self.links @ members, 1 - members)
        self.cuts[name] = float(cut + 1e-6 * self.links.sum() + 1e-100)  # never 0: it divides
        self.opinions[name] = Opinion(
            self.folds.with_held_out(opinion.scores, [part.scores for part in in_folds]),
            self.folds.with_held_out(opinion.reach, [part.reach for part in in_folds]),
        ).levelled(typical)
        for opinions, part in zip(self.in_folds, in_folds, strict=True):
            opinions[name] = part.levelled(typical)

    def fit(self) -> Array:
        """Find w and b, and return the (n, classes) logits."""
        weights, self.offsets = self._likeliest(self._prior())
        self.weights = dict(zip(self.opinions, weights.tolist(), strict=True))
        return pooled(self.opinions, self.weights) + self.offsets

    def sharpness(self, logits: Array) -> float:
        """A factor on the logits of the last `fit`, which brings confidence near to accuracy.

        It is the likeliest one for the held-out labels, weighted so that each class has its share.
        With few of them it stays near a guess, which falls the more often two unlike learners
        disagree. The form of that guess is empirical.
        """
        rows, y = self.folds.tested.rows, self.folds.tested.codes
        if_agreed = _UNTESTED_SHARPNESS * (self.classes / 2) ** _CLASSES_POWER
        guess = np.log(if_agreed) - _DISCORD_RATE * self._discord()
        guess *= _HALF_TESTED / (_HALF_TESTED + len(y))
        shares = self._masses() @ softmax(logits[self.rows], axis=1)
        weights = self.at_random + (1 - self.at_random) * len(y) * shares[y] / np.bincount(y)[y]

        def cost(log_factor: float) -> float:
            logs = log_softmax(np.exp(log_factor) * logits[rows], axis=1)[np.arange(len(y)), y]
            return ((log_factor - guess) / _SHARPNESS_SPREAD) ** 2 / 2 - weights @ logs

        return float(np.exp(minimize_scalar(cost, bounds=(-_LARGEST_SHIFT, _LARGEST_SHIFT)).x))

    def _masses(self) -> Array:
        """How much each of `rows` counts in the shares. Labels say nothing of rows out of reach."""
        masses = self.rows_per_sampled * self.opinions["graph"].reach[self.rows]
        masses[: len(self.folds.tested.rows)] = 1
        return masses / masses.sum()

    def _discord(self) -> float:
        """How often the graph and the linear model differ: 1 is as often as two guesses do."""
        if "linear" not in self.opinions:
            return _USUAL_DISCORD
        by_graph = self.opinions["graph"].scores.argmax(axis=1)
        by_linear = self.opinions["linear"].scores.argmax(axis=1)
        by_chance = max(1 - 1 / self.classes, 0.5)
        return float(np.mean(by_graph != by_linear) / by_chance)

    def _prior(self) -> Array:
        """The priors, lowered for learners whose borders run through the graph's clusters."""
        # Flags and categories break a graph into pieces that say nothing about the classes.
        is_broken = self.pieces > _PIECES_PER_CLASS * self.classes
        tolerated = np.inf if is_broken else _ROUGHER * self.cuts["graph"]
        prior = np.array([self.priors[e] * min(1, tolerated / cut) for e, cut in self.cuts.items()])
        # For the same confidence against more rivals, a class must lead by the log of their number.
        rivals = max(self.classes - 1, 1)
        total = np.interp(self.at_random, [0, 1], [_TOTAL_IF_CHOSEN, _TOTAL_IF_RANDOM])
        return prior * total * (1 + np.log(rivals)) / prior.sum()

    def _likeliest(self, prior: Array) -> tuple[Array, Array]:
        """w and b, given the `prior` w."""
        learners, classes = len(prior), self.classes
        opinions = [opinion.at(self.rows) for opinion in self.opinions.values()]
        reach = np.array([opinion.reach for opinion in opinions])
        votes = np.array([(opinion.reach * opinion.scores.T).ravel() for opinion in opinions])
        masses = self._masses()
        y = self.folds.tested.codes
        own_class = y, np.arange(len(y))
        powers = np.bincount(y, minlength=classes) - self.a  # of each share, in the denominator
        prior_b = np.log(self.a) - np.log(self.a).mean()

        def cost(unknowns: Array) -> tuple[float, Array]:
            """Minus the log posterior of the shifts of log w and b, and its gradient."""
            shift, b_shift = unknowns[:learners], unknowns[learners:]
            w = prior * np.exp(shift)
            total, voting = w.sum(), w @ reach
            mean = (w @ votes).reshape(classes, -1) / voting
            p = softmax(total * mean + (prior_b + b_shift)[:, None], axis=0)
            shares = p @ masses + 1e-100
            misfit = powers @ np.log(shares) - np.log(p[own_class] + 1e-300).sum()
            growth = np.log(total / prior.sum())
            penalty = (
                shift @ shift / _EACH**2
                + growth**2 / _TOGETHER**2
                + b_shift @ b_shift / _OFFSET_SPREAD**2
            ) / 2

            by_share = powers / shares
            by_logit = p * (by_share[:, None] - by_share @ p) * masses
            by_logit[:, : len(y)] += p[:, : len(y)]
            by_logit[own_class] -= 1
            by_total = (by_logit * mean).sum(axis=0)  # at each row
            by_mix = votes @ (by_logit / voting).ravel() - reach @ (by_total / voting)
            by_w = by_total.sum() + total * by_mix + growth / _TOGETHER**2 / total
            by_offset = by_logit.sum(axis=1) + b_shift / _OFFSET_SPREAD**2
            return misfit + penalty, np.append(w * by_w + shift / _EACH**2, by_offset)

        start = np.zeros(learners + classes)
        bounds = [(-_LARGEST_SHIFT, _LARGEST_SHIFT)] * len(start)
        options = {"ftol": _TOLERANCE}
        best = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        return prior * np.exp(best[:learners]), prior_b + best[learners:]
