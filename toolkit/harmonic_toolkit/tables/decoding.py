"""Bytes to text, for files that do not say how they are encoded."""

import codecs
import re

from charset_normalizer import from_bytes

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What other code pages look like when read as Windows-1252, and Western text does not.
_NOT_WESTERN = re.compile(
    r"""
      [^\x00-\x7f\s]{4} | [À-ÿ]{3}   # a run of accents: Cyrillic, Greek, Chinese
    | [a-z][À-ÖØ-ÞŠŒŽŸ]              # a capital after a small letter
    | [ƒ†‡ˆ‰˜¤¦¨¯¸\ufffd]            # a rare symbol, or a byte with no meaning
    | [¢£¥§©¬®±²³¶¹¼½¾][a-z]         # a symbol against a letter: Polish, Czech
    | [A-Za-z][‚„¡¿][A-Za-z]         # punctuation inside a word
    | [ÂÃ][^\x00-\x7fÀ-ÿ]            # UTF-8, in a file that is not UTF-8 throughout
    """,  # noqa: RUF001
    re.VERBOSE,
)
_CONTEXT = 5  # characters quoted on each side of one that looks wrong
_PADDING = "\0\x1a"  # what old programs leave at the end of a file


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """Read a file as Unicode, or else as Windows-1252 if it looks like that.

    Parameters
    ----------
    content : bytes
        The whole file.
    name : str
        Its name, for messages.
    encoding : str, optional
        The encoding, if the user has stated it.

    Returns
    -------
    text : str
        Without a byte-order mark.
    notes : list of str
        One note if the encoding had to be assumed, and otherwise none.
    """
    known = encoding or _marked_encoding(content)
    notes = []
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        raise ValueError(f"There is no encoding called {encoding!r}.") from None
    except UnicodeError as error:
        if known:
            raise ValueError(f"{name} is not valid {known}: {error}.") from None
        _refuse_damaged_utf8(content, name)
        text = _as_western(content, name)
        notes.append("Not UTF-8: read as Windows-1252. If accents look wrong, set --encoding.")
    if "\0" in text.rstrip("\0"):
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"{name} is not a text file: line {line} has a NUL character.")
    return text.lstrip("\ufeff").rstrip(_PADDING), notes


def is_bare_utf8(content: bytes, encoding: str | None = None) -> bool:
    """Whether `decode` reads this as UTF-8 that has no byte-order mark."""
    if _marked_encoding(content) or codecs.lookup(encoding or "utf-8").name != "utf-8":
        return False
    try:
        content.decode("utf-8")
    except UnicodeError:
        return False
    return True


def _marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or the pattern of zero bytes, gives away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 each digit, comma and Latin letter has a zero byte, always on the same side.
    even_zeros = content[0::2].count(0)
    odd_zeros = content[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(content) / 10 and fewer < more / 10:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _refuse_damaged_utf8(content: bytes, name: str) -> None:
    """No encoding would read a file that has more letters in UTF-8 than bytes that are not."""
    text = content.decode("utf-8", errors="replace")
    n_invalid = text.count("\N{REPLACEMENT CHARACTER}")
    n_valid = len(text) - len(text.encode("ascii", errors="ignore")) - n_invalid
    if n_valid > n_invalid:
        line = text.count("\n", 0, text.index("\N{REPLACEMENT CHARACTER}")) + 1
        raise ValueError(
            f"{name} seems to be UTF-8, but line {line} has a letter in another encoding. "
            "Type it again, or set --encoding if the whole file is in another."
        )


def _as_western(content: bytes, name: str) -> str:
    """Almost any bytes decode as Windows-1252, so check that the result looks like language."""
    text = content.decode("cp1252", errors="replace")
    oddity = None if "\0" in text else _NOT_WESTERN.search(text)  # the caller refuses binary files
    if oddity is None:
        return text
    line = text.count("\n", 0, oddity.start()) + 1
    excerpt = text[max(oddity.start() - _CONTEXT, 0) : oddity.end() + _CONTEXT]
    guess = from_bytes(content).best()
    raise ValueError(
        f"The encoding of {name} is ambiguous: it is not UTF-8, and line {line} does not look "
        f"like Windows-1252 ({excerpt!r}). "
        f"Set --encoding, perhaps to {guess.encoding if guess else 'cp1252'}."
    )
