"""Turning a table's columns into points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Matrix
from harmonic_toolkit.tables import roles, texts
from harmonic_toolkit.tables.angles import globe_columns, on_sphere
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.dates import read_dates
from harmonic_toolkit.tables.entries import is_error, usual_width
from harmonic_toolkit.tables.numbers import lookalikes
from harmonic_toolkit.tables.table import Table
from harmonic_toolkit.tables.writing import earlier_results

Kind: TypeAlias = Literal["number", "time", "place", "category", "text"]

# Numbers that could be a spreadsheet's dates get a note only if they lie within about ten years.
_SPAN_OF_DATES = 4000
_SCALINGS = {"standard": ", each scaled to mean 0 and variance 1", "none": ", not scaled"}


@dataclass(frozen=True)
class Choices:
    """What the user, or the command, has settled.

    Attributes
    ----------
    text_columns, ignore, keep, decimal, date_order, encoder, prompt
        As the command-line options of these names.
    scale : str
        "standard" scales each number and time. With any other value they are left as they are.
    dates : bool
        Whether a column of dates or times is a coordinate. Otherwise it is left out.
    globe : bool
        Whether longitude and latitude are a place on a sphere. Otherwise they are two numbers.
    groups : sequence of str
        The columns that divide the rows into groups, and so are no coordinates.
    pieces : bool
        Whether a text with no encoder counts as the pieces of its words, or as whole words.
    """

    text_columns: Sequence[str] = ()
    ignore: Sequence[str] = ()
    keep: Sequence[str] = ()
    scale: str = "standard"
    decimal: str | None = None
    dates: bool = False
    date_order: str | None = None
    globe: bool = False
    groups: Sequence[str] = ()
    pieces: bool = False
    encoder: str | None = None
    prompt: str | None = None


class Part(NamedTuple):
    """The columns of X that one column of the table became."""

    name: str
    kind: Kind
    columns: slice


@dataclass(frozen=True)
class Features:
    """A table's rows as points.

    Attributes
    ----------
    X : ndarray or CSR array of shape (n, d)
        It is sparse if it counts the words or pieces of a text.
    metric : str
        The distance that suits X: "cosine" for text alone, and otherwise "euclidean".
    notes : list of str
        How each column was used, or why it was not.
    parts : list of Part
        In the order of X: the texts, then the other columns.
    used, left_out : sequence of Column
        The columns, other than texts, that were taken to describe a row, and those that were not.
    """

    X: Matrix
    metric: str
    notes: list[str]
    parts: list[Part]
    used: Sequence[Column] = ()
    left_out: Sequence[Column] = ()

    def only(self, rows: Array) -> "Features":
        """The points of these rows, without the parts in which they all agree."""
        X = self.X[rows]
        blocks = [_Block(part.name, part.kind, X[:, part.columns]) for part in self.parts]
        blocks = [b for b in blocks if b.kind == "text" or np.ptp(_dense(b.X), axis=0).any()]
        return replace(
            self,
            X=_side_by_side([block.X for block in blocks]) if blocks else X[:, :0],
            parts=_parts(blocks),
            used=(),
            left_out=[column.only(rows) for column in self.left_out],
        )

    def column_groups(self) -> dict[str, slice]:
        """The parts by name, as the classifier takes them. A repeated name gets a number."""
        groups = {}
        for part in self.parts:
            name, copy = part.name, 1
            while name in groups:
                copy += 1
                name = f"{part.name} ({copy})"
            groups[name] = part.columns
        return groups


class _Block(NamedTuple):
    """One column of the table as an array of n rows."""

    name: str
    kind: Kind
    X: Matrix


def table_features(table: Table, choices: Choices) -> Features:
    """Scale the numbers, code the categories one-hot, and weigh or embed the texts.

    Parameters
    ----------
    table : Table
        The rows that are data. Its target column is never used.
    choices : Choices
        The user's wishes, which overrule every guess.
    """
    notes: list[str] = []
    text_columns, other_columns, left_out = _columns_to_use(table, choices, notes)
    other_blocks = _other_blocks(table, other_columns, choices, notes)
    text_blocks = [_text_block(column, choices, notes) for column in text_columns]
    if not other_blocks and not text_blocks:
        raise ValueError(" ".join(["No column is left to learn from.", *notes]))

    arrays = [block.X for block in text_blocks]
    if other_blocks:
        others = np.hstack([block.X for block in other_blocks])
        if text_blocks:  # a text has unit length, so give the others a total variance of 1
            others = others / np.sqrt(others.var(axis=0).sum())
            notes.append("The other columns are together scaled to the size of one text column.")
        arrays.append(others)
    metric = "euclidean" if other_blocks else "cosine"
    parts = _parts(text_blocks + other_blocks)
    return Features(_side_by_side(arrays), metric, notes, parts, other_columns, left_out)


def _dense(X: Matrix) -> Array:
    return X.toarray() if sparse.issparse(X) else X


def _side_by_side(arrays: list[Matrix]) -> Matrix:
    if any(sparse.issparse(array) for array in arrays):
        return sparse.csr_array(sparse.hstack([sparse.csr_array(array) for array in arrays]))
    return arrays[0] if len(arrays) == 1 else np.hstack(arrays)


def _parts(blocks: list[_Block]) -> list[Part]:
    parts = []
    start = 0
    for block in blocks:
        stop = start + block.X.shape[1]
        parts.append(Part(block.name, block.kind, slice(start, stop)))
        start = stop
    return parts


def usual_mark(table: Table) -> str | None:
    """The table's decimal mark, or None if it does not show one.

    1.234 and 1,234 can each be read two ways. Other columns, or the delimiter, may settle which.
    """
    numeric = [column for column in table.columns if column.is_numeric]
    proven = {column.marks[0] for column in numeric if len(column.marks) == 1}
    if proven:
        return proven.pop() if len(proven) == 1 else None
    if table.delimiter == ";":  # as spreadsheets write where the comma is the decimal mark
        return None
    formatted = (column for column in numeric if column.marks and column.plain is None)
    has_commas = any("," in cell for column in formatted for cell in column.distinct)
    return None if has_commas else "."


def _columns_to_use(table: Table, choices: Choices, notes: list[str]) -> tuple[list[Column], ...]:
    """The text columns, the others that describe a row, and those that only seem not to."""
    prose = list(dict.fromkeys(table.position(name) for name in choices.text_columns))
    ignored = [table.position(name) for name in choices.ignore]
    kept = [table.position(name) for name in choices.keep]
    if table.target in prose:
        raise ValueError("The column to be filled cannot also be a text column.")
    keys = [table.position(name) for name in choices.groups]
    if table.target in keys:
        raise ValueError("The column to be filled cannot also name the groups.")
    if choices.encoder is not None and not prose:
        raise ValueError("An encoder needs a text column (--text-column, or text_columns).")
    if choices.prompt is not None and choices.encoder is None:
        raise ValueError("A prompt needs an encoder.")

    # Both `excluded` and `guessed` map a column's position to the reason for leaving it out.
    excluded = dict.fromkeys(earlier_results(table), "an earlier result")
    excluded |= dict.fromkeys(ignored, "--ignore")
    excluded |= dict.fromkeys(keys, "it names the groups")
    remaining = [i for i in range(len(table.header)) if i not in excluded]
    table.require_values(remaining)
    others = [i for i in remaining if i != table.target and i not in prose]
    reasons = {i: roles.reason_to_leave_out(table.columns[i]) for i in others if i not in kept}
    overruled = (roles.DATES, roles.DAY_NUMBERS) if choices.dates else ()
    guessed = {i: reason for i, reason in reasons.items() if reason and reason not in overruled}

    counters = [i for i, reason in guessed.items() if reason == roles.COUNTER]
    nothing_is_left = len(guessed) == len(others) and not prose
    if nothing_is_left and len(counters) == 1:
        del guessed[counters[0]]
        notes.append("The only usable column seems to count the rows. Is it a measurement?")
    for i, reason in (excluded | guessed).items():
        notes.append(f"Left out {table.columns[i].name!r}: {reason}.")
    if guessed:
        notes.append("To use such a column after all, name it with --keep.")
    used = [i for i in others if i not in guessed]
    return tuple([table.columns[i] for i in chosen] for chosen in (prose, used, guessed))


def _other_blocks(
    table: Table, columns: list[Column], choices: Choices, notes: list[str]
) -> list[_Block]:
    """A block for each column that varies and is no text. An error names every faulty column."""
    usual = usual_mark(table)
    blocks = []
    faults = []
    numeric = []
    if choices.globe and (pair := globe_columns(columns, notes)):
        blocks.append(_places(*pair, choices, usual, notes))
        columns = [column for column in columns if column not in pair]
    for column in columns:
        _note_error_values(column, notes)
        try:
            block = _other_block(column, choices, usual, notes)
        except ValueError as error:
            faults.append(str(error))
            continue
        if block is None:
            notes.append(f"Left out {column.name!r}: it does not vary.")
            continue
        blocks.append(block)
        if block.kind == "number":
            numeric.append(column)
    if faults:
        raise ValueError(" ".join([*faults, "Fix those cells, or --ignore their columns."]))
    if numeric:
        _note_numbers(numeric, choices.scale, notes)
    return blocks


def _other_block(
    column: Column, choices: Choices, usual: str | None, notes: list[str]
) -> _Block | None:
    """The column as times, numbers or categories; None if it does not vary."""
    role = roles.reason_to_leave_out(column) if choices.dates else None
    if role == roles.DATES:
        if len(set(column.cells[column.present])) == 1:  # then no reading of it matters
            return None
        days, note = read_dates(column, choices.date_order)
        return _times(column, days, choices.scale, note, notes)
    if not column.is_numeric:
        return _categories(column, notes)
    values = column.numbers(choices.decimal, usual)
    if role == roles.DAY_NUMBERS and column.present.all():
        note = f"Used {column.name!r} as time, in days as a spreadsheet numbers them."
        return _times(column, values - values.min(), choices.scale, note, notes)
    return _numbers(column, values, choices, notes)


def _note_error_values(column: Column, notes: list[str]) -> None:
    if column.plain is None and (count := column.each(is_error).sum()):
        notes.append(f"{column.name!r} has {count} spreadsheet error(s), taken as missing.")


def _note_numbers(columns: list[Column], scale: str, notes: list[str]) -> None:
    names = (f"{c.name} ({c.units[0]})" if c.units else c.name for c in columns)
    notes.append(f"Used as numbers{_SCALINGS.get(scale, '')}: {', '.join(names)}.")
    empty = ~np.any([column.present for column in columns], axis=0)
    if empty.any():
        line = columns[0].lines[empty.argmax()]
        notes.append(f"{empty.sum()} row(s), from line {line}, hold no number. Are they data?")


def _categories(column: Column, notes: list[str]) -> _Block | None:
    """An indicator for each category, whatever the case and the width of its letters."""
    folded = column.each(lambda c: "" if is_error(c) else usual_width(c).casefold(), object)
    names, codes = np.unique(folded, return_inverse=True)
    if len(names) < 2:
        return None
    notes.append(f"Used {column.name!r} as {len(names)} categories, one-hot.")
    for group in lookalikes(names.tolist()):
        notes.append(f"The categories {group} look alike but differ.")
    return _Block(
        column.name, "category", np.equal.outer(codes, np.arange(len(names))).astype(float)
    )


def _numbers(column: Column, values: Array, choices: Choices, notes: list[str]) -> _Block | None:
    """The values, with the median in their gaps."""
    lowest, highest = np.nanmin(values), np.nanmax(values)
    if lowest == highest:
        return None
    if not choices.dates and roles.may_be_dates(values) and highest - lowest < _SPAN_OF_DATES:
        notes.append(f"{column.name!r} may be dates saved as numbers. If so, --ignore it.")
    if gaps := np.isnan(values).sum():
        values = np.nan_to_num(values, nan=np.nanmedian(values))
        notes.append(f"Filled {gaps} missing value(s) of {column.name!r} with its median.")
    return _Block(column.name, "number", _scaled(values, choices.scale))


def _places(
    longitude: Column, latitude: Column, choices: Choices, usual: str | None, notes: list[str]
) -> _Block:
    X = on_sphere(*(column.numbers(choices.decimal, usual) for column in (longitude, latitude)))
    notes.append(
        f"Used {longitude.name!r} and {latitude.name!r} as places on a sphere. "
        "To take them as plain numbers, pass --flat."
    )
    if gaps := np.sum(~longitude.present | ~latitude.present):
        notes.append(f"{gaps} row(s) lack a longitude or a latitude, and took a central one.")
    if choices.scale == "standard":  # together, to the variance of two columns
        X = (X - X.mean(axis=0)) / (np.sqrt(X.var(axis=0).sum() / 2) or 1)
    return _Block(f"{longitude.name}, {latitude.name}", "place", X)


def _times(column: Column, days: Array, scale: str, note: str, notes: list[str]) -> _Block | None:
    if not days.any():
        return None
    notes.append(note)
    return _Block(column.name, "time", _scaled(days, scale))


def _scaled(values: Array, scale: str) -> Array:
    """As an array of shape (n, 1)."""
    if scale == "standard":
        values = values / np.abs(values).max()  # so that their squares cannot overflow
        values = (values - values.mean()) / values.std()
    return values[:, None]


def _text_block(column: Column, choices: Choices, notes: list[str]) -> _Block:
    """A vector of unit length for each row's text, or of zeros where it says nothing."""
    if not column.present.any():
        raise ValueError(f"The text column {column.name!r} holds no words.")
    if choices.encoder is not None:
        X = _embeddings(column, choices.encoder, choices.prompt, notes)
    elif choices.pieces:
        X = _pieces(column, notes)
    else:
        X = _words(column, notes)
    return _Block(column.name, "text", X)


