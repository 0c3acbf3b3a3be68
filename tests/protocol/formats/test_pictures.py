import random

import numpy as np
import pytest
from PIL import Image

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.formats.pictures import WrongSize, decode_picture, encode_png, place_picture
from dwin_da.protocol.palette import RGB565
from support.pictures import bmp, saved

BLACK, WHITE, RED, BLUE = (0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 0, 255)
INDICES = np.array([[0, 1, 1, 0, 1], [1, 1, 0, 0, 0], [0, 0, 0, 1, 1]], np.uint8)
TWIN = np.array([RED, BLUE], np.uint8)[INDICES]


def rows(array):
    """Bottom row first, each padded to four bytes."""
    return b"".join(row.tobytes() + bytes(-row.nbytes % 4) for row in array[::-1])


def packed(bits):
    return rows(np.packbits(np.unpackbits(INDICES[..., None], axis=2)[..., -bits:].reshape(3, -1), axis=1))


def paletted():
    image = Image.fromarray(INDICES)
    image.putpalette([*RED, *BLUE])
    return image


@pytest.mark.parametrize("colours", [(RED, BLUE), (BLACK, WHITE), (WHITE, BLACK)])
@pytest.mark.parametrize("bits", [1, 4, 8])
def test_bmp_with_a_palette(bits, colours):
    assert np.array_equal(
        decode_picture(bmp(bits, packed(bits), colours=colours)), np.array(colours)[INDICES]
    )


def test_bmp_with_a_dark_grey_palette():
    colours = [(level,) * 3 for level in range(16)]
    assert np.array_equal(decode_picture(bmp(4, packed(4), colours=colours)), np.array(colours)[INDICES])


@pytest.mark.parametrize("colours", [(RED, BLUE), (BLACK, WHITE)])
@pytest.mark.parametrize(
    ("bits", "compression", "body"),
    [
        (8, 1, "0300 0201 0000  0201 0300 0000  0005 000101000100 0001"),
        (4, 2, "0300 0211 0000  0211 0300 0000  0005 01101000 0001"),
    ],
)
def test_bmp_rle(bits, compression, body, colours):
    data = bmp(bits, bytes.fromhex(body), compression=compression, colours=colours)
    assert np.array_equal(decode_picture(data), np.array(colours)[INDICES])


