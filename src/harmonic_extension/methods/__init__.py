"""The methods, a file each. A file registers its method with `@method`, and is found here."""

from importlib import import_module
from pkgutil import iter_modules

from harmonic_extension.methods.problem import METHODS

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

EXTENSION_METHODS = tuple(name for name in sorted(METHODS) if METHODS[name].extends_values)
