"""Classifiers that release 0.2.0 stored with method="auto", which keep their predictions."""

from typing import Any

import numpy as np
from scipy.special import softmax

from harmonic_extension.core.types import Array, Matrix
from harmonic_toolkit.auto.blend import levelled


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """A classifier's pickled attributes, as the present class needs them."""
    state = {name: value for name, value in state.items() if name != "_geometry"}
    if "_scores" in state:
        state["_scores"] = StoredAuto(vars(state["_scores"]))
    return state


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