def test_bmp_true_colour():
    bgr = TWIN[..., ::-1]
    unused_alpha = rows(np.dstack([bgr, np.zeros_like(INDICES)]))
    for data in (
        bmp(24, rows(bgr)),
        bmp(24, rows(bgr[::-1]), size=(5, -3)),
        bmp(32, unused_alpha),
        bmp(32, unused_alpha, compression=3, masks=(0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
    ):
        assert np.array_equal(decode_picture(data, WHITE), TWIN)


def test_bmp_with_real_alpha():
    body = rows(np.dstack([TWIN[..., ::-1], INDICES * 255]))
    data = bmp(32, body, compression=3, masks=(0xFF0000, 0xFF00, 0xFF, 0xFF000000))
    assert np.array_equal(decode_picture(data, WHITE), np.array([WHITE, BLUE])[INDICES])


@pytest.mark.parametrize("masks", [(0xF800, 0x07E0, 0x1F), (0xF800, 0x07E0, 0x1F, 0)])
@pytest.mark.parametrize("dither", [False, True])
def test_every_565_value_comes_back(masks, dither):
    values = np.arange(65536, dtype="<u2").reshape(256, 256)
    rgb = decode_picture(bmp(16, rows(values), (256, 256), 3, masks=masks))
    assert np.array_equal(RGB565.from_rgb(rgb, dither), values)


@pytest.mark.parametrize("masks", [(), (0x7C00, 0x03E0, 0x1F)])
def test_every_555_value_widens_by_replication(masks):
    values = np.arange(32768, dtype="<u2").reshape(128, 256)
    levels = np.dstack([values >> 10, values >> 5 & 31, values & 31])
    rgb = decode_picture(bmp(16, rows(values), (256, 128), 3 if masks else 0, masks=masks))
    assert np.array_equal(rgb, levels << 3 | levels >> 2)


@pytest.mark.parametrize("kind", ["PNG", "GIF"])
def test_palette_and_its_transparent_colour(kind):
    assert np.array_equal(decode_picture(saved(paletted(), kind)), TWIN)
    data = saved(paletted(), kind, transparency=0)
    assert np.array_equal(decode_picture(data, WHITE), np.array([WHITE, BLUE])[INDICES])


def test_half_transparent_png():
    data = saved(Image.new("RGBA", (1, 1), (255, 0, 0, 51)), "PNG")
    assert decode_picture(data).tolist() == [[[51, 0, 0]]]
    assert decode_picture(data, BLUE).tolist() == [[[51, 0, 204]]]


def test_16_bit_grey_png():
    image = Image.fromarray(np.array([[0, 0x4040, 0xFFFF]], np.uint16))
    assert decode_picture(saved(image, "PNG")).tolist() == [[[0] * 3, [64] * 3, [255] * 3]]
    assert decode_picture(saved(image, "PNG", transparency=0x4040), RED)[0, 1].tolist() == list(RED)


@pytest.mark.parametrize("profile", [None, b"damaged"])
def test_cmyk_jpeg(profile):
    data = saved(Image.new("CMYK", (8, 8), (0, 255, 255, 0)), "JPEG", quality=100, icc_profile=profile)
    assert np.array_equal(decode_picture(data), np.full((8, 8, 3), RED))


@pytest.mark.parametrize(
    ("orientation", "shown"),
    [
        (1, [[0, 80], [160, 240]]),
        (2, [[80, 0], [240, 160]]),
        (3, [[240, 160], [80, 0]]),
        (4, [[160, 240], [0, 80]]),
        (5, [[0, 160], [80, 240]]),
        (6, [[160, 0], [240, 80]]),
        (7, [[240, 80], [160, 0]]),
        (8, [[80, 240], [0, 160]]),
    ],
)
def test_exif_orientation(orientation, shown):
    exif = Image.Exif()
    exif[0x0112] = orientation
    image = Image.fromarray(np.array([[0, 80], [160, 240]], np.uint8).repeat(8, 0).repeat(8, 1))
    assert decode_picture(saved(image, "JPEG", quality=100, exif=exif))[::8, ::8, 0].tolist() == shown


def test_pixel_limit_is_checked_from_the_header():
    with pytest.raises(InputError, match="30000×30000"):
        decode_picture(bmp(24, b"", (30000, 30000)))


@pytest.mark.parametrize("kind", ["BMP", "PNG", "JPEG", "GIF"])
def test_broken_files(kind):
    rng = random.Random(4)
    whole = saved(Image.frombytes("RGB", (32, 32), rng.randbytes(3072)), kind)
    for length in (0, 1, 10, 30, len(whole) // 2, len(whole) - 30):
        with pytest.raises(InputError):
            decode_picture(whole[:length])


def test_png_round_trip():
    assert np.array_equal(decode_picture(encode_png(TWIN)), TWIN)


def test_rotation_is_clockwise_and_comes_first():
    picture = np.array([[RED, BLUE]], np.uint8)
    assert np.array_equal(place_picture(picture, (1, 2), 90), [[RED], [BLUE]])
    assert np.array_equal(place_picture(picture, (2, 1), 180), [[BLUE, RED]])
    assert np.array_equal(place_picture(picture, (1, 2), 270), [[BLUE], [RED]])


def test_another_size_is_refused():
    with pytest.raises(WrongSize, match=r"5×3.*480×272.*fit, fill, stretch, centre"):
        place_picture(TWIN, (480, 272))


@pytest.mark.parametrize("options", [{"fit": "zoom"}, {"rotate": 45}])
def test_unknown_options(options):
    with pytest.raises(InputError, match=r"zoom|45"):
        place_picture(TWIN, (5, 3), **options)


@pytest.mark.parametrize(
    ("fit", "top_middle", "left_middle"),
    [("fit", WHITE, RED), ("fill", BLUE, BLUE), ("stretch", BLUE, RED), ("centre", WHITE, WHITE)],
)
def test_fit_modes(fit, top_middle, left_middle):
    picture = np.full((20, 60, 3), BLUE, np.uint8)
    picture[:, :10] = RED
    placed = place_picture(picture, (120, 120), fit=fit, background=WHITE)
    assert placed.shape == (120, 120, 3)
    assert [tuple(placed[y, x]) for y, x in ((0, 60), (60, 0), (60, 60))] == [top_middle, left_middle, BLUE]


def test_centre_crops_and_fit_keeps_a_thin_picture():
    assert np.array_equal(place_picture(TWIN, (3, 1), fit="center"), TWIN[1:2, 1:4])
    assert place_picture(np.full((1, 900, 3), 255, np.uint8), (3, 3), fit="fit")[:, 0, 0].tolist() == [
        0,
        255,
        0,
    ]
