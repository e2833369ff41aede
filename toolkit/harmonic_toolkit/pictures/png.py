"""PNG files. They are handled chunk by chunk, since no library writes back all that they hold."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.pictures.picture import (
    Picture,
    check_size,
    exif_to_write,
    grey_palette,
    read_exif,
    upright,
)

Chunk = tuple[bytes, bytes]  # its name and its data

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEADER = struct.Struct(">IIBBBBB")  # width, height, bits, colour type, two constants, interlacing
_GREY, _RGB, _PALETTE, _GREY_ALPHA, _RGB_ALPHA = 0, 2, 3, 4, 6  # the colour types
_INCHES_PER_METRE = 1 / 0.0254
_LONGEST_PROFILE = 2**26  # bytes; true profiles have a few million at most
# Chunks that `Picture` has fields for, and so can pass to other formats.
_PORTABLE = {b"PLTE", b"tRNS", b"iCCP", b"pHYs"}
_COLOUR_CHUNKS = {b"gAMA", b"cHRM", b"sRGB", b"cICP", b"mDCV", b"cLLI", b"sBIT"}
_TEXT_CHUNKS = {b"tEXt", b"zTXt", b"iTXt"}
# A chunk whose last letter is a capital depends on the pixels, and may be copied only if known.
_STILL_TRUE = _PORTABLE | _COLOUR_CHUNKS | {b"bKGD", b"sPLT", b"sCAL", b"pCAL", b"tIME"}


def read_png(path: Path) -> Picture:
    """Read the first picture of a PNG file."""
    chunks = list(_split(path.read_bytes()))
    by_name = dict(chunks)
    width, height, bits, colour_type, *_ = _HEADER.unpack(by_name[b"IHDR"])
    check_size(width, height)
    pixels = _decode(chunks)
    exif, orientation, lost = read_exif(by_name.get(b"eXIf"))
    others = [chunk for chunk in chunks if chunk[0] not in (b"IHDR", b"IDAT", b"IEND", b"eXIf")]
    copied = [(name, data) for name, data in others if name in _STILL_TRUE or name[3:].islower()]
    lost += sorted({_in_words(name) for name, _ in set(others) - set(copied)})

    palette = _palette(by_name, bits, colour_type)
    if palette is not None and pixels.max() >= len(palette):
        raise ValueError("a pixel's colour is not in the palette.")
    is_grey = colour_type in (_GREY, _GREY_ALPHA)
    has_key = b"tRNS" in by_name and colour_type in (_GREY, _RGB) and palette is None
    has_alpha = b"tRNS" in by_name or colour_type in (_GREY_ALPHA, _RGB_ALPHA)
    return Picture(
        upright(pixels, orientation),
        "PNG",
        "grey" if is_grey else "RGB",
        alpha_band=(1 if is_grey else 3) if has_alpha else None,
        palette=palette,
        transparent_colour=np.frombuffer(by_name[b"tRNS"], ">u2") if has_key else None,
        orientation=orientation,
        profile=_profile(by_name[b"iCCP"]) if b"iCCP" in by_name else None,
        dpi=_dpi(by_name[b"pHYs"]) if b"pHYs" in by_name else None,
        exif=exif,
        details={"bits": bits, "colour_type": colour_type, "chunks": copied},
        detail_names=tuple(sorted({_in_words(name) for name in dict(copied).keys() - _PORTABLE})),
        lost=tuple(lost),
    )


def write_png(path: Path, picture: Picture) -> None:
    """Write a picture that was read from a PNG, or a plain one of 8 or 16 bits."""
    pixels = picture.stored_pixels
    height, width = pixels.shape[:2]
    details = picture.details or _details_of_plain(picture)
    bits = details["bits"]
    if bits < 8:  # packed rows are filtered and compressed exactly as 8-bit grey ones are
        pixel_bits = np.unpackbits(pixels[:, :, None], axis=2)[:, :, -bits:]
        pixels = np.packbits(pixel_bits.reshape(height, -1), axis=1)
    chunks = [(b"IHDR", _HEADER.pack(width, height, bits, details["colour_type"], 0, 0, 0))]
    chunks += details["chunks"]
    if exif := exif_to_write(picture):
        chunks.append((b"eXIf", exif.removeprefix(b"Exif\0\0")))
    encoded = bytes(imagecodecs.png_encode(pixels))
    chunks += [chunk for chunk in _split(encoded) if chunk[0] == b"IDAT"]
    path.write_bytes(_join(chunks))


def _details_of_plain(picture: Picture) -> dict[str, Any]:
    bands = np.atleast_3d(picture.pixels).shape[2]
    chunks = []
    if picture.profile:
        chunks.append((b"iCCP", b"ICC profile\0\0" + zlib.compress(picture.profile)))
    if picture.dpi:
        per_metre = [round(dots * _INCHES_PER_METRE) for dots in picture.dpi]
        chunks.append((b"pHYs", struct.pack(">IIB", *per_metre, 1)))
    colour_type = (_GREY, _GREY_ALPHA, _RGB, _RGB_ALPHA)[bands - 1]
    return {"bits": 8 * picture.pixels.itemsize, "colour_type": colour_type, "chunks": chunks}


def _split(content: bytes) -> Iterator[Chunk]:
    """The chunks of a file. Each is stored as its length, name, data and checksum."""
    start = len(SIGNATURE)
    while True:
        end = start + 8 + int.from_bytes(content[start : start + 4])
        named_data, checksum = content[start + 4 : end], content[end : end + 4]
        if len(checksum) < 4 or zlib.crc32(named_data) != int.from_bytes(checksum):
            raise ValueError("it is damaged or cut short.")
        if named_data == b"IEND":
            return
        yield named_data[:4], named_data[4:]
        start = end + 4


def _join(chunks: list[Chunk]) -> bytes:
    """A file of these chunks."""
    parts = [SIGNATURE]
    for name, data in [*chunks, (b"IEND", b"")]:
        parts += [len(data).to_bytes(4), name, data, zlib.crc32(name + data).to_bytes(4)]
    return b"".join(parts)


def _decode(chunks: list[Chunk]) -> Array:
    """The numbers as stored. The decoder would apply a palette, so it is not told of one."""
    width, height, bits, colour_type, *rest = _HEADER.unpack(dict(chunks)[b"IHDR"])
    colour_type = _GREY if colour_type == _PALETTE else colour_type
    header = b"IHDR", _HEADER.pack(width, height, bits, colour_type, *rest)
    pixels = imagecodecs.png_decode(_join([header, *(c for c in chunks if c[0] == b"IDAT")]))
    return pixels >> (8 - bits) if bits < 8 else pixels  # it stretches fewer bits to 8


def _palette(chunks: dict[bytes, bytes], bits: int, colour_type: int) -> Array | None:
    """The palette, with an alpha band if it has one. Grey of under 8 bits counts as a palette."""
    if colour_type == _PALETTE:
        palette = np.frombuffer(chunks[b"PLTE"], np.uint8).reshape(-1, 3)
    elif bits < 8:
        palette = grey_palette(bits)
    else:
        return None
    if b"tRNS" not in chunks:
        return palette
    alpha = np.full(len(palette), 255, np.uint8)
    if colour_type == _PALETTE:
        listed = np.frombuffer(chunks[b"tRNS"], np.uint8)[: len(palette)]
        alpha[: len(listed)] = listed
    else:
        alpha[np.arange(len(palette)) == int.from_bytes(chunks[b"tRNS"])] = 0
    return np.column_stack([palette, alpha])


def _profile(data: bytes) -> bytes:
    _name, _, method_and_profile = data.partition(b"\0")
    return zlib.decompressobj().decompress(method_and_profile[1:], _LONGEST_PROFILE)


def _dpi(data: bytes) -> tuple[float, float] | None:
    across, down, is_per_metre = struct.unpack(">IIB", data)
    return (across / _INCHES_PER_METRE, down / _INCHES_PER_METRE) if is_per_metre else None


def _in_words(name: bytes) -> str:
    if name in _COLOUR_CHUNKS:
        return "its gamma or colour space"
    if name in _TEXT_CHUNKS:
        return "its text"
    if name in (b"acTL", b"fcTL", b"fdAT"):
        return "all but the first of its several pictures"
    return f"its {name.decode('latin-1')} chunk"
