"""A digest of the code behind a job, so that an edit reruns just what it can change."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from harmonic_extension.core.extras import EXTRAS
from harmonic_extension.core.files import PathLike, read_json
from harmonic_study.pipeline.contents import MEMORY


def _folder_of(package: str) -> Path:
    spec = find_spec(package)
    assert spec and spec.origin
    return Path(spec.origin).parent


PACKAGES = {
    name: _folder_of(name) for name in ("harmonic_extension", "harmonic_toolkit", "harmonic_study")
}


@cache
def code_digest(*entries: Path) -> str:
    """A digest of the files `entries`, and of all that they import from our three packages.

    Comments, docstrings and layout do not count. Nor does code that is loaded by name: the
    methods, a dataset's reader and the library's extras. A job lists those among its entries.
    """
    syntax = "".join(sorted(_parse(path)[0] for path in reached_files(*entries)))
    return hashlib.sha256(syntax.encode()).hexdigest()[:16]


def imported_packages(*entries: Path) -> set[str]:
    """The top-level modules that those files import, apart from our own."""
    return {package for path in reached_files(*entries) for package in _parse(path)[2]}


def loaded_file(name: str) -> Path:
    """The file behind one of the library's `EXTRAS`, or behind a module's dotted name."""
    (file,) = _files_of(EXTRAS[name][0] if name in EXTRAS else name)
    return file


def reached_files(*entries: Path) -> set[Path]:
    """The files `entries`, and those of our packages that they import, at any depth."""
    reached: set[Path] = set()
    waiting = list(entries)
    while waiting:
        path = waiting.pop()
        if path not in reached:
            reached.add(path)
            waiting += _parse(path)[1]
    return reached


def notebook_digest(path: PathLike) -> str:
    """A digest of what a notebook says, apart from what it last printed."""
    cells = ["".join(cell["source"]) for cell in read_json(path)["cells"]]
    return hashlib.sha256("\0".join(cells).encode()).hexdigest()


class _WithoutDocstrings(ast.NodeTransformer):
    """Drops every string that stands alone as a statement."""

    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        is_text = isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)
        return None if is_text else node


@cache
def _parse(path: Path) -> tuple[str, list[Path], set[str]]:
    """A digest of a file's syntax, the files of ours that it imports, and the other packages."""
    syntax, names = MEMORY.recall(path, f"syntax in Python {sys.version}", _read_syntax)
    files = [file for name in names for file in _files_of(name)]
    others = {name.split(".")[0] for name in names} - PACKAGES.keys()
    if not _is_ours(path):  # a user's file may import those beside it
        files += [file for name in others if name for file in python_files(path.parent / name)]
    return syntax, files, others


def python_files(stem: Path) -> list[Path]:
    """The module `stem`.py, or all of the package in the folder `stem`."""
    module = stem.with_name(f"{stem.name}.py")
    return [module] if module.is_file() else sorted(stem.rglob("*.py"))


def _is_ours(path: Path) -> bool:
    return any(path.is_relative_to(folder) for folder in PACKAGES.values())


def _read_syntax(path: Path) -> tuple[str, list[str]]:
    tree = _WithoutDocstrings().visit(ast.parse(path.read_bytes(), str(path)))
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), list(_imported_names(tree))


def _imported_names(tree: ast.AST) -> Iterator[str]:
    """Dotted names that may be modules. All are absolute, as ruff bans relative imports here."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield str(node.module)
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _files_of(name: str) -> list[Path]:
    package, *inside = name.split(".")
    if package not in PACKAGES:
        return []
    stem = PACKAGES[package].joinpath(*inside)
    return [file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()]
