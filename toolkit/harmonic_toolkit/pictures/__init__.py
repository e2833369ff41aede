"""Reading and writing PNG, JPEG and TIFF files, so that only the filled pixels change."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from harmonic_extension.core.files import atomic
from harmonic_extension.core.types import Array
from harmonic_toolkit.pictures import gdal, jpeg, png, tiff
from harmonic_toolkit.pictures.picture import Picture

_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}
_WRITERS = {"PNG": png.write_png, "JPEG": jpeg.write_jpeg, "TIFF": tiff.write_tiff}


def read_picture(path: Path) -> Picture:
    """Read a file by its contents, whatever its suffix."""
    with path.open("rb") as file:
        start = file.read(len(png.SIGNATURE))
    try:
        with _quiet_decoders(path):
            if start == png.SIGNATURE:
                picture = png.read_png(path)
            elif start.startswith(jpeg.SIGNATURE):
                picture = jpeg.read_jpeg(path)
            elif start.startswith(tiff.SIGNATURES):
                picture = tiff.read_tiff(path)
            else:
                raise ValueError("it is none of these. Save it as one.")
            return gdal.with_mask_file(picture, path)
    except MemoryError:
        raise
    except Exception as error:  # each decoder has errors of its own
        raise ValueError(f"{path} cannot be read as a PNG, JPEG or TIFF: {error}") from None


@contextmanager
def _quiet_decoders(path: Path) -> Iterator[None]:
    """Turn tifffile's log into warnings. The readers see to size and no-data values themselves."""

    def warn_instead(record: logging.LogRecord) -> bool:
        if "GDAL_NODATA" not in record.getMessage():
            remarks.append(record.getMessage())
        return False

    remarks: list[str] = []
    logger = logging.getLogger("tifffile")
    logger.addFilter(warn_instead)
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            yield
    finally:
        logger.removeFilter(warn_instead)
    for remark in remarks:
        warnings.warn(f"{path} has a flaw: {remark}", stacklevel=2)


def read_mask(path: Path) -> Array:
    """True where the file is white; or, if it is a transparent layer, where it is painted."""
    levels = _mask_levels(read_picture(path).plain())
    mask = _upper_half(levels)
    grey = (levels > levels.min()) & (levels < levels.max())
    if grey.any():
        warnings.warn(
            f"{path} has {grey.sum():,} grey or partly painted pixels. The {(grey & mask).sum():,} "
            f"above half strength were taken as missing, and the other {(grey & ~mask).sum():,} "
            "were kept. If the rim of a mark stays, paint over it at full strength.",
            stacklevel=2,
        )
    return mask


def _mask_levels(picture: Picture) -> Array:
    """(height, width): how strongly each pixel is marked, by its brightness or by its alpha."""
    values = picture.values()
    if picture.no_data is not None:
        values = np.where(picture.no_data, 0, values)
    brightness = values[:, :, : picture.colour_bands].max(axis=2)
    if picture.alpha_band is None:
        return brightness
    alpha = values[:, :, picture.alpha_band]
    visible, light = alpha > 0, _upper_half(brightness)
    is_black_and_white = light[visible].any() and not light[visible].all()
    if _upper_half(alpha).all() or (is_black_and_white and visible.mean() > 0.5):
        return np.where(visible, brightness, brightness.min())
    return alpha


def _upper_half(levels: Array) -> Array:
    """Relative to the greatest level, since masks are saved as 0 and 1 as well as 0 and 255."""
    return levels > levels.max() / 2


def output_format(path: Path) -> str:
    """The format that the suffix of `path` names."""
    if path.suffix.lower() not in _FORMATS:
        raise ValueError(f"--output must end in one of {', '.join(_FORMATS)}.")
    return _FORMATS[path.suffix.lower()]


def for_output(picture: Picture, path: Path) -> Picture:
    """The picture as the format of `path` can hold it. Refuses one that would lose pixel values."""
    target = output_format(path)
    if target == picture.format:
        return picture
    picture = picture.plain()
    dtype, bands = picture.pixels.dtype, picture.values().shape[2]
    has_alpha = picture.alpha_band is not None
    if target != "TIFF" and bands > picture.colour_bands + has_alpha:
        raise ValueError(f"{target} cannot hold this picture's {bands} bands. Write a .tif.")
    if target == "JPEG" and (has_alpha or dtype != np.uint8):
        raise ValueError("JPEG holds neither alpha nor more than 8 bits. Write a .png or .tif.")
    if target == "PNG" and dtype not in (np.uint8, np.uint16):
        raise ValueError(f"PNG cannot hold pixels of type {dtype}. Write a .tif.")
    lost = picture.lost + picture.detail_names
    if target == "TIFF" and picture.exif:
        lost += ("its EXIF data other than the orientation",)
    return replace(picture, format=target, details={}, detail_names=(), lost=lost)


def write_picture(path: Path, picture: Picture) -> None:
    """Write a picture in the format that the suffix names."""
    picture = for_output(picture, path)
    with atomic(path) as scratch:
        _WRITERS[picture.format](scratch, picture)
