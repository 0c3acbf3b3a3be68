"""The start page, and opening whatever is named, chosen or dropped."""

import shutil
import socket

import pytest
from PIL import Image
from PySide6.QtCore import Qt

from dwin_da.app.cli.parser import UsageError, parse
from dwin_da.app.disk.card_images import write_card_image
from dwin_da.protocol.families.registry import open_family
from dwin_da.widgets.log.store import FINE
from support.dgus import small_project
from support.panels import drop
from support.terminals import emulator_for, serving


def at_start(open_window, model="hmi:480x272"):
    desk = open_window(model, panel="text")
    desk.window.show_start_page()
    desk.settle()
    assert desk.window.first_steps.page.isVisible()
    return desk, desk.window.first_steps.page


def pictures(folder, size, suffix="bmp"):
    folder.mkdir(parents=True)
    for slot in 0, 1:
        Image.new("RGB", size, "red").save(folder / f"{slot}.{suffix}")
    return folder


def test_one_click_leaves_the_start_page_for_good(open_window):
    desk, page = at_start(open_window)
    desk.press(page.leave)
    assert not page.isVisible() and desk.settings.get("Window", "start_page", True) is False


def test_a_click_on_the_start_page_still_reaches_the_canvas(open_window):
    desk, page = at_start(open_window)
    at = page.mapTo(desk.qt_window, page.rect().center())
    at.setY(page.mapTo(desk.qt_window, page.rect().topLeft()).y() + 8)
    desk.qtbot.mouseClick(page, Qt.MouseButton.LeftButton, pos=page.mapFrom(desk.qt_window, at))
    desk.settle()
    assert not page.isVisible() and abs(desk.view.stack.current.card.form.values()["at"][0] - 240) < 3


@pytest.mark.parametrize("icon", ["touch", "add"])
def test_the_demo_and_a_new_project_open(open_window, icon):
    desk, page = at_start(open_window)
    desk.press(page.buttons[icon])
    assert desk.services.projects.current.pages and not page.isVisible() and not desk.complaints


def test_the_screen_on_a_port_is_found_and_our_questions_are_not_red(open_window):
    with serving(emulator_for("dgus:1024x600", crc=1), pty=False) as server:
        desk, page = at_start(open_window)
        desk.press(page.buttons["line"])
        desk.answer(server.address)
        desk.window.first_steps.ports.actions()[-1].trigger()
        desk.window.first_steps.ports.close()
        desk.settle()
        family = desk.services.family
        assert (family.model.family, family.options["crc"], desk.connection.state.name) == (
            "dgus",
            1,
            "CONNECTED",
        )
        assert {row.level for row in desk.rows() if row.direction == "TX"} == {FINE}
        assert not page.isVisible() and not desk.view.notice.is_error
        desk.connection.close()
        desk.settle()


def test_a_reopened_log_keeps_its_folds_and_knows_our_probes(open_window, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        desk = open_window(port=f"socket://127.0.0.1:{silent.getsockname()[1]}")
        family = desk.services.family
        for _ in range(2):
            desk.services.line.run(family.send([family.commands["clear"]()] * 9), "Job #1", fold=True)
        desk.services.line.send([family.commands["clear"]()])
        desk.answer(tmp_path / "a.log", tmp_path / "a.log")
        desk.keys("Ctrl+S", "Ctrl+O")
        desk.connection.close()
        desk.settle()
    capture = desk.window.others[0].capture
    assert [(fold.title, fold.end - fold.start) for fold in capture.log.rows.folds] == [("Job #1", 9)] * 2
    assert not capture.problems and "another kind" in capture.log.rows[1].words


@pytest.mark.parametrize("name", ["a/b/DWIN_SET", "a", "card.zip", "card.img", "a/b/DWIN_SET/14.bin", ""])
def test_a_dropped_dgus_project_runs(open_window, tmp_path, name):
    (folder := tmp_path / "a/b/DWIN_SET").mkdir(parents=True)
    for file, data in (files := small_project()).items():
        (folder / file).write_bytes(data)
    shutil.make_archive(tmp_path / "card", "zip", tmp_path / "a")
    if name.endswith("img"):
        write_card_image(open_family("dgus"), files, tmp_path / name)
    desk = open_window()
    drop(desk.qt_window, tmp_path / name)
    desk.settle()
    if name:
        assert desk.services.family.model.name == "dgus:64x48" and desk.services.projects.is_open
    else:
        assert "holds no project" in desk.complaints[0] and desk.services.family.model.family == "hmi"


def test_a_folder_of_pictures_is_ready_to_download(open_window, tmp_path):
    desk = open_window("dgus")
    desk.answer(pictures(tmp_path / "pages", (320, 240)))
    (tmp_path / "pages/CONFIG.txt").write_bytes(b"R1=07")  # a stray from a DGUS I card
    desk.keys("Ctrl+Shift+P")
    assert (desk.services.family.model.name, desk.view.stack.name) == ("hmi:320x240", "project")
    desk.press(desk.view.stack.current.box.send_button)
    assert desk.emulator.flash.picture(1)[0, 0] == 0xF800


def test_a_t5uic1_card_is_checked_and_can_be_seen(open_window, tmp_path):
    desk = open_window()
    desk.window.opener.open_at_start(pictures(tmp_path / "DWIN_SET", (480, 272), "jpg"))
    desk.settle()
    assert (desk.services.family.model.family, desk.view.stack.name) == ("t5uic1", "card")
    desk.press(desk.view.notice.buttons[0])
    assert {slot for _, slot in desk.services.flash.contents()} == {0, 1} and not desk.view.notice.is_error


def test_a_path_on_the_command_line_is_no_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "oven", "check", "ports":
        (tmp_path / name).mkdir()
    for words in ["oven"], ["--model", "dgus", "oven"], ["oven", "--port", "virtual"]:
        assert (parse(words).handler, parse(words).path.name) == ("gui.window", "oven")
    assert parse(["ports"]).handler == "listing.ports"
    for words, cause in (
        (["chek"], "invalid choice"),
        (["check"], "required"),
        (["no.zip"], "no file or folder"),
    ):
        with pytest.raises(UsageError, match=cause):
            parse(words)
