"""`open_project`: a saved project keeps the user's comments and order."""

import random

import pytest
from PIL import Image

from dwin_da.app.api import Emulator, InputError, open_project
from dwin_da.app.source.opened import open_with_family
from dwin_da.app.source.reading import read_source
from dwin_da.app.source.saving import save_source
from support.dgus import small_project, write_card
from support.source import PAGE, SCREEN, VARIABLES, build, contents, edit, example, png, put

SECOND = '\n# The second number\n[[display]]\ntype = "number"\nat = [ 1,2 ]\ncolour = "#00FF00"  # green\n'


@pytest.fixture
def source(tmp_path):
    return example(tmp_path / "source", page=SECOND, screen="# the line\n[settings]\nbaud = 9600 # slow\n")


def text(path):
    return path.read_text(encoding="utf-8")


def changed(source, before):
    after = contents(source)
    return sorted(
        name for name in after | before if after.get(name) != before.get(name) and name != "layout.toml"
    )


def test_an_unedited_project_is_saved_as_it_was(source, tmp_path):
    before, card = contents(source), build(source)
    open_project(source).save()
    open_project(source).save(tmp_path / "copy")
    assert changed(source, before) == changed(tmp_path / "copy", before) == []
    assert build(source) == build(tmp_path / "copy") == card


def test_an_edit_changes_only_its_own_value(source):
    project, before = open_project(source), contents(source)
    project.pages[0].displays[0].colour = 0x001F
    project.pages[0].displays[1].digits = 4
    project.settings.baud = 250000
    project.save()
    assert changed(source, before) == ["pages/0 start.toml", "screen.toml"]
    assert text(source / "pages/0 start.toml") == PAGE.replace("0xF800", "0x001F") + SECOND + "digits = 4\n"
    assert text(source / "screen.toml") == SCREEN + "# the line\n[settings]\nbaud = 250000 # slow\n"


def test_comments_go_with_their_controls(source):
    project, (first, key) = open_project(source), PAGE.split("\n\n")
    project.pages[0].displays.reverse()
    project.save()
    assert text(source / "pages/0 start.toml") == f"{SECOND[1:]}\n{key}\n{first}\n"
    del project.pages[0].displays[1]
    project.add_control(0, "button", box=(1, 2, 3, 4), next_page="menu")
    project.save()
    button = '[[touch]]\ntype = "button"\nbox = [1, 2, 3, 4]\nnext_page = 1\n'
    assert text(source / "pages/0 start.toml") == f"{SECOND[1:]}\n{key}\n{button}"


def test_a_renamed_variable_and_page_keep_their_users(source):
    edit(source / "pages/0 start.toml", "next_page = 1", 'next_page = "menu"')
    project, before = open_project(source), contents(source)
    project.variable_names["heat"] = project.variable_names.pop("nozzle")
    project.variable_names["key"] = 0x2000
    project.pages[1].name = "settings"
    project.save()
    assert (
        text(source / "variables.toml") == VARIABLES.replace("nozzle", "heat") + "\n[key]\naddress = 0x2000\n"
    )
    assert text(source / "pages/0 start.toml") == PAGE.replace("nozzle", "heat") + SECOND
    assert contents(source)["pages/1 settings.png"] == before["pages/1 menu.png"]
    assert not (source / "pages/1 menu.png").exists()


def test_pages_are_added_replaced_and_removed(source, tmp_path):
    project, before = open_project(source), contents(source)
    project.set_picture(5, Image.new("RGB", (64, 48), "red"))
    project.pages[0].touches[0].next_page = 5
    project.remove_page(1)
    project.save()
    assert changed(source, before) == ["pages/0 start.toml", "pages/1 menu.png", "pages/5.jpg"]
    project.set_picture(0, Image.new("RGB", (64, 48), "lime"))
    project.save()
    assert sorted(contents(source / "pages")) == ["0 start.jpg", "0 start.toml", "5.jpg"]
    project.build(tmp_path / "direct")
    assert build(source) == contents(tmp_path / "direct")


def test_an_edit_by_another_program_is_never_written_over(source):
    project = open_project(source)
    edit(source / "variables.toml", "2055", "7")
    project.pages[0].displays[0].at = (1, 1)
    project.save()
    assert "= 7" in text(source / "variables.toml")
    edit(source / "pages/0 start.toml", "key = 1", "key = 9")
    project.pages[0].displays[0].at = (2, 2)
    project.settings.crc, before = True, contents(source)
    with pytest.raises(InputError, match=r"start\.toml was changed by another program"):
        project.save()
    assert contents(source) == before


