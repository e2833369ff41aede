"""Numbers as people write them."""

import re

_MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "-",
    "--",
    "?",
    ".",
    "\\n",
    "\u2013",
    "\u2014",
}
_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:USD|EUR|GBP|CHF)\b|%$")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def parse_number(cell: str, decimal: str) -> float | None:
    """The value of a cell under this decimal mark, or None if it is no number."""
    pattern = _PATTERNS[decimal]
    if not pattern.fullmatch(cell):
        percent = cell.endswith("%")
        cell = _CURRENCY.sub("", cell.replace("\u2212", "-")).strip().removeprefix("'")
        if accounting := re.fullmatch(r"\((.+)\)|(.+)-|- (.+)", cell):
            cell = "-" + "".join(accounting.groups("")).strip()
        if not pattern.fullmatch(cell):
            return None
    else:
        percent = False
    digits = re.sub(rf"[^\deE+\-{decimal}]", "", cell).replace(",", ".")
    return float(digits + "e-2" if percent and "e" not in digits.lower() else digits)
