"""What GDAL and other programs for maps add to a picture: "no data", statistics and side files."""

import re
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np
from tifffile import TiffFile, TiffPage

from harmonic_extension.core.types import Array
from harmonic_toolkit.pictures.picture import Picture, upright

_WORLD_SUFFIXES = ".tfw", ".tifw", ".pgw", ".pngw", ".jgw", ".jpgw", ".wld", ".prj"
_STATISTIC = re.compile(rb'\s*<Item name="STATISTICS_[^>]*>[^<]*</Item>')


def no_data_value(page: TiffPage) -> float | None:
    """GDAL's "no data" value, if the pixels' type can hold it."""
    text = page.tags.valueof("GDAL_NODATA", "").strip()
    if not text:
        return None
    value, dtype = float(text.replace(",", ".")), np.dtype(page.dtype)
    if dtype.kind == "f":
        # The type's extreme is often written with too few digits, such as -3.40282e+38.
        extreme = float(np.finfo(dtype).max)
        if np.isfinite(value) and abs(value) > extreme * (1 - 1e-5):
            return float(np.copysign(extreme, value))
        return float(dtype.type(value))
    limits = np.iinfo("u1" if dtype.kind == "b" else dtype.str)
    return int(value) if value.is_integer() and limits.min <= value <= limits.max else None


def no_data_by_value(pixels: Array, value: float | None) -> Array | None:
    """(height, width, bands): where each band equals `value`, or is NaN or infinite."""
    bands = np.atleast_3d(pixels)
    found = [] if value is None else [bands == value]
    if bands.dtype.kind == "f":
        found.append(~np.isfinite(bands))
    return np.any(found, axis=0) if found else None


def with_mask(picture: Picture, stored: Array) -> Picture:
    """The picture without data where a mask is 0. In a TIFF, the mask is written back as a page."""
    no_data = upright(stored == 0, picture.orientation)[:, :, None]
    if no_data.shape[:2] != picture.pixels.shape[:2]:
        raise ValueError("its no-data mask has another size than the picture.")
    if picture.no_data is not None:
        no_data = no_data | picture.no_data
    name = ("its no-data mask",)
    if picture.format != "TIFF":
        return replace(picture, no_data=no_data, lost=picture.lost + name)
    details = picture.details | {"has_mask": True}
    names = picture.detail_names + name
    return replace(picture, no_data=no_data, details=details, detail_names=names)


def with_mask_file(picture: Picture, path: Path) -> Picture:
    """The picture at `path`, with the mask that GDAL may keep beside it as NAME.msk."""
    for mask_path in _existing(path, ".msk", ".MSK")[:1]:
        try:
            with TiffFile(mask_path) as file:
                page = file.pages.first
                if page.samplesperpixel > 1:
                    raise ValueError("a mask for each band is not supported.")
                return with_mask(picture, page.asarray())
        except ValueError as error:
            raise ValueError(f"in {mask_path}, {error}") from None
    return picture


def lerc_floats(page: TiffPage) -> Array:
    """The samples of a page, in tifffile's shape, with NaN where LERC's own mask has no data.

    LERC stores NaN as a mask beside the values, which tifffile does not read.
    """
    samples = np.full(page.shaped, page.nodata, page.dtype)
    segments = page.parent.filehandle.read_segments(page.dataoffsets, page.databytecounts)
    for data, index in segments:
        if not isinstance(data, bytes):  # a tile that the file leaves out
            continue
        values, valid = imagecodecs.lerc_decode(data, masks=True)
        values = values.view(values.dtype.newbyteorder(page.parent.byteorder))
        if valid is not None:
            values[~valid] = np.nan
            if valid.ndim == 3:  # bands that have a mask each are stored one after another
                values = np.moveaxis(values, 0, 2)
        _, (plane, _, top, left, _), _ = page.decode(None, index)
        height, width = values.shape[:2]
        place = samples[plane, 0, top : top + height, left : left + width]
        place[:] = np.atleast_3d(values)[: place.shape[0], : place.shape[1]]  # a tile may overhang
    return samples.reshape(page.shape)


def without_statistics(metadata: bytes) -> bytes:
    """The XML of the tag GDAL_METADATA, less the bands' statistics, which a fill outdates."""
    return _STATISTIC.sub(b"", metadata)


def side_file_warnings(source: Path, output: Path) -> list[str]:
    """About the files beside either picture that a program for maps would read with it."""
    world_files = (source.with_suffix(suffix) for suffix in _WORLD_SUFFIXES)
    warnings = [
        f"{path} was not copied. Give a copy of it the output's name."
        for path in world_files
        if path.is_file()
    ]
    warnings += [
        f"{path} was neither read nor copied. If it holds georeferencing, give a copy of it the "
        "output's name, and compute its statistics again."
        for path in _existing(source, ".aux.xml")
    ]
    warnings += [
        f"{path} was there before, and GDAL will take it to describe the new {output}. "
        "Delete it unless it does."
        for path in _existing(output, ".aux.xml", ".msk", ".ovr")
    ]
    return warnings


def _existing(path: Path, *endings: str) -> list[Path]:
    """The files whose name is that of `path` followed by one of the `endings`."""
    candidates = (path.with_name(path.name + ending) for ending in endings)
    return [candidate for candidate in candidates if candidate.is_file()]
