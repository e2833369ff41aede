"""What is chosen for a method, and what it says of itself. Reading these takes no NumPy."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from harmonic_extension.core.checks import check_choice, check_number

if TYPE_CHECKING:
    from harmonic_extension.core.types import Array

PAPER_MU_SCALE = 1e4  # the paper takes mu = 10^4 n / m
DECISIONS = ("argmax", "mass")  # see `methods.decision`


@dataclass(frozen=True)
class Options:
    """The methods' parameters. The defaults are the paper's, where it gives one.

    Parameters
    ----------
    mu : float, optional
        PIM's penalty on missing the boundary values. By default it is `mu_scale` n / m.
    mu_scale : float
    unit_free : bool
        Whether that rule gives t mu and not mu, so that the units of X do not matter.
    steady : bool
        Whether that rule's penalty is lowered where boundary points crowd each other.
    radius : float
        By how much VCM thickens the boundary, in units of sqrt(t).
    alpha : float
        How much of a score LGC passes on at each step; below 1.
    balance_labels : bool
        Whether Poisson learning gives each class the same weight, however many labels it has.
    class_sizes : (c,) array, optional
        Each class's share of the points, if known.
    counts : (n,) array, optional
        How many equal rows each point stands for in those shares; by default 1.
    own : tuple of (str, value) pairs
        Values for the parameters that a method declares itself; see `Facts.defaults`.
    """

    mu: float | None = None
    mu_scale: float = PAPER_MU_SCALE
    unit_free: bool = False
    steady: bool = False
    radius: float = 2.0
    alpha: float = 0.3
    balance_labels: bool = False
    class_sizes: Array | None = None
    counts: Array | None = None
    own: tuple[tuple[str, Any], ...] = ()

    def __post_init__(self) -> None:
        check_number("mu", self.mu, optional=True)
        check_number("radius", self.radius, zero=True)
        check_number("alpha", self.alpha, below=1)

    def counts_of(self, defined: Array) -> Array:
        """How much each point counts towards the class sizes: nothing unless it is `defined`."""
        return defined * (1.0 if self.counts is None else self.counts)


@dataclass(frozen=True)
class Facts:
    """What the callers of a method need to know of it.

    Attributes
    ----------
    title : str
        Its name in prose and figures.
    parameters : tuple of str
        The fields of `Options` that an experiment sets for it.
    extends_values : bool
        Whether g may hold any real values, and not class indicators alone.
    factorisation : {"green", "spreader", None}
        What many solves on one dense graph can share: the Green's matrix, LGC's solver or nothing.
    own_kernel : bool
        Whether an experiment gives it weights of its own, as the paper does for LGC.
    uses_class_sizes : bool
        Whether it meets `Options.class_sizes` itself. If not, its scores are weighed afterwards.
    why_no_mass : str
        Why class mass normalisation makes no sense for its scores; empty if it does.
    defaults : dict
        Its own parameters, which are the keyword-only arguments of its function.
    """

    title: str
    parameters: tuple[str, ...] = ()
    extends_values: bool = False
    factorisation: str | None = "green"
    own_kernel: bool = False
    uses_class_sizes: bool = False
    why_no_mass: str = ""
    defaults: dict[str, Any] = field(default_factory=dict, compare=False)


def check_decision(decision: str, method: Facts, knows_sizes: bool) -> None:
    """Raise a ValueError unless `decision` makes sense for the scores of `method`."""
    check_choice("decision", decision, DECISIONS)
    if decision == "argmax":
        return
    if method.why_no_mass:
        raise ValueError(f"decision='mass' does not suit {method.title}: {method.why_no_mass}.")
    if knows_sizes:
        raise ValueError(
            "decision='mass' estimates the sizes of the classes from the labels, and class_sizes "
            "states them. Use one or the other."
        )
