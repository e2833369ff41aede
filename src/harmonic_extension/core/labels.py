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


def is_unlabelled(y: Array) -> Array:
    """-1, None and NaN mark a missing label. So does "-1", which is -1 in an array of strings."""
    if y.dtype.kind == "b":
        return np.zeros(len(y), bool)
    if y.dtype.kind in "US":
        return y.astype(str) == "-1"
    missing = np.array(pd.isna(y))
    missing[~missing] = y[~missing] == -1
    if y.dtype.kind == "O":
        missing[~missing] = y[~missing] == "-1"
    return missing


def encode_labels(y: Array) -> tuple[Array, Array]:
    """The sorted classes, and each label's position among them; -1 where there is none."""
    labelled = ~is_unlabelled(y)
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
    codes = np.full(len(y), -1)
    classes, codes[labelled] = np.unique(given, return_inverse=True)
    return classes, codes
