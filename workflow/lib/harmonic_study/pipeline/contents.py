"""Files count by their content, which is read again only if the file may have changed.

A date says too little: `cp -p` and archives give new content an old one. But they cannot set the
time at which the file system last changed the file, and a link's target has an inode of its own.
"""

import atexit
import hashlib
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from harmonic_extension.core.files import PathLike, read_json, write_json

_SETTLED_NS = 2 * 10**9  # the coarsest clock of a file system; a newer file may change unseen


class Memory:
    """What was found out about each file, and how the file stood at the time."""

    def __init__(self) -> None:
        self._known: dict[str, list[Any]] = {}
        self._has_news = False

    def keep_in(self, path: Path) -> None:
        """Start from what an earlier process left in `path`, and leave the same for the next."""
        with suppress(OSError, ValueError):
            self._known = read_json(path) | self._known
        atexit.register(self._save, path.absolute())

    def recall(self, path: Path, subject: str, find_out: Callable[[Path], Any]) -> Any:
        """`find_out(path)`, which must give what JSON can hold."""
        facts = path.stat()
        standing = [facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns]
        name = f"{subject} of {path.absolute()}"
        earlier_standing, answer = self._known.get(name, (None, None))
        if earlier_standing != standing:
            is_settled = time.time_ns() - facts.st_ctime_ns > _SETTLED_NS
            answer = find_out(path)
            # Windows gives the time of creation in place of that of the last change.
            if is_settled and sys.platform != "win32":
                self._known[name] = [standing, answer]
                self._has_news = True
        return answer

    def _save(self, path: Path) -> None:
        if self._has_news and path.parent.is_dir():
            with suppress(OSError):  # the next run is only slower for it
                write_json(path, self._known)


MEMORY = Memory()


def content_digest(path: PathLike) -> str:
    """The SHA-256 of a file, or a digest of the names and contents of a folder's files."""
    path = Path(path)
    if path.is_dir():
        entries = [(entry.name, content_digest(entry)) for entry in sorted(path.iterdir())]
        return hashlib.sha256(ascii(entries).encode()).hexdigest()
    return MEMORY.recall(path, "content", _sha256) if path.is_file() else "missing"


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
