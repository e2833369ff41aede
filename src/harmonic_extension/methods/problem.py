"""What a method is given, what it returns, and what it says of itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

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


@dataclass
class Domain:
    """A graph and the solvers for it, each built on first use and then kept.

    A caller that has one already, such as a stored Green's matrix, assigns it instead.
    """

    graph: Graph
    recipe: Recipe
    spreaders: dict[float, Spreader] = field(default_factory=dict)

    @property
    def steps(self) -> int:
        """Iterations of the last linear solve; 0 if there was none, or it was direct."""
        return self.solver.steps if "solver" in self.__dict__ else 0

    @cached_property
    def laplacian(self) -> Laplacian:
        return Laplacian.from_weights(
            self.graph.weights(), self.recipe.density, self.recipe.self_loops
        )

    @cached_property
    def solver(self) -> Solver:
        if sparse.issparse(self.laplacian.links):
            return IterativeSolver(self.laplacian, self.recipe.tol, self.recipe.max_iter)
        return DirectSolver(self.laplacian)

    @cached_property
    def operator(self) -> Operator:
        if isinstance(self.solver, IterativeSolver):
            return self.solver.hierarchy.fine
        return Operator(self.laplacian.links)

    def spreader(self, alpha: float) -> Spreader:
        if alpha not in self.spreaders:
            logs = self.graph.log_weights()
            self.spreaders[alpha] = make_spreader(
                logs, alpha, self.recipe.tol, self.recipe.max_iter
            )
        return self.spreaders[alpha]


@dataclass(frozen=True)
class Options:
    """The methods' parameters. The defaults are the paper's rules."""

    mu: float | None = None  # PIM's penalty; None is mu_scale n / m
    mu_scale: float = 1e4
    unit_free: bool = False  # apply that rule in units of sqrt(t)
    steady: bool = False  # and lower it where boundary points crowd each other
    radius: float = 2.0  # VCM: in units of sqrt(t)
    alpha: float = 0.3  # LGC
    balance_labels: bool = False  # Poisson learning: give each class the same weight
    class_sizes: Array | None = None  # each class's share of the points, if known
    counts: Array | None = None  # how many equal rows each point stands for

    def __post_init__(self) -> None:
        check_number("mu", self.mu, optional=True)
        check_number("radius", self.radius, zero=True)
        check_number("alpha", self.alpha, below=1)


@dataclass(frozen=True)
class Extension:
    """u, and where it is defined: elsewhere no boundary point can be reached."""

    values: Array
    defined: Array
    # What the interpolation formula averages, where that is not u itself.
    interpolated: Array | None = None
    # Whether u is on an arbitrary scale and of either sign, and so unlike a probability.
    signed: bool = False


@dataclass(frozen=True)
class Method:
    """A function (domain, boundary, g, options) -> Extension, and what shared code asks of it."""

    solve: Callable[[Domain, Array, Array, Options], Extension]
    title: str
    parameters: tuple[str, ...] = ()  # the options that a config sets for it
    extends_values: bool = False  # any real values, and not class indicators alone
    factorisation: str | None = "green"  # what its trials share on a dense graph; or "spreader"
    own_kernel: bool = False  # in the workflow, the config's block of its name sets its weights
    uses_class_sizes: bool = False  # if not, its scores are reweighted afterwards

    def __call__(self, domain: Domain, boundary: Array, g: Array, options: Options) -> Extension:
        return self.solve(domain, boundary, g, options)


METHODS: dict[str, Method] = {}


def method(title: str, **facts: Any) -> Callable[[Any], Method]:
    """Register a function under its own name. `facts` are the other fields of `Method`."""
    return lambda solve: METHODS.setdefault(solve.__name__, Method(solve, title, **facts))
