"""What a method is given, what it returns, and what it says of itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from harmonic_extension.core.checks import check_number
from harmonic_extension.core.types import Array
from harmonic_extension.graph.kinds import Graph
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.solvers.base import Solver
from harmonic_extension.solvers.direct import DirectSolver
from harmonic_extension.solvers.iterative import IterativeSolver
from harmonic_extension.solvers.operator import Operator
from harmonic_extension.solvers.spreading import Spreader, make_spreader

PAPER_MU_SCALE = 1e4  # the paper takes mu = 10^4 n / m


@dataclass
class Domain:
    """A graph and the solvers for it, each built on first use and then kept.

    A caller that has a solver already, such as one with a Green's matrix, assigns it instead.

    Parameters
    ----------
    graph : Graph
        The weights W and their width sqrt(t).
    recipe : Recipe
        It says whether W keeps its loops or gets density weights, and how exactly to solve.
    spreaders : dict, optional
        LGC's solver for each alpha.
    """

    graph: Graph
    recipe: Recipe
    spreaders: dict[float, Spreader] = field(default_factory=dict)

    @property
    def steps(self) -> int:
        """Iterations of the last linear solve; 0 if there was none, or it was direct."""
        has_solver = "solver" in self.__dict__  # asking for it would build it
        return self.solver.steps if has_solver else 0

    @cached_property
    def laplacian(self) -> Laplacian:
        """K = D - W."""
        return Laplacian.from_weights(
            self.graph.weights(), self.recipe.density, self.recipe.self_loops
        )

    @cached_property
    def solver(self) -> Solver:
        """What solves systems with K: by iteration if it is sparse, and otherwise by LU."""
        if sparse.issparse(self.laplacian.links):
            return IterativeSolver(self.laplacian, self.recipe.tol, self.recipe.max_iter)
        return DirectSolver(self.laplacian)

    @cached_property
    def operator(self) -> Operator:
        """What multiplies by K."""
        if isinstance(self.solver, IterativeSolver):
            return self.solver.hierarchy.fine
        return Operator(self.laplacian.links)

    def spreader(self, alpha: float) -> Spreader:
        """What solves LGC's system for this alpha."""
        if alpha not in self.spreaders:
            self.spreaders[alpha] = make_spreader(
                self.graph.log_weights(), alpha, self.recipe.tol, self.recipe.max_iter
            )
        return self.spreaders[alpha]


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

    def __post_init__(self) -> None:
        check_number("mu", self.mu, optional=True)
        check_number("radius", self.radius, zero=True)
        check_number("alpha", self.alpha, below=1)

    def counts_of(self, defined: Array) -> Array:
        """How much each point counts towards the class sizes: nothing unless it is `defined`."""
        return np.where(defined, 1.0 if self.counts is None else self.counts, 0.0)


@dataclass(frozen=True)
class Extension:
    """What a method returns.

    Attributes
    ----------
    values : (n, c) array
        u.
    defined : (n,) array of bool
        Whether a boundary point can be reached. Elsewhere the values mean nothing.
    interpolated : (n, c) array or None
        What the interpolation formula averages, where that is not u itself.
    signed : bool
        Whether u is on an arbitrary scale and of either sign, and so unlike a probability.
    """

    values: Array
    defined: Array
    interpolated: Array | None = None
    signed: bool = False


Solve: TypeAlias = Callable[[Domain, Array, Array, Options], Extension]


@dataclass(frozen=True)
class Method:
    """A way to extend values, and the facts about it that its callers need.

    Attributes
    ----------
    solve : callable
        (domain, boundary, g, options) -> Extension, where `boundary` lists m distinct points and
        g, of shape (m, c), holds c functions on them. Calling the method calls this.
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
    """

    solve: Solve
    title: str
    parameters: tuple[str, ...] = ()
    extends_values: bool = False
    factorisation: str | None = "green"
    own_kernel: bool = False
    uses_class_sizes: bool = False
    why_no_mass: str = ""

    def __call__(self, domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
        return self.solve(domain, boundary, g, options)


METHODS: dict[str, Method] = {}


def method(title: str, **facts: Any) -> Callable[[Solve], Method]:
    """A decorator that enters a function in METHODS under its own name.

    `title` and `facts` are the other fields of `Method`.
    """

    def register(solve: Solve) -> Method:
        entry = Method(solve, title, **facts)
        return METHODS.setdefault(solve.__name__, entry)

    return register
