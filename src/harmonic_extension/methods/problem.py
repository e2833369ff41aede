"""What a method is given, and what it returns."""

from dataclasses import dataclass
from functools import cached_property

from scipy import sparse

from harmonic_extension.core.types import Array
from harmonic_extension.graph.kinds import Graph
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.solvers.base import Solver
from harmonic_extension.solvers.direct import DirectSolver
from harmonic_extension.solvers.iterative import IterativeSolver
from harmonic_extension.solvers.operator import Operator
from harmonic_extension.solvers.spreading import Spreader, make_spreader


class Domain:
    """A graph and the solvers for it, each built on first use and then kept.

    A caller that has one already, such as a stored Green's matrix, assigns it instead.
    """

    def __init__(
        self,
        graph: Graph,
        tol: float = 1e-11,
        max_iter: int | None = None,
        density: bool = False,
        self_loops: bool = True,
    ) -> None:
        self.graph, self.tol, self.max_iter, self.density = graph, tol, max_iter, density
        self.self_loops = self_loops
        self.spreaders: dict[float, Spreader] = {}

    @cached_property
    def laplacian(self) -> Laplacian:
        return Laplacian.from_weights(self.graph.weights(), self.density, self.self_loops)

    @cached_property
    def solver(self) -> Solver:
        if sparse.issparse(self.laplacian.links):
            return IterativeSolver(self.laplacian, self.tol, self.max_iter)
        return DirectSolver(self.laplacian)

    @cached_property
    def operator(self) -> Operator:
        if isinstance(self.solver, IterativeSolver):
            return self.solver.hierarchy.fine
        return Operator(self.laplacian.links)

    def spreader(self, alpha: float) -> Spreader:
        if alpha not in self.spreaders:
            logs = self.graph.log_weights()
            self.spreaders[alpha] = make_spreader(logs, alpha, self.tol, self.max_iter)
        return self.spreaders[alpha]


@dataclass(frozen=True)
class Options:
    """The methods' parameters, all free of units."""

    t_mu: float | Array = 1e4  # PIM: the product t * mu, for all boundary points or for each
    radius: float = 2.0  # VCM: in units of sqrt(t)
    alpha: float = 0.3  # LGC
    class_sizes: Array | None = None  # each class's share of the points, if known
    counts: Array | None = None  # how many equal rows each point stands for


@dataclass(frozen=True)
class Extension:
    """u, and where it is defined: elsewhere no boundary point can be reached."""

    values: Array
    defined: Array
    # What the interpolation formula averages, where that is not u itself.
    interpolated: Array | None = None
    # Whether u is on an arbitrary scale and of either sign, and so unlike a probability.
    signed: bool = False
