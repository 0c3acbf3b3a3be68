import random
import struct

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.formats.touchmap.files import TouchMap, open_icon_table, open_touch_map
from dwin_da.protocol.formats.touchmap.records import Icon, TouchArea, find_area, read_icon, read_touch_areas
from support.samples import ROOT, SAMPLES, needs_samples

TOUCH = (ROOT / "tests/formats/touchmap/touch.bin").read_bytes()
ICONS = (ROOT / "tests/formats/touchmap/icons.bin").read_bytes()
GUIDE_AREA = TouchArea(19, (654, 195, 792, 292), 20, 2, 0x31)


def test_the_guides_example_is_18_bytes():
    assert TouchMap((GUIDE_AREA,)).to_bytes() == bytes.fromhex("0013 028E 00C3 0318 0124 0014 0002 0031 FFFF")


def test_saved_examples_open():
    assert open_touch_map(TOUCH).areas == (
        GUIDE_AREA,
        TouchArea(20, (10, 10, 110, 60), 0xFF00, 0xFFFF, 0x8F00),
    )
    assert open_icon_table(ICONS).icons == (Icon(3, (0, 0, 31, 31)), Icon(3, (32, 0, 63, 15)))


@needs_samples
def test_a_real_file_saves_back_byte_for_byte():
    data = (SAMPLES / "kitchen-clock" / "HMIConfig.bin").read_bytes()
    assert len(open_touch_map(data).areas) == 287
    assert open_touch_map(data).to_bytes() == data


def test_whatever_opens_saves_back_unchanged():
    chance, opened = random.Random(3), 0
    for _ in range(1500):
        words = [chance.choice((0, 1, 479, 0xFF00, 0xFFFF, 7, 30, 200)) for _ in range(chance.randrange(30))]
        data = struct.pack(f">{len(words)}H", *words) + chance.choice((b"\xff", b"\0")) * chance.randrange(
            200
        )
        for reader in open_touch_map, open_icon_table:
            try:
                assert reader(data).to_bytes() == data
                opened += 1
            except InputError:
                pass
    assert opened > 300


def test_a_full_map_fits_its_128_kb_slot():
    data = TouchMap((GUIDE_AREA,) * 8192).to_bytes()
    assert len(data) == 128 * 1024
    assert len(open_touch_map(data).areas) == 8192
    assert open_touch_map(data + b"\xff\xff").to_bytes() == data + b"\xff\xff"


@pytest.mark.parametrize("length", range(1, 33))
def test_a_truncated_touch_map(length):
    with pytest.raises(InputError, match="cut short"):
        open_touch_map(TOUCH[:length])


def test_a_truncated_icon_table():
    with pytest.raises(InputError, match="cut short after 1 whole"):
        open_icon_table(ICONS[:-3])


@pytest.mark.parametrize("reader", [open_touch_map, open_icon_table])
@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"page,x0,y0\n" * 20,
        b"BM6\0" + bytes(96) + b"\xff" * 100,
        b"\xff\xd8\xff\xe0JFIF" * 5,
        bytes(2 << 20),
    ],
    ids=["empty", "text", "bmp", "jpeg", "huge"],
)
def test_wrong_files(reader, data):
    with pytest.raises(InputError, match=r"empty|not a|too large"):
        reader(data)


def test_the_terminals_readers_take_what_there_is():
    assert read_touch_areas(TOUCH[:20]) == [GUIDE_AREA]
    assert read_touch_areas(b"\xff\0" + TOUCH) == []
    assert read_icon(ICONS, 1) == Icon(3, (32, 0, 63, 15))
    assert read_icon(ICONS[:-1], 1) is None


def test_the_first_area_wins_and_borders_are_outside():
    areas = [TouchArea(1, (10, 10, 20, 20)), TouchArea(1, (0, 0, 30, 30))]
    assert [find_area(areas, 1, x, 15) for x in (11, 10, 30)] == [areas[0], areas[1], None]
    assert find_area(areas, 2, 15, 15) is None
