"""A digest of the code behind a stage, so that an edit reruns just what it can change."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from harmonic_extension.core.files import PathLike, read_json
from harmonic_extension.core.project import PACKAGE

_REGISTRY = PACKAGE / "methods/__init__.py"


@cache
def code_digest(*entries: Path) -> str:
    """Covers the `entries` and all that they import from this package, less comments and layout."""
    reached, waiting = set(), list(entries)
    while waiting:
        if (path := waiting.pop()) not in reached:
            reached.add(path)
            # The registry imports every method, but a job runs only those among its entries.
            waiting += _read(path)[1] if path != _REGISTRY else []
    return hashlib.sha256("".join(sorted(_read(p)[0] for p in reached)).encode()).hexdigest()[:16]


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A file's syntax, and the files of this package that it imports."""
    tree, names = ast.parse(path.read_bytes()), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    stems = [PACKAGE.parent.joinpath(*n.split(".")) for n in names if n.startswith(PACKAGE.name)]
    files = (file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py"))
    return ast.dump(tree), [file for file in files if file.is_file()]


def notebook_digest(path: PathLike) -> str:
    """What a notebook says, apart from what it last printed."""
    cells = ["".join(cell["source"]) for cell in read_json(path)["cells"]]
    return hashlib.sha256("\0".join(cells).encode()).hexdigest()
