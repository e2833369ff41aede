"""Labels of any type, as integer codes."""

import warnings
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from harmonic_extension.core.types import Array


def as_labels(y: Any) -> Array:
    """An array of y that keeps each label's type. numpy would turn ["a", -1] into strings."""
    if isinstance(y, list | tuple) or isinstance(
        getattr(y, "dtype", None), pd.api.extensions.ExtensionDtype
    ):
        return np.array(list(y), dtype=object)
    return np.asarray(y)


def is_unlabelled(y: Array, marker: Any = "auto") -> Array:
    """None and NaN always mark a missing label. So does `marker`; "auto" is -1 and a blank."""
    missing = np.array(pd.isna(y))

    def equal(*values: Any) -> Array:
        found = np.zeros(len(y), bool)
        for value in values if y.dtype.kind != "b" else ():
            present = y[~missing].astype(str) if y.dtype.kind == "S" else y[~missing]
            found[~missing] |= present == value
        return found

    if not (isinstance(marker, str) and marker == "auto"):
        # An array of strings holds a number as its text.
        return missing if pd.isna(marker) else missing | equal(marker, str(marker))
    minus_one, blank = equal(-1, "-1"), np.zeros(len(y), bool)
    if y.dtype.kind in "OUS":
        blank = np.array(
            [isinstance(label, str | bytes) and not label.strip() for label in y], bool
        )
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
    """The sorted classes, and each label's position among them; -1 where there is none."""
    labelled = ~is_unlabelled(y, marker)
    given = y[labelled]
    if given.dtype == object:
        kinds = {
            Real
            if isinstance(label, Real | np.bool_)
            else str
            if isinstance(label, str)
            else type(label)
            for label in given
        }
        if kinds == {Real}:
            given = np.array(given.tolist())
        elif kinds - {str}:
            names = sorted({type(label).__name__ for label in given})
            raise ValueError(f"Unknown label type: use all strings or all numbers, not {names}.")
    if given.dtype.kind == "f" and not (np.isfinite(given) & (given == np.round(given))).all():
        raise ValueError("Unknown label type: continuous. To extend real values, use extend().")
    if y.dtype.kind == "u" and np.mean(y == np.iinfo(y.dtype).max) > 0.5:
        warnings.warn(
            f"Most labels are {np.iinfo(y.dtype).max}, which is what -1 becomes in {y.dtype}. "
            "To mark rows as unlabelled, convert y to a signed type first.",
            stacklevel=3,
        )
    if (
        isinstance(marker, str)
        and marker == "auto"
        and len(given)
        and not labelled.all()
        and (given == 1).all()
    ):
        warnings.warn(
            "The only class is 1. If -1 is the other, mark unknown rows with NaN and pass "
            "unlabelled=None.",
            stacklevel=4,
        )
    codes = np.full(len(y), -1)
    classes, codes[labelled] = np.unique(given, return_inverse=True)
    return classes, codes
