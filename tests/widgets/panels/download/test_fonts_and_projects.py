import random

import pytest
from PySide6.QtCore import Qt

from dwin_da.protocol.cards.kinds import FONT
from support.panels import (
    SMALL,
    add_files,
    cells,
    download,
    drop,
    estimate,
    holds,
    numbered_pictures,
    picture,
)
from support.terminals import emulator_for, serving


def font(path, size=3072):
    path.write_bytes(random.Random(size).randbytes(size))
    return path


@pytest.fixture
def desk(open_window):
    return open_window(SMALL, panel="fonts")


def test_fonts_go_singly_or_together_and_are_only_called_sent(desk, tmp_path):
    panel, paths = desk.panel("fonts"), [font(tmp_path / "2_a.HZK"), font(tmp_path / "3_b.dzk", 100)]
    (tmp_path / "readme.txt").touch()
    drop(panel.batch, tmp_path)
    estimate(desk, panel, "To send: 3172 bytes")
    desk.settle()
    assert panel.box.estimate.preview.data == bytes.fromhex("AA F2 F2 F2 5A A5 02 CC 33 C3 3C")
    panel.files.rows()[1].setSelected(True)
    assert download(desk, panel, button=panel.selected) == "Sent, not confirmed: 1, for slot 3."
    assert desk.emulator.flash.numbers(FONT) == [3]
    assert download(desk, panel, True) == "Sent, not confirmed: 2, for slots 2-3."
    assert [desk.emulator.flash.get(FONT, slot) for slot in (2, 3)] == [path.read_bytes() for path in paths]
    assert [state for *_, state in cells(panel.files)] == ["sent", "sent"]


def test_the_terminals_prompt_is_shown(open_window, tmp_path):
    emulator = emulator_for(SMALL)
    execute = emulator.execute

    def prompting(frame):
        execute(frame)
        if frame.is_a("load_font"):
            emulator.transmit(b"Please Tx <b>file</b>")

    emulator.execute = prompting
    with serving(emulator) as server:
        desk = open_window(SMALL, port=server.address, panel="fonts")
        panel = desk.panel("fonts")
        add_files(desk, panel, [font(tmp_path / "2.hzk", 100)])
        download(desk, panel)
        assert panel.box.progress.notices.text() == "The terminal says: Please Tx <b>file</b>"


def test_slot_0_and_overlaps_are_refused_and_a_large_file_is_asked_about(desk, tmp_path):
    panel, before = desk.panel("fonts"), desk.sent()
    add_files(desk, panel, [font(tmp_path / "0.hzk", 300_000), font(tmp_path / "5.hzk")])
    assert download(desk, panel) == "Nothing was sent."
    assert "slot 0 holds the terminal's own" in panel.batch.reason.text()
    panel.files.rows()[0].setText(1, "4")  # 300000 bytes take three slots of 128 KB
    assert [state for *_, state in cells(panel.files)] == ["300 kB (4–6)", "overlaps 0.hzk"]
    assert download(desk, panel) == "Nothing was sent."
    panel.files.rows()[1].setText(1, "7")
    download(desk, panel, False)
    assert desk.asked[-1] == "0.hzk is too large for slot 4 and also overwrites 5, 6."
    assert desk.sent() == before


def test_a_project_is_shown_then_downloaded_in_one_job(desk, tmp_path):
    panel, paths = desk.panel("project"), numbered_pictures(tmp_path, 0, 1)
    files = {2: font(tmp_path / "2.hzk"), 30: font(tmp_path / "HMIConfig.bin", 18)}
    (tmp_path / "notes.txt").touch()
    desk.answer(tmp_path)
    panel.browse.click()
    estimate(desk, panel, "Planned")
    assert [place for _, place, _ in cells(panel.table)] == [
        "picture slot 0",
        "picture slot 1",
        "font slot 2",
        "touch map (30)",
        "not sent",
    ]
    assert download(desk, panel, True) == "Saved: 2, in slots 0-1. Sent, not confirmed: 2, for slots 2, 30."
    assert all(holds(desk.emulator.flash, slot, path) for slot, path in enumerate(paths))
    assert all(desk.emulator.flash.get(FONT, slot) == path.read_bytes() for slot, path in files.items())
    assert [state for *_, state in cells(panel.table)] == ["saved", "saved", "sent", "sent", ""]


def test_clashing_slots_are_refused_before_a_byte_is_sent(desk, tmp_path):
    panel, before = desk.panel("project"), desk.sent()
    for name in "1a", "1b", "2":
        picture(tmp_path / f"{name}.png")
    drop(panel, tmp_path)
    assert download(desk, panel) == "Nothing was sent." and desk.sent() == before
    assert "1a.png and 1b.png both go to picture slot 1" in panel.box.estimate.words.text()
    assert [state for *_, state in cells(panel.table)] == ["clash", "clash", ""]


def test_each_refused_font_has_its_own_reason(desk, tmp_path):
    panel = desk.panel("fonts")
    add_files(desk, panel, [font(tmp_path / "0.hzk"), font(tmp_path / "99.hzk")])
    second = panel.files.visualItemRect(panel.files.rows()[1]).center()
    desk.qtbot.mouseClick(panel.files.viewport(), Qt.MouseButton.LeftButton, pos=second)
    assert download(desk, panel) == "Nothing was sent."
    said = panel.batch.reason.text() + panel.box.estimate.words.text()
    assert said.startswith("99.hzk: ") and "slot 0" not in said


def test_the_focus_stays_in_the_panel_after_a_font(desk, tmp_path):
    panel = desk.panel("fonts")
    add_files(desk, panel, [font(tmp_path / "5.hzk")])
    desk.wait(panel.box.send_button.isEnabled)
    panel.box.send_button.setFocus()
    desk.keys("Space")
    assert "for slot 5." in panel.box.progress.result.text() and panel.isAncestorOf(
        desk.qt_window.focusWidget()
    )
