"""Filling in the masked pixels of a picture file."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.commands.common import check_output, reported_warnings
from harmonic_toolkit.inpainting import MOST_MISSING, fill_from
from harmonic_toolkit.pictures import (
    for_output,
    read_mask,
    read_picture,
    side_files,
    write_picture,
)
from harmonic_toolkit.pictures.picture import Picture


def run(arguments: Namespace) -> None:
    """Read the picture and its mask, fill it, write it, and say what could not be kept."""
    check_output(arguments.output, arguments.picture, arguments.mask)
    with reported_warnings() as doubts:
        picture = for_output(read_picture(arguments.picture), arguments.output)
        mask = read_mask(arguments.mask)
        _check_mask(mask, picture, arguments.mask)
        picture, filled = _fill(picture, mask)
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
        for path in side_files(arguments.picture):
            doubts.append(f"{path} was not copied. Give a copy of it the output's name.")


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


def _fill(picture: Picture, mask: Array) -> tuple[Picture, Array]:
    """The filled picture, and which of the masked pixels could be filled."""
    values = picture.values()
    kept = ~mask if picture.no_data is None else ~mask & ~picture.no_data
    result, filled = fill_from(values, mask, kept, progress=True)
    if not filled.any():
        raise ValueError("Nothing can be filled: all the pixels beside the mask hold no data.")

    if picture.alpha_band is not None and not picture.premultiplied:
        visible = kept & (values[:, :, picture.alpha_band] > 0)
        if (visible != kept).any():  # the colour of a transparent pixel means nothing
            colours = slice(picture.colour_bands)
            seen, reached = fill_from(values[:, :, colours], mask, visible, progress=True)
            result[reached, colours] = seen[reached]
    return picture.with_values(filled, result[filled]), filled
