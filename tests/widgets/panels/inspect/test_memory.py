import pytest
from PySide6.QtCore import Qt

from dwin_da.app.disk.flash_folder import FlashFolder
from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.families.registry import open_family
from support.panels import cells, drop, holds, picture, rgb565
from support.samples import SAMPLES, needs_samples


def names(panel):
    return [item.text() for item in panel.pages.rows.values()]


def place(view, item):
    return view.visualItemRect(item).center()


def test_drop_click_and_save(open_window, tmp_path):
    desk = open_window("hmi:64x48", panel="memory")
    panel, paths = (
        desk.panel("memory"),
        [picture(tmp_path / f"{name}.png", seed=n) for n, name in enumerate(["menu", "菜单"])],
    )
    desk.press(panel.empty)
    drop(panel.pages.viewport(), *paths, at=place(panel.pages, panel.pages.rows[2]))
    desk.wait(lambda: names(panel)[1:5] == ["1 (empty)", "2 menu", "3 菜单", "4 (empty)"])
    assert holds(desk.services.flash, 3, paths[1])
    desk.qtbot.mouseClick(
        panel.pages.viewport(), Qt.MouseButton.LeftButton, pos=place(panel.pages, panel.pages.rows[2])
    )
    desk.answer(tmp_path / "out.png")
    desk.press(panel.save_button)
    assert (desk.emulator.pixels() == rgb565(paths[0])).all() and (
        rgb565(tmp_path / "out.png") == rgb565(paths[0])
    ).all()
    desk.answer(False)
    drop(panel.pages.viewport(), paths[1], at=place(panel.pages, panel.pages.rows[2]))
    desk.settle()
    assert desk.asked[-1] == "菜单.png replaces the picture in slot 2." and holds(
        desk.services.flash, 2, paths[0]
    )

    desk.close()
    desk = open_window("hmi:64x48", panel="touchmap")
    editor = desk.panel("touchmap").editor
    assert names(editor) == ["0", "2 menu", "3 菜单"]


def test_files_are_listed_with_the_slots_that_they_span(open_window, tmp_path):
    desk = open_window(panel="memory")
    panel, data = desk.panel("memory"), bytes(range(256)) * 600
    (tmp_path / "4_song.hzk").write_bytes(data)
    desk.answer(True)
    drop(panel.files.viewport(), tmp_path / "4_song.hzk", at=panel.files.viewport().rect().bottomLeft())
    desk.wait(lambda: cells(panel.files)[0] == ("4–5", "4_song.hzk", "154 kB"))
    assert ("30", "Touch file", "not known") in cells(panel.files) and desk.services.flash.get(
        FONT, 4
    ) == data
    desk.qtbot.mouseClick(
        panel.files.viewport(), Qt.MouseButton.LeftButton, pos=place(panel.files, panel.files.topLevelItem(0))
    )
    desk.answer(tmp_path / "out.bin")
    desk.press(panel.save_button)
    assert (tmp_path / "out.bin").read_bytes() == data


@needs_samples
@pytest.mark.parametrize(
    ("model", "folder", "file"),
    [
        ("t5uic1", "t5uic1", "9.ICO"),
        ("dgus", "dgus/timer", "13"),
        ("dgus1", "dgus/dgus1-printer-menu", "14"),
        ("ta", "dgus/timer", "32"),
    ],
)
def test_cards_have_a_map_too(model, folder, file):
    family = open_family(model)
    found = family.memory_map(FlashFolder(SAMPLES / folder, family, writable=False))
    assert found.picture(min(found.pictures)).size > 10_000
    assert any(each.name.startswith(file) and each.data and each.slots for each in found.files)
