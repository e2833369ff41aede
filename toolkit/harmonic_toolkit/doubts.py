"""Reasons to distrust a fitted classifier, or an extension. They change no result."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from itertools import takewhile
from typing import Any

import numpy as np

from harmonic_extension.classifier import HarmonicClassifier
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.extension import HarmonicInterpolator
from harmonic_extension.methods import METHODS
from harmonic_extension.methods.problem import Domain, Options
from harmonic_toolkit.ignored import changed_options, ignored_options
from harmonic_toolkit.units import SwampedDistanceWarning, swamping_column

# Rules of thumb, which decide warnings and no prediction.
_UNEVEN = 2  # a ratio of the classes' numbers of labels
_FEWEST_ROWS = 20  # unlabelled, for their shares to mean anything
_DOMINANT = 0.75  # a class with this share of the labels may well have nearly all rows
_COLLAPSE = 4  # the other classes' share of the labels, over their share of the predictions
_SHORTEST_NAME = 4  # letters; shorter words, such as "cat" and "car", are often one slip apart
_FEW_SLIPS, _SLIP_RATE = 2, 0.25  # a slip is made this often at most, or in this share of labels
_NAMED = 5  # classes that a warning lists
# The share of the unknown points whose Voronoi weights may be in doubt with no warning. Real meshes
# have a few such points: up to 0.3% on those of the benchmarks.
_DOUBTFUL = 0.01
_PLACEHOLDER = re.compile(
    r"(un|not[ _-]?)(known|assigned|labell?ed|classified|annotated|defined|determined|specified"
    r"|identified|categori[sz]ed|set)|no[ _-]?(label|class)|unk|none|null|missing|n/?a|tbd|todo"
    r"|pending|[?-]+",
    re.IGNORECASE,
)


def extension_doubts(
    X: Matrix, domain: Domain, B: Array, method: str, options: Options
) -> Iterator[Warning]:
    """Warnings about `method` and the graph on the rows of X, whose boundary is B."""
    graph, recipe = domain.graph, domain.recipe
    values = asdict(recipe) | {"mu": options.mu, "radius": options.radius}
    given = changed_options(HarmonicInterpolator, values)
    yield from map(UserWarning, ignored_options(given, method, recipe.graph))
    has_units = recipe.graph != "precomputed" and recipe.metric == "euclidean"
    if has_units and (column := swamping_column(X)) is not None:
        yield SwampedDistanceWarning(
            f"Column {column} of X is so much wider than the others that it swamps the distances. "
            "If the columns have different units, divide each by its standard deviation."
        )
    doubtful = getattr(graph, "doubtful", None)  # only Voronoi weights have such points
    if doubtful is not None and doubtful.sum() > _DOUBTFUL * (len(doubtful) - len(B)):
        yield UserWarning(
            f"The weights are unreliable at {doubtful.sum()} of {len(doubtful)} points, and the "
            "values may be far off. There the shape is too thin, too sharp or too noisy for the "
            "spacing of its points."
        )


def classifier_doubts(model: HarmonicClassifier, codes: Array) -> Iterator[str]:
    """Warnings for the user. `codes` holds each row's given class, or -1."""
    given = np.bincount(codes[codes >= 0])
    options = changed_options(HarmonicClassifier, model.get_params())
    yield from ignored_options(options, model.method, model.graph)
    yield from _misread_markers(model, given, len(codes), is_stated="unlabelled" in options)
    yield from _misspelt_classes(model.classes_.tolist(), given)
    if len(given) == 1:
        yield (
            f"All labels are of one class, {model.classes_.tolist()[0]!r}, so every row gets it. "
            "Label some rows of each other class."
        )
        return
    if model.class_sizes is not None or (codes >= 0).all():
        return
    predicted = model.label_distributions_[codes < 0].argmax(axis=1)
    if model.method == "auto":
        yield from _lost_classes(model, predicted)
    else:
        yield from _uneven_labels(model, given)
    yield from _collapse(model, given, predicted)


def _misread_markers(
    model: HarmonicClassifier, given: Array, n_rows: int, is_stated: bool
) -> Iterator[str]:
    """About a class that may mean no label, and the reverse. `is_stated` is about `unlabelled`."""
    counts = dict(zip(model.classes_.tolist(), given.tolist(), strict=True))
    dtype = model.classes_.dtype
    if dtype.kind == "u" and counts.get(np.iinfo(dtype).max, 0) > n_rows / 2:
        yield (
            f"Most labels are {np.iinfo(dtype).max}, which is what -1 becomes in {dtype}. "
            "To mark rows as unlabelled, convert y to a signed type first."
        )
    if is_stated:
        return
    if list(counts) == [1] and counts[1] < n_rows:
        yield (
            "The only class is 1. If -1 is the other, mark unknown rows with NaN and pass "
            "unlabelled=None."
        )
    for name in placeholder_classes(counts, n_rows):
        yield (
            f"The label {name!r}, on {counts[name]} of {n_rows} rows, was fitted as a class. "
            f"If it means no label, pass unlabelled={name!r}; if not, unlabelled=None."
        )


