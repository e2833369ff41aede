import numpy as np
import pytest
from scipy import ndimage
from sklearn.datasets import load_digits
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from harmonic_extension import GradientHistograms


def test_shift_shear_and_size_matter_less_than_shape():
    ring, bar = np.zeros((2, 28, 28))
    ring[7:21, 9:19], ring[10:18, 12:16], bar[7:21, 12:16] = 1, 0, 1
    matrix = np.array([[1.15, 0], [0.3, 1.15]])
    moved = ndimage.affine_transform(ring, matrix, 15 - matrix @ [13.5, 13.5], order=1)
    images = np.array([ring, moved, bar]).reshape(3, -1)
    ratios = []
    for deskew in (True, False):
        first, *others = GradientHistograms(n_components=None, deskew=deskew).fit_transform(images)
        same, different = np.linalg.norm(others - first, axis=1)
        ratios.append(same / different)
    assert ratios[0] < min(0.5, ratios[1] / 1.5)


def test_a_ramp_has_one_direction_and_a_blank_image_none():
    images = np.array([np.tile(np.arange(30.0), 18), np.zeros(540)])
    describe = GradientHistograms((18, 30), n_directions=4, grid=5, n_components=None, deskew=False)
    ramp, blank = describe.fit_transform(images).reshape(2, 4, 5, 5)
    assert ramp[0, 2, 2] > 100 * ramp[1:, 2, 2].max()
    np.testing.assert_array_equal(blank, 0)


def test_in_a_pipeline():
    X, y = load_digits(return_X_y=True)
    pipeline = make_pipeline(GradientHistograms(grid=4), KNeighborsClassifier(1))
    assert cross_val_score(pipeline, X, y, cv=2).mean() > 0.9
    np.testing.assert_allclose(pipeline[0].fit_transform(X), pipeline[0].transform(X), atol=1e-9)


def test_rows_that_are_no_images():
    with pytest.raises(ValueError, match="image_shape"):
        GradientHistograms().fit(np.ones((5, 10)))
