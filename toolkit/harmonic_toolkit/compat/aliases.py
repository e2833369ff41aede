"""The module paths of earlier releases, which programs import and pickles name.

Importing an old path gives the module that now holds its code, and loads it only then.
"""

import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_PREFIX = "harmonic_extension."

# From each old path, less the prefix, to the present one. The modules of a package follow it,
# unless they have an entry of their own.
MOVED = {
    "arguments": "harmonic_extension.core.checks",
    "auto": "harmonic_toolkit.auto",
    "auto.doubts": "harmonic_toolkit.doubts",
    "auto.shares": "harmonic_toolkit.auto.model",
    "cli": "harmonic_toolkit.commands",
    "cli.commands": "harmonic_toolkit.commands",
    "cli.commands.reproduce": "harmonic_study.reproduce",
    "cli.pictures": "harmonic_toolkit.pictures",
    "cli.tables": "harmonic_toolkit.tables",
    "commands": "harmonic_toolkit.commands",
    "commands.reproduce": "harmonic_study.reproduce",
    "compat": "harmonic_toolkit.compat",
    "compat.graph": "harmonic_extension.graph.neighbors",
    "core.logs": "harmonic_study.pipeline.logs",
    "core.project": "harmonic_study.project",
    "datasets": "harmonic_study.datasets",
    "doubts": "harmonic_toolkit.doubts",
    "features": "harmonic_toolkit",
    "features.images": "harmonic_toolkit.features",
    "figures": "harmonic_study.figures",
    "graph.buckets": "harmonic_toolkit.search.buckets",
    "graph.build": "harmonic_extension.graph.given",
    "graph.cells": "harmonic_toolkit.search.buckets",
    "graph.faces": "harmonic_toolkit.voronoi.faces",
    "graph.line": "harmonic_toolkit.voronoi.line",
    "graph.local_cells": "harmonic_toolkit.voronoi.cells",
    "graph.patches": "harmonic_toolkit.inpainting.patches",
    "graph.pixels": "harmonic_toolkit.inpainting.pixels",
    "graph.postings": "harmonic_toolkit.search.postings",
    "graph.survey": "harmonic_toolkit.voronoi.survey",
    "graph.voronoi": "harmonic_toolkit.voronoi",
    "heldout": "harmonic_toolkit.heldout",
    "inpainting": "harmonic_toolkit.inpainting",
    "methods.fem": "harmonic_extension.graph.elements",
    "picture_files": "harmonic_toolkit.pictures",
    "report": "harmonic_study.report",
    "report.sources": "harmonic_study.pipeline.code",
    "solvers.directed": "harmonic_study.experiments.directed",
    "solvers.green": "harmonic_study.experiments.green",
    "solvers.submatrix": "harmonic_study.experiments.submatrix",
    "study": "harmonic_study",
    "study.artefacts": "harmonic_study.experiments.artefacts",
    "study.authors": "harmonic_study.analysis.authors",
    "study.availability": "harmonic_study.pipeline.availability",
    "study.claims": "harmonic_study.analysis.claims",
    "study.code": "harmonic_study.pipeline.code",
    "study.config": "harmonic_study.pipeline.config",
    "study.continuum": "harmonic_study.experiments.continuum",
    "study.draws": "harmonic_study.experiments.draws",
    "study.images": "harmonic_study.experiments.images",
    "study.plan": "harmonic_study.pipeline.plan",
    "study.readings": "harmonic_study.pipeline.readings",
    "study.residual": "harmonic_study.experiments.residual",
    "study.specs": "harmonic_study.experiments.specs",
    "study.statistics": "harmonic_study.analysis.statistics",
    "study.suite": "harmonic_study.experiments.suite",
    "study.tables": "harmonic_study.analysis.tables",
    "study.trials": "harmonic_study.experiments.trials",
    "suggestion": "harmonic_toolkit.auto.suggestion",
    "tables": "harmonic_toolkit.tables",
    "tables.cells": "harmonic_toolkit.tables.entries",
    "tables.columns": "harmonic_toolkit.tables.features",
    "units": "harmonic_toolkit.units",
}
# For an old path, the names that its module had, and what they are called now.
RENAMED = {"graph.cells": {"Cells": "Buckets"}}


def present_path(old: str) -> str | None:
    """Where the module `old`, less the prefix, is now; None if the table does not say."""
    if old in MOVED:
        return MOVED[old]
    package, _, name = old.rpartition(".")
    home = package and present_path(package)
    return f"{home}.{name}" if home else None


def find_old_module(fullname: str) -> ModuleSpec | None:
    """How to import a path that the library no longer has; None if it never had it."""
    present = present_path(fullname.removeprefix(_PREFIX))
    if present is None or find_spec(present) is None:
        return None
    return ModuleSpec(fullname, _AliasLoader(), origin=present)


class _AliasLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ and module.__spec__.origin
        present = import_module(module.__spec__.origin)
        for old_name, name in RENAMED.get(module.__name__.removeprefix(_PREFIX), {}).items():
            setattr(present, old_name, getattr(present, name))
        if hasattr(present, "__path__"):
            # A package keeps its old name, so that its modules are looked up in the table too.
            names = [name for name in vars(present) if not name.startswith("__")]
            vars(module).update({name: getattr(present, name) for name in names}, __path__=[])
        else:
            # An import returns whatever stands in sys.modules once the loader has finished.
            sys.modules[module.__name__] = present
