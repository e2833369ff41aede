"""Deciding what each column is, and turning the columns into points."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from sklearn.feature_extraction.text import TfidfVectorizer

from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.tables.numbers import is_missing, parse_number
from harmonic_extension.tables.reading import Table, lookalikes
from harmonic_extension.tables.writing import ADDED_COLUMNS

_MAX_CATEGORIES = 50
_IDENTIFIER = re.compile(r"(.*[\W_])?id|index|row|no\.?|#|column 1|unnamed: 0", re.IGNORECASE)


@dataclass(frozen=True)
class Features:
    X: Matrix
    metric: str
    notes: list[str]


@dataclass(frozen=True)
class _Column:
    name: str
    cells: list[str]
    lines: list[int]

    @cached_property
    def readings(self) -> dict[str, Array]:
        """Under each decimal mark, the value of each cell; NaN where it is no number."""
        distinct, position = np.unique(np.array(self.cells, object), return_inverse=True)
        return {
            mark: np.array([parse_number(cell, mark) for cell in distinct], float)[position]
            for mark in ".,"
        }

    @cached_property
    def present(self) -> Array:
        return np.array([not is_missing(cell) for cell in self.cells])

    @cached_property
    def marks(self) -> list[str]:
        """The decimal marks under which every cell is a number."""
        return [m for m, values in self.readings.items() if np.isfinite(values[self.present]).all()]

    def is_numeric(self) -> bool:
        numbers = np.isfinite(self.readings["."]) | np.isfinite(self.readings[","])
        return numbers.sum() > self.present.sum() / 2

    def numbers(self, stated: str | None, usual: str | None) -> Array:
        """`stated` is the user's decimal mark, `usual` the one that the other columns imply."""
        point, comma = self.readings["."], self.readings[","]
        mark = stated or (self.marks[0] if len(self.marks) == 1 else None)
        if mark is None and not self.marks:
            mark = "," if np.isfinite(comma).sum() > np.isfinite(point).sum() else "."
        elif mark is None and usual is None and (differ := self.present & (point != comma)).any():
            raise self._fault(differ, "is ambiguous. Set --decimal to . or ,")
        values = self.readings[mark or usual or "."]
        if (bad := self.present & ~np.isfinite(values)).any():
            raise self._fault(
                bad, "is not a finite number like the others. Fix it, or --ignore the column."
            )
        return values

    def _fault(self, where: Array, complaint: str) -> ValueError:
        row = int(where.argmax())
        return ValueError(
            f"Line {self.lines[row]}, column {self.name!r}: {self.cells[row]!r} {complaint}"
        )


def table_features(
    table: Table,
    text_columns: Sequence[str] = (),
    ignore: Sequence[str] = (),
    scale: str | None = None,
    decimal: str | None = None,
) -> Features:
    """Numbers scaled, categories one-hot, text as TF-IDF; with notes on all that was decided."""
    texts, ignored = [table.column(n) for n in text_columns], [table.column(n) for n in ignore]
    if table.label in texts:
        raise ValueError("The label column cannot also be a text column.")
    notes = [f"Left out {table.name(i)!r}: --ignore." for i in ignored]
    if set(ADDED_COLUMNS) <= set(table.header):
        earlier = {table.header.index(name) for name in ADDED_COLUMNS} - {table.label}
        notes += [f"Left out {table.name(i)!r}: an earlier prediction." for i in sorted(earlier)]
        ignored += earlier
    columns = [
        _Column(table.name(i), table.cells(i), table.lines)
        for i in range(len(table.header))
        if i not in (table.label, *texts, *ignored)
    ]
    blocks = _plain_blocks(columns, table.delimiter, scale or "standard", decimal, notes)
    words = [_words(table.name(i), table.cells(i), notes) for i in texts]
    if not blocks and not words:
        raise ValueError(" ".join(["No column is left to learn from.", *notes]))
    if not words:
        return Features(np.hstack(blocks), "euclidean", notes)
    if blocks:
        plain = np.hstack(blocks)
        words.append(sparse.csr_array(plain / np.sqrt(plain.var(axis=0).sum())))
        notes.append("The other columns together weigh as much as one text column.")
    return Features(
        sparse.csr_array(sparse.hstack(words)), "euclidean" if blocks else "cosine", notes
    )


def _plain_blocks(
    columns: list[_Column], delimiter: str, scale: str, decimal: str | None, notes: list[str]
) -> list[Array]:
    # 1.234 and 1,234 can be read two ways; other columns, or the delimiter, may settle which.
    evidence = {column.marks[0] for column in columns if len(column.marks) == 1}
    has_commas = any("," in c for column in columns if column.marks for c in column.cells)
    if not evidence and delimiter != ";" and not has_commas:
        evidence = {"."}
    usual = evidence.pop() if len(evidence) == 1 else None

    blocks, numeric = [], []
    for column in columns:
        values = column.numbers(decimal, usual) if column.is_numeric() else None
        if reason := _reason_to_leave_out(column, values):
            notes.append(f"Left out {column.name!r}: {reason}.")
        elif values is None:
            names, codes = np.unique(
                [cell.casefold() for cell in column.cells], return_inverse=True
            )
            blocks.append(np.eye(len(names))[codes])
            notes.append(f"Used {column.name!r} as {len(names)} categories, one-hot.")
            notes += [
                f"The categories {g} look alike but differ." for g in lookalikes(names.tolist())
            ]
        else:
            if gaps := np.isnan(values).sum():
                values = np.nan_to_num(values, nan=np.nanmedian(values))
                notes.append(f"Filled {gaps} missing value(s) of {column.name!r} with its median.")
            if scale == "standard":
                values = values / np.abs(values).max()  # so that squares stay in range
                values = (values - values.mean()) / values.std()
            blocks.append(values[:, None])
            numeric.append(column)
    if numeric:
        how = "each scaled to mean 0 and variance 1" if scale == "standard" else "not scaled"
        notes.append(f"Used as numbers, {how}: {', '.join(c.name for c in numeric)}.")
        if (empty := ~np.any([column.present for column in numeric], axis=0)).any():
            line = numeric[0].lines[empty.argmax()]
            notes.append(f"{empty.sum()} row(s), from line {line}, hold no number. Are they data?")
    return blocks


def _reason_to_leave_out(column: _Column, values: Array | None) -> str | None:
    n = len(column.cells)
    if values is None:
        distinct = len({cell.casefold() for cell in column.cells})
        if distinct > min(_MAX_CATEGORIES, max(n / 2, 2)):
            return f"{distinct} different texts; use --text-column if it is prose"
    else:
        distinct = len(np.unique(values[column.present]))
        if distinct == n and (values % 1 == 0).all() and _IDENTIFIER.fullmatch(column.name):
            return "it looks like a row identifier"
    return "it does not vary" if distinct < 2 else None


def _words(name: str, cells: list[str], notes: list[str]) -> Matrix:
    try:
        weights = TfidfVectorizer(sublinear_tf=True).fit_transform(cells)
    except ValueError:
        raise ValueError(f"The text column {name!r} holds no words.") from None
    notes.append(f"Used {name!r} as text: TF-IDF of {weights.shape[1]} words, at unit length.")
    return weights
