"""The rule of a download, under seeded faults: success means that the flash holds what was asked, that
nothing else was harmed, and that the screen runs. After any cut, the same download again ends right."""

import io
import os
import random
import struct
import threading
from itertools import product

import numpy as np
import pytest
from PIL import Image

from dwin_da.protocol.errors import Refused
from support.dgus import icl, small_project
from support.faulty_link import Clock
from support.jpegs import jpeg, noise
from support.t5l_line import T5lLink, add_faults, send
from support.t5l_screen import T5lScreen

CASES = int(os.environ.get("DWIN_DA_FAULT_CASES", "15"))  # 60 reach every combination
SIZE = 96, 96
OLD = {number: jpeg(noise(*SIZE, number), quality=90) for number in range(7)}
OTHER = OLD | {1: jpeg(noise(*SIZE, 11), quality=80)}
OLD_ICL, OTHER_ICL, NEW_ICL = icl(OLD), icl(OTHER), icl(OLD | {4: OTHER[1]})
FONT = random.Random(1).randbytes(3000)
TOUCH_FILE = next(data for name, data in small_project().items() if name.startswith("13"))
KERNELS = [
    dict(zip(("megabytes", "checks", "reads", "acks"), values, strict=True))
    for values in product(
        (8, 16), ("modbus", "swapped", "ccitt", "no result", None), (range(16, 64), range(16, 32), ()), (1, 0)
    )
]
ENDINGS = "", "cancel", "kill", "cable", "silence"


