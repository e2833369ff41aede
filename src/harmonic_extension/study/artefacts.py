"""The stored stages between points and trials: neighbours, and one factorisation a graph."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

import numpy as np
from scipy import sparse

from harmonic_extension.core.files import PathLike, atomic
from harmonic_extension.core.memory import require_dense
from harmonic_extension.datasets.points import Points
from harmonic_extension.graph.build import point_graph
from harmonic_extension.graph.kinds import PointGraph
from harmonic_extension.graph.laplacian import Laplacian, Nodes
from harmonic_extension.graph.neighbors import Neighbors, find_neighbors
from harmonic_extension.graph.space import Space
from harmonic_extension.methods.problem import Domain
from harmonic_extension.solvers.green import GreenSolver, green_matrix
from harmonic_extension.solvers.spreading import DenseSpreader, SparseSpreader, make_spreader

Spec = Mapping[str, Any]
Files = Mapping[str, PathLike]


def load_space(files: Files) -> Space:
    points = Points.load(files["points"])
    return Space(points.X, points.metric)


def save_neighbors(spec: Spec, files: Files, output: PathLike) -> None:
    neighbors = find_neighbors(load_space(files), spec["n_neighbors"], spec["search"])
    print(f"h = {neighbors.bandwidth():.4f}, recall = {neighbors.recall:.3f}")
    with atomic(output) as scratch:
        np.savez(scratch, **asdict(neighbors))


def load_neighbors(path: PathLike) -> Neighbors:
    with np.load(path) as file:
        return Neighbors(file["indices"], file["distances"], float(file["recall"]))


def load_graph(spec: Spec, files: Files) -> PointGraph:
    neighbors = load_neighbors(files["graph"])
    if "sigma" in spec:  # exp(-d^2 / 2 sigma^2) is the paper's kernel at t = sigma^2 / 2
        width = spec["sigma"] / np.sqrt(2)
    else:
        width = neighbors.bandwidth() * np.sqrt(spec["t_scale"])
    space = load_space(files) if spec["weights"] == "full" else None
    return point_graph(spec["weights"], space, neighbors, width)


def factorise(spec: Spec, files: Files, parts_path: PathLike, matrix_path: PathLike) -> None:
    """Store the Green's matrix, to be shared by memory map, and the small arrays beside it."""
    graph, parts, matrix = load_graph(spec, files), {}, np.empty((0, 0))
    require_dense(len(graph.neighbors.indices), copies=2.2 if "alpha" in spec else 1.6)
    if "alpha" not in spec:
        laplacian = Laplacian.from_weights(graph.weights(), spec["density"], spec["self_loops"])
        parts, matrix = asdict(laplacian.nodes), green_matrix(laplacian, progress=True)
    else:
        spreader = make_spreader(graph.log_weights(), spec["alpha"], progress=True)
        if isinstance(spreader, DenseSpreader):
            matrix = spreader.inverse
        else:
            parts = {part: getattr(spreader.costs, part) for part in ("data", "indices", "indptr")}
    with atomic(parts_path) as parts_scratch, atomic(matrix_path) as matrix_scratch:
        np.savez(parts_scratch, **parts)
        np.save(matrix_scratch, matrix)


def load_domain(spec: Spec, files: Files) -> Domain:
    graph = load_graph(spec, files)
    domain = Domain(
        graph,
        spec.get("tol", 1e-11),
        None,
        spec.get("density", False),
        spec.get("self_loops", True),
    )
    if "factor" not in spec:
        return domain
    matrix, n = np.asarray(np.load(files["matrix"], mmap_mode="r")), len(graph.neighbors.indices)
    with np.load(files["factor"]) as parts:
        if "alpha" not in spec:
            domain.solver = GreenSolver(matrix, Nodes(*(parts[f.name] for f in fields(Nodes))))
        elif matrix.size:
            domain.spreaders[spec["alpha"]] = DenseSpreader(matrix)
        else:
            costs = sparse.csr_array((parts["data"], parts["indices"], parts["indptr"]), (n, n))
            domain.spreaders[spec["alpha"]] = SparseSpreader(costs)
    return domain


def describe_dataset(files: Files) -> dict[str, Any]:
    points, neighbors = Points.load(files["points"]), load_neighbors(files["graph"])
    sizes = np.bincount(points.y[points.y >= 0]).tolist()
    return {
        "points": points.X.shape[0],
        "dimension": points.X.shape[1],
        "class_sizes": dict(zip(points.classes.tolist(), sizes, strict=True)),
        "h": round(neighbors.bandwidth(), 6),
        "recall": neighbors.recall,
    }
