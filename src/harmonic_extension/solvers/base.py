"""The one linear system that every harmonic method reduces to."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.graph.laplacian import Nodes


@dataclass(frozen=True)
class System:
    """K x = sources + flux, where the flux is zero off the anchors, and on them

        x + compliance * flux = values.

    Each anchor is tied to its value by a spring. Compliance 0 is a Dirichlet condition;
    a negative one makes the system indefinite.
    """

    anchors: Array  # (m,) distinct rows
    values: Array  # (m, c)
    compliance: Array  # (m,)
    sources: Array | None  # (n, c)

    def shifted_form(self, n: int) -> tuple[Array, Array, Array, Array]:
        """(free, shift, rhs, x): solve (K + diag(shift)) x = rhs where free; x holds the rest."""
        hard = self.compliance == 0
        soft_rows, stiffness = self.anchors[~hard], 1 / self.compliance[~hard]
        free, shift, x = np.ones(n, bool), np.zeros(n), np.zeros((n, self.values.shape[1]))
        rhs = np.zeros_like(x) if self.sources is None else self.sources.copy()
        free[self.anchors[hard]], x[self.anchors[hard]] = False, self.values[hard]
        shift[soft_rows] = stiffness
        rhs[soft_rows] += stiffness[:, None] * self.values[~hard]
        return free, shift, rhs, x


class Solver(ABC):
    nodes: Nodes
    steps = 0  # of the last solve

    def solve(
        self,
        anchors: Array,
        values: Array,
        compliance: Array | None = None,
        sources: Array | None = None,
    ) -> tuple[Array, Array]:
        """x and the anchors' flux, for the `System` with these parts.

        A component with no anchor is held at 0 at one point. That fixes its free constant, and
        changes nothing else if its sources sum to 0.
        """
        grounds = self._grounds(anchors)
        system = System(
            np.append(anchors, grounds),
            np.pad(values, ((0, len(grounds)), (0, 0))),
            np.pad(np.zeros(len(anchors)) if compliance is None else compliance, (0, len(grounds))),
            sources,
        )
        x, flux = self._solve(system)
        if not np.isfinite(x).all():
            raise np.linalg.LinAlgError("The linear system is singular; try another t or mu.")
        return x, flux[: len(anchors)]

    def _grounds(self, anchors: Array) -> Array:
        """The best-connected point of each component without an anchor."""
        loose = np.flatnonzero(~self.nodes.connected_to(anchors))
        loose = loose[np.argsort(-self.nodes.coupling[loose])]
        return loose[np.unique(self.nodes.components[loose], return_index=True)[1]]

    @abstractmethod
    def _solve(self, system: System) -> tuple[Array, Array]: ...
