"""The learners on one view of the rows, and their blend.

- "graph" spreads the labels along the graph of nearest neighbours, so it follows clusters.
- "local" compares a row with the labelled ones, chiefly in the columns that tell the classes.
  It does not run on words.
- "linear" draws flat borders, and sees every word of a text.
- "discriminant" redraws flat borders through all rows, from what the others believe of them.
- "cut" joins in only if each class is a cluster, and moves the borders to the gaps between them.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np
from scipy.sparse import csgraph
from scipy.special import softmax

from harmonic_extension.cloud import make_cloud
from harmonic_extension.core.types import Array, Matrix, Sparse
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.problem import Domain
from harmonic_extension.solvers.iterative import IterativeSolver
from harmonic_toolkit.auto.cut import graph_cut
from harmonic_toolkit.auto.diffusion import diffusion_coordinates
from harmonic_toolkit.auto.labels import Folds, Labels
from harmonic_toolkit.auto.learner_weights import Blend, Opinion, pooled
from harmonic_toolkit.auto.learners import (
    Discriminant,
    LinearRidge,
    LocalRidge,
    column_moments,
    graph_ridge,
)
from harmonic_toolkit.auto.reach import reach, separate_nodes
from harmonic_toolkit.auto.sampling import chance_of_random
from harmonic_toolkit.auto.view import View
from harmonic_toolkit.auto.words import topics

# These were chosen by trial on the suite.
PRIOR = {  # the learners' relative weights before any label is held out
    "graph": 0.5,
    "local": 0.5,
    "linear": 0.1,
    "discriminant": 0.5,
    "cut": 4.0,
}
_BESIDE_FLAGS = 0.05  # a factor on those of the graph and the cut
_NEIGHBORS = 10
_LEAK_ROWS, _LEAK_HOPS = 6, 0.7  # see `_leak`
_ROUNDS = 2  # of the discriminant; with one, a few draws on all of MNIST lose a point
_BELIEF_FACTOR = 3  # a factor on the logits that the discriminant is fitted to
# A label's tie on a given graph, over the mean weight at a node. Chosen by trial on Cora.
_WEAK_TIE = 0.03

_ALONG_THE_GRAPH = ("graph", "cut")  # these count only where labels reach
_FOLD_TOLERANCE = 1e-4  # a fold's scores only weigh the learners, and need few digits


class Geometry:
    """All of a view that needs no labels, and so serves again when labels are added.

    Attributes
    ----------
    view : the coordinates in which rows are compared; None for a given graph.
    cloud : the distinct rows, and the graph on them.
    leak : that of `graph_ridge`.
    topics : (nodes, rank) if the columns are words.
    steps : what was done, in words for the user.
    """

    def __init__(self, X: Matrix, recipe: Recipe, rank: int, are_words: bool) -> None:
        self.view = None
        if recipe.graph == "precomputed":
            self.cloud = make_cloud(X, recipe)
            self.steps = ["the given graph"]
        else:
            self.view = View(X, recipe.metric == "cosine", are_words)
            features, coordinates = self.view.transform(X)
            metric = "cosine" if are_words else "euclidean"
            recipe = replace(
                recipe, graph="self_tuned", metric=metric, n_neighbors=_NEIGHBORS, t=None
            )
            self.cloud = make_cloud(coordinates, recipe)
            self.steps = [*self.view.steps, f"a self-tuned graph of {_NEIGHBORS} neighbours"]
            if are_words:
                rows = _first_of_each(self.cloud.node_of_row)
                self.topics = topics(features[rows], self.cloud.graph.weights(), rank)
        self.leak = _leak(X.shape[0], _hop_diameter(self.cloud.graph.edges))

    def prior(self, name: str) -> float:
        """That of a learner on the graph. Flags make clusters of their own, which tell no class."""
        return PRIOR[name] * (_BESIDE_FLAGS if self.view and self.view.has_flags else 1)


def _leak(rows: int, hops: float) -> float:
    """A leak small enough for a label to be felt across a graph whose diameter is `hops`.

    A random walk that stops with this chance at each step takes 1 / leak steps. It needs about
    hops^2 of them to cross the graph, and at least one for each row that it is to visit.
    """
    return min(_LEAK_ROWS / rows, _LEAK_HOPS / hops**2)


class Committee:
    """The blend of one view, fitted to one set of labels. Calling it scores new rows.

    Attributes
    ----------
    logits : (n, classes) of the fitted rows; those of testable labels are held out.
    strict_logits : those before the discriminant and the cut.
    sharpness : the factor that calibrates them.
    separate : (nodes,) mask of the groups that lie apart and have no label.
    unreached : (nodes,) from 0 to 1, how little the graph and the cut count.
    on_nodes : by learner, the (nodes, classes) scores that new rows interpolate.
    functions : by learner, the function that scores new rows from their features.
    typical, weights, offsets : those of the `Blend`.
    column_shares : (d,) each column's part in the local learner's distances; None for a text.
    """

    def __init__(self, X: Matrix, geometry: Geometry, domain: Domain, labels: Labels) -> None:
        self.geometry = geometry
        self.on_nodes: dict[str, Array] = {}
        self.functions: dict[str, Callable[[Matrix], Array]] = {}
        self.column_shares: Array | None = None
        node_of_row = geometry.cloud.node_of_row
        # Sort the labels by node, so that shuffling X does not change which are held out together.
        labels = labels.only(np.argsort(node_of_row[labels.rows], kind="stable"))
        folds = Folds(labels, node_of_row)

        if (view := geometry.view) is None:
            at_random = chance_of_random(lambda: diffusion_coordinates(domain), folds)
        else:
            if view.is_text:
                features, coordinates = view.scaled(X), geometry.topics[node_of_row]
            else:
                features, coordinates = view.transform(X)
            at_random = chance_of_random(lambda: coordinates, folds)

        blend = Blend(folds, domain, node_of_row, at_random)
        self._add_graph(blend, domain)
        if view:
            self._add_ridges(blend, features, view.is_text)
        self.logits = self.strict_logits = blend.fit()
        if view:
            self._add_discriminant(blend, coordinates, view.is_text)
        self._add_cut(blend, domain)

        self.typical = blend.typical
        self.weights = blend.weights
        self.offsets = blend.offsets
        self.sharpness = blend.sharpness(self.logits)
        self.separate = separate_nodes(geometry.cloud, domain, node_of_row[labels.rows])
        if view:
            is_empty = view.is_empty(features)
            self.logits[is_empty] = self.strict_logits[is_empty] = 0

    def __call__(self, X: Matrix) -> tuple[Array, Array]:
        """The (rows, classes) logits of new rows, and how far, from 0 to 1, each is separate."""
        inputs = self._inputs(X)
        # One search for neighbours serves all that is known on the nodes.
        known = np.column_stack([self.separate, self.unreached, *self.on_nodes.values()])
        default = np.zeros(known.shape[1])
        found = self.geometry.cloud.evaluate(inputs["graph"], known, known, default)
        separate, unreached = found[:, 0], found[:, 1].clip(0, 1)

        scores = dict(zip(self.on_nodes, np.hsplit(found[:, 2:], len(self.on_nodes)), strict=True))
        for name, function in self.functions.items():
            scores[name] = function(inputs[name])
        opinions = {}
        for name, typical in self.typical.items():
            reach = 1 - unreached if name in _ALONG_THE_GRAPH else np.ones(X.shape[0])
            opinions[name] = Opinion(scores[name], reach).levelled(typical)
        logits = pooled(opinions, self.weights) + self.offsets
        self._abstain(logits, inputs)
        return logits, separate

    def _abstain(self, logits: Array, inputs: dict[str, Matrix]) -> None:
        """Give an empty row the logits 0, since it favours no class."""
        if self.geometry.view:
            logits[self.geometry.view.is_empty(inputs["linear"])] = 0

    def _inputs(self, X: Matrix) -> dict[str, Matrix]:
        """New rows as each learner sees them."""
        view = self.geometry.view
        if view is None:
            return {"graph": X}
        features, coordinates = view.transform(X)
        return {
            "graph": coordinates,
            "local": features,
            "linear": features,
            "discriminant": coordinates,
        }

    def _add_graph(self, blend: Blend, domain: Domain) -> None:
        folds, geometry = blend.folds, self.geometry
        node_of_row = geometry.cloud.node_of_row
        ties = domain.laplacian.nodes.stiffness
        if geometry.view is None:
            # A given graph may have hubs, whose labels would drown the others if tied by degree.
            ties = np.full_like(ties, _WEAK_TIE * ties.mean())
        rough = copy(domain.solver)
        if isinstance(rough, IterativeSolver):
            rough.tol = max(rough.tol, _FOLD_TOLERANCE)
        fits = [graph_ridge(domain.solver, node_of_row, folds.labels, geometry.leak, ties)]
        fits += [graph_ridge(rough, node_of_row, part, geometry.leak, ties) for part in folds.known]
        scores, steps = zip(*fits, strict=True)
        # A given graph has no other learner to give way to.
        reaches = reach(geometry.cloud, folds, steps) if geometry.view else np.ones_like(steps)
        whole, *in_folds = map(Opinion, scores, reaches)
        self.on_nodes["graph"] = whole.scores
        self.unreached = 1 - whole.reach
        in_folds = [o.at(node_of_row[rows]) for o, rows in zip(in_folds, folds.rows, strict=True)]
        blend.add("graph", self.geometry.prior("graph"), whole.at(node_of_row), in_folds)

    def _add_ridges(self, blend: Blend, X: Matrix, is_text: bool) -> None:
        folds, moments = blend.folds, column_moments(X)
        for name in ["linear"] if is_text else ["local", "linear"]:
            kind = LocalRidge if name == "local" else LinearRidge
            self.functions[name] = fit = kind(X, folds.labels, *moments)
            in_folds = [
                Opinion.everywhere(kind(X, known, *moments)(X[rows]))
                for known, rows in zip(folds.known, folds.rows, strict=True)
            ]
            blend.add(name, PRIOR[name], Opinion.everywhere(fit(X)), in_folds)
            if isinstance(fit, LocalRidge):
                self.column_shares = np.square(fit.scales) * fit.variances / fit.variance

    def _add_discriminant(self, blend: Blend, X: Array, is_text: bool) -> None:
        def fitted(rows: Array | slice, opinions: dict[str, Opinion]) -> Discriminant:
            beliefs = softmax(_BELIEF_FACTOR * pooled(opinions, blend.weights), axis=1)
            # Rows out of reach go to all classes alike, so what sets them apart tells no class.
            within = opinions["graph"].reach[:, None]
            return Discriminant(X[rows], within * beliefs + (1 - within) / blend.classes)

        for _ in range(_ROUNDS):
            discriminant = fitted(slice(None), blend.opinions)
            # The beliefs about a row's neighbours have seen its label, so each fold forms its own.
            in_folds = [
                Opinion.everywhere(fitted(rows, opinions)(X[rows]))
                for rows, opinions in zip(blend.folds.rows, blend.in_folds, strict=True)
            ]
            opinion = Opinion.everywhere(discriminant(X))
            blend.add("discriminant", PRIOR["discriminant"], opinion, in_folds)
            self.logits = blend.fit()
        if is_text:  # a new text has no topics but those of its neighbours
            self.on_nodes["discriminant"] = discriminant(self.geometry.topics)
        else:
            self.functions["discriminant"] = discriminant

    def _add_cut(self, blend: Blend, domain: Domain) -> None:
        scores = graph_cut(domain, self.logits[blend.row_of_node])
        if scores is None:
            return
        self.on_nodes["cut"] = scores
        opinion = Opinion(scores, 1 - self.unreached).at(self.geometry.cloud.node_of_row)
        # A cut is too slow to repeat. Where a fold's labels reach, it would seldom differ.
        in_folds = [
            Opinion(opinion.scores[rows], opinions["graph"].reach)
            for rows, opinions in zip(blend.folds.rows, blend.in_folds, strict=True)
        ]
        blend.add("cut", self.geometry.prior("cut"), opinion, in_folds)
        self.logits = blend.fit()


def _hop_diameter(edges: Sparse) -> float:
    """Estimate the most edges that are needed to go from one point to another; at least 1.

    In each component, go to the point that is farthest from the first one, and then to the point
    that is farthest from there. The second trip is at least half of the diameter, and often all.
    """
    _, components = csgraph.connected_components(edges, connection="strong")
    starts = _first_of_each(components)
    for _trip in range(2):
        hops = csgraph.dijkstra(edges, indices=starts, unweighted=True, min_only=True)
        farthest_first = np.argsort(-hops, kind="stable")
        starts = farthest_first[_first_of_each(components[farthest_first])]
    return max(float(hops.max()), 1.0)


def _first_of_each(values: Array) -> Array:
    """Where each distinct value first occurs."""
    return np.unique(values, return_index=True)[1]
