import numpy as np
import pytest
from scipy import ndimage
from skimage.restoration import inpaint_biharmonic

from harmonic_extension import inpaint
from harmonic_study.datasets.pictures import load_picture, psnr
from harmonic_toolkit import inpainting
from harmonic_toolkit.inpainting import fill_from, rounds
from harmonic_toolkit.inpainting.patches import patch_weights
from harmonic_toolkit.inpainting.pixels import Pixels
from harmonic_toolkit.inpainting.smooth import biharmonic

Y, X = np.mgrid[:24, :32]
COLOUR = np.dstack([4 * X + 9, 8 * Y + 9, 3 * (X + Y)]).astype(np.uint8)
DEEP = COLOUR.astype(np.uint16) * 251 + 3
HOLE = (abs(Y - 9) < 2) & (abs(X - 20) < 4)


@pytest.mark.parametrize(("name", "gain"), [("stripes", 5), ("brick", 1.5), ("ramp", -0.3)])
def test_beside_biharmonic_inpainting(rng, name, gain):
    y, x = np.mgrid[:80, :80]
    image = {
        "stripes": 0.5 + 0.4 * np.sin(1.1 * x + 0.6 * y),
        "brick": load_picture("brick", 80),
        "ramp": 0.5 + 0.4 * np.sin(x / 30) * np.cos(y / 20),
    }[name]
    mask = rng.random(image.shape) > 0.1
    assert psnr(inpaint(image, mask), image) > psnr(inpaint_biharmonic(image, mask), image) + gain


@pytest.mark.parametrize(
    "image",
    [COLOUR, COLOUR[:, :, 0], DEEP, COLOUR.astype(np.int16) - 300, COLOUR / np.float32(1e9)],
)
def test_only_kept_pixels_count_and_they_come_back_unchanged(image):
    damaged, mask = image.copy(), HOLE | (X == 5)
    damaged[mask] = np.nan if image.dtype.kind == "f" else 0
    filled = inpaint(damaged, mask)
    assert filled.dtype == image.dtype and (filled[~mask] == image[~mask]).all()
    np.testing.assert_array_equal(filled, inpaint(image, mask))
    assert np.abs(filled - image.astype(float)).max() < 0.03 * np.ptp(image)


@pytest.mark.parametrize("shape", [(1, 9), (2, 2), (40, 40)])
def test_one_kept_pixel_or_all(shape):
    image = np.arange(np.prod(shape)).reshape(shape) + 5
    assert (inpaint(image, image > 5) == 5).all()
    np.testing.assert_array_equal(inpaint(image, image < 0), image)


@pytest.mark.parametrize(
    ("image", "mask", "message"),
    [
        (COLOUR, HOLE.T, r"mask has the shape \(32, 24\)"),
        (COLOUR, X >= 0, "No pixel is kept"),
        (np.full(HOLE.shape, np.nan), HOLE, "NaN"),
        (np.arange(5), np.arange(5) > 2, "height, width"),
        (np.zeros((1100, 1100)), ~np.eye(1100, dtype=bool), "too large"),
    ],
)
def test_bad_input_names_its_cause(image, mask, message):
    with pytest.raises(ValueError, match=message):
        inpaint(image, mask)


def test_progress_is_shown(monkeypatch, capsys):
    bar = inpainting.tqdm
    monkeypatch.setattr(inpainting, "tqdm", lambda **options: bar(**options | {"delay": 0}))
    inpaint(COLOUR, HOLE)
    assert "inpainting: 100%" in capsys.readouterr().err


def whole(shape):
    return Pixels(*np.indices(shape).reshape(2, -1))


def test_the_smooth_answer_is_scikit_images(rng):
    image = ndimage.gaussian_filter(rng.random((*HOLE.shape, 2)), (1, 1, 0))
    image[0, :2] = [[0], [1]]  # so that scikit-image clips to the same range
    mask = HOLE | (X == 31) | (Y > 21)
    u = biharmonic(whole(mask.shape), image.reshape(-1, 2), mask.ravel())
    expected = inpaint_biharmonic(image, mask, channel_axis=-1)
    np.testing.assert_allclose(u.reshape(image.shape), expected, atol=1e-10)


