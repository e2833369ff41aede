"""method="auto" for `extend`: finite elements where the points lie on a manifold, or else WNLL."""

from dataclasses import replace

from harmonic_extension.cloud import Cloud, make_cloud
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.recipe import Recipe
from harmonic_toolkit.voronoi.cloud import VoronoiCloud
from harmonic_toolkit.voronoi.survey import NoManifoldError


def choose_extension(X: Matrix, recipe: Recipe, known: Array) -> tuple[Cloud, Recipe, str]:
    """The cloud, the recipe that made it, and the method. Only the default graph is replaced."""
    if recipe.graph == "knn":
        voronoi = replace(recipe, graph="voronoi")
        try:
            return VoronoiCloud(X, voronoi, known), voronoi, "glm"
        except NoManifoldError:
            if recipe.dimension in (1, 2, 3):  # the user has asked for a manifold
                raise
            recipe = replace(recipe, graph="self_tuned", search="auto")
    return make_cloud(X, recipe, known), recipe, "glm" if recipe.graph == "voronoi" else "wnll"
