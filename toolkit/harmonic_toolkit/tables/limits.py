"""How large a table may be. Each limit is far above what people label, and is checked early."""

LIMITS = {
    "bytes": 2 * 10**9,
    "unpacked bytes": 10**9,
    "lines": 5 * 10**6,
    "columns": 20_000,
    "cells": 10**8,
    "characters in a cell": 10**6,
}


class LimitError(ValueError):
    """The table is too large."""


def require_within(what: str, count: int) -> None:
    """Raise a LimitError if the table has more of `what`, a key of LIMITS, than is allowed."""
    if count > LIMITS[what]:
        raise LimitError(
            f"The table has more than the limit of {LIMITS[what]:,} {what}. "
            "Split it, or load it yourself and use the library."
        )
