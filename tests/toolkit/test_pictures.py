import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image, ImageCms, ImageOps, PngImagePlugin

from harmonic_extension import inpaint
from harmonic_toolkit.commands import main
from harmonic_toolkit.pictures import read_mask, read_picture

Y, X = np.mgrid[:24, :32]
COLOUR = np.dstack([4 * X + 9, 8 * Y + 9, 3 * (X + Y)]).astype(np.uint8)
DEEP = COLOUR.astype(np.uint16) * 251 + 3
HOLE = (abs(Y - 9) < 2) & (abs(X - 20) < 4)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(HOLE).save("mask.png")

    def run(picture, output="out.png", mask="mask.png"):
        return main(["inpaint", picture, "--mask", mask, "-o", output]), capsys.readouterr().err

    return run


ALPHA = np.dstack([COLOUR, 255 - X]).astype(np.uint8)
PALETTE = Image.fromarray(COLOUR).quantize(200)
SIGNED = (3 * X - 2 * Y - 30).astype(np.int8)
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
FILES = {
    "rgb.png": (lambda p: Image.fromarray(COLOUR).save(p), COLOUR),
    "alpha.png": (lambda p: Image.fromarray(ALPHA).save(p), ALPHA),
    "grey-alpha.png": (lambda p: Image.fromarray(ALPHA[:, :, 2:]).save(p), ALPHA[:, :, 2:]),
    "deep.png": (lambda p: imagecodecs.imwrite(p, DEEP), DEEP),
    "deep-grey.png": (lambda p: Image.fromarray(DEEP[:, :, 0]).save(p), DEEP[:, :, 0]),
    "lzw.tif": (lambda p: Image.fromarray(COLOUR).save(p, compression="tiff_lzw"), COLOUR),
    "deep.tif": (lambda p: tifffile.imwrite(p, DEEP, compression="lzw", byteorder=">"), DEEP),
    "planes.tif": (lambda p: tifffile.imwrite(p, DEEP.transpose(2, 0, 1), photometric="rgb"), DEEP),
    "float.tif": (lambda p: tifffile.imwrite(p, X / 7), X / 7),
    "signed.tif": (lambda p: tifffile.imwrite(p, SIGNED), SIGNED),
}


@pytest.mark.parametrize("name", FILES)
def test_files_keep_their_depth_and_their_kept_pixels(command, name):
    save, pixels = FILES[name]
    save(name)
    output = "out" + name[-4:]
    assert command(name, output) == (0, "")
    expected = inpaint(pixels, HOLE)
    expected = expected.transpose(2, 0, 1) if name == "planes.tif" else expected
    np.testing.assert_array_equal(imagecodecs.imread(output), expected, strict=True)


