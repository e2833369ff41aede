"""What a check returns, and how it reads tables that may lack its rows."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

# These decide only the report's wording, which quotes the measured values beside it.
MARKED = 2  # a ratio of two errors, or of two gaps, that we call a clear difference
SMALL = 2  # in percentage points: errors that differ by less are called close


class Finding(NamedTuple):
    """Whether the tables bear a passage out, and the numbers that it quotes, as text."""

    holds: bool
    numbers: Mapping[str, str]


class NotRunError(LookupError):
    """The run lacks a dataset, a method or a sweep that a passage is about."""


def select(table: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """The rows that have the `wanted` value in each of those columns.

    A tuple stands for several values, and every combination of them must be there.

    Raises
    ------
    NotRunError
        If one is not.
    """
    combinations = 1
    for column, value in wanted.items():
        values = value if isinstance(value, tuple) else (value,)
        table = table[table[column].isin(values)]
        combinations *= len(values)
    if len(table[list(wanted)].drop_duplicates()) < max(combinations, 1):
        raise NotRunError
    return table


def curve(summary: pd.DataFrame, **wanted: object) -> pd.Series:
    """The mean error in %, by number of labels, of one case of a summary."""
    rows = select(summary, **wanted)
    return 100 * rows.set_index("labels_per_class")["mean"].sort_index()


def all_are(outcome: str, comparisons: pd.DataFrame) -> bool:
    """Whether there are comparisons, and each has this outcome."""
    return set(comparisons["outcome"]) == {outcome}
