"""ICL and ICO files in every layout that real ones have."""

import random
import struct

import pytest

from dwin_da.protocol.cards.icl import Icl
from dwin_da.protocol.cards.ico import Ico
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.formats.pictures import encode_png
from support.dgus import icl, modbus
from support.jpegs import jpeg, noise

PICTURES = {number: jpeg(noise(16 + number, 8, number)) for number in (1, 2, 5, 10)}


def laid_out(order=(1, 2, 5, 10), fill=b"\0", align=1, count=10):
    body, offsets = b"", {}
    for number in order:
        data = PICTURES[number]
        sos = data.index(b"\xff\xda\x00\x0c")
        padding = fill * (-(24 + sos) % 4)
        head = data[: sos + 3] + bytes([12 + len(padding)]) + data[sos + 4 : sos + 14] + padding
        scan = data[sos + 14 :] + (bytes(-len(data[sos + 14 :]) % 4 + 8) if fill else b"")
        offsets[number] = 60 + len(body)
        body += struct.pack(">HHHI", 16 + number, 8, len(head), len(scan)) + head + scan
        body += bytes(-(60 + len(body)) % align)
    index = b"".join(offsets.get(number, 0).to_bytes(4) for number in range(11))
    rest = struct.pack(">IBHx", 52 + len(body), 4, count) + index + body
    return b"DGUS_3" + modbus(rest) + rest


def ico(order, orphan=b""):
    data = bytearray(1 << 18)
    for number in order:
        struct.pack_into(">BBIH", data, 8 * number, 2, 1, len(data) // 2, 0x1200 + number)
        data += bytes([0x12, number, 0x34, 0x56]) + orphan
    return bytes(data)


LAYOUTS = [{}, {"order": (1, 10, 2, 5)}, {"fill": b"\xff"}, {"fill": b""}, {"align": 2048}, {"count": 4}]


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_an_icl_comes_back_from_its_pictures(layout):
    library = Icl(data := laid_out(**layout))
    assert library.files() == PICTURES and not library.spare and library.to_bytes() == data


@pytest.mark.parametrize("layout", [{}, {"order": (1, 10, 2, 5)}, {"fill": b"\xff"}, {"count": 4}], ids=str)
def test_putting_a_picture_back_keeps_the_files_style(layout):
    library = Icl(data := laid_out(**layout))
    library.put({2: PICTURES[2]})
    assert library.to_bytes() == data


def test_a_larger_picture_moves_and_the_others_stay():
    library, large = Icl(data := laid_out()), jpeg(noise(64, 64, 0))
    library.put({2: large})
    new = library.to_bytes()
    assert new[60 : len(data)] == data[60:] and int.from_bytes(new[24:28]) == len(data)
    assert new[6:8] == modbus(new[8:]) and int.from_bytes(new[8:12]) == len(new) - 8
    library.compact()
    assert library.to_bytes() == icl({**PICTURES, 2: large})


def test_random_edits_keep_every_picture():
    rng, library, expected = random.Random(0), Icl(laid_out(align=2048)), dict(PICTURES)
    for _ in range(60):
        number = rng.choice([*expected, rng.randrange(400)])
        if number in expected and len(expected) > 1 and rng.random() < 0.3:
            library.remove(number)
            del expected[number]
        else:
            expected[number] = jpeg(noise(rng.randrange(8, 40), 8, number))
            library.put({number: expected[number]})
        assert Icl(library.to_bytes()).files() == expected


@pytest.mark.parametrize("orphan", [b"", b"\0\0\x77\x77"])
def test_an_ico_keeps_its_order_and_its_orphaned_pixels(orphan):
    library = Ico(data := ico([1, 10, 2], orphan))
    assert library.to_bytes() == data
    library.put({10: encode_png(noise(2, 1, 0) * 0)})
    start = (1 << 18) + 4 + len(orphan)
    changed = [at for at, (old, new) in enumerate(zip(data, library.to_bytes(), strict=False)) if old != new]
    assert changed == [86, 87, *range(start, start + 4)]


@pytest.mark.parametrize("kind", [Icl, Ico])
def test_a_damaged_library_comes_back_too(kind):
    rng, whole = random.Random(2), laid_out() if kind is Icl else ico([0, 3, 1])
    for _ in range(150):
        at = rng.choice(
            [rng.randrange(6, 80), len(whole) - rng.randrange(1, 13), rng.randrange(6, len(whole))]
        )
        data = (whole[:at] + rng.randbytes(2) + whole[at + 2 :])[: len(whole) - rng.choice([0, 0, 5])]
        assert kind(data).to_bytes() == data


def test_a_damaged_picture_can_be_replaced_but_is_not_dropped():
    library = Icl(laid_out()[:-20])
    with pytest.raises(InputError, match="icon 10 lies outside"):
        library.put({1: PICTURES[1]})
    library.put({10: PICTURES[10]})
    assert library.to_bytes() == laid_out()
