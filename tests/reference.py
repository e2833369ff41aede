"""The papers' equations, written out densely and sharing no code with the library."""

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist


def graph(X, kind, k=10, t=None, metric="euclidean"):
    """W, the distances behind it, and t."""
    direct = cdist(X, X, metric)
    np.fill_diagonal(direct, np.inf)
    nearest = np.argsort(direct, axis=1, kind="stable")[:, :k]
    is_edge = np.zeros(direct.shape, bool)
    np.put_along_axis(is_edge, nearest, True, axis=1)
    t = direct[is_edge].mean() ** 2 if t is None else t
    is_edge |= is_edge.T
    np.fill_diagonal(direct, 0)
    distances = direct if kind == "full" else shortest_path(direct * is_edge)
    if kind == "knn":
        return np.exp(-(direct**2) / (4 * t)) * is_edge + np.eye(len(X)), distances, t
    return np.exp(-(distances**2) / (4 * t)), distances, t


def laplacian(W):
    return np.diag(W.sum(axis=1)) - W


def glm(W, B, g):
    system, rhs = laplacian(W), np.zeros((len(W), g.shape[1]))
    system[B], rhs[B] = np.eye(len(W))[B], g
    return np.linalg.solve(system, rhs)


def pim(W, B, g, t, mu, volumes=1):
    system = laplacian(W * volumes) / t
    system[:, B] += mu * W[:, B]
    return np.linalg.solve(system, mu * W[:, B] @ g)


def vcm(W, distances, B, g, reach):
    thick = np.flatnonzero(distances[:, B].min(axis=1) <= reach)
    return glm(W, thick, g[distances[thick][:, B].argmin(axis=1)])


def lgc(log_weights, B, g, alpha, steps=400):
    """Zhou's iteration in extended precision, whose range spares it from underflow."""
    W = np.exp(log_weights.astype(np.longdouble))
    np.fill_diagonal(W, 0)
    root = np.sqrt(W.sum(axis=1))
    S, Y = W / root[:, None] / root, np.zeros((len(W), g.shape[1]), np.longdouble)
    Y[B] = g
    F = Y
    for _ in range(steps):
        F = alpha * S @ F + Y
    return F


def wnll(W, B, g):
    pull = (len(W) / len(B) - 1) * W[:, B]
    system, rhs = 2 * laplacian(W) + np.diag(pull.sum(axis=1)), pull @ g
    system[B], rhs[B] = np.eye(len(W))[B], g
    return np.linalg.solve(system, rhs)


def poisson(W, B, g):
    sources = np.zeros((len(W), g.shape[1]))
    sources[B] = g - g.mean(axis=0)
    u, degrees = np.linalg.pinv(laplacian(W), hermitian=True) @ sources, np.diag(laplacian(W))
    return u - degrees @ u / degrees.sum()
