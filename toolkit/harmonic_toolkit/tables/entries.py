"""What a cell's text is: tidy or not, missing, an error value, a date."""

import re
import unicodedata
from typing import TypeAlias

Rows: TypeAlias = list[tuple[int, list[str]]]  # each row's line in the file, and its cells

QUOTED_LENGTH = 40  # characters of a cell that a message repeats

# Texts that stand for a missing value. The weak ones are also names of real classes and categories.
WEAK_MARKERS = {"none", "-", "--", ".", "\N{EN DASH}", "\N{EM DASH}"}
_MARKERS = {"", "na", "n/a", "n.a.", "<na>", "nan", "null", "?", "\\n", *WEAK_MARKERS}
_ERROR_VALUE = re.compile(
    r"""
      \#\S{2,12}[!?]                    # Excel in any language: DIV/0!, NAME?, WERT!
    | \#(N/[AD]|NV|N/B|GETTING_DATA)    # its few without a closing mark
    | Err:\d{3}                         # LibreOffice
    """,
    re.IGNORECASE | re.VERBOSE,
)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")  # zero-width spaces, direction marks
_OTHER_WIDTH = re.compile("[\uff00-\uffef]+")  # full-width letters, and half-width kana

_DAY = r"\d{1,2}(st|nd|rd|th|er)?"
_YEAR = r"(\d{4}|\d\d)"
_WORD = r"[^\W\d_]{3,10}\.?"  # the name of a month or a weekday, in any language
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_TIME = r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?"
_DATES = (
    r"\d{4}[-/.] ?\d{1,2}[-/.] ?\d{1,2}\.?",  # 2024-05-01
    rf"\d{{1,2}}[-/.] ?\d{{1,2}}[-/.] ?{_YEAR}",  # 1/5/24
    r"(19|20)\d\d[-/](0[1-9]|1[0-2])|\d\d?/(19|20)\d\d",  # 2024-05, 5/2024
    rf"{_DAY}[-. /]+(de )?{_WORD}[-, /]+(de )?{_YEAR}",  # 1. Mai 2024
    rf"{_DAY}[- ]?{_MONTH}{_YEAR}?|\d{{4}}[- ]{_MONTH}[- ]{_DAY}",  # 01MAY24, 2024-May-01
    rf"{_MONTH}[- ]({_DAY},? ?)?{_YEAR}|{_MONTH}[- ]{_DAY}",  # May 1, 2024; May 1
    r"\d{4}[年년] ?\d{1,2}[月월] ?\d{1,2}[日일]",  # 2024年5月1日
    r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])",  # 20240501
)
_DATE = re.compile(
    rf"({_WORD},? )?(?P<date>{'|'.join(_DATES)})(,?[ t](?P<time>{_TIME}))?|(?P<time_alone>{_TIME})",
    re.IGNORECASE,
)
_LONGEST_DATE = 59  # characters; spares the pattern a search through prose


class Formula(str):
    """The text of a workbook's formula whose value was not saved."""


def tidy(cell: str) -> str:
    """The cell without stray or invisible spaces, and with its accents composed."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def usual_width(cell: str) -> str:
    """The cell with the full-width letters of an East Asian keyboard as ordinary ones."""
    return _OTHER_WIDTH.sub(lambda run: unicodedata.normalize("NFKC", run[0]), cell)


def is_error(cell: str) -> bool:
    """Whether a tidy cell is a spreadsheet's error value, such as #DIV/0!."""
    return bool(_ERROR_VALUE.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether a tidy cell is blank, a marker such as NA, or an error value."""
    return cell.casefold() in _MARKERS or is_error(cell)


def is_date(cell: str) -> bool:
    """Whether a tidy cell is spelt like a date, a time of day, or both."""
    return date_parts(cell) is not None


def date_parts(cell: str) -> tuple[str, str] | None:
    """A tidy cell's date, without a weekday, and its time. Either may be empty."""
    match = _DATE.fullmatch(usual_width(cell)) if len(cell) <= _LONGEST_DATE else None
    if match is None:
        return None
    return match["date"] or "", match["time"] or match["time_alone"] or ""
