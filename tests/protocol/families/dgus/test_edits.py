"""Edits of a project: each is checked in the files that the project then writes."""

import io

import numpy as np
import pytest
from PIL import Image

from dwin_da.protocol.cards.icl import Icl
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.dgus.project.controls.catalogue import DISPLAYS, TOUCHES
from dwin_da.protocol.families.dgus.project.controls.graphics import Curve
from dwin_da.protocol.families.dgus.project.controls.icons import Slider
from dwin_da.protocol.families.dgus.project.controls.keyboards import NumberEntry
from dwin_da.protocol.families.dgus.project.controls.texts import Number, Text
from dwin_da.protocol.families.dgus.project.controls.touches import Button, Drag
from dwin_da.protocol.families.dgus.project.project import Project
from dwin_da.protocol.families.registry import open_family

SIZE = 320, 240
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


def picture(colour, size=SIZE, kind="PNG"):
    Image.new("RGB", size, colour).save(file := io.BytesIO(), kind)
    return file.getvalue()


def colours(project):
    """Of each page, after the project has been written and read again."""
    again = Project(dict(project.write()))
    values = {page: int(again.page_picture(page)[0, 0]) for page in again.page_numbers}
    return {page: "RGB"[np.argmax([v >> 11, (v >> 5 & 63) // 2, v & 31])] for page, v in values.items()}


@pytest.fixture(params=["library", "bitmaps"])
def project(request):
    made = Project({"0_start.bmp": picture(RED, kind="BMP")} if request.param == "bitmaps" else {})
    made.set_page_picture(0, picture(RED))
    made.add_page(picture(GREEN), "menu")
    made.set_controls(0, [Button(box=(1, 1, 9, 9)), Number(variable=0x1000, at=(10, 20), sp=0x5000)])
    return made.with_files({})


def test_pages_are_replaced_added_copied_and_removed_and_a_fork_leaves_its_origin_alone(project):
    before, fork = dict(project.write()), project.fork()
    fork.set_page_picture(0, picture(BLUE))
    assert (fork.copy_page(0), fork.add_page(picture(RED))) == (2, 3)
    fork.remove_page(1)
    fork.rename_page(2, "second")
    fork.name_variable(0x1000, "nozzle")
    fork.settings.touch_beep = False
    assert colours(fork) == {0: "B", 2: "B", 3: "R"}
    again = fork.with_files({})
    assert [(each.at, each.sp) for each in again.pages[2].displays] == [((10, 20), None)]
    assert (again.pages[2].name, again.variables[0].name) == ("second", "nozzle")
    assert again.add_page(picture(GREEN)) == 1
    assert dict(project.write()) == before and not project.variable_names and project.pages[1].name == "menu"


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda p: p.set_page_picture(0, picture(RED, (10, 10))), "10×10 but the screen is 320×240"),
        (lambda p: p.set_page_picture(0, b"text"), "not a BMP"),
        (lambda p: p.set_page_picture(1024, picture(RED)), "0 to 1023"),
        (lambda p: p.add_page(picture(RED), "a/b"), "cannot hold"),
        (lambda p: p.remove_page(7), "no page 7"),
        (lambda p: p.name_variable(1, "two words"), "cannot name"),
        (lambda p: p.put_file("notes.txt", b"x"), "no file named notes.txt"),
        (lambda p: p.put_file("../0.hzk", b"x"), "no file named"),
        (lambda p: p.put_icons(40, {0: None}), "at least one icon"),
    ],
)
def test_a_refused_edit_changes_nothing(project, edit, words):
    before = dict(project.write())
    with pytest.raises(InputError, match=words):
        edit(project)
    assert dict(project.write()) == before and list(project.pages) == [0, 1]


def test_the_last_page_stays_and_a_name_is_given_once(project):
    project.remove_page(1)
    with pytest.raises(InputError, match="at least one page"):
        project.remove_page(0)
    project.name_variable(1, "fan")
    with pytest.raises(InputError, match="already names variable 0001"):
        project.name_variable(2, "fan")


def test_a_new_picture_leaves_the_others_in_place_and_never_runs_into_the_next_file():
    project = Project({"33.hzk": b"font"})
    for colour in RED, GREEN, BLUE:
        project.add_page(picture(colour, (800, 480)))
    before = Icl(project.write()["32_pages.icl"])
    noise = np.random.default_rng(1).integers(0, 256, (480, 800, 3), np.uint8)
    project.set_page_picture(1, noise[:, :400], fit="centre")
    after = Icl(project.write()["32_pages.icl"])
    assert [after.entries[page] == before.entries[page] for page in range(3)] == [True, False, True]
    assert [after.offsets[page] for page in (0, 2)] == [before.offsets[page] for page in (0, 2)]
    with pytest.raises(InputError, match=r"would grow into 33\.hzk"):
        project.set_page_picture(0, noise)


def test_the_picture_beside_the_library_follows_so_that_the_check_stays_clean():
    project = Project({})
    project.add_page(picture(RED))
    project = Project({**project.write(), "00_start.bmp": picture(RED, kind="BMP")})
    project.set_page_picture(0, picture(BLUE))
    assert not list(filter(lambda each: each.fault, open_family("dgus").check_card(project.with_files({}))))
    assert Image.open(io.BytesIO(project.write()["00_start.bmp"])).getpixel((0, 0)) == BLUE


def test_files_and_icons_are_put_in_and_taken_out(project):
    project.put_file("23_old.hzk", b"old")
    project.put_file("23_new.dzk", b"new")
    project.put_icons(40, {3: picture(RED, (8, 6)), 4: picture(BLUE, (5, 5))})
    project.put_icons(40, {4: None})
    again = Project(dict(project.write()))
    assert (again.slot_file(23), again.icon_size(40, 3), again.icon_size(40, 4)) == (b"new", (8, 6), None)
    project.remove_file("23_new.dzk")
    assert not [name for name in project.write() if name.startswith("23")] and project.pages[0].touches


@pytest.mark.parametrize(
    ("control", "area", "wanted"),
    [
        (Number(at=(10, 20), font_width=10), (15, 27, 44, 46), {"at": (15, 27), "font_width": 10}),
        (Number(at=(10, 20), font_width=10), (10, 20, 69, 39), {"at": (10, 20), "font_width": 20}),
        (Text(box=(0, 0, 50, 20)), (5, 6, 99, 30), {"at": (5, 6), "box": (5, 6, 99, 30)}),
        (Curve(box=(0, 0, 50, 20), centre=10), (0, 30, 50, 50), {"centre": 40}),
        (Drag(box=(0, 0, 50, 20), track=(5, 5, 45, 15)), (0, 0, 60, 20), {"track": (5, 5, 55, 15)}),
        (NumberEntry(box=(0, 0, 9, 9), at=(70, 5)), (5, 5, 14, 14), {"at": (70, 5), "keys_at": (0, 0)}),
    ],
)
def test_what_follows_a_control_when_it_is_moved_or_resized(control, area, wanted):
    before = control.values()
    assert Project({}).placed(control, area).values().items() >= wanted.items()
    assert control.values() == before


def test_every_kind_of_control_can_be_made_moved_and_written(project):
    assert set(project.control_types()) < {*DISPLAYS, *TOUCHES} and Slider in project.control_types()
    for kind in project.control_types():
        control = project.new_control(kind, (60, 70))
        if area := project.area_of(control):
            moved = area[0] + 3, area[1] - 4, area[2] + 3, area[3] - 4
            control = project.placed(control, moved)
            assert project.area_of(control) == moved, kind
        used = {at for each in project.variables for at in range(each.address, each.address + each.words)}
        assert not [each for each in control.variables() if each.address in used], kind
        project.set_controls(1, [*project.controls_on(1), control])
    assert [*map(type, project.with_files({}).controls_on(1))] == project.control_types()


def test_displays_with_one_description_move_together_so_that_the_screen_shows_the_move(project):
    project.set_controls(1, [Number(variable=0x1000, at=(10, 20), sp=0x5000), Number(at=(10, 20))])
    fork = project.fork()
    number, button = fork.controls_on(0)
    assert fork.remark_on(number).endswith("Pages: 1.") and not fork.remark_on(button)
    fork.set_controls(0, [fork.placed(number, (100, 120, 147, 151)), button])
    assert [each.at for each in fork.controls_on(1)] == [(100, 120), (10, 20)]
    assert project.controls_on(1)[0].at == (10, 20)
    family = open_family("dgus:320x240")
    pixels = family.emulator(family.flash_from(fork.with_files({}))).pixels()
    assert (pixels[120:152, 100:148] == 0xFFFF).any() and not (pixels[:100] == 0xFFFF).any()
    assert np.array_equal(family.draw_page(fork, 0, b""), pixels)
