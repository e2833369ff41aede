"""Extending boundary values over a point cloud."""

from typing import Any

import numpy as np
from sklearn.utils import check_array

from harmonic_extension.cloud import make_domain
from harmonic_extension.core.checks import check_choice
from harmonic_extension.core.types import Array
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods import EXTENSION_METHODS, METHODS
from harmonic_extension.methods.problem import Options


def extend(
    X: Any,
    boundary: Any,
    values: Any,
    method: str = "pim",
    *,
    graph: str = "knn",
    n_neighbors: int = 10,
    metric: str = "euclidean",
    t: float | None = None,
    mu: float | None = None,
    radius: float = 2.0,
) -> Array:
    """Extend `values` from the rows `boundary` of X to all rows (Shi, Sun and Tian 2015).

    Parameters
    ----------
    X : (n, d) points, dense or sparse; (n,) for points on a line; W if `graph="precomputed"`.
    boundary : (m,) distinct row indices.
    values : (m,) or (m, c) values at those rows.
    method : "pim", "vcm" or "glm". PIM meets the boundary values only up to O(1 / (t mu)).
    graph : "knn", "self_tuned", "geodesic", "full" or "precomputed".
    n_neighbors : neighbours of each point, for the graph and the bandwidth.
    metric : "euclidean", or "cosine" for the distance 1 - cos.
    t : weights are exp(-d^2 / 4t). None is the squared mean neighbour distance.
    mu : PIM's boundary penalty. None is 1e4 n / m.
    radius : VCM thickens the boundary by radius * sqrt(t).

    Returns
    -------
    u : (n,) or (n, c), like `values`.

    Raises
    ------
    ValueError : on bad input, or if some point is not connected to the boundary.
    MemoryError : if a dense graph would not fit.
    """
    check_choice("method", method, EXTENSION_METHODS)
    recipe, options = Recipe(graph, n_neighbors, metric, t), Options(mu, radius=radius)
    X = np.reshape(X, (-1, 1)) if np.ndim(X) == 1 else X
    X = check_array(X, accept_sparse="csr", dtype=float, input_name="X")
    boundary, g = _check_boundary(boundary, values, X.shape[0])

    domain = make_domain(X, recipe)
    _check_connected(domain.laplacian.nodes.connected_to(boundary))
    u = METHODS[method](domain, boundary, g.reshape(len(g), -1), options).values
    return u.reshape(-1, *g.shape[1:])


def _check_boundary(boundary: Any, values: Any, n: int) -> tuple[Array, Array]:
    rows, g = np.asarray(boundary), np.asarray(values, dtype=float)
    if rows.size == 0:
        raise ValueError("boundary is empty: there are no values to extend.")
    if rows.ndim != 1 or rows.dtype.kind not in "iu":
        raise ValueError(
            f"boundary must be a 1-D array of integer row indices, not {rows.dtype} of shape "
            f"{rows.shape}. For a mask, pass np.flatnonzero(mask)."
        )
    if len(outside := rows[(rows < 0) | (rows >= n)]):
        raise ValueError(f"boundary index {outside[0]} is out of range: X has rows 0 to {n - 1}.")
    distinct, counts = np.unique(rows, return_counts=True)
    if counts.max() > 1:
        raise ValueError(
            f"boundary has a duplicate: index {distinct[counts.argmax()]} is repeated."
        )
    if g.ndim not in (1, 2) or len(g) != len(rows) or g.size == 0:
        raise ValueError(f"values has shape {g.shape}, but boundary has {len(rows)} indices.")
    if not np.isfinite(g).all():
        raise ValueError("values contains NaN or infinity.")
    return rows.astype(np.intp), g


def _check_connected(connected: Array) -> None:
    if not connected.all():
        raise ValueError(
            f"No value is defined at {np.sum(~connected)} point(s), the first being row "
            f"{connected.argmin()}: they are not connected to the boundary. "
            "Raise n_neighbors or t, or give each component a boundary point."
        )
