"""From the views of the rows to their probabilities.

Each text is a view v, and all other columns together are one. A view's `Committee` gives row i
the logits z_v(i, c). The probabilities are

    p(c | i) = softmax over c of [sharpness * (sum_v a_v z_v(i, c) + offset_c)],

where the weights a_v follow the views' predictions of held-out labels, `sharpness` calibrates the
confidence, and the offsets give the classes their sizes, if those are known.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import log_softmax, softmax

from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.problem import Domain
from harmonic_extension.methods.volume import match_sizes
from harmonic_toolkit.auto.columns import Part, split_columns
from harmonic_toolkit.auto.committee import Committee, Geometry
from harmonic_toolkit.auto.labels import Labels
from harmonic_toolkit.auto.rows import row_keys

# The prior log odds that the other columns tell the class, beside a text. Someone who names a
# text column expects it to. Chosen by trial on news items beside unrelated and telling columns.
_TABLE_LOG_ODDS = -2
# The part of its probabilities that a separate row keeps; the rest is spread evenly. Even with
# two classes, its confidence is then at most 0.6.
_SEPARATE_TRUST = 0.2
# The learners have as many votes on a labelled row as it has unlabelled copies, up to 4.
# Each of theirs counts a little less than a label, so that a label wins a tie.
_MOST_VOTES, _VOTE = 4, 0.99


class Views:
    """All that needs no labels, and so serves again when labels are added.

    Attributes
    ----------
    parts, geometries : for each view, its columns of X and its graph.
    keys : the sorted hashes of the distinct rows; None for a given graph.
    key_of_row : (n,) each row's position among them.
    """

    def __init__(
        self, X: Matrix, recipe: Recipe, rank: int, groups: Mapping[str, Array] | None
    ) -> None:
        self.keys = None
        if recipe.graph == "precomputed":
            self.parts = [Part(None)]
            self.key_of_row = np.arange(X.shape[0])
        else:
            self.parts = split_columns(X, groups, recipe.metric == "cosine")
            self.keys, self.key_of_row = np.unique(row_keys(X), return_inverse=True)
        self.geometries = []
        for part in self.parts:
            metric = recipe.metric if len(self.parts) == 1 else "euclidean"
            of_part = replace(recipe, metric="cosine" if part.is_text else metric)
            self.geometries.append(Geometry(part.of(X), of_part, rank, part.are_words))


class AutoModel:
    """The views, fitted to one set of labels. Calling it gives the probabilities of any rows.

    Parameters
    ----------
    X : (n, d) rows, or the (n, n) weights of a given graph.
    views : those of X.
    domains : the solvers of the views' graphs.
    labels : the labelled rows and their classes.
    sizes : (classes,) known shares of the rows, or None.

    Attributes
    ----------
    committees : one for each view.
    weights, sharpness, offsets : the terms of the module's formula.
    shares : how much each view counts. They sum to 1.
    doubt : the part of each row's probabilities that is spread evenly over the classes.
    fitted : (distinct rows, classes) probabilities, in the order of `views.keys`.
    separate : (n,) mask of the rows in groups that lie apart and have no label.
    """

    def __init__(
        self, X: Matrix, views: Views, domains: list[Domain], labels: Labels, sizes: Array | None
    ) -> None:
        self.views = views

        # 1. Score the rows in each view.
        self.committees = [
            Committee(part.of(X), geometry, domain, labels)
            for part, geometry, domain in zip(views.parts, views.geometries, domains, strict=True)
        ]

        # 2. Add up the views.
        strict = np.array([committee.strict_logits for committee in self.committees])
        final = np.array([committee.logits for committee in self.committees])
        weights = view_weights(strict, labels, [part.is_text for part in views.parts])
        self.shares = weights / weights.sum()
        self.weights = weights * _rescaling(strict, final, self.shares)
        self.sharpness = self.shares @ [committee.sharpness for committee in self.committees]
        logits = np.tensordot(self.weights, final, 1)
        separate = self.shares @ [c.separate[c.geometry.cloud.node_of_row] for c in self.committees]
        self.separate = separate > 0.5
        # By the rule of succession, m labels cannot show that errors are rarer than this.
        self.doubt = 1 / (len(labels.rows) + 2)

        # 3. Move the borders between the classes, if their sizes are known.
        self.offsets = np.zeros(labels.classes)
        if sizes is not None:
            self.offsets = match_sizes(logits, sizes, np.ones(len(logits)))

        # 4. Let the labels speak for their own rows, and for copies of them.
        given = _settled_by(labels, views.key_of_row)
        unsettled = np.maximum(1 - given.sum(axis=1, keepdims=True), 0)
        rows = _representatives(labels, views.key_of_row)
        self.fitted = given + unsettled * self._probabilities(logits[rows], separate[rows])

    def __call__(self, X: Matrix) -> Array:
        """The (rows, classes) probabilities. A fitted row gets its fitted answer."""
        result = np.empty((X.shape[0], len(self.offsets)))
        is_new = np.ones(X.shape[0], bool)
        if self.views.keys is not None:
            keys = row_keys(X)
            twins = np.searchsorted(self.views.keys, keys).clip(max=len(self.fitted) - 1)
            is_new = self.views.keys[twins] != keys
            result[~is_new] = self.fitted[twins[~is_new]]
        if is_new.any():
            new = X if is_new.all() else X[np.flatnonzero(is_new)]
            pairs = zip(self.committees, self.views.parts, strict=True)
            logits, separate = zip(*(score(part.of(new)) for score, part in pairs), strict=True)
            result[is_new] = self._probabilities(
                np.tensordot(self.weights, logits, 1), self.shares @ separate
            )
        return result

    def choices(self, groups: Mapping[str, Array] | None) -> dict[str, Any]:
        """What the classifier reports as `choices_`. `groups` names the columns."""
        steps = [step for geometry in self.views.geometries for step in geometry.steps]
        weights: dict[str, float] = {}
        for share, committee in zip(self.shares.tolist(), self.committees, strict=True):
            total = sum(committee.weights.values())
            for name, weight in committee.weights.items():
                weights[name] = weights.get(name, 0) + share * weight / total
        choices = {"steps": list(dict.fromkeys(steps)), "weights": weights}
        if groups and len(groups) > 1 and (columns := self._group_shares(groups)):
            choices["columns"] = columns
        return choices

    def _group_shares(self, groups: Mapping[str, Array]) -> dict[str, float]:
        """How far each group of columns counted, largest first; empty if that is not known."""
        width = sum(map(len, groups.values()))
        counted = np.zeros(width)
        views = zip(self.shares, self.views.parts, self.committees, strict=True)
        for share, part, committee in views:
            columns = np.arange(width) if part.columns is None else part.columns
            if part.is_text:
                counted[columns] = share / len(columns)
            elif committee.column_shares is not None:
                counted[columns] = share * committee.column_shares
        if not counted.any():
            return {}
        counted /= counted.sum()
        shares = {name: float(counted[columns].sum()) for name, columns in groups.items()}
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    def _probabilities(self, logits: Array, separate: Array) -> Array:
        p = softmax(self.sharpness * (logits + self.offsets), axis=1)
        distrust = np.maximum((1 - _SEPARATE_TRUST) * separate[:, None], self.doubt)
        return (1 - distrust) * p + distrust / p.shape[1]


def view_weights(logits: Array, labels: Labels, is_text: list[bool]) -> Array:
    """The weights a_v of the (views, n, classes) logits, by Bayesian model averaging.

    The candidates are each view, each pair, and all together. Views partly repeat each other, so
    the sum of k of them is divided by sqrt(k). The likelihood is that of `learner_weights`.
    """
    count = len(logits)
    if count == 1:
        return np.ones(1)
    log_odds = np.where(is_text, 0, _TABLE_LOG_ODDS)
    rows = labels.rows[labels.testable]
    y = labels.codes[labels.testable]
    candidates, log_posteriors = [], []
    for size in sorted({1, 2, count}):
        for chosen in map(list, combinations(range(count), size)):
            weights = np.zeros(count)
            weights[chosen] = 1 / np.sqrt(size)
            logs = log_softmax(np.tensordot(weights, logits, 1), axis=1)
            log_shares = np.log(np.exp(logs).mean(axis=0) + 1e-300)
            log_likelihood = (logs[rows, y] - log_shares[y]).sum()
            candidates.append(weights)
            log_posteriors.append(log_odds[chosen].sum() + log_likelihood)
    return softmax(log_posteriors) @ candidates


def _rescaling(strict: Array, final: Array, shares: Array) -> Array:
    """Factors that give the views' final logits the relative sizes of their strict ones.

    The views were weighed by their strict logits. The later learners can magnify those of an
    unrelated view many times, and it would then drown the others despite a small weight.
    """
    strict_sizes = strict.std(axis=2).mean(axis=1) + 1e-100  # 0 if there is one class
    final_sizes = final.std(axis=2).mean(axis=1) + 1e-100
    factors = strict_sizes / final_sizes
    return factors / (shares @ factors)


def _settled_by(labels: Labels, key_of_row: Array) -> Array:
    """The part of each distinct row's probabilities that its labels settle.

    A label settles its own row. Among equal rows it is one vote, beside the learners'.
    """
    copies = np.bincount(key_of_row)
    votes = np.zeros((len(copies), labels.classes))
    np.add.at(votes, (key_of_row[labels.rows], labels.codes), 1)
    label_votes = votes.sum(axis=1)
    learner_votes = np.minimum(copies - label_votes, _MOST_VOTES) * _VOTE
    return votes / (label_votes + learner_votes)[:, None]


def _representatives(labels: Labels, key_of_row: Array) -> Array:
    """One of each set of equal rows: if possible one without a label, which was not held out."""
    rows = np.empty(key_of_row.max() + 1, int)
    rows[key_of_row[labels.rows]] = labels.rows
    unlabelled = np.delete(np.arange(len(key_of_row)), labels.rows)
    rows[key_of_row[unlabelled]] = unlabelled
    return rows
