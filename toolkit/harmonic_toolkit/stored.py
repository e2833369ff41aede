"""What the pickled models of earlier releases need, so that they keep their answers.

A pickle names each class by its module, and holds the attributes that the class had then. Every
model passes through here as it is loaded, and a present one comes out unchanged.
"""

from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import softmax

from harmonic_extension.classifier import HarmonicClassifier
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.extension import extension_options
from harmonic_extension.labeller import Interpolant
from harmonic_toolkit.auto.committee import Committee
from harmonic_toolkit.auto.learner_weights import levelled
from harmonic_toolkit.auto.model import AutoModel
from harmonic_toolkit.voronoi.weights import VoronoiGraph

State = dict[str, Any]

# The modules that pickles name, and where in the toolkit their classes are now.
_MOVED = {
    "harmonic_extension.auto.columns": "auto.columns",
    "harmonic_extension.auto.committee": "auto.committee",
    "harmonic_extension.auto.learners": "auto.learners",
    "harmonic_extension.auto.model": "auto.model",
    "harmonic_extension.auto.view": "auto.view",
    "harmonic_extension.compat.auto": "stored",
    "harmonic_extension.features.images": "features",
    "harmonic_extension.graph.buckets": "search.buckets",
    "harmonic_extension.graph.cells": "search.buckets",
    "harmonic_extension.graph.line": "voronoi.line",
    "harmonic_extension.graph.survey": "voronoi.survey",
    "harmonic_extension.graph.voronoi": "voronoi.weights",
    "harmonic_extension.graph.voronoi.line": "voronoi.line",
    "harmonic_extension.graph.voronoi.survey": "voronoi.survey",
    "harmonic_extension.graph.voronoi.weights": "voronoi.weights",
    "harmonic_extension.heldout": "heldout",
    "harmonic_toolkit.compat.auto": "stored",
}
_PACKAGES = {name.rpartition(".")[0] for name in _MOVED}


def find_module(name: str) -> ModuleSpec | None:
    """How to import a module that a pickle names, or the package above it; None for any other."""
    if name not in _MOVED and name not in _PACKAGES:
        return None
    return ModuleSpec(name, _MovedClasses(), is_package=True)


class _MovedClasses(Loader):
    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in _MOVED:
            present = vars(import_module(f"harmonic_toolkit.{_MOVED[module.__name__]}"))
            classes = {name: value for name, value in present.items() if isinstance(value, type)}
            if "Buckets" in classes:
                classes["Cells"] = classes["Buckets"]  # its name up to 0.2.0
            vars(module).update(classes)


def classifier_state(state: State) -> State:
    """A classifier's pickled attributes, as the present class needs them."""
    state = HarmonicClassifier(balance_labels=False).get_params() | state
    model = state.get("_scores")
    if isinstance(model, AutoModel) and not hasattr(model, "doubt"):
        # Up to 0.4.0, confidence had no limit, and the graph counted at every node.
        model.doubt = 0.0
        for committee in getattr(model, "committees", []):
            committee.unreached = np.zeros(len(committee.separate))
        state.pop("_key", None)  # so a further fit looks at its columns anew
    if "_labeller" in state or "_scores" not in state:  # fitted since 0.4.0, or not at all
        return state
    state.pop("_key", None)  # so a further fit builds its graph anew
    _complete_graph(state["_cloud"].graph)
    scores = state["_scores"]
    if isinstance(scores, tuple):
        state["_scores"] = Interpolant(state["_cloud"], *scores)
    elif state.pop("_geometry", None) is not None:
        state["_scores"] = StoredAuto(vars(scores))
    elif isinstance(scores, AutoModel):
        for committee in scores.committees:
            committee.__class__ = StoredCommittee
    return state


def interpolator_state(state: State) -> State:
    """An interpolator's pickled attributes, as the present class needs them."""
    state = {"_names": None, "_problem": None} | state
    _complete_graph(state["_cloud"].graph)
    if state["_problem"]:
        *problem, options = state["_problem"]
        if not hasattr(options, "parameters"):  # up to 0.4.0, it held those of every method
            options = extension_options(state["method"], options.mu, options.radius)
        state["_problem"] = *problem, options
    return state


def _complete_graph(graph: Any) -> None:
    """Give a graph of 0.2.0 or earlier the attributes that came later."""
    if hasattr(graph, "neighbors") and "cells" in (search := vars(graph.neighbors)):
        search["buckets"] = search.pop("cells")
    if isinstance(graph, VoronoiGraph):
        # Each point had a cell of its own, and none counted as coarser than its neighbours.
        vars(graph).setdefault("shares", sparse.eye_array(graph.tree.n, format="csr"))
        vars(graph).setdefault("spacings", np.ones(graph.tree.n))


class StoredCommittee(Committee):
    """How 0.3.0 predicted: `local` also ran on a text's coordinates, and empty rows got scores."""

    def _inputs(self, X: Matrix) -> dict[str, Matrix]:
        inputs = super()._inputs(X)
        if self.geometry.view and self.geometry.view.is_text:
            inputs["local"] = inputs["graph"]
        return inputs

    def _abstain(self, logits: Array, inputs: dict[str, Matrix]) -> None:
        pass


class StoredAuto:
    """The formula by which 0.2.0 predicted, on the `attributes` of its `AutoModel`."""

    def __init__(self, attributes: dict[str, Any]) -> None:
        self.view = attributes["geometry"].view
        self.cloud = attributes["geometry"].cloud
        self.on_nodes = attributes["on_nodes"]
        self.functions = attributes["functions"]
        self.given = attributes["given"]
        self.typical = attributes["typical"]
        self.weights = attributes["weights"]
        self.caution = attributes["caution"]
        self.offsets = attributes["offsets"]
        if "local" in self.functions:
            self.functions["local"].scales = 1.0  # all columns counted alike

    def __call__(self, X: Matrix) -> Array:
        features, coordinates = self.view.transform(X) if self.view else (X, X)
        at_nodes = np.hstack([*self.on_nodes.values(), self.given])
        between = np.hstack([*self.on_nodes.values(), np.zeros_like(self.given)])
        found = self.cloud.evaluate(coordinates, at_nodes, between, np.zeros(between.shape[1]))
        *interpolated, given = np.hsplit(found, len(self.on_nodes) + 1)

        scores = dict(zip(self.on_nodes, interpolated, strict=True))
        for name, function in self.functions.items():
            scores[name] = function(features if name == "linear" else coordinates)
        logits = np.zeros_like(given)
        for name, weight in self.weights.items():
            logits += weight * levelled(scores[name], self.typical[name])
        unsettled = np.maximum(1 - given.sum(axis=1, keepdims=True), 0)
        return given + unsettled * softmax(self.caution * logits + self.offsets, axis=1)
