"""Advice for those who pass pandas DataFrames to the classifier."""

import warnings
from typing import Any

import numpy as np


def _is_data_frame(X: Any) -> bool:
    return hasattr(X, "iloc") and X.ndim == 2


def check_columns(X: Any) -> None:
    """If X is a DataFrame that is not all finite numbers, name the column in a ValueError."""
    for name, column in X.items() if _is_data_frame(X) else ():
        try:
            values = column.to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError):
            raise ValueError(
                f"The column {name!r} of X holds {column.dtype} values that are not numbers. "
                "Encode it, as with OneHotEncoder or TfidfVectorizer, or drop it."
            ) from None
        if column.dtype.kind in "mM":
            raise ValueError(f"The column {name!r} of X holds times. Convert them to numbers.")
        if (faulty := ~np.isfinite(values)).any():
            raise ValueError(
                f"The column {name!r} of X holds NaN or infinity in {faulty.sum()} row(s), first "
                f"at the index {column.index[faulty][0]}. Fill them in, as with SimpleImputer."
            )


def warn_if_misaligned(X: Any, y: Any, stacklevel: int) -> None:
    """pandas matches rows by their index, and a user may expect the same here."""
    if not (_is_data_frame(X) and hasattr(y, "iloc")):
        return
    if len(X) == len(y) and not X.index.equals(y.index) and X.index.isin(y.index).all():
        warnings.warn(
            "X and y have the same index in different orders, but rows are matched by position. "
            "To match them by index, pass y.loc[X.index].",
            stacklevel=stacklevel,
        )
