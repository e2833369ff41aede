"""Deskewed gradient histograms of small grey images.

For a direction k and a centre c of a grid, an image f has the feature

    h(k, c) = sqrt( sum_p G(p - c) b_k(angle of grad f(p)) |grad f(p)| ),

where p runs over the pixels, G is a Gaussian, and b_k falls linearly from 1 at direction k to 0 at
the next directions. The constants and defaults were chosen by trial on part of MNIST's training
images; docs/evidence/methods.md lists what was tried.
"""

from math import isqrt
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.decomposition import PCA
from sklearn.preprocessing import normalize
from sklearn.utils.validation import check_is_fitted, validate_data

from harmonic_extension.core.checks import check_unmasked
from harmonic_extension.core.lanes import inner, kernel
from harmonic_extension.core.threads import blocks, serial_blas, threaded
from harmonic_extension.core.types import Array

_SPREAD = 6 / 28  # of the image's side: the standard deviation that the ink is given
_WHITENING = 0.15  # each principal component is divided by this power of its variance
_LEAST_VARIANCE = 1e-12  # so that a component that never varies is not divided by 0
_PIXEL_VARIANCE = 1 / 12  # of a unit square along one side; it gives a thin line a width
_BATCH = 256  # images that a thread takes at a time, which bounds the memory of their gradients


