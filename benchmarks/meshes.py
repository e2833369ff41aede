"""`extend` on the vertices of real meshes, beside robust-laplacian.

The lowest and highest 5% of the vertices along the longest axis are held at 0 and 1. The truth is
the solution with the mesh's cotangent weights; neither method sees the triangles. To stand for
a scan, each coordinate is also given Gaussian noise, while the truth stays that of the clean mesh.
"""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.measure import Row
from benchmarks.surfaces import PEER_NEIGHBORS, Solver, harmonic, peer_solution, rms
from harmonic_extension import extend
from harmonic_extension.core.types import Array, Sparse

# Files in the folder `points` of HARMONIC_DATA, and the GitHub repositories that publish them.
MESHES = {
    "fandisk.obj": "alecjacobson/common-3d-test-models",
    "bunny.off": "libigl/libigl-tutorial-data",
    "camelhead.off": "libigl/libigl-tutorial-data",
}
NOISES = (0.1, 0.25, 0.5)  # standard deviations, in mean edges of the mesh


def meshes(scratch: Path, repeats: int) -> Iterator[Row]:
    """RMS errors. The peer has, for each row, the number of neighbours that suits it best."""
    for path in local_files("meshes", MESHES):
        X, triangles = read_mesh(path)
        laplacian = cotangent_laplacian(X, triangles)
        longest, second, _ = np.argsort(-np.ptp(X, axis=0))
        yield from _compare(path.stem, [X], X[:, longest], laplacian)
        yield from _compare(f"{path.stem}, second axis", [X], X[:, second], laplacian)

        edge = np.linalg.norm(X[triangles] - X[np.roll(triangles, 1, axis=1)], axis=2).mean()
        draws = np.random.default_rng(0).normal(size=(repeats, *X.shape))
        for noise in NOISES:
            scans = list(X + noise * edge * draws)
            yield from _compare(f"{path.stem}, noise {noise}", scans, X[:, longest], laplacian)


def _compare(work: str, clouds: list[Array], height: Array, laplacian: Sparse) -> Iterator[Row]:
    """Each method's mean error over the `clouds`, with the two ends along `height` held."""
    low, high = np.quantile(height, [0.05, 0.95])
    ends = np.flatnonzero((height <= low) | (height >= high))
    g = np.where(height[ends] >= high, 1.0, 0.0)
    truth = harmonic(laplacian, ends, g)

    def error(solver: Solver) -> float:
        return float(np.mean([rms(solver(X, ends, g) - truth) for X in clouds]))

    yield {"work": work, "error": error(partial(extend, method="auto"))}
    errors = {k: error(partial(peer_solution, n_neighbors=k)) for k in PEER_NEIGHBORS}
    best = min(errors, key=errors.__getitem__)
    peer = f"robust-laplacian, {best} neighbours"
    yield {"work": work, "implementation": peer, "error": errors[best]}


def local_files(case: str, sources: dict[str, str]) -> Iterator[Path]:
    """Those of the files that HARMONIC_DATA has. For each of the others, say where to get it."""
    folder = os.environ.get("HARMONIC_DATA")
    for name, source in sources.items():
        path = Path(folder or "", "points", name)
        if folder and path.is_file():
            yield path
        else:
            print(f"{case}: not run on {name}. Put it in $HARMONIC_DATA/points, from {source}.")


def read_mesh(path: Path) -> tuple[Array, Array]:
    """The vertices and triangles of an OBJ or OFF file."""
    lines = [line.split() for line in path.read_text().splitlines() if line.strip()]
    if path.suffix == ".obj":
        vertices = [line[1:4] for line in lines if line[0] == "v"]
        corners = [[word.split("/")[0] for word in line[1:4]] for line in lines if line[0] == "f"]
        return np.array(vertices, float), np.array(corners, int) - 1
    count = int(lines[1][0])
    vertices = [line[:3] for line in lines[2 : 2 + count]]
    return np.array(vertices, float), np.array([line[1:4] for line in lines[2 + count :]], int)


def cotangent_laplacian(X: Array, triangles: Array) -> Sparse:
    """D - W, where w_ij is half the sum of the cotangents of the angles that face edge ij."""
    weights = sparse.csr_array((len(X), len(X)))
    for turn in range(3):
        i, j, k = np.roll(triangles, turn, axis=1).T
        a, b = X[i] - X[k], X[j] - X[k]
        cotangents = (a * b).sum(axis=1) / np.linalg.norm(np.cross(a, b), axis=1)
        weights += sparse.csr_array((cotangents / 2, (i, j)), shape=weights.shape)
    weights += weights.T
    return sparse.diags_array(weights.sum(axis=1)) - weights