def displayed(path):
    """Pillow turns a TIFF rightly only if it is given an open file."""
    with Path(path).open("rb") as file:
        return np.asarray(ImageOps.exif_transpose(Image.open(file)))


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_picture_is_filled_as_displayed_and_stays_as_stored(command, orientation, suffix):
    exif, name = Image.Exif(), f"in{suffix}"
    exif[ExifTags.Base.Orientation] = orientation
    Image.fromarray(COLOUR[:, :, 0] + COLOUR[:, :, 1] // 3).save(name, exif=exif)
    shown = displayed(name)
    np.testing.assert_array_equal(read_picture(Path(name)).pixels, shown)
    mask = np.zeros(shown.shape, bool)
    mask[3, 5] = True
    Image.fromarray(mask).save("mask.png")
    assert command(name, f"out{suffix}")[0] == 0
    with Image.open(f"out{suffix}") as output:
        assert output.getexif().get(ExifTags.Base.Orientation, 1) == orientation
    np.testing.assert_allclose(displayed(f"out{suffix}"), shown, atol=3 if suffix == ".jpg" else 1)


GEO_TAGS = [
    (33550, "d", 3, (10.0, 10.0, 0.0)),
    (33922, "d", 6, (0, 0, 0, 5e5, 4e6, 0)),
    (34735, "H", 8, (1, 1, 0, 1, 3072, 0, 1, 32633)),
]
PLACES = {"StripOffsets", "StripByteCounts", "TileOffsets", "TileByteCounts"}


def tags_of(path):
    with tifffile.TiffFile(path) as file:
        return {tag.name: repr(tag.value) for tag in file.pages[0].tags if tag.name not in PLACES}


FIVE = np.dstack([DEEP, DEEP[:, :, :2]])
TIFFS = {
    "four bands": (ALPHA, {"photometric": "rgb", "extrasamples": [0]}),
    "premultiplied": (ALPHA, {"photometric": "rgb", "extrasamples": [1]}),
    "five bands": (FIVE, {"photometric": "minisblack", "planarconfig": "contig", "tile": (16, 16)}),
    "cmyk": (ALPHA, {"photometric": "separated", "compression": "lzw", "predictor": True}),
    "inverted": (DEEP[:, :, 0], {"photometric": "miniswhite", "bigtiff": True}),
    "bilevel": (X > 9, {"compression": "packbits"}),
    "palette": (X.astype("u1"), {"colormap": np.tile(np.arange(256, dtype="u2") * 257, (3, 1))}),
    "half floats": ((X / 7).astype("f2"), {"compression": "zlib"}),
    "tags": (
        COLOUR,
        {
            "byteorder": ">",
            "metadata": None,
            "resolution": (118.11, 59),
            "resolutionunit": "centimeter",
            "iccprofile": PROFILE,
            "description": "Gr\xfc\xdfe".encode(),
            "datetime": "2020:01:02 03:04:05",
            "extratags": [*GEO_TAGS, (318, "2I", 2, (31, 100, 33, 100)), (65000, "h", 2, (-1, 2))],
        },
    ),
}


@pytest.mark.parametrize("name", TIFFS)
def test_a_tiff_comes_back_as_it_went_in(command, name):
    pixels, options = TIFFS[name]
    damaged = pixels.copy()
    damaged[HOLE] = 0
    tifffile.imwrite("in.tif", damaged, **options)
    assert command("in.tif", "out.tif") == (0, "")
    assert tags_of("out.tif") == tags_of("in.tif")
    result = tifffile.imread("out.tif")
    np.testing.assert_array_equal(result[~HOLE], pixels[~HOLE], strict=True)
    np.testing.assert_allclose(result.astype(float), pixels.astype(float), rtol=0.02)


@pytest.mark.parametrize(
    ("dtype", "value", "text"),
    [
        ("f4", np.finfo("f4").min, "-3.4028234663852886e+38"),
        ("f4", np.finfo("f4").min, "-3.40282e+38"),
        ("f4", -9999.9, "-9999.9"),
        ("f8", np.nan, "nan"),
        ("f4", np.nan, ""),
        ("i2", -32768, "-32768"),
        ("u2", 0, "0"),
    ],
)
def test_no_data_is_no_source_and_stays_where_it_is(command, dtype, value, text):
    truth, no_data = 500 + X + Y, X < 19  # which covers part of the hole
    heights = np.where(no_data | HOLE, value, truth).astype(dtype)
    tifffile.imwrite("in.tif", heights, extratags=[*GEO_TAGS, (42113, "s", 0, text)])
    assert command("in.tif", "out.tif") == (0, "")
    assert tags_of("out.tif") == tags_of("in.tif")
    result = tifffile.imread("out.tif")
    np.testing.assert_array_equal(result[~HOLE], heights[~HOLE], strict=True)
    np.testing.assert_allclose(result[HOLE], truth[HOLE], atol=4)


def test_a_fill_is_never_the_no_data_value_and_what_is_cut_off_is_named(command):
    heights = np.where(X < 6, 0, X - 20).astype("i2")
    tifffile.imwrite("in.tif", heights, extratags=[(42113, "s", 0, "0")])
    Image.fromarray(HOLE | (X == 2)).save("mask.png")
    code, said = command("in.tif", "out.tif")
    result = tifffile.imread("out.tif")
    assert code == 0 and "24 masked pixels were left" in said
    assert (result[HOLE] != 0).all() and (result[:, :6] == 0).all()
    Image.fromarray(X == 2).save("mask.png")
    assert "hold no data" in command("in.tif", "out.tif")[1]


def test_the_mask_page_of_a_geotiff_marks_no_data(command):
    with tifffile.TiffWriter("in.tif") as file:
        file.write(np.where(X < 19, 255, 7).astype("u1"), metadata=None)
        file.write(X >= 19, subfiletype=4, metadata=None)
    assert command("in.tif", "out.tif") == (0, "")
    assert (tifffile.imread("out.tif", key=0)[HOLE] == 7).all()
    np.testing.assert_array_equal(tifffile.imread("out.tif", key=1), HOLE | (X >= 19))


def png_notes():
    notes = PngImagePlugin.PngInfo()
    notes.add(b"gAMA", struct.pack(">I", 45455))
    notes.add_text("Author", "Ann")
    return notes


PNGS = {
    "scan": (Image.fromarray(COLOUR), {"dpi": (300, 150), "pnginfo": png_notes()}),
    "profile": (Image.fromarray(DEEP[:, :, 0]), {"icc_profile": PROFILE}),
    "transparent colour": (Image.fromarray(COLOUR), {"transparency": (9, 9, 0)}),
    "palette": (PALETTE, {"transparency": 0}),
    "small palette": (Image.fromarray(COLOUR).quantize(16), {}),
    "bilevel": (Image.fromarray(X > 9), {}),
}


@pytest.mark.parametrize("name", PNGS)
def test_a_png_comes_back_as_it_went_in(command, name):
    image, options = PNGS[name]
    image.save("in.png", **options)
    assert command("in.png") == (0, "")
    assert Path("out.png").read_bytes()[:33] == Path("in.png").read_bytes()[:33]  # the header
    with Image.open("in.png") as before, Image.open("out.png") as after:
        assert (after.info, after.getpalette()) == (before.info, before.getpalette())
        np.testing.assert_array_equal(np.asarray(after)[~HOLE], np.asarray(before)[~HOLE])
        change = np.asarray(after.convert("RGBA"), float) - np.asarray(before.convert("RGBA"))
        assert np.abs(change).mean() < 0.3


@pytest.mark.parametrize("kind", ["alpha", "transparent colour", "palette"])
def test_the_colour_of_transparent_pixels_is_no_source(command, kind):
    pixels = np.where((X < 19)[:, :, None], [255, 0, 255, 0], [0, 90, 0, 255]).astype("u1")
    if kind == "transparent colour":
        Image.fromarray(pixels[:, :, :3]).save("in.png", transparency=(255, 0, 255))
    else:
        image = Image.fromarray(pixels)
        (image.quantize(2) if kind == "palette" else image).save("in.png")
    assert command("in.png") == (0, "")
    filled = np.asarray(Image.open("out.png").convert("RGBA"))[HOLE]
    visible = filled[filled[:, 3] > 0]
    assert len(visible) >= 12 and (visible[:, :3] == [0, 90, 0]).all()


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
def test_a_jpeg_keeps_its_colours_its_tables_and_its_metadata(command, mode):
    exif = Image.Exif()
    exif[ExifTags.Base.Model] = "Pinhole"
    options = {"dpi": (300, 300), "icc_profile": PROFILE, "comment": "Hi", "xmp": b"<x/>"}
    Image.fromarray(COLOUR).convert(mode).save("in.jpg", quality=80, exif=exif, **options)
    code, said = command("in.jpg", "out.jpg")
    assert code == 0 and said.count("\n") == 1 and "JPEG alters" in said
    with Image.open("in.jpg") as before, Image.open("out.jpg") as after:
        assert (after.mode, after.info) == (mode, before.info)
        assert after.quantization == before.quantization
        np.testing.assert_allclose(np.asarray(after, float), before, atol=6)


def test_an_exif_thumbnail_would_show_what_was_removed(command):
    directories = struct.pack("<IHHHIIIHHHIII", 8, 1, 274, 3, 1, 3, 26, 1, 513, 4, 1, 44, 0)
    Image.fromarray(COLOUR).save("in.jpg", exif=b"Exif\0\0II*\0" + directories + b"secret")
    assert "its thumbnail" in command("in.jpg", "out.jpg")[1]
    assert b"secret" not in Path("out.jpg").read_bytes()
    assert Image.open("out.jpg").getexif()[ExifTags.Base.Orientation] == 3


@pytest.mark.parametrize("source", ["in.png", "in.jpg", "in.tif"])
@pytest.mark.parametrize("output", ["out.png", "out.jpg", "out.tif"])
def test_resolution_profile_and_orientation_pass_between_formats(command, source, output):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 3
    Image.fromarray(COLOUR).save(source, dpi=(300, 150), icc_profile=PROFILE, exif=exif)
    assert command(source, output)[0] == 0
    with Image.open(output) as image:
        np.testing.assert_allclose(np.array(image.info["dpi"], float), (300, 150), atol=0.02)
        assert image.info["icc_profile"] == PROFILE
    np.testing.assert_allclose(displayed(output).astype(float), displayed(source), atol=6)


def save_with_world_file(path):
    tifffile.imwrite(path, COLOUR)
    Path(path).with_suffix(".tfw").write_text("10\n0\n0\n-10\n0\n0\n")


RGB = Image.fromarray(COLOUR)
LOSSES = {
    "georeferencing": (".tif", ".png", lambda p: tifffile.imwrite(p, COLOUR, extratags=GEO_TAGS)),
    "gamma": (".png", ".tif", lambda p: RGB.save(p, pnginfo=png_notes())),
    "palette": (".png", ".tif", PALETTE.save),
    "CMYK": (".tif", ".png", RGB.convert("CMYK").save),
    "YCBCR": (".tif", ".tif", RGB.convert("YCbCr").save),
    "JPEG compression": (".tif", ".tif", lambda p: tifffile.imwrite(p, COLOUR, compression="jpeg")),
    "several pictures": (".tif", ".tif", lambda p: tifffile.imwrite(p, np.stack([COLOUR] * 2))),
    "the first of": (
        ".png",
        ".png",
        lambda p: RGB.save(p, append_images=[RGB.rotate(9)], save_all=True),
    ),
    "in.tfw": (".tif", ".tif", save_with_world_file),
}


@pytest.mark.parametrize("name", LOSSES)
def test_what_cannot_be_kept_is_named(command, name):
    source, output, save = LOSSES[name]
    save("in" + source)
    code, said = command("in" + source, "out" + output)
    assert code == 0 and name in said
    np.testing.assert_allclose(imagecodecs.imread("out" + output).astype(float), COLOUR, atol=12)


def test_bands_are_not_relabelled_to_fit_a_png(command):
    tifffile.imwrite("in.tif", ALPHA, photometric="rgb", extrasamples=[0])
    assert "cannot hold this picture's 4 bands" in command("in.tif")[1]
    halved = np.full((*HOLE.shape, 4), [10, 20, 30, 51], np.uint8)
    tifffile.imwrite("in.tif", halved, photometric="rgb", extrasamples=[1])
    assert "premultiplied" in command("in.tif")[1]
    assert (imagecodecs.imread("out.png") == [50, 100, 150, 51]).all()


def layer(inside, outside, corner=None):
    pixels = np.where(HOLE[:, :, None], inside, outside).astype(np.uint8)
    pixels[0] = corner or outside
    return pixels


MASKS = {
    "a faint alpha": layer([255, 255, 255, 255], [0, 0, 0, 255], corner=[0, 0, 0, 200]),
    "a transparent border": layer([255, 255], [0, 255], corner=[255, 0]),
    "opaque": layer([255, 255], [0, 255]),
    "translucent white on black": layer([255, 100], [0, 255]),
    "black paint": layer([0, 255], [255, 0]),
    "faint red paint": layer([255, 0, 0, 60], [0, 0, 0, 0]),
    "paint on transparent white": layer([255, 255], [255, 0]),
    "zeros and ones": HOLE.astype(np.uint8),
    "16 bits": HOLE * np.uint16(65535),
}


@pytest.mark.parametrize("name", MASKS)
def test_masks_as_people_save_them(tmp_path, name):
    imagecodecs.imwrite(tmp_path / "mask.png", MASKS[name])
    np.testing.assert_array_equal(read_mask(tmp_path / "mask.png"), HOLE)


def test_a_tiff_mask_is_white_as_displayed(tmp_path):
    tifffile.imwrite(tmp_path / "fax.tif", ~HOLE, photometric="miniswhite")
    tifffile.imwrite(tmp_path / "map.tif", np.where(HOLE, 1, np.nan))
    for name in "fax.tif", "map.tif":
        np.testing.assert_array_equal(read_mask(tmp_path / name), HOLE)


def test_a_mask_that_may_be_inverted_is_named_before_the_wait(command, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("harmonic_toolkit.commands.inpaint.fill_from", interrupt)
    RGB.save("in.png")
    Image.fromarray(~HOLE).save("mask.png")
    code, said = command("in.png")
    assert code == 130 and "97% of the picture" in said and "inverted" in said


def test_a_painted_layer_is_a_mask_and_faults_are_one_line(command, tmp_path):
    Image.fromarray(ALPHA).save("in.png")
    Image.fromarray(np.dstack([0 * COLOUR, 255 * HOLE]).astype(np.uint8)).save("layer.png")
    Image.fromarray(HOLE.T).save("turned.png")
    Image.fromarray(X < 0).save("black.png")
    before = (tmp_path / "in.png").read_bytes()
    (tmp_path / "cut.png").write_bytes(before[:60])
    assert command("in.png", mask="layer.png")[0] == 0
    np.testing.assert_array_equal(Image.open("out.png"), inpaint(ALPHA, HOLE))
    for arguments, message in [
        (["in.png", "in.png"], "input file"),
        (["in.png", "mask.png"], "input file"),
        (["in.png", "out.jpg"], "neither alpha"),
        (["in.png", "out.png", "turned.png"], "shape"),
        (["in.png", "out.png", "black.png"], "marks no pixel"),
        (["cut.png"], "cannot be read"),
        (["absent.png"], "No such file"),
    ]:
        code, said = command(*arguments)
        assert code == 1 and message in said and said.count("\n") == 1
    assert (tmp_path / "in.png").read_bytes() == before
    code, said = command("in.png", "out.gif")
    assert code == 2 and "must end in" in said


HEIGHTS = (500 + X + Y).astype("f4")


@pytest.mark.parametrize("layout", [{"rowsperstrip": 10}, {"tile": (16, 16)}])
def test_nan_under_lerc_compression_stays_without_data(command, layout):
    def encoded(part):
        """As GDAL writes it: zeros, and a mask that says where they are not data."""
        return imagecodecs.lerc_encode(np.nan_to_num(part), masks=~np.isnan(part))

    heights = np.where((X < 19) & (Y < 12), np.nan, HEIGHTS)
    if "tile" in layout:
        padded = np.pad(heights, ((0, 8), (0, 0)))
        parts = [padded[y : y + 16, x : x + 16] for y in (0, 16) for x in (0, 16)]
    else:
        parts = [heights[y : y + 10] for y in (0, 10, 20)]
    options = {"shape": heights.shape, "dtype": "f4", "compression": "lerc"}
    tifffile.imwrite("in.tif", map(encoded, parts), **options, **layout)
    assert command("in.tif", "out.tif")[0] == 0
    result = tifffile.imread("out.tif")
    np.testing.assert_array_equal(result[~HOLE], heights[~HOLE])
    np.testing.assert_allclose(result[HOLE], HEIGHTS[HOLE], atol=4)


def test_the_mask_file_of_gdal_marks_no_data_and_becomes_a_page(command):
    tifffile.imwrite("in.tif", np.where(X < 19, -9999, HEIGHTS))
    tifffile.imwrite("in.tif.msk", np.where(X < 19, 0, 255).astype("u1"))
    assert command("in.tif", "out.tif") == (0, "")
    np.testing.assert_allclose(tifffile.imread("out.tif", key=0)[HOLE], HEIGHTS[HOLE], atol=4)
    np.testing.assert_array_equal(tifffile.imread("out.tif", key=1), HOLE | (X >= 19))
    for unfit in COLOUR, COLOUR[1:, :, 0]:
        tifffile.imwrite("in.tif.msk", unfit)
        code, said = command("in.tif", "out.tif")
        assert code == 1 and "in.tif.msk" in said


def test_statistics_are_dropped_and_other_metadata_stays(command):
    unit = '<Item name="UNITTYPE" sample="0" role="unittype">m</Item>'
    largest = '<Item name="STATISTICS_MAXIMUM" sample="0">5000</Item>'
    tags = [(42112, "s", 0, f"<GDALMetadata>{largest}{unit}</GDALMetadata>"), (341, "f", 1, 5000)]
    tifffile.imwrite("in.tif", np.where(HOLE, 5000, HEIGHTS), extratags=tags)
    Path("out.tif.aux.xml").write_text(largest)
    code, said = command("in.tif", "out.tif")
    assert code == 0 and "statistics" in said and "out.tif.aux.xml was there before" in said
    after = tags_of("out.tif")
    assert after["GDAL_METADATA"] == repr(f"<GDALMetadata>{unit}</GDALMetadata>")
    assert "SMaxSampleValue" not in after


def test_no_data_counts_for_each_band(command):
    truth = COLOUR * np.array([1, 1, 0], "u1")
    truth[X < 19, 1] = 0
    damaged = np.where(HOLE[:, :, None], 255, truth).astype("u1")
    tifffile.imwrite("in.tif", damaged, extratags=[(42113, "s", 0, "0")])
    code, said = command("in.tif", "out.tif")
    result = tifffile.imread("out.tif")
    assert code == 0 and "Band 3 has no data" in said and not result[:, :, 2].any()
    np.testing.assert_array_equal(result[~HOLE], truth[~HOLE])
    np.testing.assert_allclose(result[HOLE, :2].astype(int), COLOUR[HOLE, :2], atol=8)


def test_a_map_of_classes_gets_no_class_that_it_never_had(command):
    palette = np.tile(np.arange(256, dtype="u2") * 257, (3, 1))
    classes = np.where(HOLE, 45, np.where(Y < 9, 10, 80)).astype("u1")
    tifffile.imwrite("in.tif", classes, colormap=palette)
    assert command("in.tif", "out.tif") == (0, "")
    assert np.unique(tifffile.imread("out.tif")).tolist() == [10, 80]


@pytest.mark.parametrize("is_layer", [False, True])
def test_a_soft_mask_is_named_with_what_became_of_its_grey(command, is_layer):
    levels = 255 * HOLE.astype("u1")
    levels[0, :5] = 200, 200, 90, 90, 90
    Image.fromarray(np.dstack([0 * levels, levels]) if is_layer else levels).save("mask.png")
    RGB.save("in.png")
    code, said = command("in.png")
    assert code == 0 and "5 grey" in said and "The 2 above" in said and "other 3 were kept" in said


def test_64_bit_integers_with_a_predictor(command):
    heights = HEIGHTS.astype("i8")
    strip = imagecodecs.zlib_encode(np.diff(heights, prepend=0).tobytes())
    options = {"shape": heights.shape, "dtype": "i8", "compression": "zlib"}
    # tifffile will not write this predictor's tag, so another tag is renumbered.
    tifffile.imwrite("in.tif", iter([strip]), extratags=[(316, "H", 1, 2)], **options)
    content = Path("in.tif").read_bytes()
    Path("in.tif").write_bytes(content.replace(*(struct.pack("<HH", c, 3) for c in (316, 317)), 1))
    assert command("in.tif", "out.tif") == (0, "")
    np.testing.assert_array_equal(tifffile.imread("out.tif"), heights, strict=True)
