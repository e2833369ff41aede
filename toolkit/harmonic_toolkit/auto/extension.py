"""method="auto" for `extend`.

On a curve, a surface or a solid it takes Voronoi weights, and elsewhere WNLL on self-tuned ones.
With Voronoi weights the extension is harmonic, unless the known points are isolated. It is then
biharmonic, unless held-out values show that they are too noisy for that.
"""

import warnings
from dataclasses import replace

import numpy as np
from scipy import sparse

from harmonic_extension.cloud import Cloud, make_cloud
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.problem import Domain
from harmonic_toolkit.voronoi.biharmonic import energies
from harmonic_toolkit.voronoi.cloud import VoronoiCloud
from harmonic_toolkit.voronoi.survey import NoManifoldError
from harmonic_toolkit.voronoi.weights import VoronoiGraph

# A curve of known points can hold a harmonic function. On it, two in ten neighbours are known.
_JOINED = 0.15
# The test on held-out values sees at most so many known and unknown points, to bound its time.
_TESTED, _AROUND_THEM = 300, 6000
_FEWEST = 8  # points that show a shape
_TIE = 1 - 1e-6


def choose_extension(
    X: Matrix, recipe: Recipe, known: Array, values: Array
) -> tuple[Cloud, Recipe, str]:
    """The cloud, the recipe that made it, and the method, for (m, c) values at the rows `known`.

    Only the default graph is replaced.
    """
    if recipe.graph not in ("knn", "voronoi"):
        return make_cloud(X, recipe, known), recipe, "wnll"
    voronoi = replace(recipe, graph="voronoi")
    is_asked_for = recipe.graph == "voronoi" or recipe.dimension in (1, 2, 3)
    try:
        if not is_asked_for and _too_few_for_a_shape(X):
            raise NoManifoldError
        cloud = VoronoiCloud(X, voronoi, known)
    except NoManifoldError:
        if is_asked_for:
            raise
        recipe = replace(recipe, graph="self_tuned", search="auto")
        return make_cloud(X, recipe, known), recipe, "wnll"
    B, g = cloud.pin(known, values)
    bends = _are_isolated(cloud, B) and not _are_noisy(cloud, voronoi, B, g)
    return cloud, voronoi, "biharmonic" if bends else "glm"


def _too_few_for_a_shape(X: Matrix) -> bool:
    """Some curve or surface passes through any few points. Only a straight line is no chance."""
    if X.shape[0] >= _FEWEST:
        return False
    points = X.toarray() if sparse.issparse(X) else X
    return bool(np.linalg.matrix_rank(points - points[0], rtol=1e-9) > 1)


def _are_isolated(cloud: VoronoiCloud, B: Array) -> bool:
    """Whether most known points lie inside a surface or a solid, and have few known neighbours."""
    graph = cloud.graph
    if not isinstance(graph, VoronoiGraph) or graph.dimension == 1:
        return False
    known_neighbors = np.isin(graph.neighbors.indices[B], B).mean()
    return bool(known_neighbors < _JOINED and graph.on_edge[B].mean() < 1 / 2)


def _are_noisy(cloud: VoronoiCloud, recipe: Recipe, B: Array, g: Array) -> bool:
    """Whether the harmonic extension is the better at predicting each value from the others.

    The biharmonic one continues the slope between near points, and so magnifies their noise.
    """
    g = (g - g.min(axis=0)) / np.where(np.ptp(g, axis=0) > 0, np.ptp(g, axis=0), 1)
    if len(B) > _TESTED or len(cloud.space) > _TESTED + _AROUND_THEM:
        cloud, B, g = _patch(cloud, recipe, B, g)
    domain = Domain(cloud.graph, recipe)
    components = domain.laplacian.nodes.components[B]
    has_company = np.bincount(components)[components] > 1

    # Left free, value i would move by (Q g)_i / Q_ii to lower the energy g^T Q g.
    harmonic_miss, biharmonic_miss = (
        np.abs((Q @ g)[has_company] / Q.diagonal()[has_company, None]).sum()
        for Q in energies(cloud, domain, B)
    )
    return bool(harmonic_miss < _TIE * biharmonic_miss)


def _patch(
    cloud: VoronoiCloud, recipe: Recipe, B: Array, g: Array
) -> tuple[VoronoiCloud, Array, Array]:
    """A smaller problem: the middle known points, and a sample of the unknown ones among them."""
    assert isinstance(cloud.graph, VoronoiGraph)
    points = cloud.space.points
    points = points.toarray() if sparse.issparse(points) else points
    middle = B[np.linalg.norm(points[B] - points[B].mean(axis=0), axis=1).argmin()]
    distances = np.linalg.norm(points - points[middle], axis=1)
    radius = np.sort(distances[B])[_TESTED] if len(B) > _TESTED else np.inf
    tested = distances[B] <= radius
    unknown = np.setdiff1d(np.flatnonzero(distances <= radius), B)
    rows = np.append(B[tested], np.random.default_rng(0).permutation(unknown)[:_AROUND_THEM])

    known = np.arange(tested.sum())
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # not the user's cloud
        patch = VoronoiCloud(points[rows], replace(recipe, dimension=cloud.graph.dimension), known)
    return patch, *patch.pin(known, g[tested])