def pictures_in(screen, slot):
    """Each JPEG's scan, by the layout of an ICL and with no code of the product."""
    data, found, at, end = bytes(screen.flash[slot << 18 : slot + 1 << 18]), {}, 16, 1 << 18
    while at < end:
        if start := int.from_bytes(data[at : at + 4]):
            head, body = struct.unpack_from(">HI", data, start + 4)
            found[(at - 16) // 4], end = data[start + 10 : start + 10 + head + body], min(end, start)
        at += 4
    return found


def decoded(entry):
    start = entry.index(b"\xff\xda") + 2
    scan = entry[start + int.from_bytes(entry[start : start + 2]) :]
    return np.asarray(
        Image.open(io.BytesIO(entry[:start] + b"\0\x0c" + entry[start + 2 : start + 12] + scan))
    )


def assert_page_changed(screen, slot, before, number, rgb):
    held = pictures_in(screen, slot)
    brightness = decoded(held.pop(number)) @ [0.299, 0.587, 0.114] - rgb @ [0.299, 0.587, 0.114]
    assert np.abs(brightness).mean() < 8
    assert held == {other: data for other, data in before.items() if other != number}


@pytest.mark.parametrize("case", range(CASES))
def test_the_rule_holds(monkeypatch, case):
    rng, clock, kernel = random.Random(case), Clock(monkeypatch), KERNELS[case * 13 % len(KERNELS)]
    slot = 23 if kernel["megabytes"] == 8 else rng.choice([23, 32])
    start = {0: FONT, 13: FONT[::-1], 17: FONT[9:], slot: rng.choice([OLD_ICL, OTHER_ICL])}
    screen = T5lScreen(crc=(crc := rng.random() < 0.25), files=start, **kernel)
    before, old_pictures = bytes(screen.flash), pictures_in(screen, slot)
    options = {"changes_only": rng.random() < 0.7, "boost": rng.choice([None, None, 460800])}
    is_page, page, rgb = rng.random() < 0.5, rng.randrange(7), noise(*SIZE, 99)
    files = {f"{slot}.icl": NEW_ICL, "13.bin": TOUCH_FILE, rng.choice(["25", "49"]) + ".hzk": FONT}
    settings = b"T5LC1\x38\0\0" + bytes([slot]) + bytes(7)
    card = {"T5LCFG.CFG": settings, f"{slot}.icl": OLD_ICL}
    what = {"pages": {page: rgb}} if is_page else {"files": files}
    slots = {slot} if is_page else {int(name[:2]) for name in files}

    def whole_library():
        """Whenever it is restarted. A flipped bit is not yet a broken library."""
        assert all(entry.startswith(b"\xff\xd8") or flips for entry in pictures_in(screen, slot).values())

    def attempt(flips, ending):
        link, cancel = T5lLink(screen, clock), threading.Event()
        add_faults(link, rng.random(), flips, ending, rng.randrange(1, rng.choice([80, 300, 900])), cancel)
        result = send(link, card=card, cancel=cancel, **what, **options)
        link.drain()
        assert {block // 8 for block in screen.blocks} <= slots - (
            {49} if kernel["megabytes"] == 8 else set()
        )
        if result.error is None:
            if is_page:
                assert_page_changed(screen, slot, old_pictures, page, rgb)
            else:
                assert all(screen.holds_file(int(name[:2]), data) for name, data in files.items())
            assert not screen.stopped or "switch it off and on" in result.notices
        elif screen.stopped and ending != "kill":
            assert "not restarted" in str(result.error) or "switch it off and on" in str(result.error)
        return result

    screen.on_reset = whole_library
    attempt(flips := rng.choice([0, 0.002, 0.01]), rng.choice(ENDINGS))
    if screen.baud not in (None, 115200, 460800) or screen.crc != crc:
        screen.crc = crc
        screen.power_on()  # a flipped bit has set another rate
    last = attempt(0, "")
    knows_crc = kernel["checks"] in ("modbus", "swapped")
    if is_page:
        readable = slot in kernel["reads"]
        possible = readable or (knows_crc and start[slot] == OLD_ICL)
    else:
        tells_size = knows_crc or kernel["checks"] == "ccitt" or 49 in kernel["reads"]
        possible = max(slots) < 32 or (kernel["megabytes"] == 16 and tells_size)
    assert isinstance(last.error, type(None) if possible else Refused), last.error
    assert possible or is_page or screen.holds_file(0, FONT)
    for number in set(range(len(before) >> 18)) - slots:
        assert screen.flash.startswith(before[number << 18 : number + 1 << 18], number << 18)


@pytest.mark.parametrize("held", [OLD_ICL, OTHER_ICL], ids=["the project's", "another library"])
@pytest.mark.parametrize(("cut_after", "next_page"), [(2, 3), (1, 5)])
def test_a_cut_page_download_harms_no_other_page(monkeypatch, held, cut_after, next_page):
    clock, cancel, rgb = Clock(monkeypatch), threading.Event(), noise(*SIZE, 99)
    screen, card = T5lScreen(files={0: FONT, 32: held}), {"32.icl": OLD_ICL}
    before = pictures_in(screen, 32)
    screen.on_block = lambda: len(screen.blocks) == cut_after and cancel.set()
    result = send(T5lLink(screen, clock), pages={3: rgb}, card=card, cancel=cancel)
    assert "was restarted" in str(result.error) and pictures_in(screen, 32) == before
    assert send(T5lLink(screen, clock), pages={next_page: rgb}, card=card, changes_only=True).verified
    assert_page_changed(screen, 32, before, next_page, rgb)


def test_pages_are_changed_one_after_another_with_no_memory_of_the_last_run(monkeypatch):
    clock, screen = Clock(monkeypatch), T5lScreen(files={0: FONT, 32: OLD_ICL})
    for number, card in (2, {"32.icl": OLD_ICL}), (0, {"32.icl": OLD_ICL}), (6, None), (9, None):
        before, rgb = pictures_in(screen, 32), noise(*SIZE, 50 + number)
        assert send(T5lLink(screen, clock), pages={number: rgb}, card=card, changes_only=True).verified
        assert_page_changed(screen, 32, before, number, rgb)


@pytest.mark.parametrize(
    ("held", "reason"),
    [
        (b"", "does not know which pages"),
        (OTHER_ICL[:32768] + OLD_ICL[32768:], "is damaged"),
        (icl({0: jpeg("red", (32, 32))}), "pictures are 32×32"),
    ],
    ids=["blank", "half written", "icons"],
)
def test_a_page_is_refused_where_the_library_is_unusable(monkeypatch, held, reason):
    screen = T5lScreen(files={0: FONT, 32: held})
    error = send(
        T5lLink(screen, Clock(monkeypatch)), pages={3: noise(*SIZE, 9)}, card={"32.icl": OLD_ICL}
    ).error
    assert reason in str(error) and "Send the whole project" in str(error)
    assert not screen.blocks and not screen.stopped


def test_a_library_does_not_grow_into_a_file_that_only_the_screen_knows_of(monkeypatch):
    full = icl({number: OLD[number % 7] for number in range((1 << 18) // (len(OLD[0]) + 200))})
    pages = {number: noise(*SIZE, number) for number in range(40, 43)}
    for neighbour in FONT, b"":
        screen = T5lScreen(files={0: FONT, 32: full, 33: neighbour})
        result = send(
            T5lLink(screen, Clock(monkeypatch)), pages=pages, card={"32.icl": full}, changes_only=True
        )
        assert result.verified != bool(neighbour) and screen.holds_file(33, neighbour)
