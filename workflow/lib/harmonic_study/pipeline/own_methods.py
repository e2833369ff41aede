"""The config's `own_methods`: what the planner knows of a user's methods without running them."""

import ast
import sysconfig
from importlib.util import find_spec
from pathlib import Path

from harmonic_study.experiments.specs import OwnMethod
from harmonic_study.pipeline.code import python_files
from harmonic_study.pipeline.config import Config, active
from harmonic_study.pipeline.validation import invalid


def own_methods(config: Config) -> dict[str, OwnMethod]:
    """Each that is switched on, by its name. A path is relative to the working folder."""
    methods = {}
    for name, entry in active(config["own_methods"]).items():
        kind = "function" if "function" in entry else "estimator"
        module, _, attribute = entry[kind].rpartition(":" if ":" in entry[kind] else ".")
        methods[name] = OwnMethod(kind, module, attribute)
    return methods


def code_files(method: OwnMethod) -> list[Path]:
    """The files that a user may edit to change a method. An installed package has none."""
    if method.module.endswith(".py"):
        return [Path(method.module).expanduser().absolute()]
    if local := python_files(Path.cwd() / method.package):
        return local
    spec = find_spec(method.package)
    if spec is None or spec.origin is None:
        return []
    origin = Path(spec.origin)
    if any(origin.is_relative_to(sysconfig.get_path(kind)) for kind in ("purelib", "platlib")):
        return []
    return python_files(origin.parent if origin.stem == "__init__" else origin.with_suffix(""))


def check_code(methods: dict[str, OwnMethod]) -> None:
    """Raise a ValueError if a method's file is missing, or is not Python."""
    for name, method in methods.items():
        for path in code_files(method):
            try:
                ast.parse(path.read_bytes())
            except OSError as error:
                raise invalid([f"own_methods.{name}: {path}: {error.strerror}"]) from None
            except SyntaxError as error:
                fault = f"own_methods.{name}: {path}, line {error.lineno}: {error.msg}"
                raise invalid([fault]) from None
