"""Algorithm 1 of Shi, Sun and Tian (2015): from harmonic extension to classes.

The labelled points are the boundary B. For each class k, extend the indicator g^k of its labels
to u^k, and give point i the class argmax_k u^k_i.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from harmonic_extension.core.choices import check_decision
from harmonic_extension.core.types import Array
from harmonic_extension.graph.space import Space
from harmonic_extension.methods.decision import mass_weights
from harmonic_extension.methods.problem import Domain, Extension, Method, Options
from harmonic_extension.methods.volume import match_sizes

_LOWEST_LOG_WEIGHT = -300  # of a class, so that its scores do not underflow to 0
_DISTANCES_AT_ONCE = 10**7  # 80 MB
_TIE = 1e-12  # distances that differ by less than this share are equal but for rounding
_SHARPNESS = 3  # a typical winning score is e^3, or 20, times as probable as a score of 0


@dataclass(frozen=True)
class Labelling:
    """The outcome of Algorithm 1, for n points and c classes."""

    scores: Array  # (n, c); the largest in a row wins
    interpolated: Array  # (n, c); what new points average, which for PIM is v and not u
    unreachable: Array  # (n,) of bool; where no label arrives along the graph


class Located(Protocol):
    """Points that may have coordinates. These are asked for only when they are needed."""

    @property
    def space(self) -> Space | None: ...


def label_points(
    method: Method,
    domain: Domain,
    boundary: Array,
    g: Array,
    options: Options,
    cloud: Located,
    decision: str = "argmax",
    label_counts: Array | None = None,
    extension: Extension | None = None,
) -> Labelling:
    """Score every class at every point. A labelled point keeps its label.

    Parameters
    ----------
    method : Method
        What extends the indicators.
    domain : Domain
        The graph on the n points.
    boundary : (m,) array
        The labelled points.
    g : (m, c) array
        Their class indicators.
    options : Options
        For the method. With `class_sizes`, the classes are weighed until they have those.
    cloud : PointCloud or WeightCloud
        A point that no label reaches along the graph takes the nearest label in `cloud.space`.
    decision : {"argmax", "mass"}
        "mass" weighs the classes by class mass normalisation; see `methods.decision`.
    label_counts : (c,) array, optional
        The labels of each class, if equal rows were merged and g therefore holds fewer.
    extension : Extension, optional
        The method's solution, if the caller has it already. One can serve both decisions.

    Returns
    -------
    Labelling
    """
    check_decision(decision, method, knows_sizes=options.class_sizes is not None)
    extension = extension or method(domain, boundary, g, options)
    scores = _softmax(extension.values) if extension.signed else extension.values
    interpolated = scores if extension.interpolated is None else extension.interpolated

    counts = options.counts_of(extension.defined)
    weights = np.ones(g.shape[1])
    if decision == "mass":
        counts[boundary] = 0
        label_counts = g.sum(axis=0) if label_counts is None else label_counts
        weights = mass_weights(scores, counts, label_counts, domain.recipe.tol)
    elif options.class_sizes is not None and not method.uses_class_sizes:
        weights = _class_weights(scores, options.class_sizes, counts)
    scores = scores * weights
    interpolated = interpolated * weights

    scores[boundary] = g
    unreachable = ~extension.defined
    if unreachable.any():
        lost = np.flatnonzero(unreachable)
        scores[lost] = interpolated[lost] = nearest_labels(cloud.space, lost, boundary, g)
    return Labelling(scores, interpolated, unreachable)


def nearest_labels(space: Space | None, rows: Array, boundary: Array, indicators: Array) -> Array:
    """For each of `rows`, the mean of the `indicators` of its nearest points in `boundary`.

    Without a `space`, all are equally near.
    """
    result = np.tile(indicators.mean(axis=0), (len(rows), 1))
    if space is None:
        return result
    part_count = len(rows) * len(boundary) // _DISTANCES_AT_ONCE + 1
    for part in np.array_split(np.arange(len(rows)), part_count):
        distances = space.distances(space.points[rows[part]], boundary)
        closest = distances <= distances.min(axis=1, keepdims=True) * (1 + _TIE)
        result[part] = closest @ indicators / closest.sum(axis=1, keepdims=True)
    return result


def probabilities(scores: Array) -> Array:
    """Rows that are non-negative, sum to 1 and keep their arg-max. They are not calibrated."""
    top = scores.max(axis=1, keepdims=True)
    # A row with no positive score gives all to its winners.
    positive = np.where(top > 0, np.maximum(scores, 0), scores == top)
    positive /= positive.sum(axis=1, keepdims=True)
    return positive


def _class_weights(scores: Array, shares: Array, counts: Array) -> Array:
    """A factor of at most 1 for each class's scores, with which it wins its share of the points."""
    log_scores = np.log(np.maximum(scores, np.finfo(float).tiny))
    log_weights = match_sizes(log_scores, shares, counts)
    return np.exp(np.maximum(log_weights - log_weights.max(), _LOWEST_LOG_WEIGHT))


def _softmax(scores: Array) -> Array:
    """Softmax at a temperature set by the typical winning score."""
    top = scores.max(axis=1, keepdims=True)
    positive_tops = top[top > 0]
    temperature = np.median(positive_tops) / _SHARPNESS if len(positive_tops) else 1.0
    result = np.exp((scores - top) / temperature)
    result /= result.sum(axis=1, keepdims=True)
    return result
