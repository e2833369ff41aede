"""Writing files so that a reader never sees half of one."""

import glob
import json
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import psutil

if TYPE_CHECKING:
    import pandas as pd

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` on success.

    A link is followed, and a file that is replaced hands on its permissions.
    """
    target = Path(os.path.realpath(path))
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned_scratch(target)
    scratch = target.with_name(f".{target.stem}.{os.getpid()}.part{Path(path).suffix}")
    mode = stat.S_IMODE(target.stat().st_mode) if target.is_file() else None
    try:
        if mode is not None:
            scratch.touch(0o600)  # nobody else may read a private file while it is written
        yield scratch
        if mode is not None:
            scratch.chmod(mode)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _remove_abandoned_scratch(target: Path) -> None:
    """Remove what killed writers of `target` left. A scratch file's name holds its writer's id."""
    ending = f".part{target.suffix}"
    for scratch in target.parent.glob(f".{glob.escape(target.stem)}.*{ending}"):
        _, _, process = scratch.name.removesuffix(ending).rpartition(".")
        if process.isdigit() and not psutil.pid_exists(int(process)):
            scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(path: PathLike, content: object) -> None:
    """Write strict JSON, in which NaN is an error."""
    write_text(path, json.dumps(content, indent=1, allow_nan=False) + "\n")


def read_json(path: PathLike) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def write_table(path: PathLike, table: "pd.DataFrame") -> None:
    """Write CSV with ten significant digits, and the same line ends on every system."""
    write_text(path, table.to_csv(index=False, float_format="%.10g", lineterminator="\n"))
