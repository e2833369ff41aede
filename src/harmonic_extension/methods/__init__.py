"""The methods, a file each. All map (domain, boundary, g, options) to an `Extension`."""

from collections.abc import Callable

from harmonic_extension.core.types import Array
from harmonic_extension.methods import glm, lgc, nearest, pim, poisson, poisson_mbo, vcm, wnll
from harmonic_extension.methods.problem import Domain, Extension, Options

Method = Callable[[Domain, Array, Array, Options], Extension]

# These extend any real values; the others need class indicators.
EXTENSION_METHODS = ("glm", "pim", "vcm")
METHODS: dict[str, Method] = {
    "glm": glm.glm,
    "pim": pim.pim,
    "vcm": vcm.vcm,
    "lgc": lgc.lgc,
    "wnll": wnll.wnll,
    "poisson": poisson.poisson,
    "poisson_mbo": poisson_mbo.poisson_mbo,
    "nearest": nearest.nearest,
}
