"""Checks on arguments, with messages that name the argument."""

from collections.abc import Collection
from math import inf
from numbers import Integral, Real
from typing import Any


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def check_number(
    name: str, value: Any, below: float = inf, zero: bool = False, optional: bool = False
) -> None:
    if optional and value is None:
        return
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and 0 <= float(value) < below and (zero or value != 0)):
        bounds = "finite" if below == inf else f"below {below:g}"
        sign = "non-negative" if zero else "positive"
        raise ValueError(f"{name} must be {sign} and {bounds}, not {value!r}.")


def check_count(name: str, value: Any) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}.")
