"""Colour profiles, transparency and bit masks."""

import io
import random
import struct

import numpy as np
import pytest
from PIL import Image, ImageCms

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.formats.pictures import decode_picture, image_to_rgb
from support.pictures import bmp, png, profile, saved

BEHIND = [1, 2, 3]
# Adobe RGB's gamma and primaries. In it, sRGB's pure green is (144, 255, 60).
ADOBE = profile(
    563 / 256, [(0.60974, 0.31111, 0.01947), (0.20528, 0.62567, 0.06087), (0.14919, 0.06322, 0.74457)]
)
GREEN = 144, 255, 60
ADOBE_POINTS = struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)


def from_a_camera():
    exif = Image.Exif()
    exif[0x8769] = {0xA001: 0xFFFF, 0xA005: {1: "R03"}}
    return saved(Image.new("RGB", (8, 8), GREEN), "JPEG", quality=100, exif=exif)


WIDE = {
    "PNG": saved(Image.new("RGB", (1, 1), GREEN), "PNG", icc_profile=ADOBE),
    "PNG with alpha": saved(Image.new("RGBA", (1, 1), GREEN), "PNG", icc_profile=ADOBE),
    "PNG with a palette": saved(Image.new("P", (1, 1), GREEN), "PNG", icc_profile=ADOBE),
    "PNG with primaries": png(8, 2, 1, bytes(GREEN), gAMA=(45471).to_bytes(4), cHRM=ADOBE_POINTS),
    "JPEG": saved(Image.new("RGB", (8, 8), GREEN), "JPEG", quality=100, icc_profile=ADOBE),
    "JPEG from a camera": from_a_camera(),
    "BMP": bmp(24, bytes([*GREEN[::-1], 0]), (1, 1), profile=ADOBE),
}


@pytest.mark.parametrize("kind", WIDE)
def test_adobe_rgb(kind):
    assert np.abs(decode_picture(WIDE[kind])[0, 0] - np.array([0, 255, 0])).max() <= 7


def test_an_image_that_a_script_opened():
    assert image_to_rgb(Image.open(io.BytesIO(WIDE["PNG"])))[0, 0, 0] <= 7


def test_a_grey_profile():
    data = saved(Image.new("L", (1, 1), 55), "PNG", icc_profile=profile(1.0))
    assert abs(int(decode_picture(data)[0, 0, 0]) - 128) <= 1  # sRGB 128 is 21.6% of the light


@pytest.mark.parametrize(
    "icc",
    [ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(), b"damaged", profile(1.0)],
    ids=["sRGB", "damaged", "for grey"],
)
def test_profiles_that_change_no_value(icc):
    image = Image.frombytes("RGB", (64, 64), random.Random(1).randbytes(64 * 64 * 3))
    assert np.array_equal(decode_picture(saved(image, "PNG", icc_profile=icc)), image)


@pytest.mark.parametrize(
    ("depth", "kind", "row", "key", "second"),
    [
        (1, 0, "80", "0001", 0),
        (1, 0, "40", "0000", 255),
        (2, 0, "60", "0001", 170),
        (4, 0, "53", "0005", 51),
        (8, 0, "0503", "0005", 3),
        (16, 0, "1234 1235", "1234", 0x12),
        (8, 2, "050505 060606", "0005" * 3, 6),
        (16, 2, "1234 1234 1234 1234 1235 1234", "1234" * 3, 0x12),
        (16, 2, "0005 0005 0005 0505 0505 0505", "0005" * 3, 5),
    ],
)
def test_the_transparent_colour_of_a_png_at_every_depth(depth, kind, row, key, second):
    data = png(depth, kind, 2, bytes.fromhex(row), tRNS=bytes.fromhex(key))
    assert decode_picture(data, tuple(BEHIND)).tolist() == [[BEHIND, [second] * 3]]


@pytest.mark.parametrize(
    ("bits", "compression", "header_size", "masks"),
    [
        (16, 3, 56, (0x7C00, 0x03E0, 0x001F, 0x8000)),
        (16, 3, 124, (0xF000, 0x0F00, 0x00F0, 0x000F)),
        (16, 6, 40, (0x0F00, 0x00F0, 0x000F, 0xF000)),
        (32, 3, 108, (0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000)),
        (32, 0, 124, (0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
    ],
)
def test_bit_masks_with_alpha(bits, compression, header_size, masks):
    red, green, blue, alpha = masks
    body = np.array([red | alpha, green | alpha, blue | alpha, red | green], f"<u{bits // 8}").tobytes()
    data = bmp(bits, body, (4, 1), compression, masks=masks, header_size=header_size)
    assert decode_picture(data, tuple(BEHIND)).tolist() == [[[255, 0, 0], [0, 255, 0], [0, 0, 255], BEHIND]]


def test_any_bit_masks_scale_to_the_whole_range():
    rng = random.Random(2)
    for _ in range(200):
        widths, value = [rng.randint(1, 10) for _ in range(3)], rng.getrandbits(32)
        shifts = rng.sample([0, 11, 22], 3)
        masks = [(1 << width) - 1 << shift for width, shift in zip(widths, shifts, strict=True)]
        found = decode_picture(bmp(32, value.to_bytes(4, "little"), (1, 1), 3, masks=masks))[0, 0]
        assert np.abs(found - np.array([255 * (value & mask) / mask for mask in masks])).max() <= 1


@pytest.mark.parametrize(("masks", "body"), [((0x0505, 0xF0, 0xA), bytes(4)), ((0xF00, 0xF0, 0xF), b"\0")])
def test_masks_with_holes_and_files_cut_short(masks, body):
    with pytest.raises(InputError, match="damaged"):
        decode_picture(bmp(16, body, (2, 1), 3, masks=masks))