def placeholder_classes(counts: Mapping[Any, int], n_rows: int) -> list[str]:
    """The classes that have most of the rows, and a name such as "Unknown"."""
    names = (name for name in counts if isinstance(name, str) and counts[name] > n_rows / 2)
    return [name for name in names if _PLACEHOLDER.fullmatch(name.strip())]


def _listed(values: Array) -> str:
    listed = ", ".join(map(repr, values[:_NAMED].tolist()))
    return f"{listed} and {len(values) - _NAMED} more" if len(values) > _NAMED else listed


def _uneven_labels(model: HarmonicClassifier, given: Array) -> Iterator[str]:
    """`given` counts each class's labels."""
    method = METHODS[model.method]
    can_balance = "balance_labels" in method.parameters and not model.balance_labels
    if can_balance and given.max() >= _UNEVEN * given.min():
        yield (
            f"The classes have from {given.min()} to {given.max()} labels, and {method.title} "
            "favours those with more. Pass balance_labels=True, or use method='auto'."
        )


def _collapse(model: HarmonicClassifier, given: Array, predicted: Array) -> Iterator[str]:
    """`predicted` holds the classes of the unlabelled rows."""
    largest = np.bincount(predicted).argmax()
    of_rows = np.mean(predicted == largest)
    of_labels = given[largest] / given.sum()
    crowds_out = 1 - of_rows < (1 - of_labels) / _COLLAPSE
    if len(predicted) < _FEWEST_ROWS or of_labels >= _DOMINANT or not crowds_out:
        return
    if model.method == "auto":
        advice = (
            f"If {model.classes_.tolist()[largest]!r} is not that common, label more rows or "
            "give the class sizes."
        )
    else:
        advice = (
            f"{METHODS[model.method].title} can collapse like this when labels are few or uneven. "
            "Try method='auto'."
        )
    yield (
        f"{of_rows:.0%} of the unlabelled rows went to one class, which has {of_labels:.0%} of "
        f"the labels. {advice}"
    )


def _lost_classes(model: HarmonicClassifier, predicted: Array) -> Iterator[str]:
    lost = np.delete(model.classes_, predicted)
    # Among a few rows for each class, some class is missing by chance.
    if len(lost) and len(predicted) >= _FEWEST_ROWS / 2 * len(model.classes_):
        yield (
            f"No unlabelled row was given the class(es) {_listed(lost)}. Check their labels, and "
            "add some if more rows belong there."
        )


def _misspelt_classes(names: list[object], given: Array) -> Iterator[str]:
    """`given` counts each class's labels. A misspelling has few, and no more than the name."""
    words = [
        (count, name)
        for count, name in zip(given.tolist(), names, strict=True)
        if isinstance(name, str)
    ]
    words.sort()
    for position, (count, name) in enumerate(words):
        for other_count, other in words[position + 1 :]:
            is_rare = count <= max(_FEW_SLIPS, _SLIP_RATE * other_count)
            if is_rare and _one_slip_apart(name.casefold(), other.casefold()):
                yield (
                    f"The class {name!r}, with {count} label(s), resembles {other!r}, with "
                    f"{other_count}. If one is a typing slip, correct it."
                )


def _one_slip_apart(first: str, second: str) -> bool:
    """Whether one letter is added or changed, or two are swapped, in a word that is not short.

    So "grade 1" and "grade 2" are not, nor "type a" and "type b".
    """
    short, long = sorted((first, second), key=len)
    if len(long) - len(short) > 1 or short == long:
        return False
    at = next((i for i, letter in enumerate(short) if letter != long[i]), len(short))
    if len(short) < len(long):
        matches = short[at:] == long[at + 1 :]
    else:
        swapped = long[at : at + 2][::-1] + long[at + 2 :]
        matches = short[at + 1 :] == long[at + 1 :] or short[at:] == swapped
    if not matches:
        return False
    before = len(list(takewhile(_is_letter, reversed(long[:at]))))
    after = len(list(takewhile(_is_letter, long[at:])))
    return after > 0 and before + after >= _SHORTEST_NAME


def _is_letter(character: str) -> bool:
    """A letter or a vowel sign; but not a Chinese character, which changes the meaning."""
    is_wide = unicodedata.east_asian_width(character) == "W"
    return unicodedata.category(character)[0] in "LM" and not is_wide
