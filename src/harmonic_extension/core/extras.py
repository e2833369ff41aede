"""The one way from the library to the toolkit, a package that makes choices for the user.

Some arguments and names of the library stand for code in the toolkit. That is loaded on first
use, so the methods themselves run without it.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_TOOLKIT = "harmonic_toolkit"
# For each name, the module that implements it and what it is called there.
EXTRAS = {
    "GradientHistograms": (f"{_TOOLKIT}.features", "GradientHistograms"),
    "inpaint": (f"{_TOOLKIT}.inpainting", "inpaint"),
    "auto classifier": (f"{_TOOLKIT}.auto.classifier", "AutoLabeller"),
    "auto extension": (f"{_TOOLKIT}.auto.extension", "choose_extension"),
    "voronoi": (f"{_TOOLKIT}.voronoi.cloud", "VoronoiCloud"),
    "approximate": (f"{_TOOLKIT}.search.approximate", "approximate_neighbors"),
    "suggest": (f"{_TOOLKIT}.auto.suggestion", "suggest_rows"),
    "held_out_error": (f"{_TOOLKIT}.heldout", "cross_validate"),
    "classifier doubts": (f"{_TOOLKIT}.doubts", "classifier_doubts"),
    "extension doubts": (f"{_TOOLKIT}.doubts", "extension_doubts"),
    "distances": (f"{_TOOLKIT}.distances", "refuse_distances"),
    "row order": (f"{_TOOLKIT}.frames", "warn_if_misaligned"),
    "faulty column": (f"{_TOOLKIT}.frames", "check_columns"),
    "auto of release 0.2.0": (f"{_TOOLKIT}.compat.auto", "upgraded"),
    "old module": (f"{_TOOLKIT}.compat.aliases", "find_old_module"),
}
_REMEDY = (
    "run `pip install .` in a clone of harmonic-extension, or install its git URL without "
    "`#subdirectory=src`."
)


def has_extras() -> bool:
    """Whether the toolkit is installed."""
    try:
        return find_spec(_TOOLKIT) is not None
    except ImportError:
        return False


def extra(name: str) -> Any:
    """The function or class behind a name in `EXTRAS`."""
    if not has_extras():
        raise ModuleNotFoundError(f"{name!r} needs the toolkit: {_REMEDY}", name=_TOOLKIT)
    module, attribute = EXTRAS[name]
    return getattr(import_module(module), attribute)


def advise(name: str, *arguments: Any, **keywords: Any) -> Any:
    """Call an extra that only warns or refuses. Without the toolkit there is no advice."""
    return extra(name)(*arguments, **keywords) if has_extras() else ()


class OldModules:
    """Finds the modules that earlier releases had here, which programs import and pickles name."""

    @staticmethod
    def find_spec(fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        """Python's import system calls this first, once the class is in `sys.meta_path`."""
        package, *inside = fullname.split(".")
        if package != "harmonic_extension" or not inside:
            return None
        stem = Path(sys.modules[package].__path__[0], *inside)
        if stem.with_suffix(".py").exists() or (stem / "__init__.py").exists():
            return None
        if not has_extras():
            message = f"No module named {fullname!r}. If it is part of the toolkit, {_REMEDY}"
            raise ModuleNotFoundError(message, name=fullname)
        return extra("old module")(fullname)