class GradientHistograms(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Features under which images of one shape are near each other. No labels are used.

    Each image is centred, sheared upright and rescaled by its moments. Its gradient is split by
    direction and pooled by Gaussians on a grid. The square roots are projected on their principal
    components, which is all that `fit` learns, mildly whitened, and given unit norm. The design
    had MNIST in view.

    Parameters
    ----------
    image_shape : (int, int) or None, default=None
        The height and width of an image, which is a row of X. None stands for square images.
    n_directions : int, default=12
        The number of gradient directions around the full circle.
    grid : int, default=9
        The number of pooling centres along each side.
    n_components : int or None, default=80
        The number of principal components that are kept. None keeps the histograms.
    deskew : bool, default=True
        Whether to centre, shear and rescale. It expects a bright shape on a background of 0.

    Attributes
    ----------
    pca_ : sklearn.decomposition.PCA or None
        The principal components of the fitted images' histograms; None if `n_components` is.
    n_features_in_ : int
        The number of pixels in an image.

    References
    ----------
    C.-L. Liu, K. Nakashima, H. Sako and H. Fujisawa, "Handwritten digit recognition:
    benchmarking of state-of-the-art techniques", Pattern Recognition 36, 2003.

    Examples
    --------
    A bar is nearer to a shifted bar than to a bar that lies across it.

    >>> images = np.zeros((3, 12, 12))
    >>> images[0, 2:10, 3] = images[1, 2:10, 8] = images[2, 3, 2:10] = 1
    >>> describe = GradientHistograms(grid=3, n_components=None)
    >>> bar, shifted, across = describe.fit_transform(images.reshape(3, -1))
    >>> bar.shape
    (108,)
    >>> bool(np.linalg.norm(bar - shifted) < np.linalg.norm(bar - across))
    True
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

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Learn the principal components.

        Parameters
        ----------
        X : array-like of shape (n_images, height * width)
            Each image, row by row.
        y : ignored

        Returns
        -------
        self
        """
        self.fit_transform(X)
        return self

    def fit_transform(self, X: ArrayLike, y: object = None) -> Array:
        """`fit` and then `transform`, with the histograms computed only once."""
        if self.n_directions < 2 or self.grid < 1:
            raise ValueError("n_directions must be at least 2, and grid at least 1.")
        check_unmasked("X", X)
        images = validate_data(self, X, dtype=np.float32, ensure_min_samples=2)
        features = self._histograms(images)
        self.pca_ = None
        if self.n_components is not None:
            count = min(self.n_components, *features.shape)
            self.pca_ = PCA(count, svd_solver="covariance_eigh").fit(features)
            features = self._project(features)
        self._n_features_out = features.shape[1]
        return features

    def transform(self, X: ArrayLike) -> Array:
        """Describe images.

        Parameters
        ----------
        X : array-like of shape (n_images, height * width)
            Each image, row by row.

        Returns
        -------
        ndarray of shape (n_images, n_features)
            Rows of unit length, with a column for each principal component, or for each direction
            and centre if there are no components. A blank image's histogram is 0.
        """
        check_is_fitted(self)
        check_unmasked("X", X)
        images = validate_data(self, X, dtype=np.float32, reset=False)
        return self._project(self._histograms(images))

    def _project(self, features: Array) -> Array:
        if self.pca_ is None:
            return features
        variances = np.maximum(self.pca_.explained_variance_, _LEAST_VARIANCE)
        whitened = self.pca_.transform(features) / variances**_WHITENING
        return normalize(whitened, copy=False)

    def _histograms(self, X: Array) -> Array:
        """h(k, c) for each row of X, scaled to unit length."""
        side = isqrt(X.shape[1])
        height, width = self.image_shape or (side, side)
        if height * width != X.shape[1] or min(height, width) < 2:
            raise ValueError(
                f"Rows of {X.shape[1]} feature(s) are not images of {height} x {width} pixels. "
                "Set image_shape to (height, width), both at least 2."
            )
        pool_rows = _pooling(height, self.grid)
        pool_columns = _pooling(width, self.grid)

        def describe(rows: slice) -> Array:
            images = np.ascontiguousarray(X[rows]).reshape(-1, height, width)
            if self.deskew:
                images = _upright(images)
            planes = _gradient_planes(images, self.n_directions)
            pooled = pool_rows @ (planes @ pool_columns.T)
            return np.sqrt(pooled).reshape(len(images), -1)

        with serial_blas():
            histograms = np.vstack(threaded(describe, blocks(len(X), _BATCH)))
            return normalize(histograms, copy=False)


def _pooling(size: int, grid: int) -> Array:
    """(grid, size): evenly spaced Gaussians along one side, with half their spacing as sigma."""
    spacing = size / grid
    centres = (np.arange(grid) + 0.5) * spacing - 0.5
    offsets = (np.arange(size) - centres[:, None]) / spacing
    return np.exp(-2 * offsets**2)


@inner
def _pixel(image: Array, y: int, x: int) -> float:
    """A pixel of the image, which is 0 beyond its edges."""
    inside = 0 <= y < image.shape[0] and 0 <= x < image.shape[1]
    return image[y, x] if inside else 0.0


@inner
def _bilinear(image: Array, y: float, x: float) -> float:
    """The image's value between its pixels."""
    i, j = int(np.floor(y)), int(np.floor(x))
    dy, dx = y - i, x - j
    upper = (1 - dx) * _pixel(image, i, j) + dx * _pixel(image, i, j + 1)
    lower = (1 - dx) * _pixel(image, i + 1, j) + dx * _pixel(image, i + 1, j + 1)
    return (1 - dy) * upper + dy * lower


@kernel
def _moments(image: Array) -> tuple[float, float, float, float, float]:
    """The ink's mean y and x, the slope of x on y, and its spreads in y and about that line."""
    mass = sum_y = sum_x = sum_yy = sum_xy = sum_xx = 0.0
    for y in range(image.shape[0]):
        for x in range(image.shape[1]):
            ink = np.float64(abs(image[y, x]))
            mass += ink
            sum_y += ink * y
            sum_x += ink * x
            sum_yy += ink * y * y
            sum_xy += ink * x * y
            sum_xx += ink * x * x
    mean_y = sum_y / mass
    mean_x = sum_x / mass
    variance_y = sum_yy / mass - mean_y**2 + _PIXEL_VARIANCE
    variance_x = sum_xx / mass - mean_x**2 + _PIXEL_VARIANCE
    covariance = sum_xy / mass - mean_x * mean_y
    slope = covariance / variance_y
    spread_y = np.sqrt(variance_y)
    spread_x = np.sqrt(variance_x - slope**2 * variance_y)
    return mean_y, mean_x, slope, spread_y, spread_x


@kernel
def _upright(images: Array) -> Array:
    """Centre, shear upright and rescale each image; its aspect ratio becomes its square root."""
    _, height, width = images.shape
    target_spread = _SPREAD * min(height, width)
    result = images.copy()
    for index, image in enumerate(images):
        if not image.any():
            continue
        mean_y, mean_x, slope, spread_y, spread_x = _moments(image)
        longer = max(spread_y, spread_x)
        # How far one pixel of the result reaches in the source.
        step_y = np.sqrt(spread_y * longer) / target_spread
        step_x = np.sqrt(spread_x * longer) / target_spread
        for y in range(height):
            rise = step_y * (y - (height - 1) / 2)
            for x in range(width):
                run = step_x * (x - (width - 1) / 2)
                result[index, y, x] = _bilinear(image, mean_y + rise, mean_x + slope * rise + run)
    return result


@inner
def _sobel(image: Array, y: int, x: int) -> tuple[float, float]:
    """The gradient (d/dy, d/dx): central differences, smoothed sideways by weights 1, 2, 1."""
    dy = dx = 0.0
    for side in (-1, 0, 1):
        weight = 2 - abs(side)
        dy += weight * (_pixel(image, y + 1, x + side) - _pixel(image, y - 1, x + side))
        dx += weight * (_pixel(image, y + side, x + 1) - _pixel(image, y + side, x - 1))
    return dy, dx


@kernel
def _gradient_planes(images: Array, directions: int) -> Array:
    """(images, directions, height, width): each gradient, shared by its two nearest directions."""
    count, height, width = images.shape
    planes = np.zeros((count, directions, height, width))
    for index, image in enumerate(images):
        for y in range(height):
            for x in range(width):
                dy, dx = _sobel(image, y, x)
                if dy == 0 and dx == 0:
                    continue
                size = np.sqrt(dy * dy + dx * dx)
                direction = np.arctan2(dy, dx) * directions / (2 * np.pi)
                before, share = divmod(direction, 1.0)
                planes[index, int(before) % directions, y, x] = (1 - share) * size
                planes[index, int(before + 1) % directions, y, x] = share * size
    return planes
