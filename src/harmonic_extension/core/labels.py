"""Labels of any type, as integer codes."""

import warnings
from numbers import Real
from typing import Any

import numpy as np

from harmonic_extension.core.types import Array

_TEXTS_OF_NAN = ("nan", "NaN", "<NA>")  # as numpy, JSON and pandas write it


def as_labels(y: Any) -> Array:
    """An array of y that keeps each label's type. numpy would turn ["a", -1] into strings."""
    if isinstance(y, np.ma.MaskedArray) and np.ma.is_masked(y):
        return np.array(y.tolist(), dtype=object)  # with None where it is masked
    has_pandas_type = hasattr(getattr(y, "dtype", None), "na_value")
    if isinstance(y, list | tuple) or has_pandas_type:
        return np.array(list(y), dtype=object)
    return np.asarray(y)


def is_unlabelled(y: Array, marker: Any = "auto") -> Array:
    """The mask of the (n,) entries of y that mean no label.

    None and NaN always do. So does `marker`; "auto" stands for -1 and for blank strings.
    Unless the marker is None, so does the text that NaN becomes in an array of strings.
    """
    missing = _are_missing(y)
    if _is_missing(marker):
        return missing
    for text in _TEXTS_OF_NAN if y.dtype.kind in "OUS" else ():
        if text != marker and (spelt := _equals(y, text)).any():
            missing |= spelt
            warnings.warn(
                f"{spelt.sum()} label(s) in y are the string {text!r}, and were taken as "
                f"unlabelled. Pass unlabelled={text!r} to say so, or unlabelled=None to make "
                "them a class.",
                stacklevel=5,
            )
    if not _is_auto(marker):
        return missing | _equals(y, marker)
    minus_one = _equals(y, -1)
    blank = _is_blank(y)
    if minus_one.any() and (missing | blank).any():
        warnings.warn(
            "y has both -1 and missing labels, and both were taken as unlabelled. "
            "If -1 is a class, pass unlabelled=None; if not, unlabelled=-1.",
            stacklevel=5,
        )
    elif blank.any():
        warnings.warn(
            f"{blank.sum()} empty string(s) in y were taken as unlabelled. "
            "Pass unlabelled='' to say so, or unlabelled=None to make them a class.",
            stacklevel=5,
        )
    return missing | minus_one | blank


def encode_labels(y: Array, marker: Any = "auto") -> tuple[Array, Array]:
    """Number the classes of the (n,) labels y. `marker` is that of `is_unlabelled`.

    Returns
    -------
    classes : the distinct labels, sorted.
    codes : (n,) each label's position among them; -1 where there is none.
    """
    labelled = ~is_unlabelled(y, marker)
    given = _of_one_type(y[labelled])
    if given.dtype.kind == "f" and not (np.isfinite(given) & (given == np.round(given))).all():
        raise ValueError("Unknown label type: continuous. To extend real values, use extend().")
    codes = np.full(len(y), -1)
    classes, codes[labelled] = np.unique(given, return_inverse=True)
    return classes, codes


def _are_missing(y: Array) -> Array:
    return np.fromiter(map(_is_missing, y), bool, len(y)) if y.dtype == object else y != y


def _is_missing(label: Any) -> bool:
    try:
        # NaN alone differs from itself.
        return label is None or label is np.ma.masked or bool(label != label)
    except TypeError:  # pandas' NA, which is neither true nor false
        return True


def _is_auto(marker: Any) -> bool:
    return isinstance(marker, str) and marker == "auto"


def _equals(y: Array, marker: Any) -> Array:
    """Where y is `marker` or its text, which is how an array of strings holds a number."""
    found = np.zeros(len(y), bool)
    if y.dtype.kind == "b":  # False equals 0, but is a class
        return found
    present = ~_are_missing(y)
    labels = y[present].astype(str) if y.dtype.kind == "S" else y[present]
    found[present] = (labels == marker) | (labels == str(marker))
    return found


def _is_blank(y: Array) -> Array:
    if y.dtype.kind not in "OUS":
        return np.zeros(len(y), bool)
    return np.array([isinstance(label, str | bytes) and not label.strip() for label in y], bool)


def _of_one_type(labels: Array) -> Array:
    """Python objects as an array of numbers, if they are; a mixture of types is an error."""
    if labels.dtype != object or all(isinstance(label, str) for label in labels):
        return labels
    if all(isinstance(label, Real | np.bool_) for label in labels):
        return np.array(labels.tolist())
    names = sorted({type(label).__name__ for label in labels})
    raise ValueError(f"Unknown label type: use all strings or all numbers, not {names}.")
