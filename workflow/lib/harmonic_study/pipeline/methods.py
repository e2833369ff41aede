"""What each of the library's methods says of itself, read from its file without running it.

Planning needs only these facts. So it needs no NumPy, and works in any Snakemake.
"""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harmonic_extension.core.choices import Facts
from harmonic_study.pipeline.code import PACKAGES


def declared_methods(path: Path) -> Iterator[tuple[str, Facts]]:
    """The name and the facts of each function in a file that stands under `@method(...)`."""
    for function in ast.parse(path.read_bytes()).body:
        if not isinstance(function, ast.FunctionDef):
            continue
        for call in function.decorator_list:
            if isinstance(call, ast.Call) and ast.unparse(call.func).split(".")[-1] == "method":
                try:
                    arguments = map(ast.literal_eval, call.args)
                    stated = {str(word.arg): ast.literal_eval(word.value) for word in call.keywords}
                    stated["defaults"] = _defaults(function)
                    yield function.name, Facts(*arguments, **stated)
                except ValueError:
                    raise ValueError(
                        f"{path}, line {call.lineno}: the facts and the defaults of a method must "
                        "be written out as plain values."
                    ) from None


def _defaults(function: ast.FunctionDef) -> dict[str, Any]:
    """Each keyword-only argument's default, as a float if that is its annotation."""
    defaults = {}
    for argument, default in zip(function.args.kwonlyargs, function.args.kw_defaults, strict=True):
        if default is None:
            raise ValueError(f"{argument.arg} has no default.")
        is_float = argument.annotation and ast.unparse(argument.annotation) == "float"
        value = ast.literal_eval(default)
        defaults[argument.arg] = float(value) if is_float else value
    return defaults


_FOUND = [
    (name, facts, path)
    for path in sorted((PACKAGES["harmonic_extension"] / "methods").glob("*.py"))
    for name, facts in declared_methods(path)
]
METHODS = {name: facts for name, facts, _ in _FOUND}
METHOD_FILES = {name: path for name, _, path in _FOUND}