def _embeddings(column: Column, encoder: str, prompt: str | None, notes: list[str]) -> Array:
    from harmonic_toolkit.tables.encoder import embed, prompt_for  # slow to import

    X = embed(_prose(column), encoder, prompt)
    notes.append(f"Used {column.name!r} as text: {X.shape[1]} numbers from {encoder}.")
    if used := prompt_for(encoder, prompt):
        notes.append(f"The prompt {used!r} stood before each text.")
    if not texts.is_latin(column.distinct) and "multilingual" not in encoder:
        notes.append(
            f"{column.name!r} is not in the Latin alphabet. Make sure that the encoder knows its "
            "language, as paraphrase-multilingual-MiniLM-L12-v2 knows about fifty."
        )
    return X


def _pieces(column: Column, notes: list[str]) -> Matrix:
    try:
        X = texts.piece_weights(_prose(column))
    except ValueError:
        raise ValueError(f"No two texts of {column.name!r} have anything in common.") from None
    notes.append(f"Used {column.name!r} as text: TF-IDF of {X.shape[1]} pieces of words.")
    return X


def _words(column: Column, notes: list[str]) -> Matrix:
    advice = []
    if texts.lacks_plain_words(column.distinct):
        advice.append(
            f"Whole words cannot be found in the script of {column.name!r}, so expect a poor "
            "result. Use the command label with --method auto, or an encoder."
        )
    try:
        X = texts.word_weights(column.cells.tolist())
    except ValueError:
        complaint = f"The text column {column.name!r} holds no words."
        raise ValueError(" ".join([complaint, *advice])) from None
    notes.append(f"Used {column.name!r} as text: TF-IDF of {X.shape[1]} words, at unit length.")
    notes += advice
    return X


def _prose(column: Column) -> list[str]:
    """The cells, with blanks for markers such as NA, which would make their rows look alike."""
    return np.where(column.present, column.cells, "").tolist()
