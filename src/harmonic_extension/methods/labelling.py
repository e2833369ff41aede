"""The paper's Algorithm 1: extend each class's indicator, and give a point the largest."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.graph.space import Space
from harmonic_extension.methods.problem import Domain, Method, Options
from harmonic_extension.methods.volume import match_sizes


@dataclass(frozen=True)
class Labelling:
    scores: Array  # (n, classes); the largest in a row wins
    interpolated: Array  # what new points average: the scores, but for PIM on the boundary
    unreachable: Array


def label_points(
    method: Method, domain: Domain, boundary: Array, g: Array, options: Options, cloud: Any
) -> Labelling:
    """Points that no label reaches along the graph take the nearest label in `cloud.space`."""
    extension = method(domain, boundary, g, options)
    scores, unreachable = extension.values, ~extension.defined
    if extension.signed:
        scores = _softmax(scores)
    interpolated = scores if extension.interpolated is None else extension.interpolated

    if options.class_sizes is not None and not method.uses_class_sizes:
        counts = extension.defined * (1.0 if options.counts is None else options.counts)
        logs = np.log(np.maximum(scores, np.finfo(float).tiny))
        weights = match_sizes(logs, options.class_sizes, counts)
        weights = np.exp(np.maximum(weights - weights.max(), -300))
        scores, interpolated = scores * weights, interpolated * weights
    interpolated = interpolated.copy()
    scores[boundary] = g
    if unreachable.any():
        lost = np.flatnonzero(unreachable)
        scores[lost] = interpolated[lost] = nearest_labels(cloud.space, lost, boundary, g)
    return Labelling(scores, interpolated, unreachable)


def nearest_labels(space: Space | None, rows: Array, boundary: Array, indicators: Array) -> Array:
    """The indicator of the nearest labelled point; the labels' mean where none is nearer."""
    result = np.tile(indicators.mean(axis=0), (len(rows), 1))
    if space is not None:
        for part in np.array_split(np.arange(len(rows)), len(rows) * len(boundary) // 10**7 + 1):
            distances = space.distances(space.points[rows[part]], boundary)
            closest = distances <= distances.min(axis=1, keepdims=True) * (1 + 1e-12)
            result[part] = closest @ indicators / closest.sum(axis=1, keepdims=True)
    return result


def probabilities(scores: Array) -> Array:
    """Rows that are non-negative, sum to 1 and keep their arg-max. They are not calibrated."""
    top = scores.max(axis=1, keepdims=True)
    positive = np.where(top > 0, np.maximum(scores, 0), scores == top)
    positive /= positive.sum(axis=1, keepdims=True)
    return positive


def _softmax(scores: Array) -> Array:
    """Softmax at a temperature set by the typical winning score."""
    top = scores.max(axis=1, keepdims=True)
    temperature = np.median(top[top > 0]) / 3 if (top > 0).any() else 1.0
    result = np.exp((scores - top) / temperature)
    result /= result.sum(axis=1, keepdims=True)
    return result
