"""Several series in one table, which a column such as a station's number tells apart."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.features import Features
from harmonic_toolkit.tables.numbers import lookalikes


def rows_by_group(keys: Sequence[Column]) -> dict[str, Array]:
    """For each group's name, the rows that agree in all of the columns `keys`."""
    for key in keys:
        if (blank := key.cells == "").any():
            raise key.fault(blank, "is blank, but with --group every row needs its group.")
        for alike in lookalikes(dict.fromkeys(key.distinct)):
            warnings.warn(f"The groups {alike} look alike, but were kept apart.", stacklevel=2)
    groups: dict[str, list[int]] = {}
    for row, cells in enumerate(zip(*(key.cells for key in keys), strict=True)):
        groups.setdefault(" / ".join(map(repr, cells)), []).append(row)
    return {name: np.array(rows) for name, rows in groups.items()}


def check_one_series(features: Features) -> None:
    """Object if rows are the same point only because the column that names them was left out.

    With a time among the columns that is an error, since their series would be mixed. Otherwise
    they may be repeated measurements, whose mean is a fair answer, and it is a warning.
    """
    # The name of a series recurs, unlike that of a row.
    keys = [key for key in features.left_out if 1 < len(key.distinct) <= len(key.typed) / 2]
    if not keys or not features.parts or sparse.issparse(features.X):
        return
    points = pd.DataFrame(features.X)
    repeated = points.duplicated().to_numpy()
    told_apart = {key: repeated & ~points.assign(key=key.cells).duplicated() for key in keys}
    key = max(keys, key=lambda key: told_apart[key].sum())
    rows = np.flatnonzero(told_apart[key])
    if len(rows) == 0:
        return
    has_time = any(part.kind == "time" for part in features.parts)
    message = (
        f"{len(rows)} row(s), from line {key.lines[rows[0]]}, repeat an earlier row's "
        f"{'time' if has_time else 'point'} and differ from it in {key.name!r}, which was left "
        f"out. To fill each series by itself, pass --group {key.name!r}. To take them as one, "
        f"pass --ignore {key.name!r}."
    )
    if has_time:
        raise ValueError(message)
    warnings.warn(message, stacklevel=2)
