"""The one way from the library to the toolkit, a package that makes choices for the user.

Some arguments and names of the library stand for code in the toolkit, which is loaded on first use.
"""

from importlib import import_module
from importlib.machinery import ModuleSpec
from typing import Any

_TOOLKIT = "harmonic_toolkit"
# For each name, the module that implements it and what it is called there.
EXTRAS = {
    "GradientHistograms": (f"{_TOOLKIT}.features", "GradientHistograms"),
    "inpaint": (f"{_TOOLKIT}.inpainting", "inpaint"),
    "auto classifier": (f"{_TOOLKIT}.auto.classifier", "AutoLabeller"),
    "auto extension": (f"{_TOOLKIT}.auto.extension", "choose_extension"),
    "voronoi": (f"{_TOOLKIT}.voronoi.cloud", "VoronoiCloud"),
    "biharmonic": (f"{_TOOLKIT}.voronoi.biharmonic", "biharmonic"),
    "approximate": (f"{_TOOLKIT}.search.approximate", "approximate_neighbors"),
    "suggest": (f"{_TOOLKIT}.auto.suggestion", "suggest_rows"),
    "held_out_error": (f"{_TOOLKIT}.heldout", "cross_validate"),
    "held-out classes": (f"{_TOOLKIT}.heldout_classes", "cross_validate_classes"),
    "stored classifier": (f"{_TOOLKIT}.stored", "classifier_state"),
    "stored interpolator": (f"{_TOOLKIT}.stored", "interpolator_state"),
    "stored module": (f"{_TOOLKIT}.stored", "find_module"),
}


def extra(name: str) -> Any:
    """The function or class behind a name in `EXTRAS`."""
    module, attribute = EXTRAS[name]
    return getattr(import_module(module), attribute)


class StoredModules:
    """Finds the modules that a pickled model names, if its classes have moved since."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        """Python calls this for a module that it cannot find, once this is in `sys.meta_path`."""
        is_ours = name.startswith(("harmonic_extension.", f"{_TOOLKIT}."))
        return extra("stored module")(name) if is_ours else None
