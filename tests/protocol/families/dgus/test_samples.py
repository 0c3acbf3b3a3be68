"""Eight real projects, and what three of their hosts sent, with the values that those hosts mean."""

from itertools import groupby

import pytest

from dwin_da.app.api import Emulator
from dwin_da.app.cli import main
from dwin_da.app.disk.card_check import check_path
from dwin_da.app.disk.card_loader import load_any_project
from dwin_da.app.disk.cards import library_format
from dwin_da.protocol.families.registry import open_family
from support.samples import SAMPLES, needs_samples

pytestmark = needs_samples
NAMES = [
    "timer",
    "klipper-dgus",
    "ldmos-amp",
    "reloaded-cr6",
    "bluewater",
    "factory-demo",
    "t5uid-moonraker",
    "dgus1-printer-menu",
]


def model(name):
    return "dgus1" if name.startswith("dgus1") else "dgus"


def opened(name):
    family, project = load_any_project(open_family(model(name)), SAMPLES / "dgus" / name)
    return family.emulator(family.flash_from(project))


def stream(name):
    screen = Emulator(model(name), SAMPLES / "dgus" / name / "DWIN_SET")
    return screen, screen.feed((SAMPLES / "dgus" / "streams" / f"{name}.bin").read_bytes())


@pytest.mark.parametrize("name", NAMES)
def test_every_page_draws_and_every_touch_control_takes_a_finger(name):
    screen = opened(name)
    for page in screen.project.page_numbers:
        assert screen.turn_to(page) and screen.pixels().shape == screen.family.size[::-1]
        controls = screen.project.page(page).touches
        for control in controls:
            screen.turn_to(page)
            screen.take_output()
            left, top, right, bottom = control.box
            at = (left + right) // 2, (top + bottom) // 2
            if next(
                (each for each in controls if each.contains(*at)), None
            ) is not control or control.type.startswith("swipe"):
                continue  # under another control, or waiting for a swipe
            screen.wake()
            screen.touch(*at, True)
            assert screen.touch_input.pressed is control
            screen.advance(getattr(control, "hold", 0) / 10)
            screen.touch(*at, False)
            if control.type in ("number_entry", "popup_menu", "clock_entry", "text_entry"):
                assert screen.touch_input.entry and screen.pixels().any()
            elif getattr(control, "uploads", False) and control.type != "press_sync":
                assert screen.take_output()
            elif control.next_page in screen.project.page_numbers:
                assert screen.page == control.next_page
    # One starts with Chinese text in font 0, and a menu of the other has return keys in place of buttons.
    expected = {"reloaded-cr6": ["Font 0 holds"], "factory-demo": ["On page 17, "]}.get(name, [])
    assert [each[:12] for each in screen.flash.take_problems() if "Icon library" not in each] == expected


def test_klipper():
    screen, frames = stream("klipper-dgus")
    turns = groupby(frame["page"] for frame in frames if frame.name == "show_page")
    assert [page for page, _ in turns] == [50, 0, 30, 1, 3, 5, 0]
    addresses = 0x1000, 0x1010, 0x1020, 0x1030, 0x2030, 0x2032, 0x2034, 0x2020
    assert [*map(screen.read_variable, addresses)] == [205.5, 210.0, 59.5, 60.0, 110.5, 87.2, 2.5, 25]
    assert [screen.read_variable(address).strip() for address in (0x1080, 0x2000, 0x2010)] == [
        "printing",
        "2:00:00",
        "1:30:00",
    ]
    assert len(frames) == 242 and not any(frame.error for frame in frames)


def test_klippers_time_is_trimmed_to_fit_its_box_of_158_pixels():
    screen = opened("klipper-dgus")
    before = screen.pixels().copy()
    screen.store(0x2000, b"12:34:56\xff\xff")
    columns = (screen.pixels() != before).any(axis=0).nonzero()[0]
    assert 135 < columns[-1] - columns[0] < 150


def test_ldmos():
    screen, frames = stream("ldmos-amp")
    assert [screen.read_variable(address, "float") for address in (0x2100, 0x2600, 0x2500)] == [
        1.0,
        25.0,
        -2.5,
    ]
    lamps = [screen.array()[50, x] for x in (57, 160, 268, 386, 495, 603)]
    assert (len(frames), sum(red > green for red, green, _ in lamps)) == (182, 3)


def test_timer():
    frames = stream("timer")[1]
    assert any("length byte of the frame before" in frame.words() for frame in frames)


@pytest.mark.parametrize("name", NAMES)
def test_the_check_finds_only_the_one_real_fault(name):
    faults = [
        each.text
        for each in check_path(open_family(model(name)), SAMPLES / "dgus" / name).findings
        if each.fault
    ]
    # Its progress bar has 2.2 MB, and the next library starts 768 KB on.
    assert [text[:19] for text in faults] == ["25_progress_bar.ICO"] * (name == "t5uid-moonraker")


@pytest.mark.parametrize("name", NAMES)
def test_unpacking_and_repacking_gives_the_same_pictures(name, tmp_path):
    paths = [
        path
        for path in (SAMPLES / "dgus" / name / "DWIN_SET").iterdir()
        if path.suffix.lower() in (".icl", ".ico")
    ]
    for place, path in enumerate(paths):
        folder, again = tmp_path / str(place), tmp_path / f"again{path.suffix}"
        assert main(["unpack", "--model", model(name), str(path), "-o", str(folder)]) == 0
        assert main(["pack", "--model", model(name), str(folder), "-o", str(again)]) == 0
        libraries = library_format(open_family(model(name)), path)
        assert libraries.read(again.read_bytes()) == libraries.read(path.read_bytes()), path.name