def test_a_file_from_notepad_keeps_its_line_ends_and_its_chinese(source):
    put(source, {"pages/0 start.toml": ("# 首页\n" + PAGE).replace("\n", "\r\n").encode("gbk")})
    project = open_project(source)
    project.pages[0].displays[0].at = (5, 4)
    project.save()
    expected = ("# 首页\n" + PAGE.replace("12, 4", "5, 4")).replace("\n", "\r\n")
    assert (source / "pages/0 start.toml").read_bytes() == expected.encode()


def test_tables_written_inline_are_saved_too(source):
    put(source, {"pages/1.toml": '# lamps\ndisplay = [{ type = "number", at = [1, 2] }] # one\n'})
    project, before = open_project(source), contents(source)
    project.save()
    assert changed(source, before) == []
    project.pages[1].displays[0].digits = 5
    project.save()
    assert (
        text(source / "pages/1.toml")
        == '# lamps\n# one\n\n[[display]]\ntype = "number"\nat = [1, 2]\ndigits = 5\n'
    )


def test_a_card_is_edited_saved_built_and_run(tmp_path):
    project = open_project(write_card(tmp_path, small_project()))
    project.pages[0].displays[0].at = (0x130, 0x10)
    screen = Emulator("dgus", project=project)
    project.pages[0].touches[1].next_page = 0
    screen.tap(50, 40)
    assert screen.page == 1
    project.save(tmp_path / "source")
    project.build(tmp_path / "out" / "DWIN_SET")
    card = contents(tmp_path / "out" / "DWIN_SET")
    assert card == build(tmp_path / "source") and card["14.bin"][0x4008:0x400A] == b"\x01\x30"
    project.pages[0].touches[1].next_page = 9
    with pytest.raises(InputError, match="Page 9 has no picture"):
        project.build(tmp_path / "out" / "DWIN_SET")
    with pytest.raises(InputError, match="choose the model dgus"):
        Emulator("dgus1", project=project)


def random_edit(rng, project):
    page, picture = rng.choice(list(project.pages)), png(rng.choice(["red", "green", "white"]))
    controls, address = project.controls_on(page), 0x1000 + rng.randrange(4)
    added = project.new_control(rng.choice(project.control_types()), (rng.randrange(30), 5))
    edits = [
        lambda: project.set_controls(page, [*controls, added]),
        lambda: project.set_controls(page, rng.sample(controls, rng.randrange(len(controls) + 1))),
        lambda: project.add_page(picture, rng.choice(["", "new", "7 up"])),
        lambda: project.copy_page(page),
        lambda: len(project.page_numbers) > 1 and project.remove_page(page),
        lambda: project.rename_page(page, rng.choice(["", "菜单", "v1.2", "menu"])),
        lambda: project.set_page_picture(page, picture),
        lambda: project.put_icons(rng.choice([40, 44]), {rng.randrange(3): png("red", (8, 8))}),
        lambda: project.put_file(f"{rng.choice([50, 51])}_{rng.randrange(2)}.DZK", rng.randbytes(9)),
        lambda: project.name_variable(address, rng.choice(["", f"名{address}", f"v{address}"])),
        lambda: project.first_values.write(address, rng.choice([b"\0\0", b"ab", b"abcdef"])),
        lambda: setattr(project.settings, "crc", not project.settings.crc),
    ]
    rng.choice(edits)()


def described(project):
    pages = {
        number: (page.name, [each.to_bytes() for each in project.controls_on(number)])
        for number, page in project.pages.items()
    }
    return pages, project.variable_names, project.first_values.runs(), project.settings.values()


@pytest.mark.parametrize("seed", range(6))
def test_random_edits_are_saved_one_after_another(seed, source, tmp_path):
    rng, folder = random.Random(seed), source if seed % 3 else tmp_path / "saved"
    if seed % 3 == 2:
        edit(source / "screen.toml", "dgus:", "dgus1:")
    family, project = open_with_family(source if seed % 3 else write_card(tmp_path, small_project()), None)
    for _ in range(4):
        for _ in range(4):
            random_edit(rng, project)
        save_source(family, project, folder)
        assert described(read_source(folder)[1]) == described(project)
        assert seed % 3 == 0 or "# the line" in text(source / "screen.toml")