@pytest.mark.parametrize(("y", "x"), [(0, 31), (12, 15)])
def test_patch_weights_against_their_formula(rng, y, x):
    image, present = rng.random((*HOLE.shape, 3)), rng.random(HOLE.shape) > 0.1
    missing = (y == Y) & (x == X)
    present |= np.hypot(Y - y, X - x) <= 1
    padded = np.pad(image, ((2, 2), (2, 2), (0, 0)))
    confidence = np.pad(np.where(missing, 0.3, present), 2)
    lengths, distances = np.hypot(Y - y, X - x), np.full(HOLE.shape, np.inf)
    for i, j in np.argwhere(present & (lengths > 0) & (lengths < 14.5)):
        own, other = np.s_[y : y + 5, x : x + 5], np.s_[i : i + 5, j : j + 5]
        squares = np.square(padded[own] - padded[other]).mean(axis=2)
        mean = np.average(squares, weights=confidence[own] * confidence[other])
        distances[i, j] = (mean + 1e-5) * (1 + 0.03 * lengths[i, j])
    ranked = np.sort(distances, axis=None)
    expected = np.exp(-distances / ranked[3]) * (distances <= ranked[13])
    expected = expected / expected.sum() + 0.01 * (lengths == 1)

    pixels = Pixels(*np.nonzero(present))
    weights = patch_weights(pixels, image[present], missing[present], 0.3, 5).toarray()
    np.testing.assert_allclose(weights[missing[present]][0], expected[present], atol=1e-5)
    np.testing.assert_array_equal(weights, weights.T)


@pytest.fixture
def work(monkeypatch):
    """For each graph that is built, the number of its pixels, and of the missing ones."""
    sizes = []

    def counted(pixels, u, missing, *settings):
        sizes.append((len(pixels), missing.sum()))
        return patch_weights(pixels, u, missing, *settings)

    monkeypatch.setattr(rounds, "patch_weights", counted)
    return sizes


def test_the_work_follows_the_mask_and_not_the_picture(work):
    image, mask = load_picture("brick", 128), np.zeros((128, 128), bool)
    mask[66:72, 66:72] = True
    small = inpaint(image, mask)[mask]
    work_on_small = work.copy()
    work.clear()
    large = inpaint(np.tile(image, (7, 7)), np.pad(mask, 384))[np.pad(mask, 384)]
    assert work == work_on_small and max(work)[0] < 128 * 128
    np.testing.assert_array_equal(small, large)


def test_a_scratch_gets_patches_only_if_they_help(rng, work):
    y, x = np.mgrid[:64, :64]
    mask = (abs(y - x) < 2) & (abs(y - 32) < 24)
    smooth = ndimage.gaussian_filter(rng.random(mask.shape), 2)
    np.testing.assert_allclose(inpaint(smooth, mask), inpaint_biharmonic(smooth, mask), atol=1e-6)
    assert len(work) == rounds.SHORT.length  # the test alone

    stripes = 0.5 + 0.4 * np.sin(1.4 * x - 0.6 * y)
    peer = psnr(inpaint_biharmonic(stripes, mask), stripes)
    assert psnr(inpaint(stripes, mask), stripes) > peer + 10


@pytest.mark.parametrize("seed", range(12))
def test_pixels_with_no_data_are_never_read_or_written(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 30, 2)
    image = rng.random(shape)
    missing, with_data = rng.random((2, *shape)) < rng.uniform(0.1, 1, (2, 1, 1))
    kept = with_data & ~missing
    result, filled = fill_from(np.where(kept, image, np.nan), missing, kept, progress=False)
    np.testing.assert_array_equal(result[kept], image[kept])
    np.testing.assert_array_equal(np.isfinite(result), kept | filled)
    joined_to_kept = ndimage.binary_propagation(kept, mask=kept | missing)
    np.testing.assert_array_equal(filled, missing & joined_to_kept)


def test_a_summit_may_rise_above_all_that_is_near_it():
    y, x = np.mgrid[:40, :200]
    heights = -((y - 20.0) ** 2) - (x - 20) ** 2 / 20
    heights[0, -1] = 100
    mask = np.hypot(y - 20, x - 20) < 4
    np.testing.assert_allclose(inpaint(heights, mask), heights, atol=0.01)
