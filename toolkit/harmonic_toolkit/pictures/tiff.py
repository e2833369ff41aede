"""TIFF files, with any number of bands and with their tags, GeoTIFF's among them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from PIL import Image
from tifffile import (
    COMPRESSION,
    DATATYPE,
    EXTRASAMPLE,
    PHOTOMETRIC,
    RESUNIT,
    TiffFile,
    TiffPage,
    TiffTag,
)

from harmonic_extension.core.types import Array
from harmonic_toolkit.pictures import gdal
from harmonic_toolkit.pictures.picture import (
    Colours,
    Picture,
    check_size,
    grey_palette,
    upright,
)

SIGNATURES = b"II", b"MM"
_COLOURS: dict[int, Colours] = {
    PHOTOMETRIC.MINISBLACK: "grey",
    PHOTOMETRIC.MINISWHITE: "inverted grey",
    PHOTOMETRIC.RGB: "RGB",
    PHOTOMETRIC.PALETTE: "RGB",
    PHOTOMETRIC.SEPARATED: "CMYK",
}
_LOSSLESS = {
    COMPRESSION.NONE,
    COMPRESSION.LZW,
    COMPRESSION.ADOBE_DEFLATE,
    COMPRESSION.DEFLATE,
    COMPRESSION.PACKBITS,
    COMPRESSION.LZMA,
    COMPRESSION.ZSTD,
}
_PER_INCH: dict[int, float] = {RESUNIT.INCH: 1, RESUNIT.CENTIMETER: 2.54}
_RATIONAL_TYPES: dict[int, str] = {DATATYPE.RATIONAL: "u4", DATATYPE.SRATIONAL: "i4"}
_POINTER_TYPES = {DATATYPE.IFD, DATATYPE.IFD8}


def _codes(names: str) -> set[int]:
    return {tifffile.TIFF.TAGS[name] for name in names.split()}


_GEOREFERENCING = _codes(
    """ModelPixelScaleTag ModelTiepointTag ModelTransformationTag GeoKeyDirectoryTag
    GeoDoubleParamsTag GeoAsciiParamsTag RPCCoefficientTag"""
)
# Tags that say how the pixels are laid out and compressed, or that `Picture` has a field for.
_WRITTEN_ANEW = _codes(
    """NewSubfileType SubfileType ImageWidth ImageLength BitsPerSample SamplesPerPixel SampleFormat
    ExtraSamples PhotometricInterpretation ColorMap InterColorProfile Orientation XResolution
    YResolution ResolutionUnit PlanarConfiguration FillOrder StripOffsets StripByteCounts
    RowsPerStrip TileWidth TileLength TileOffsets TileByteCounts Compression Predictor T4Options
    T6Options LercParameters JPEGTables JPEGProc JPEGInterchangeFormat JPEGInterchangeFormatLength
    JPEGRestartInterval JPEGQTables JPEGDCTables JPEGACTables YCbCrCoefficients YCbCrSubSampling
    YCbCrPositioning ReferenceBlackWhite"""
)
_STATISTICS = "its stored statistics, which the fill has outdated"
# Tags that point at other places in the old file, or that copy or describe the old pixels.
_NOT_COPIED = {
    "SubIFDs": "its sub-pictures",
    "ExifTag": "its EXIF data",
    "InteroperabilityTag": "its EXIF data",
    "GPSTag": "its GPS data",
    "ImageSourceData": "its Photoshop layers",
    "MinSampleValue": _STATISTICS,
    "MaxSampleValue": _STATISTICS,
    "SMinSampleValue": _STATISTICS,
    "SMaxSampleValue": _STATISTICS,
}


def read_tiff(path: Path) -> Picture:
    """Read the first picture of a TIFF file."""
    with TiffFile(path) as file:
        page = file.pages.first
        check_size(page.imagewidth, page.imagelength)
        if page.imagedepth > 1 or page.dtype is None or page.dtype.kind == "c":
            raise ValueError("it holds a volume, or numbers that are not real.")
        picture = _as_stored(page) if page.photometric in _COLOURS else _as_rgb(path, page)
        storage, lost_storage = _storage(page)
        tags, lost_tags = _copied_tags(page)
        picture = replace(
            picture,
            no_data=gdal.no_data_by_value(picture.pixels, picture.no_data_value),
            dpi=_dpi(page),
            details={
                "file": {"byteorder": file.byteorder, "bigtiff": file.is_bigtiff},
                "page": picture.details["page"] | storage,
                "tags": tags,
                "has_mask": False,
            },
            detail_names=tuple(sorted({_in_words(code) for code, *_ in tags})),
            lost=(*picture.lost, *_other_pages(file), *lost_tags, *lost_storage),
        )
        for other in file.pages:
            if isinstance(other, TiffPage) and other.is_mask and not other.is_reduced:
                return gdal.with_mask(picture, other.asarray())
        return picture


def write_tiff(path: Path, picture: Picture) -> None:
    """Write a picture that was read from a TIFF, or a plain one."""
    details = picture.details or _details_of_plain(picture)
    options, tags, pixels = details["page"], list(details["tags"]), picture.stored_pixels
    if picture.orientation != 1:
        tags.append(("Orientation", "H", 1, picture.orientation, True))
    if options.get("planarconfig") == "separate":
        pixels = np.moveaxis(pixels, 2, 0)
    if options.get("bitspersample") == 1:
        pixels = pixels.astype(bool)
    with tifffile.TiffWriter(path, **details["file"]) as file:
        own_tags: dict[str, Any] = {"software": False, "metadata": None}  # tifffile adds none
        file.write(pixels, iccprofile=picture.profile, extratags=tags, **options, **own_tags)
        if details["has_mask"] and picture.no_data is not None:
            valid = picture.as_stored(~picture.no_data.min(axis=2))
            file.write(valid, subfiletype=tifffile.FILETYPE.MASK, compression="zlib", **own_tags)


def _details_of_plain(picture: Picture) -> dict[str, Any]:
    options = {
        "photometric": "rgb" if picture.colours == "RGB" else "minisblack",
        "planarconfig": "contig" if picture.pixels.ndim == 3 else None,
        "extrasamples": None if picture.alpha_band is None else [EXTRASAMPLE.UNASSALPHA],
        "resolution": picture.dpi,
        "resolutionunit": RESUNIT.INCH if picture.dpi else None,
    }
    return {"file": {}, "page": options, "tags": [], "has_mask": False}


def _as_stored(page: TiffPage) -> Picture:
    """The pixels and colours of a picture that can be written back as it is."""
    alpha_band, premultiplied = _alpha(page)
    colours = {"photometric": page.photometric, "extrasamples": page.extrasamples or None}
    return Picture(
        upright(_samples(page), _orientation(page)),
        "TIFF",
        _COLOURS[page.photometric],
        alpha_band=alpha_band,
        premultiplied=premultiplied,
        palette=_palette(page),
        no_data_value=gdal.no_data_value(page),
        orientation=_orientation(page),
        profile=page.iccprofile,
        details={"page": colours},
    )


def _as_rgb(path: Path, page: TiffPage) -> Picture:
    """The pixels and colours of a picture in another colour space, such as YCbCr or Lab."""
    if page.photometric == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG:
        pixels = upright(_samples(page), _orientation(page))  # the decoder converts them
    elif page.bitspersample > 8:
        raise ValueError("above 8 bits it must be grey, RGB or CMYK.")
    else:  # Pillow turns a TIFF upright, but does so rightly only if it is given an open file
        with path.open("rb") as file, Image.open(file, formats=["TIFF"]) as image:
            pixels = np.asarray(image.convert("RGB"))
    return Picture(
        pixels,
        "TIFF",
        "RGB",
        no_data_value=gdal.no_data_value(page),
        orientation=_orientation(page),
        profile=page.iccprofile if page.photometric == PHOTOMETRIC.YCBCR else None,
        details={"page": {"photometric": PHOTOMETRIC.RGB}},
        lost=(f"its {PHOTOMETRIC(page.photometric).name} colours, which were converted to RGB",),
    )


def _orientation(page: TiffPage) -> int:
    return int(page.tags.valueof("Orientation", 1))


def _samples(page: TiffPage) -> Array:
    """(height, width) or (height, width, bands), as stored."""
    page.nodata = (
        gdal.no_data_value(page) or 0
    )  # what tiles that the file leaves out are filled with
    may_hide_nan = page.compression == COMPRESSION.LERC and np.dtype(page.dtype).kind == "f"
    samples = gdal.lerc_floats(page) if may_hide_nan else page.asarray()
    if page.axes == "SYX":
        samples = np.moveaxis(samples, 0, 2)
    return samples.astype(np.uint8) if samples.dtype == bool else samples


def _palette(page: TiffPage) -> Array | None:
    """The palette in 8 bits. Grey of under 8 bits counts as a palette."""
    has_palette = page.photometric == PHOTOMETRIC.PALETTE
    if not isinstance(page.bitspersample, int) or (
        page.samplesperpixel > 1 and (has_palette or page.bitspersample < 8)
    ):
        raise ValueError("several bands with a palette, or with under 8 bits, are not supported.")
    if has_palette:
        entries = np.asarray(page.colormap).T
        # The standard asks for 16 bits, but some programs write 8.
        return (entries >> 8 if entries.max() > 255 else entries).astype(np.uint8)
    return grey_palette(page.bitspersample) if page.bitspersample < 8 else None


def _alpha(page: TiffPage) -> tuple[int | None, bool]:
    """Which band is alpha, if any, and whether the colours are premultiplied by it."""
    first_extra = page.samplesperpixel - len(page.extrasamples)
    for band, meaning in enumerate(page.extrasamples, first_extra):
        if meaning != EXTRASAMPLE.UNSPECIFIED:
            return band, meaning == EXTRASAMPLE.ASSOCALPHA
    return None, False


def _dpi(page: TiffPage) -> tuple[float, float] | None:
    if "XResolution" not in page.tags or page.resolutionunit not in _PER_INCH:
        return None
    across, down = page.resolution
    factor = _PER_INCH[page.resolutionunit]
    return across * factor, down * factor


def _storage(page: TiffPage) -> tuple[dict[str, Any], list[str]]:
    """tifffile's options to store pixels as `page` does, and where they fall short of it."""
    options: dict[str, Any] = {
        "planarconfig": {"SYX": "separate", "YXS": "contig"}.get(page.axes),
        "tile": (page.tilelength, page.tilewidth) if page.is_tiled else None,
        "colormap": page.colormap if page.photometric == PHOTOMETRIC.PALETTE else None,
        "compression": page.compression,
    }
    resolution = page.tags.valueof("XResolution"), page.tags.valueof("YResolution")
    if all(fraction and fraction[1] for fraction in resolution):
        options |= {"resolution": resolution, "resolutionunit": page.resolutionunit}

    is_packed = page.bitspersample != 8 * np.dtype(page.dtype).itemsize
    if is_packed and np.dtype(page.dtype).kind in "bu":
        options["bitspersample"] = page.bitspersample
    if "bitspersample" in options and page.bitspersample > 1:
        options["compression"] = COMPRESSION.NONE  # tifffile cannot both pack and compress
    elif page.compression not in _LOSSLESS:
        options["compression"] = COMPRESSION.ADOBE_DEFLATE
    elif page.predictor > 1 and page.compression != COMPRESSION.NONE:
        # tifffile has no predictor for 64-bit integers. Without one the file is only larger.
        options["predictor"] = page.dtype not in (np.int64, np.uint64)
    if options["compression"] == page.compression:
        return options, []
    return options, [f"its {COMPRESSION(page.compression).name} compression"]


