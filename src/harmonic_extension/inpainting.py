"""Filling in the missing pixels of an image."""

from typing import Any

import numpy as np
from tqdm import tqdm

from harmonic_extension.cloud import make_domain
from harmonic_extension.core.types import Array
from harmonic_extension.graph.patches import local_patch_weights
from harmonic_extension.graph.recipe import Recipe
from harmonic_extension.methods.problem import Options
from harmonic_extension.methods.wnll import wnll

MOST_PIXELS, MOST_MISSING = 50_000_000, 1_100_000
# Each round's trust in its guesses, and its patch size. The first rounds look at little but kept
# pixels, in large patches, so that the smooth start cannot hide fine stripes.
_ROUNDS = ((0.03, 25), (0.05, 21), (0.1, 15), (0.4, 11), (0.6, 9))
_LAST_ROUNDS = ((1, 9), (1, 7), (1, 11), (1, 7))  # their results are averaged
_HELD_BACK = 0.06  # of the kept pixels, to weigh the patches' answer against the smooth one
_USUAL_SHARE = 0.7  # of the patches' answer, where scattered pixels cannot stand for the gaps


def inpaint(image: Any, mask: Any, *, progress: bool = True) -> Array:
    """Fill the pixels where `mask` is True, from the others alone.

    From a biharmonic start, it alternates between tying each missing pixel to those with like
    patches, and extending the kept values over that graph by WNLL (Shi, Osher and Zhu 2017).

    Parameters
    ----------
    image : (height, width) or (height, width, channels), of integers or floats on any scale.
    mask : (height, width), True or non-zero where a pixel is missing.
    progress : whether to show a bar on standard error, once it takes over a second.

    Returns
    -------
    An array of the image's shape and type, whose kept pixels are unchanged.

    Examples
    --------
    >>> image, mask = np.full((9, 9), 7, np.uint8), np.eye(9, dtype=bool)
    >>> int(inpaint(image * ~mask, mask).min())
    7
    """
    image, missing = _checked(image, mask)
    result, pixels = image.copy(), image.reshape(*missing.shape, -1)
    if not missing.any():
        return result
    low, high = (extreme(pixels[~missing], axis=0).astype(float) for extreme in (np.min, np.max))
    span = (high - low).max() or 1.0
    known = np.zeros(pixels.shape, np.float32)
    known[~missing] = (pixels[~missing] - low) / span

    filled = (low + span * _fill(known, missing, progress)[missing].astype(float)).clip(low, high)
    filled = filled if image.dtype.kind == "f" else filled.round()
    result[missing] = filled.reshape(-1, *image.shape[2:])
    return result


def _fill(known: Array, missing: Array, progress: bool) -> Array:
    held_back = ~missing & (np.random.default_rng(0).random(missing.shape, np.float32) < _HELD_BACK)
    if missing.mean() < 0.5 or held_back.sum() < 30:
        held_back[:] = False
    unknown, share = missing | held_back, _USUAL_SHARE
    with tqdm(
        total=len(_ROUNDS + _LAST_ROUNDS) + 1, desc="inpainting", disable=not progress, delay=1
    ) as bar:
        u = smooth = _biharmonic(known, unknown)
        for trust, patch in _ROUNDS:
            bar.update()
            u = _along_patches(u, unknown, trust, patch)
        bar.update()
        if held_back.any():
            share = _best_share((u - smooth)[held_back], (known - smooth)[held_back])
            u[held_back], smooth = known[held_back], _biharmonic(known, missing)
        mean = np.zeros_like(u)
        for trust, patch in _LAST_ROUNDS:
            u = _along_patches(u, missing, trust, patch)
            mean += u / len(_LAST_ROUNDS)
            bar.update()
    return share * mean + (1 - share) * smooth


def _best_share(change: Array, needed: Array) -> float:
    """The multiple of `change` that is nearest to `needed`, less half its standard error."""
    size = max(float(np.vdot(change, change)), 1e-30)
    share = np.vdot(change, needed) / size
    error = np.linalg.norm((change * (needed - share * change)).sum(axis=1)) / size
    return float(np.clip(share - error / 2, 0, 1))


def _biharmonic(known: Array, missing: Array) -> Array:
    from skimage.restoration import inpaint_biharmonic  # slow to import

    return inpaint_biharmonic(known * ~missing[:, :, None], missing, channel_axis=-1)


def _along_patches(guess: Array, missing: Array, trust: float, patch: int) -> Array:
    weights = local_patch_weights(guess, missing, trust, patch)
    pixels, u = np.flatnonzero(np.diff(weights.indptr)), guess.reshape(missing.size, -1).copy()
    kept = np.flatnonzero(~missing.ravel()[pixels])
    if len(kept):
        domain = make_domain(weights[pixels][:, pixels], Recipe("precomputed", tol=1e-4))
        extension = wnll(domain, kept, u[pixels[kept]].astype(float), Options())
        u[pixels[extension.defined]] = extension.values[extension.defined]
    return u.reshape(guess.shape)


def _checked(image: Any, mask: Any) -> tuple[Array, Array]:
    image, mask = np.asarray(image), np.asarray(mask)
    if image.ndim not in (2, 3) or image.dtype.kind not in "biuf" or 0 in image.shape:
        raise ValueError(
            "image must hold numbers, as (height, width) or (height, width, channels), "
            f"not {image.dtype} of shape {image.shape}."
        )
    if mask.shape != image.shape[:2]:
        raise ValueError(f"mask has the shape {mask.shape}, but the image {image.shape[:2]}.")
    if mask.dtype.kind not in "biuf" or (mask.dtype.kind == "f" and np.isnan(mask).any()):
        raise ValueError("mask must be True or non-zero where a pixel is missing, and 0 elsewhere.")
    missing = mask != 0
    if missing.all():
        raise ValueError("No pixel is kept: the mask marks all of them as missing.")
    if missing.size > MOST_PIXELS or missing.sum() > MOST_MISSING:
        raise ValueError(
            f"The picture is too large: {missing.sum():,} of its {missing.size:,} pixels are "
            f"missing, and the limits are {MOST_MISSING:,} of {MOST_PIXELS:,}. Crop or shrink it."
        )
    if not np.isfinite(image[~missing]).all():
        raise ValueError("A kept pixel is NaN or infinite. Mark it in the mask.")
    return image, missing
