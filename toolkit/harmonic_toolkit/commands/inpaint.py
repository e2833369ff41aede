"""Filling in the masked pixels of a picture file."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np
from scipy import ndimage

from harmonic_extension.core.types import Array
from harmonic_toolkit.commands.common import check_output, reported_warnings
from harmonic_toolkit.inpainting import MOST_MISSING, fill_from
from harmonic_toolkit.pictures import (
    for_output,
    output_format,
    read_mask,
    read_picture,
    write_picture,
)
from harmonic_toolkit.pictures.gdal import side_file_warnings
from harmonic_toolkit.pictures.picture import Picture


def check_options(arguments: Namespace) -> None:
    """Raise a ValueError for an option that is wrong whatever the files hold."""
    output_format(arguments.output)


def run(arguments: Namespace) -> None:
    """Read the picture and its mask, fill it, write it, and say what could not be kept."""
    check_output(arguments.output, arguments.picture, arguments.mask)
    with reported_warnings() as doubts:
        picture = for_output(read_picture(arguments.picture), arguments.output)
        mask = read_mask(arguments.mask)
        _check_mask(mask, picture, arguments.mask)
        picture, filled = _fill(picture, mask, doubts)
        write_picture(arguments.output, picture)
        print(f"Filled {filled.sum():,} of {mask.size:,} pixels. Wrote {arguments.output}.")

        if left := np.count_nonzero(mask & ~filled):
            doubts.append(
                f"{left:,} masked pixels were left as they were: no data borders on them."
            )
        if picture.format == "JPEG":
            doubts.append("JPEG alters every pixel a little. A .png leaves the kept ones exact.")
        if picture.lost:
            lost = "; ".join(dict.fromkeys(picture.lost))
            doubts.append(f"Not kept from {arguments.picture}: {lost}.")
        doubts += side_file_warnings(arguments.picture, arguments.output)


def _check_mask(mask: Array, picture: Picture, path: Path) -> None:
    height, width = picture.pixels.shape[:2]
    if mask.shape != (height, width):
        turned = ", turned upright as its file asks," if picture.orientation != 1 else ""
        raise ValueError(
            f"{path} has another shape than the picture: it is {mask.shape[1]} wide and "
            f"{mask.shape[0]} high, but the picture{turned} is {width} wide and {height} high."
        )
    if not mask.any():
        raise ValueError(f"{path} marks no pixel. Paint the missing ones white.")
    if mask.all():
        raise ValueError(f"{path} marks every pixel. Paint the ones to keep black.")
    if mask.mean() > 0.5:  # said at once, and not with the other warnings after the wait
        advice = "" if mask.sum() > MOST_MISSING else " If it is, press Ctrl-C."
        print(
            f"warning: {path} marks {mask.mean():.0%} of the picture as missing, and may be "
            f"inverted. What is white or painted is filled.{advice}",
            file=sys.stderr,
            flush=True,
        )


def _fill(picture: Picture, mask: Array, doubts: list[str]) -> tuple[Picture, Array]:
    """The filled picture, and which of the masked pixels could be filled."""
    values = picture.values()
    result = values.copy()
    reached = np.zeros(values.shape, bool)
    for bands, kept in _sources(picture, mask, values.shape[2]):
        result[:, :, bands], filled = fill_from(values.take(bands, 2), mask, kept, progress=True)
        reached[:, :, bands] = filled[:, :, None]

        colours = [band for band in bands if band < picture.colour_bands]
        if colours and picture.alpha_band is not None and not picture.premultiplied:
            visible = kept & (values[:, :, picture.alpha_band] > 0)
            if (visible != kept).any():  # the colour of a transparent pixel means nothing
                seen, filled = fill_from(values.take(colours, 2), mask, visible, progress=True)
                result[:, :, colours] = np.where(filled[:, :, None], seen, result[:, :, colours])

    filled = reached.max(axis=2)
    if not filled.any():
        raise ValueError("Nothing can be filled: all the pixels beside the mask hold no data.")
    absent = ~reached[filled]
    doubts += [
        f"Band {band} has no data beside {count:,} of the filled pixels, so it has none in them."
        for band, count in enumerate(absent.sum(axis=0), 1)
        if count
    ]
    return picture.with_values(filled, result[filled], absent), filled


def _sources(picture: Picture, mask: Array, n_bands: int) -> list[tuple[list[int], Array]]:
    """Groups of bands, each with the pixels to fill it from.

    Bands that have data at the same pixels beside the mask are filled together, since patches
    match better in several bands than in one.
    """
    no_data = picture.no_data
    if no_data is None or not no_data.any():
        return [(list(range(n_bands)), ~mask)]
    no_data = np.broadcast_to(no_data, (*mask.shape, n_bands))
    beside = no_data[ndimage.binary_dilation(mask) & ~mask]
    groups: dict[bytes, list[int]] = {}
    for band in range(n_bands):
        groups.setdefault(beside[:, band].tobytes(), []).append(band)
    return [(bands, ~mask & ~no_data[:, :, bands].any(axis=2)) for bands in groups.values()]