def _copied_tags(page: TiffPage) -> tuple[list[tuple[Any, ...]], list[str]]:
    """The tags to write back as they are, and the names of those that cannot be."""
    tags: dict[int, tuple[Any, ...]] = {}
    lost = []
    for tag in page.tags.values():
        if tag.code in _WRITTEN_ANEW:
            continue
        if tag.name in _NOT_COPIED or tag.dtype in _POINTER_TYPES:
            lost.append(_NOT_COPIED.get(tag.name, f"its {tag.name} tag"))
        elif tag.name == "ImageDescription" and _describes_pages(page):
            lost.append("its description")
        elif tag.name == "GDAL_METADATA":
            code, kind, _, stored, _ = _as_written(tag, page.parent)
            metadata = gdal.without_statistics(stored)
            tags[code] = code, kind, len(metadata), metadata, True
            if metadata != stored:
                lost.append(_STATISTICS)
        else:
            tags.setdefault(tag.code, _as_written(tag, page.parent))
    return list(tags.values()), lost


def _describes_pages(page: TiffPage) -> bool:
    """Whether the description tells readers to expect further pictures."""
    is_structured = page.is_imagej or page.is_ome or page.is_shaped
    return bool(is_structured) and len(page.parent.pages) > 1


def _as_written(tag: TiffTag, file: TiffFile) -> tuple[Any, ...]:
    """A tag in the form that tifffile writes, with its value as the file holds it."""
    handle = file.filehandle
    handle.seek(tag.valueoffset)
    value: Any = handle.read(tag.valuebytecount)
    if tag.dtype in _RATIONAL_TYPES:  # tifffile would miscount fractions that are given as bytes
        value = np.frombuffer(value, file.byteorder + _RATIONAL_TYPES[tag.dtype]).tolist()
    return tag.code, int(tag.dtype), tag.count, value, True


def _other_pages(file: TiffFile) -> list[str]:
    """What the pages after the first hold, in words."""
    kinds = {page.aspage().subfiletype for page in file.pages[1:]}
    names = set()
    for kind in kinds:
        if kind & tifffile.FILETYPE.REDUCEDIMAGE:
            names.add("its overviews or thumbnail")
        elif not kind & tifffile.FILETYPE.MASK:
            names.add("all but the first of its several pictures")
    return sorted(names)


def _in_words(code: int) -> str:
    if code in _GEOREFERENCING:
        return "its georeferencing"
    name = tifffile.TIFF.TAGS.get(code, str(code))
    return "its no-data value" if name == "GDAL_NODATA" else f"its {name} tag"
