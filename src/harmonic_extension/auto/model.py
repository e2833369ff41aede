"""Fitting the learners and their blend."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import softmax

from harmonic_extension.auto.blend import PRIOR, Blend, caution, levelled
from harmonic_extension.auto.cut import graph_cut
from harmonic_extension.auto.learners import (
    Discriminant,
    Labels,
    LinearRidge,
    LocalRidge,
    graph_ridge,
)
from harmonic_extension.auto.shares import likely_shares
from harmonic_extension.auto.view import View
from harmonic_extension.cloud import PointCloud, make_cloud
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.geodesics import hop_diameter
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.problem import Domain
from harmonic_extension.methods.volume import match_sizes

_NEAR, _ROUNDS = 10, 4


class Geometry:
    """All that needs no labels, and so serves again when labels are added."""

    def __init__(self, X: Matrix, recipe: Recipe, rank: int) -> None:
        self.view, n = None, X.shape[0]
        if recipe.graph == "precomputed":
            self.cloud = make_cloud(X, recipe)
            self.graphs, self.steps = [self.cloud.graph] * 2, ["the given graph"]
        else:
            self.view, k = View(X, recipe.metric == "cosine", rank), 40 if n <= 20_000 else 20
            recipe = replace(recipe, graph="self_tuned", metric="euclidean", n_neighbors=k, t=None)
            wide = make_cloud(self.view.transform(X)[1], recipe)
            assert isinstance(wide, PointCloud)
            self.cloud = wide.narrowed(replace(recipe, n_neighbors=_NEAR))
            self.graphs = [self.cloud.graph, wide.graph]
            self.steps = [*self.view.steps, f"self-tuned graphs of {_NEAR} and {k} neighbours"]
        # Labels must reach across the whole graph, which takes longer the wider it is.
        leaks = zip((1, 3), self.graphs, strict=True)
        self.leaks = [k * min(6 / n, 0.7 / hop_diameter(graph.edges) ** 2) for k, graph in leaks]


class AutoModel:
    def __init__(
        self,
        X: Matrix,
        geometry: Geometry,
        domains: list[Domain],
        labels: Labels,
        shares: Array | None,
    ) -> None:
        self.geometry, node = geometry, geometry.cloud.node_of_row
        # In the order of the nodes, which does not depend on that of the rows.
        labels = labels.only(np.argsort(node[labels.rows], kind="stable"))
        blend = Blend(labels, domains[0], node)
        self.on_nodes: dict[str, Array] = {}  # scores that new rows interpolate
        self.functions: dict[str, Any] = {}  # and those that they evaluate
        for name, domain, leak in zip(PRIOR, domains, geometry.leaks, strict=False):
            self.on_nodes[name], held_out = graph_ridge(domain, node, labels, leak)
            blend.add(name, self.on_nodes[name][node], held_out)
        if geometry.view:
            self._add_feature_learners(blend, *geometry.view.transform(X))
        if (cut := graph_cut(domains[0], blend.logits(True)[blend.row_of_node])) is not None:
            self.on_nodes["cut"] = cut
            blend.add("cut", cut[node], cut[node[labels.rows]])

        self.caution = caution(labels, blend.discord())
        logits = self.caution * blend.logits(held_out=False)
        self.typical, self.weights = blend.typical, blend.weights
        if shares is None:
            self.offsets = np.log(likely_shares(logits, self.caution * blend.logits(True), labels))
        else:
            self.offsets = match_sizes(logits, shares, np.ones(len(logits)))

        boundary, given = geometry.cloud.pin(labels.rows, np.eye(labels.classes)[labels.codes])
        self.unreachable = ~domains[-1].laplacian.nodes.connected_to(boundary)[node]
        # A label settles its own row. Of many equal rows it is one vote, beside the learners'.
        votes, sizes = np.bincount(node[labels.rows])[boundary], np.bincount(node)[boundary]
        self.given = np.zeros((node.max() + 1, labels.classes))
        self.given[boundary] = (
            given * (votes / (votes + np.minimum(sizes - votes, 4) * 0.99))[:, None]
        )
        self.distributions = self._probabilities(logits, self.given[node])

    def _add_feature_learners(self, blend: Blend, wide: Matrix, narrow: Array) -> None:
        for name, kind, X in ("local", LocalRidge, narrow), ("linear", LinearRidge, wide):
            self.functions[name] = learner = kind(X, blend.labels)
            blend.add(name, learner(X), learner.held_out)
        for _ in range(_ROUNDS):
            beliefs = softmax(3 * blend.logits(held_out=True), axis=1)
            self.functions["discriminant"] = discriminant = Discriminant(narrow, beliefs)
            scores = discriminant(narrow)
            blend.add("discriminant", scores, scores[blend.labels.rows])

    def _probabilities(self, logits: Any, given: Array) -> Array:
        rest = np.maximum(1 - given.sum(axis=1, keepdims=True), 0)
        return given + rest * softmax(logits + self.offsets, axis=1)

    def __call__(self, X: Matrix) -> Array:
        """Probabilities of new rows."""
        wide, narrow = self.geometry.view.transform(X) if self.geometry.view else (X, X)
        at_nodes = np.hstack([*self.on_nodes.values(), self.given])
        between = np.hstack([*self.on_nodes.values(), 0 * self.given])
        found = self.geometry.cloud.evaluate(narrow, at_nodes, between, 0 * between[0])
        *parts, given = np.hsplit(found, len(self.on_nodes) + 1)
        scores = dict(zip(self.on_nodes, parts, strict=True))
        scores |= {
            name: f(wide if name == "linear" else narrow) for name, f in self.functions.items()
        }
        logits = sum(
            w * levelled(scores[name], self.typical[name]) for name, w in self.weights.items()
        )
        return self._probabilities(self.caution * logits, given)

    def choices(self) -> dict[str, Any]:
        total = sum(self.weights.values())
        shares = {name: weight / total for name, weight in self.weights.items()}
        return {"steps": self.geometry.steps, "weights": shares}
