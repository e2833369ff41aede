"""Checks on arguments, with messages that name the argument."""

from collections.abc import Collection
from math import inf
from numbers import Integral, Real


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Raise a ValueError unless the argument `name` is one of the `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def check_number(
    name: str, value: object, below: float = inf, zero: bool = False, optional: bool = False
) -> None:
    """Raise a ValueError unless the argument `name` is a positive number under `below`.

    `zero` also allows 0, and `optional` allows None. True and False are no numbers here.
    """
    if optional and value is None:
        return
    if isinstance(value, Real) and not isinstance(value, bool):
        in_range = 0 <= float(value) < below
        if in_range and (zero or value != 0):
            return
    bounds = "finite" if below == inf else f"below {below:g}"
    sign = "non-negative" if zero else "positive"
    raise ValueError(f"{name} must be {sign} and {bounds}, not {value!r}.")


def check_count(name: str, value: object) -> None:
    """Raise a ValueError unless the argument `name` is a whole number of at least 1."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}.")


def check_unmasked(name: str, value: object) -> None:
    """Raise a ValueError if the argument `name` has masked entries, whose mask NumPy would drop."""
    import numpy as np  # only here: a workflow is planned with the other checks, and without NumPy

    parts = value if isinstance(value, list | tuple) else [value]
    if any(isinstance(part, np.ma.MaskedArray) and np.ma.is_masked(part) for part in parts):
        raise ValueError(f"{name} has masked entries. Fill them in, or leave them out.")
