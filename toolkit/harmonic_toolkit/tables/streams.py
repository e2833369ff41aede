"""Where a table's bytes come from and go to: a file, a gzip file, or a standard stream."""

import gzip
import io
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from harmonic_extension.core.files import atomic
from harmonic_toolkit.tables.limits import LIMITS, require_within

STANDARD = Path("-")  # the name of standard input and output

_GZIP_FILE = b"\x1f\x8b"
_GZIP_LEVEL = 6  # that of the gzip program
_CHUNK = 2**20  # bytes


def name_of(path: Path) -> str:
    """An input's name in a message."""
    return "The standard input" if path == STANDARD else str(path)


def read_bytes(path: Path) -> bytes:
    """All that a file or standard input holds, unpacked if its first bytes are those of gzip."""
    if path == STANDARD:
        content = _read_within("bytes", sys.stdin.buffer)
    else:
        require_within("bytes", path.stat().st_size)
        content = path.read_bytes()
    if not content.startswith(_GZIP_FILE):
        return content
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            return _read_within("unpacked bytes", file)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{name_of(path)} is a damaged gzip file: {error}.") from None


def _read_within(limit: str, file: BinaryIO | gzip.GzipFile) -> bytes:
    """Read a stream of unknown length, but no further than a key of LIMITS allows."""
    content = bytearray()
    while len(content) <= LIMITS[limit] and (chunk := file.read(_CHUNK)):
        content += chunk
    require_within(limit, len(content))
    return bytes(content)


@contextmanager
def text_output(path: Path, encoding: str) -> Iterator[io.TextIOWrapper]:
    """Standard output, or a file that appears only once it is whole, packed if it ends in .gz."""
    if path == STANDARD:
        text = io.TextIOWrapper(sys.stdout.buffer, encoding, newline="")
        try:
            yield text
        finally:
            text.detach()  # closing it would close standard output
        return
    with atomic(path) as scratch, scratch.open("wb") as file:
        binary: BinaryIO | gzip.GzipFile = file
        if path.suffix.lower() == ".gz":  # with no name or time inside, equal runs give equal bytes
            binary = gzip.GzipFile("", "wb", _GZIP_LEVEL, file, mtime=0)
        with io.TextIOWrapper(binary, encoding, newline="") as text:
            yield text


def split_name(path: Path) -> tuple[str, str]:
    """A file's name before its ending, and that ending with any .gz.

    Examples
    --------
    >>> split_name(Path("data/may.2024.csv.gz"))
    ('may.2024', '.csv.gz')
    """
    stem = Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
    return stem, path.name.removeprefix(stem)
