"""The stored stages between points and trials: neighbours, and one inverse for each graph.

`Files` maps "points", "graph", "geodesics", "factor" and "matrix" to the files of these stages.
"""

from collections.abc import Mapping
from dataclasses import asdict, fields
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from harmonic_extension.cloud import PointCloud
from harmonic_extension.core.files import PathLike, atomic
from harmonic_extension.core.memory import require_dense
from harmonic_extension.core.types import Array
from harmonic_extension.graph.kinds import GeodesicGraph, PointGraph
from harmonic_extension.graph.laplacian import Nodes
from harmonic_extension.graph.neighbors import Neighbors, find_neighbors
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.graph.space import Space
from harmonic_extension.methods.problem import Domain
from harmonic_extension.solvers.spreading import DenseSpreader, SparseSpreader, make_spreader
from harmonic_study.datasets.points import Points
from harmonic_study.experiments.green import GreenSolver, green_matrix
from harmonic_study.experiments.specs import MATRICES_NEEDED, FactorSpec, GraphSpec

Files = Mapping[str, PathLike]
_CSR_PARTS = ("data", "indices", "indptr")


def load_space(files: Files) -> Space:
    points = Points.load(files["points"])
    return Space(points.X, points.metric)


def save_neighbors(spec: GraphSpec, files: Files, output: PathLike) -> None:
    """Find each point's nearest neighbours, and write them to `output`."""
    neighbors = find_neighbors(load_space(files), spec.n_neighbors, spec.search)
    print(f"h = {neighbors.bandwidth():.4f}, recall = {neighbors.recall:.3f}")
    with atomic(output) as scratch:
        np.savez(
            scratch,
            indices=neighbors.indices,
            distances=neighbors.distances,
            recall=neighbors.recall,
        )


def load_neighbors(path: PathLike) -> Neighbors:
    with np.load(path) as file:
        return Neighbors(file["indices"], file["distances"], float(file["recall"]))


def load_cloud(recipe: Recipe, files: Files) -> PointCloud:
    """The graph on the stored neighbours. The points themselves are read only if needed."""
    cloud = PointCloud(partial(load_space, files), recipe, load_neighbors(files["graph"]))
    if "geodesics" in files:
        cloud.graph = _StoredGeodesics(cloud.graph, files["geodesics"])
    return cloud


def save_geodesics(files: Files, output: PathLike) -> None:
    """Write the lengths of all shortest paths, which serve every set of weights on the graph."""
    neighbors = load_neighbors(files["graph"])
    require_dense(len(neighbors.indices), copies=1)
    with atomic(output) as scratch:
        np.save(scratch, GeodesicGraph(neighbors).distances())


class _StoredGeodesics(GeodesicGraph):
    def __init__(self, graph: PointGraph, path: PathLike) -> None:
        super().__init__(graph.neighbors, graph.width)
        self.path = path

    def distances(self) -> Array:
        return np.load(self.path)


def factorise(spec: FactorSpec, files: Files, parts_path: PathLike, matrix_path: PathLike) -> None:
    """Invert the matrix that all trials on a graph share.

    The n x n inverse goes to `matrix_path`, where jobs share it by memory map, and the small
    arrays that belong with it to `parts_path`.
    """
    cloud = load_cloud(spec.recipe, files)
    require_dense(len(cloud.node_of_row), MATRICES_NEEDED[spec.kind])
    domain = Domain(cloud.graph, spec.recipe)
    parts: dict[str, Any]
    if spec.kind == "green":
        parts = asdict(domain.laplacian.nodes)
        matrix = green_matrix(domain.laplacian, progress=True)
    else:
        parts, matrix = _lgc_inverse(domain, spec.alpha)
    with atomic(parts_path) as parts_scratch, atomic(matrix_path) as matrix_scratch:
        np.savez(parts_scratch, **parts)
        np.save(matrix_scratch, matrix)


def _lgc_inverse(domain: Domain, alpha: float) -> tuple[dict[str, Array], Array]:
    """(I - alpha S)^-1. If S is nearly all zero, its few entries instead, and an empty matrix."""
    log_weights = domain.graph.log_weights()
    spreader = make_spreader(log_weights, alpha, domain.recipe.tol, max_iter=None, progress=True)
    if isinstance(spreader, DenseSpreader):
        return {}, spreader.inverse
    return {part: getattr(spreader.costs, part) for part in _CSR_PARTS}, np.empty((0, 0))


def use_factorisation(domain: Domain, kind: str, alpha: float, files: Files) -> None:
    """Have `domain` solve with what `factorise` stored."""
    matrix = np.asarray(np.load(files["matrix"], mmap_mode="r"))
    with np.load(files["factor"]) as parts:
        if kind == "green":
            nodes = Nodes(**{field.name: parts[field.name] for field in fields(Nodes)})
            domain.solver = GreenSolver(matrix, nodes)
        elif matrix.size:
            domain.spreaders[alpha] = DenseSpreader(matrix)
        else:
            n = len(parts["indptr"]) - 1
            costs = sparse.csr_array(tuple(parts[name] for name in _CSR_PARTS), shape=(n, n))
            domain.spreaders[alpha] = SparseSpreader(costs)


def describe_dataset(files: Files) -> dict[str, Any]:
    """The facts that the report states about a dataset."""
    points = Points.load(files["points"])
    neighbors = load_neighbors(files["graph"])
    sizes = np.bincount(points.y[points.y >= 0]).tolist()
    return {
        "points": points.X.shape[0],
        "dimension": points.X.shape[1],
        "class_sizes": dict(zip(points.classes.tolist(), sizes, strict=True)),
        "h": round(neighbors.bandwidth(), 6),
        "recall": neighbors.recall,
    }
