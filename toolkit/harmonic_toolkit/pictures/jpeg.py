"""JPEG files."""

from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, JpegImagePlugin

from harmonic_toolkit.pictures.picture import (
    Colours,
    Picture,
    check_size,
    exif_to_write,
    read_exif,
    upright,
)

SIGNATURE = b"\xff\xd8"
_COLOURS: dict[str, Colours] = {"L": "grey", "RGB": "RGB", "CMYK": "CMYK"}
_MODES = {colours: mode for mode, colours in _COLOURS.items()}
# How the segments begin that Pillow writes by itself, or that point into the old file.
_NOT_COPIED = b"JFIF", b"JFXX", b"Exif", b"ICC_PROFILE", b"Adobe", b"MPF"
_FINE = {"quality": 95, "subsampling": 0}  # for a picture that was no JPEG before


def read_jpeg(path: Path) -> Picture:
    """Read the first picture of a JPEG file."""
    with Image.open(path, formats=["JPEG"]) as image:
        assert isinstance(image, JpegImagePlugin.JpegImageFile)
        check_size(*image.size)
        exif, orientation, lost = read_exif(image.info.get("exif"))
        if getattr(image, "n_frames", 1) > 1:
            lost.append("all but the first of its several pictures")
        segments = _other_segments(image)
        # Compressing again with the file's own tables alters the kept pixels least.
        details = {
            "qtables": image.quantization,
            "subsampling": JpegImagePlugin.get_sampling(image),
            "progressive": "progressive" in image.info,
            "extra": segments,
        }
        return Picture(
            upright(np.asarray(image), orientation),
            "JPEG",
            _COLOURS[image.mode],
            orientation=orientation,
            profile=image.info.get("icc_profile"),
            dpi=image.info.get("dpi"),
            exif=exif,
            details=details,
            detail_names=("its comments and other metadata",) if segments else (),
            lost=tuple(lost),
        )


def write_jpeg(path: Path, picture: Picture) -> None:
    """Write a picture that was read from a JPEG, or a plain one of 8 bits with no alpha."""
    pixels = picture.stored_pixels
    height, width = pixels.shape[:2]
    image = Image.frombytes(_MODES[picture.colours], (width, height), pixels.tobytes())
    options: dict[str, Any] = dict(picture.details or _FINE)
    if picture.dpi:
        options["dpi"] = picture.dpi
    image.save(path, "JPEG", icc_profile=picture.profile, exif=exif_to_write(picture), **options)


def _other_segments(image: JpegImagePlugin.JpegImageFile) -> bytes:
    """Comments, XMP, captions and the like, each with its marker and length."""
    segments = []
    for name, data in image.applist:
        if not data.startswith(_NOT_COPIED):
            marker = 0xFFFE if name == "COM" else 0xFFE0 + int(name.removeprefix("APP"))
            segments.append(marker.to_bytes(2) + (len(data) + 2).to_bytes(2) + data)
    return b"".join(segments)
