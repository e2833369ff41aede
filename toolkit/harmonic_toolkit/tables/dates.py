"""Dates and times as a coordinate.

A column is read as a whole, since 03/04/2024 alone does not say which number is the day, and
13/04/2024 in another row does.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.entries import date_parts

ORDERS = ("dmy", "mdy", "ymd")  # of day, month and year

_ENGLISH = "january february march april may june july august september october november december"
# The other languages in which the names of months are looked up.
_LANGUAGES = (
    "af bg ca cs da de de_AT el es et fi fr hr hu id is it lt lv ms nb nl pl pt ro ru sk sl sq sr "
    "sr_Latn sv sw tr uk"
)
_NUMBER_OR_NAME = re.compile(r"(\d+)(?:st|nd|rd|th|er|[年月日년월일])?|([^\W\d_]{3,})", re.I)
_CLOCK = re.compile(
    r"(?P<hours>\d+):(?P<minutes>\d+)(:(?P<seconds>[\d.,]+))? ?(?P<half>[ap]m)? ?"
    r"(?P<zone>z|utc|gmt|(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE,
)
_ANY_LEAP_YEAR = 2000  # stands in for a missing year, so that 29 February is a date
_FIRST_YEAR_OF_1900S = 69  # among years of two digits, as in POSIX
_DAY = timedelta(days=1)


class _Date(NamedTuple):
    """A date's numbers as they are written. The year may have two digits, or be missing."""

    year: str | None
    month: int
    day: int


@dataclass(frozen=True)
class _Cell:
    """A cell taken apart, before anything is known of the order."""

    numbers: list[str]  # of its date; none if it is a time alone
    month_name: str | None
    name_comes_first: bool
    time: timedelta | None  # since midnight, in UTC if it has a zone; None if there is no such time
    has_zone: bool


def read_dates(column: Column, order: str | None = None) -> tuple[Array, str]:
    """Read a column of dates, times, or both.

    Parameters
    ----------
    column : Column
        Of n cells, each spelt as `entries.is_date` knows.
    order : one of ORDERS, optional
        How to read a date that could be read in several ways. By default the column must show it.

    Returns
    -------
    days : ndarray of shape (n,)
        The days since the earliest cell, with the time of day as a fraction.
    note : str
        How the column was read, with its first and last moment for the user to check.

    Raises
    ------
    ValueError
        If a cell is blank or no date, or if the column can be read in two ways.

    Examples
    --------
    >>> read_dates(Column("day", ["28/02/2024", "01/03/2024 18:00"], [2, 3]))[0].tolist()
    [0.0, 2.75]
    """
    if not column.present.all():
        raise column.fault(~column.present, "is no date, and a row without one has no place.")
    cells = {text: _take_apart(text) for text in column.distinct}
    _require(column, {text for text, cell in cells.items() if cell is None}, "is not a date.")
    parts = {text: cell for text, cell in cells.items() if cell is not None}
    months = _month_numbers(column, parts)

    readings = {one: _moments(parts, months, one) for one in ([order] if order else ORDERS)}
    chosen = _only_order(column, readings, len(parts))
    moments = readings[chosen]
    dates = {text: _date(cell, months, chosen) for text, cell in parts.items()}
    _require_alike(column, {text: bool(cell.numbers) for text, cell in parts.items()}, "a date")
    _require_alike(column, {text: bool(d and d.year) for text, d in dates.items()}, "a year")
    _require_alike(column, {text: cell.has_zone for text, cell in parts.items()}, "a time zone")

    first = min(moments, key=moments.__getitem__)
    last = max(moments, key=moments.__getitem__)
    days = column.each(lambda text: (moments[text] - moments[first]) / _DAY, float)
    date = dates[first]
    if not parts[first].numbers:
        span = f"{first} to {last}, all within one day"
    elif date and not date.year:
        span = f"{first} to {last}, all within one year"
    else:
        span = f"{_spelt(moments[first])} to {_spelt(moments[last])}"
    return days, f"Used {column.name!r} as time, in days: from {span}."


