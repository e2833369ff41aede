"""How far each point is from the boundary, as a random walk on the graph finds it."""

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain


def remoteness(domain: Domain, boundary: Array) -> Array:
    """The chance that a random walk from each point gives up before it meets the boundary B.

    With m of the n points in B, a walk needs about n / m steps to meet one, so it gives up at the
    rate m / n. With K the graph Laplacian and D its diagonal, the chance r solves

        K r = (m / n) D (1 - r) off B,    r = 0 on B.

    It grows with the time that the walk needs, and is 1 where that is infinite.

    Parameters
    ----------
    domain : Domain
    boundary : ndarray of shape (m,)
        Distinct points.

    Returns
    -------
    ndarray of shape (n,)
    """
    nodes = domain.laplacian.nodes
    n = len(nodes.stiffness)
    # Springs draw every point towards 1, and rigid ones hold B at 0.
    targets = np.ones((n, 1))
    targets[boundary] = 0
    compliance = n / (len(boundary) * nodes.stiffness)
    compliance[boundary] = 0
    chances, _ = domain.solver.solve(np.arange(n), targets, compliance)
    return np.where(nodes.connected_to(boundary), chances.ravel().clip(0, 1), 1)
