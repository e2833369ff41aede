"""Deskewed gradient histograms of small grey images."""

from math import isqrt
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.decomposition import PCA
from sklearn.preprocessing import normalize
from sklearn.utils.validation import check_is_fitted, validate_data

from harmonic_extension.core.lanes import inner, kernel
from harmonic_extension.core.threads import blocks, serial_blas, threaded
from harmonic_extension.core.types import Array

_SPREAD = 6 / 28  # of the image's side: the standard deviation that the ink is given
_WHITENING = 0.15  # each principal component is divided by this power of its variance


class GradientHistograms(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Features under which images of one shape are near each other. No labels are used.

    Each image is centred, sheared upright and rescaled by its moments. Its gradient is split by
    direction and pooled by Gaussians on a grid. The square roots are projected on their principal
    components, which is all that `fit` learns, mildly whitened, and given unit norm. The design
    had MNIST in view.

    Parameters
    ----------
    image_shape : (height, width) of an image, a row of X; None for square images.
    n_directions : number of gradient directions around the full circle.
    grid : number of pooling centres along each side.
    n_components : number of principal components kept; None keeps the histograms.
    deskew : whether to centre, shear and rescale. It expects a bright shape on a background of 0.
    """

    def __init__(
        self,
        image_shape: tuple[int, int] | None = None,
        *,
        n_directions: int = 12,
        grid: int = 9,
        n_components: int | None = 80,
        deskew: bool = True,
    ) -> None:
        self.image_shape = image_shape
        self.n_directions = n_directions
        self.grid = grid
        self.n_components = n_components
        self.deskew = deskew

    def fit(self, X: Any, y: Any = None) -> Self:
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Array:
        if self.n_directions < 2 or self.grid < 1:
            raise ValueError("n_directions must be at least 2, and grid at least 1.")
        features = self._histograms(validate_data(self, X, dtype=np.float32, ensure_min_samples=2))
        self.pca_ = None
        if self.n_components is not None:
            count = min(self.n_components, *features.shape)
            self.pca_ = PCA(count, svd_solver="covariance_eigh").fit(features)
            features = self._project(features)
        self._n_features_out = features.shape[1]
        return features

    def transform(self, X: Any) -> Array:
        check_is_fitted(self)
        features = self._histograms(validate_data(self, X, dtype=np.float32, reset=False))
        return self._project(features)

    def _project(self, features: Array) -> Array:
        if self.pca_ is None:
            return features
        variances = np.maximum(self.pca_.explained_variance_, 1e-12)
        return normalize(self.pca_.transform(features) / variances**_WHITENING, copy=False)

    def _histograms(self, X: Array) -> Array:
        height, width = self.image_shape or (isqrt(X.shape[1]),) * 2
        if height * width != X.shape[1] or min(height, width) < 2:
            raise ValueError(
                f"Rows of {X.shape[1]} feature(s) are not images of {height} x {width} pixels. "
                "Set image_shape to (height, width), both at least 2."
            )
        down, across = _pooling(height, self.grid), _pooling(width, self.grid)

        def describe(rows: slice) -> Array:
            images = np.ascontiguousarray(X[rows]).reshape(-1, height, width)
            planes = _gradient_planes(
                _upright(images) if self.deskew else images, self.n_directions
            )
            return np.sqrt(down @ (planes @ across.T)).reshape(len(images), -1)

        with serial_blas():
            return normalize(np.vstack(threaded(describe, blocks(len(X), 256))), copy=False)


def _pooling(size: int, grid: int) -> Array:
    """Gaussians at the centres of `grid` equal cells, with half a cell as their sigma."""
    cell = size / grid
    centres = (np.arange(grid) + 0.5) * cell - 0.5
    return np.exp(-2 * ((np.arange(size) - centres[:, None]) / cell) ** 2)


@inner
def _pixel(image: Array, y: int, x: int) -> float:
    inside = 0 <= y < image.shape[0] and 0 <= x < image.shape[1]
    return image[y, x] if inside else 0.0


@kernel
def _moments(image: Array) -> tuple[float, float, float, float, float]:
    """Mean y, mean x, the slope of x on y, and the spreads of y and of x about that line."""
    mass = sum_y = sum_x = sum_yy = sum_xy = sum_xx = 0.0
    for y in range(image.shape[0]):
        for x in range(image.shape[1]):
            ink = np.float64(abs(image[y, x]))
            mass, sum_y, sum_x = mass + ink, sum_y + ink * y, sum_x + ink * x
            sum_yy, sum_xy, sum_xx = (
                sum_yy + ink * y * y,
                sum_xy + ink * x * y,
                sum_xx + ink * x * x,
            )
    mean_y, mean_x = sum_y / mass, sum_x / mass
    # A pixel is a unit square, whose own variance is 1/12.
    var_y, var_x = sum_yy / mass - mean_y**2 + 1 / 12, sum_xx / mass - mean_x**2 + 1 / 12
    slope = (sum_xy / mass - mean_x * mean_y) / var_y
    return mean_y, mean_x, slope, np.sqrt(var_y), np.sqrt(var_x - slope**2 * var_y)


@kernel
def _upright(images: Array) -> Array:
    """Centre, shear upright and rescale each image; its aspect ratio becomes its square root."""
    result, (_, height, width) = images.copy(), images.shape
    for index, image in enumerate(images):
        if not image.any():
            continue
        mean_y, mean_x, slope, spread_y, spread_x = _moments(image)
        longer, target = max(spread_y, spread_x), _SPREAD * min(height, width)
        step_y, step_x = np.sqrt(spread_y * longer) / target, np.sqrt(spread_x * longer) / target
        for y in range(height):
            rise = step_y * (y - (height - 1) / 2)
            for x in range(width):
                source_y, source_x = (
                    mean_y + rise,
                    mean_x + slope * rise + step_x * (x - (width - 1) / 2),
                )
                i, j = int(np.floor(source_y)), int(np.floor(source_x))
                dy, dx = source_y - i, source_x - j
                upper = (1 - dx) * _pixel(image, i, j) + dx * _pixel(image, i, j + 1)
                lower = (1 - dx) * _pixel(image, i + 1, j) + dx * _pixel(image, i + 1, j + 1)
                result[index, y, x] = (1 - dy) * upper + dy * lower
    return result


@kernel
def _gradient_planes(images: Array, directions: int) -> Array:
    """The size of the Sobel gradient, shared between the two nearest directions."""
    count, height, width = images.shape
    planes = np.zeros((count, directions, height, width))
    for index, image in enumerate(images):
        for y in range(height):
            for x in range(width):
                dy = dx = 0.0
                for side in (-1, 0, 1):
                    weight = 2 - abs(side)
                    dy += weight * (_pixel(image, y + 1, x + side) - _pixel(image, y - 1, x + side))
                    dx += weight * (_pixel(image, y + side, x + 1) - _pixel(image, y + side, x - 1))
                if dy != 0 or dx != 0:
                    size = np.sqrt(dy * dy + dx * dx)
                    first, share = divmod(np.arctan2(dy, dx) * directions / (2 * np.pi), 1.0)
                    planes[index, int(first) % directions, y, x] = (1 - share) * size
                    planes[index, int(first + 1) % directions, y, x] = share * size
    return planes