def _take_apart(text: str) -> _Cell | None:
    parts = date_parts(text)
    if parts is None:
        return None
    date, time = parts
    tokens = _NUMBER_OR_NAME.findall(date)  # pairs of a number and a name, one of them empty
    numbers = [number for number, _ in tokens if number]
    names = [name.casefold() for _, name in tokens if name]
    if len(numbers) == 1 and not names:  # 20240501
        numbers = [date[:4], date[4:6], date[6:]]
    clock = _CLOCK.fullmatch(time)
    return _Cell(
        numbers=numbers,
        month_name=names[0] if names else None,
        name_comes_first=bool(names and tokens[0][1]),
        time=_since_midnight(clock, is_alone=not date) if clock else timedelta(),
        has_zone=bool(clock and clock["zone"]),
    )


def _since_midnight(clock: re.Match[str], is_alone: bool) -> timedelta | None:
    hours = int(clock["hours"])
    minutes = int(clock["minutes"])
    seconds = float((clock["seconds"] or "0").replace(",", "."))
    # A time alone may be a duration, such as 36:00. A minute may have a leap second.
    if minutes >= 60 or seconds >= 61 or (hours > 24 and not is_alone):
        return None
    if clock["half"]:
        if hours > 12:
            return None
        hours = hours % 12 + (12 if clock["half"].lower() == "pm" else 0)
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if clock["sign"]:
        offset = timedelta(hours=int(clock["zone_hours"]), minutes=int(clock["zone_minutes"] or 0))
        return time - offset if clock["sign"] == "+" else time + offset
    return time


def _month_numbers(column: Column, cells: dict[str, _Cell]) -> dict[str, int]:
    """What the names of months mean: in English, or else in the languages that have them all."""
    names = {cell.month_name for cell in cells.values() if cell.month_name}
    english = _look_up(names, [(name, month) for month, name in enumerate(_ENGLISH.split(), 1)])
    if len(english) == len(names):
        return english

    meanings = [english, *(_look_up(names, _months_in(code)) for code in _LANGUAGES.split())]
    best = max(meanings, key=len)
    unknown = {text for text, cell in cells.items() if cell.month_name not in (None, *best)}
    _require(column, unknown, "names no month that is known. Write dates as 2024-05-31.")
    complete = [meaning for meaning in meanings if len(meaning) == len(names)]
    # "listopad" is October in Croatian, and November in Czech.
    disputed = {name for name in names if len({meaning[name] for meaning in complete}) > 1}
    unclear = {text for text, cell in cells.items() if cell.month_name in disputed}
    _require(column, unclear, "is another month in another language. Write dates as 2024-05-31.")
    return best


def _look_up(names: Iterable[str], months: list[tuple[str, int]]) -> dict[str, int]:
    """The month of each name that begins the name of exactly one."""
    found = {}
    for name in names:
        candidates = {month for full_name, month in months if full_name.startswith(name)}
        if len(candidates) == 1:
            found[name] = candidates.pop()
    return found


@cache
def _months_in(language: str) -> list[tuple[str, int]]:
    """Each form of each month's name, with its number."""
    from babel import Locale  # slow to import, and English does without

    forms = Locale.parse(language).months
    months = [
        (name.casefold().removeprefix("de "), month)
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for month, name in forms[context][width].items()
    ]
    return [*months, ("mrz", 3)] if language == "de" else months  # as Excel shortens März


def _date(cell: _Cell, months: dict[str, int], order: str) -> _Date | None:
    """Which number is which. `order` decides only where the spelling does not."""
    if cell.month_name:
        return _date_with_name(cell, months[cell.month_name], order)
    match cell.numbers:
        case [year, month, day] if len(year) == 4:
            return _Date(year, int(month), int(day))
        case [year, month] if len(year) == 4:
            return _Date(year, int(month), 1)
        case [month, year]:
            return _Date(year, int(month), 1)
        case [day, month, year] if order == "dmy":
            return _Date(year, int(month), int(day))
        case [month, day, year] if order == "mdy":
            return _Date(year, int(month), int(day))
        case [year, month, day]:
            return _Date(year, int(month), int(day)) if len(year) == 2 else None
    return _Date(None, 1, 1)  # a time alone


