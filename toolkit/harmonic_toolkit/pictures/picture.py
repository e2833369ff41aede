"""A picture as its file stores it, with what is needed to show it and to write it back."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np
from PIL import ExifTags, Image
from scipy.spatial import KDTree

from harmonic_extension.core.types import Array
from harmonic_toolkit.inpainting import MOST_PIXELS

Colours = Literal["grey", "inverted grey", "RGB", "CMYK"]
_COLOUR_BANDS = {"grey": 1, "inverted grey": 1, "RGB": 3, "CMYK": 4}
# By EXIF orientation: whether to mirror left to right, and then the quarter turns anticlockwise.
_TO_UPRIGHT = {
    2: (True, 0),
    3: (False, 2),
    4: (True, 2),
    5: (True, 1),
    6: (False, 3),
    7: (True, 3),
    8: (False, 1),
}


@dataclass(frozen=True)
class Picture:
    """The contents of a picture file."""

    # (height, width) or (height, width, bands), as stored, but turned the way a viewer shows them.
    pixels: Array
    format: str  # "PNG", "JPEG" or "TIFF"
    colours: Colours
    alpha_band: int | None = None  # counted among the bands of `values`
    premultiplied: bool = False  # whether the colours are stored times alpha
    palette: Array | None = None  # (entries, bands), if `pixels` are row numbers of it
    transparent_colour: Array | None = None  # (bands,), which stands in for an alpha band
    no_data: Array | None = None  # (height, width, bands) booleans; one band may stand for all
    no_data_value: float | None = None
    orientation: int = 1  # as in EXIF
    profile: bytes | None = None  # ICC
    dpi: tuple[float, float] | None = None
    exif: bytes | None = None
    # What only the file's own format can hold: for its writer, and in words for a warning.
    details: dict[str, Any] = field(default_factory=dict)
    detail_names: tuple[str, ...] = ()
    lost: tuple[str, ...] = ()  # what the file held, and no output will

    @property
    def colour_bands(self) -> int:
        return _COLOUR_BANDS[self.colours]

    @property
    def stored_pixels(self) -> Array:
        """`pixels`, turned back the way the file stores them."""
        return self.as_stored(self.pixels)

    def as_stored(self, array: Array) -> Array:
        """The inverse of `upright`."""
        mirrored, turns = _TO_UPRIGHT.get(self.orientation, (False, 0))
        array = np.rot90(array, -turns)
        return np.ascontiguousarray(array[:, ::-1] if mirrored else array)

    def values(self) -> Array:
        """(height, width, bands): numbers that can be averaged, as those of a palette cannot."""
        if self.palette is not None:
            return self.palette[self.pixels]
        bands = np.atleast_3d(self.pixels)
        if self.transparent_colour is None:
            return bands
        opaque = (bands != self.transparent_colour).any(axis=2)
        return np.dstack([bands, np.where(opaque, white(bands), 0).astype(bands.dtype)])

    def with_values(self, where: Array, values: Array, absent: Array) -> Self:
        """The picture with new `values`, stored as nearly as the file allows.

        Parameters
        ----------
        where : ndarray of bool, of shape (height, width)
        values : ndarray of shape (pixels, bands)
            For those pixels.
        absent : ndarray of bool, of shape (pixels, bands)
            Which of them are to have no data.
        """
        if self.palette is not None:
            # The entries may be classes of a map, so a fill must not bring in a new one.
            kept = ~where if self.no_data is None else ~where & ~self.no_data[:, :, 0]
            used = np.flatnonzero(np.bincount(self.pixels[kept]))
            _, nearest = KDTree(self._as_seen(self.palette[used])).query(self._as_seen(values))
            values = used[nearest, None]
        elif self.transparent_colour is not None:
            colours, alpha = values[:, :-1], values[:, -1:]
            by_chance = (colours == self.transparent_colour).all(axis=1, keepdims=True)
            colours = np.where(by_chance, _next_to(colours), colours)
            values = np.where(alpha > white(values) / 2, colours, self.transparent_colour)
        elif self.no_data_value is not None:
            values = np.where(values == self.no_data_value, _next_to(values), values)
        if absent.any():
            marker = np.nan if self.no_data_value is None else self.no_data_value
            values = np.where(absent, marker, values)
        pixels = self.pixels.copy()
        np.atleast_3d(pixels)[where] = values
        no_data = None if self.no_data is None else self.no_data & ~where[:, :, None]
        if no_data is not None and absent.any():
            no_data[where] = absent
        return replace(self, pixels=pixels, no_data=no_data)

    def _as_seen(self, values: Array) -> Array:
        """Colours times alpha, so that all transparent ones are equal."""
        seen = values.astype(float)
        if self.alpha_band is not None:
            seen[:, : self.colour_bands] *= seen[:, [self.alpha_band]] / white(values)
        return seen

    def plain(self) -> "Picture":
        """The same picture in grey or RGB with straight alpha, which more formats can hold."""
        values = self.values().copy()
        colours, profile, no_data = self.colours, self.profile, self.no_data
        count, alpha_band = self.colour_bands, self.alpha_band
        lost = list(self.lost)
        if self.premultiplied and alpha_band is not None:
            alpha = values[:, :, [alpha_band]] / white(values)
            straight = values[:, :, :count] / np.where(alpha > 0, alpha, 1)
            values[:, :, :count] = _in_type_of(values, straight)
            lost.append("the premultiplied form of its alpha")
        if colours == "inverted grey":
            values[:, :, 0] = white(values) - values[:, :, 0]
            colours = "grey"
        if colours == "CMYK":
            unprinted = 1 - values[:, :, :4] / white(values)
            rgb = white(values) * unprinted[:, :, :3] * unprinted[:, :, 3:]
            values = np.dstack([_in_type_of(values, rgb), values[:, :, 4:]])
            colours, profile = "RGB", None
            no_data = None if no_data is None else no_data.max(axis=2, keepdims=True)
            alpha_band = None if alpha_band is None else alpha_band - 1
            lost.append("its CMYK colours, which were converted to RGB")
        if self.palette is not None:
            lost.append("its palette or bit depth, in favour of full colour or grey")
        return replace(
            self,
            pixels=values[:, :, 0] if values.shape[2] == 1 else values,
            colours=colours,
            alpha_band=alpha_band,
            premultiplied=False,
            palette=None,
            transparent_colour=None,
            no_data=no_data,
            profile=profile,
            lost=tuple(lost),
        )


def white(values: Array) -> float:
    """The value of full brightness or full opacity, in the type of `values`."""
    return 1.0 if values.dtype.kind == "f" else np.iinfo(values.dtype).max


def _in_type_of(model: Array, values: Array) -> Array:
    if model.dtype.kind != "f":
        values = values.round().clip(max=white(model))
    return values.astype(model.dtype)


def _next_to(values: Array) -> Array:
    """The values one step nearer to 0, or above it, for a fill that hit a reserved value."""
    if values.dtype.kind == "f":
        return np.nextafter(values, (values == 0).astype(values.dtype))
    return np.where(values > 0, values - 1, values + 1)


def grey_palette(bits: int) -> Array:
    """(2^bits, 1): the 8-bit levels of a grey picture with fewer bits."""
    return np.linspace(0, 255, 2**bits).round().astype(np.uint8)[:, None]


def upright(array: Array, orientation: int) -> Array:
    """Stored pixels, turned the way a viewer shows them."""
    mirrored, turns = _TO_UPRIGHT.get(orientation, (False, 0))
    return np.rot90(array[:, ::-1] if mirrored else array, turns)


def check_size(width: int, height: int) -> None:
    """Refuse a picture before it is decoded."""
    if width * height > MOST_PIXELS:
        raise ValueError(f"it is too large, with over {MOST_PIXELS:,} pixels.")


def read_exif(data: bytes | None) -> tuple[bytes | None, int, list[str]]:
    """The EXIF data to write back, the orientation in it, and what was taken out.

    A thumbnail is taken out, because it would still show what the mask removes.
    """
    if not data:
        return None, 1, []
    exif = Image.Exif()
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow remarks on each odd tag
            exif.load(data)
            orientation = exif.get(ExifTags.Base.Orientation, 1)
            if exif.get_ifd(ExifTags.IFD.IFD1):
                return exif.tobytes(), orientation, ["its thumbnail"]
    except Exception:  # Pillow has many errors for damaged data, and the pixels may be sound
        return None, 1, ["its EXIF data, which is damaged"]
    return data, orientation, []


def exif_to_write(picture: Picture) -> bytes:
    """The picture's EXIF data, or else just its orientation, with the prefix that JPEG wants."""
    if picture.exif:
        return b"Exif\0\0" + picture.exif.removeprefix(b"Exif\0\0")
    if picture.orientation == 1:
        return b""
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = picture.orientation
    return exif.tobytes()
