"""`extend` on known harmonic functions, beside robust-laplacian."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import spsolve

from benchmarks.measure import Row, measure
from benchmarks.peers import Work
from harmonic_extension import extend
from harmonic_extension.core.types import Array


def surfaces(scratch: Path, repeats: int) -> Iterator[Row]:
    """Each run has a sample of its own. The error is the median of their RMS errors."""
    cases = [(shape, 32_000) for shape in ("disk", "uneven disk", "uneven hemisphere")]
    for shape, n in [*cases, ("ball", 20_000), ("uneven hemisphere", 10**6)]:
        names = ["harmonic-extension", "default", "robust-laplacian"][: 3 if n == 32_000 else 1]
        for name in names:
            timing, errors = measure(_runs, name, shape, n, repeats)
            row = {"work": f"{shape}, n = {n}", "implementation": name}
            yield row | timing | {"error": np.median(errors)}


def sample(shape: str, n: int, seed: int) -> tuple[Array, Array, Array]:
    """Points in 3-D, the boundary's rows, and u = x^2 - y^2 + x. Uneven density varies 11-fold."""
    rng, solid = np.random.default_rng(seed), shape == "ball"
    m = round(3 * n ** (2 / 3 if solid else 1 / 2))
    P = rng.normal(size=(3 * n, 3 if solid else 2))
    P /= np.linalg.norm(P, axis=1, keepdims=True)
    P[m:] *= rng.random((3 * n - m, 1)) ** (1 / P.shape[1])
    if "uneven" in shape:
        P = P[(rng.random(3 * n) < (1.2 + P[:, 0]) / 2.2) | (np.arange(3 * n) < m)]
    P = P[:n]
    exact, squares = P[:, 0] ** 2 - P[:, 1] ** 2 + P[:, 0], np.square(P).sum(axis=1, keepdims=True)
    if "hemisphere" in shape:  # stereographic projection keeps functions harmonic
        P = np.hstack([2 * P, 1 - squares]) / (1 + squares)
    return np.pad(P, ((0, 0), (0, 3 - P.shape[1]))), np.arange(m), exact


def _runs(name: str, shape: str, n: int, repeats: int) -> Work:
    _error(name, *sample(shape, 2000, 0))  # imports and compiled kernels
    for seed in range(repeats):
        yield partial(_error, name, *sample(shape, n, seed))


def _error(name: str, X: Array, rim: Array, exact: Array) -> float:
    if name == "robust-laplacian":
        from robust_laplacian import point_cloud_laplacian

        L, m, u = point_cloud_laplacian(X)[0], len(rim), exact.copy()
        u[m:] = spsolve(L[m:, m:], -L[m:, :m] @ exact[:m])
    else:
        u = extend(X, rim, exact[rim], "pim" if name == "default" else "auto")
    return float(np.sqrt(np.mean((u - exact) ** 2)))