def _date_with_name(cell: _Cell, month: int, order: str) -> _Date:
    is_between = not cell.name_comes_first
    match cell.numbers:
        case [year, day] if len(year) == 4:
            return _Date(year, month, int(day))
        case [year, day] if order == "ymd" and len(year) == len(day) == 2 and is_between:
            return _Date(year, month, int(day))  # 24-May-01
        case [year] if len(year) == 4:
            return _Date(year, month, 1)
        case [year] if order == "dmy" and len(year) == 2 and cell.name_comes_first:  # May-24
            return _Date(year, month, 1)
    day, *rest = cell.numbers
    return _Date(rest[0] if rest else None, month, int(day))


def _moments(cells: dict[str, _Cell], months: dict[str, int], order: str) -> dict[str, datetime]:
    """The moment of each cell that has one in this order."""
    dates = {text: _date(cell, months, order) for text, cell in cells.items()}
    years = _full_years({date.year for date in dates.values() if date and date.year})
    moments = {}
    for text, date in dates.items():
        time = cells[text].time
        if date is None or time is None:
            continue
        year = years[date.year] if date.year else _ANY_LEAP_YEAR
        try:
            moments[text] = datetime(year, date.month, date.day) + time
        except (ValueError, OverflowError):  # the calendar has no such day
            continue
    return moments


def _full_years(years: set[str]) -> dict[str, int]:
    """Years of two digits get the centuries that bring them closest together: 55, 99, 00, 20."""
    full = {year: int(year) for year in years}
    short = sorted(full[year] for year in years if len(year) == 2)
    if short:
        gaps = np.diff(short, prepend=short[-1] - 100)  # before each, going round the century
        start = short[gaps.argmax()]
        passes_2000 = start > short[0]
        first_year = start + (1900 if passes_2000 or start >= _FIRST_YEAR_OF_1900S else 2000)
        full |= {year: first_year + (full[year] - start) % 100 for year in years if len(year) == 2}
    return full


def _only_order(column: Column, readings: dict[str, dict[str, datetime]], n_cells: int) -> str:
    """The order in which every cell is a date. All such orders must give the same dates."""
    orders = [order for order, moments in readings.items() if len(moments) == n_cells]
    if not orders:
        best = max(readings, key=lambda order: len(readings[order]))
        unread = set(column.distinct) - set(readings[best])
        _require(column, unread, f"is no date or time, if the order is {best} throughout.")
    chosen, *rivals = orders
    for rival in rivals:
        # Any 14/03/24 could be in 2014. That is worth asking only if it draws the dates together.
        if rival == "ymd" and _span(readings[rival]) >= _span(readings[chosen]):
            continue
        for text, moment in readings[chosen].items():
            other = readings[rival][text]
            if other != moment:
                _require(
                    column,
                    {text},
                    f"is ambiguous. Pass --date-order {chosen} if it is {_spelt(moment)}, "
                    f"or --date-order {rival} if it is {_spelt(other, text)}.",
                )
    return chosen


def _span(moments: dict[str, datetime]) -> timedelta:
    return max(moments.values()) - min(moments.values())


def _spelt(moment: datetime, text: str | None = None) -> str:
    """As in "5 March 2024, 18:00". The stand-in year is dropped if `text` does not have it."""
    date = f"{moment.day} {_ENGLISH.split()[moment.month - 1].title()}"
    if text is None or moment.year != _ANY_LEAP_YEAR:
        date += f" {moment.year}"
    return f"{date}, {moment:%H:%M}" if moment.hour or moment.minute else date


def _require_alike(column: Column, has: dict[str, bool], what: str) -> None:
    """Cells with a year, say, and cells without one cannot be put on one axis."""
    lacking = {text for text in has if not has[text]}
    if len(lacking) < len(has):
        _require(column, lacking, f"lacks {what}, which other cells have.")


def _require(column: Column, faulty: set[str], complaint: str) -> None:
    if faulty:
        raise column.fault(column.each(faulty.__contains__), complaint)
