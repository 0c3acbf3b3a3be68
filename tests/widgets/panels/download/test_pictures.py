import re
import shutil
import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from dwin_da.protocol.cards.kinds import PICTURE
from dwin_da.widgets.panels.download.compare import CompareWindow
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
    rgb565,
)
from support.samples import SAMPLES, needs_samples
from support.terminals import emulator_for, needs_pty, serving


@pytest.fixture
def desk(open_window):
    return open_window(SMALL, panel="pictures")


def saves(desk):
    return [data[2] for data in desk.sent() if data.startswith(b"\xaa\xe2")]


@needs_samples
@pytest.mark.parametrize("pty", [False, pytest.param(True, marks=needs_pty)])
def test_a_real_picture_set_arrives_exactly(open_window, pty):
    folder = SAMPLES / "coin-counter"
    with serving(emulator_for("hmi:480x272")) as server:
        desk = open_window(port=server.address if pty else "virtual", baud=921600, panel="pictures")
        panel = desk.panel("pictures")
        drop(panel.batch.files.viewport(), folder)
        desk.settle()
        assert download(desk, panel, seconds=110).startswith("Saved: 39")
        desk.connection.close()
    flash = (server.emulator if pty else desk.emulator).flash
    files = {int(path.name.split()[0]): path for path in folder.glob("[0-9]*.bmp")}
    assert len(files) == 39 and flash.numbers(PICTURE) == sorted(files)
    assert [slot for slot, path in files.items() if not holds(flash, slot, path)] == []


def test_a_dropped_folder_is_listed_estimated_and_saved(desk, tmp_path):
    panel, paths = desk.panel("pictures"), numbered_pictures(tmp_path, 9, 10)
    picture(tmp_path / "logo.png")
    drop(panel.batch.files.viewport(), tmp_path)
    desk.settle()
    assert cells(panel.batch.files) == [("9 page.png", "9", "64×48"), ("10 page.png", "10", "64×48")]
    assert "logo.png" in desk.told[-1] and not panel.batch.files.rows()[0].icon(0).isNull()
    planned = int(re.match(r"Planned: (\d+) bytes, 1 s. Raw: 13 kB", estimate(desk, panel, "Planned"))[1])
    before = sum(map(len, desk.sent()))
    assert download(desk, panel) == "Saved: 2, in slots 9-10."
    assert sum(map(len, desk.sent())) - before == planned + 6  # and the opening handshake
    assert holds(desk.emulator.flash, 9, paths[0]) and holds(desk.emulator.flash, 10, paths[1])
    assert [state for *_, state in cells(panel.batch.files)] == ["saved", "saved"]


def test_raw_sends_pixels_only_and_changes_only_sends_little(desk, tmp_path):
    panel, (path,) = desk.panel("pictures"), numbered_pictures(tmp_path, 1)
    add_files(desk, panel, [path])
    panel.box.raw.setChecked(True)
    estimate(desk, panel, "To send")
    desk.settle()
    assert panel.box.estimate.preview.data.startswith(bytes.fromhex("AA 72 000000"))
    download(desk, panel)
    assert {data[1] for data in desk.sent()} == {0x00, 0x72, 0xE2}

    panel.box.raw.setChecked(False)
    panel.box.changes_only.setChecked(True)
    assert "trusts the terminal" in panel.box.trust.text()
    with Image.open(path) as image:
        image.putpixel((60, 40), (255, 0, 255))
        image.save(path)  # edited after it was listed
    before = len(desk.sent())
    download(desk, panel)
    assert sum(map(len, desk.sent()[before:])) < 150  # the patch of noise alone is 256 bytes
    assert holds(desk.emulator.flash, 1, path)


def test_rows_are_edited_moved_numbered_and_removed(desk, tmp_path, qtbot):
    panel = desk.panel("pictures")
    files = panel.batch.files
    add_files(desk, panel, [picture(tmp_path / f"{name}.png") for name in "abc"])
    assert estimate(desk, panel, "a.png") == "a.png has no slot; type a number in its row."
    files.setCurrentItem(files.rows()[2])
    panel.batch.up.click()
    panel.batch.up.click()
    panel.batch.up.click()
    qtbot.keyClick(files, Qt.Key.Key_7)
    qtbot.keyClick(files.viewport().focusWidget(), Qt.Key.Key_Return)
    QApplication.processEvents()
    panel.batch.number.trigger()
    assert [row[:2] for row in cells(files)] == [("c.png", "7"), ("a.png", "8"), ("b.png", "9")]
    panel.batch.down.click()
    qtbot.keyClick(files, Qt.Key.Key_Delete)
    assert download(desk, panel) == "Saved: 2, in slots 8-9."


def test_a_slot_given_twice_is_asked_about(desk, tmp_path):
    panel = desk.panel("pictures")
    paths = [picture(tmp_path / f"3{name}.png", seed=seed) for seed, name in enumerate("ab")]
    add_files(desk, panel, paths)
    assert panel.batch.warning.text().startswith("Slots given twice: 3.")
    assert download(desk, panel, False) == "" and saves(desk) == []
    download(desk, panel, True)
    assert holds(desk.emulator.flash, 3, paths[1])


def test_a_broken_file_is_named_and_the_list_stays(desk, tmp_path):
    panel, paths = desk.panel("pictures"), numbered_pictures(tmp_path, 1, 2)
    paths[1].write_bytes(paths[1].read_bytes()[:80])
    add_files(desk, panel, paths)
    assert download(desk, panel) == "Nothing was sent." and saves(desk) == []
    assert "2 page.png: The picture is damaged" in panel.box.estimate.words.text()
    assert [state for *_, state in cells(panel.batch.files)] == ["64×48", "cannot be read"]
    picture(paths[1])
    assert download(desk, panel) == "Saved: 2, in slots 1-2."
    assert [state for *_, state in cells(panel.batch.files)] == ["saved", "saved"]


def test_a_wrong_size_is_offered_four_ways_and_never_stretched_unasked(desk, tmp_path):
    panel, path = desk.panel("pictures"), picture(tmp_path / "1.png", (48, 64))
    add_files(desk, panel, [path])
    assert download(desk, panel) == "Nothing was sent." and panel.conversion.offer.isVisible()
    panel.conversion.offers["centre"].click()
    download(desk, panel)
    assert np.array_equal(desk.emulator.flash.picture(1)[:, 8:56], rgb565(path)[8:56])
    assert not panel.conversion.offer.isVisible()
    desk.services.set_rotation(90)
    download(desk, panel)
    assert np.array_equal(desk.emulator.flash.picture(1), np.rot90(rgb565(path), -1))


def test_a_cancelled_download_resumes_with_what_is_missing(open_window, tmp_path):
    paths = numbered_pictures(tmp_path, 1, 2, 3, 4)
    emulator = emulator_for(SMALL)
    with serving(emulator) as server:
        desk = open_window(SMALL, port=server.address, panel="pictures")
        panel = desk.panel("pictures")
        add_files(desk, panel, paths)
        go_on, save = threading.Event(), emulator.drawing.on_save_picture

        def stall_at_the_second(picture):
            if picture == 2:
                go_on.wait(60)
            save(picture)

        def stop(item):
            if not go_on.is_set():
                panel.box.progress.cancel.setFocus()
                panel.box.progress.cancel.click()

        emulator.on_save_picture = stall_at_the_second
        panel.box.raw.setChecked(True)
        panel.box.delivered.connect(stop)
        words = download(desk, panel)
        go_on.set()
        assert words.startswith("Cancelled") and "Saved: " in words and "4 page.png" in words
        assert desk.qt_window.focusWidget() is panel.box.resume_button
        desk.window.set_language("zh_CN")
        desk.window.set_language("en")
        panel = desk.panel("pictures")
        assert "Not done" not in download(desk, panel, button=panel.box.resume_button)
        assert saves(desk).count(1) == 1 and not panel.box.resume_button.isVisible()
        desk.connection.close()
    assert all(holds(emulator.flash, slot, path) for slot, path in enumerate(paths, 1))


def test_each_port_has_its_own_result_and_only_the_failed_one_is_resumed(desk, tmp_path, qtbot):
    panel, (path,) = desk.panel("pictures"), numbered_pictures(tmp_path, 5)
    add_files(desk, panel, [path])
    panel.box.several.setChecked(True)
    assert download(desk, panel) == "Tick at least one port."
    ports, missing = panel.box.ports, str(tmp_path / "no-such-port")
    with serving(emulator_for(SMALL)) as server:
        for name in "virtual", server.address, missing:
            ports.typed.setText(name)
            qtbot.keyClick(ports.typed, Qt.Key.Key_Return)
        assert download(desk, panel).startswith("2 of 3 ports finished.")
    assert holds(server.emulator.flash, 5, path) and holds(desk.emulator.flash, 5, path)
    assert ports.items[server.address].text(1) == "Saved: 1, in slot 5."
    assert "Not done: 1" in ports.items[missing].text(1)
    assert download(desk, panel, 0, button=panel.box.resume_button).startswith("0 of 1 port finished.")


def test_history_is_saved_imported_after_a_move_and_remembered(desk, tmp_path):
    (old := tmp_path / "old").mkdir()
    panel = desk.panel("pictures")
    add_files(desk, panel, numbered_pictures(old, 1, 2))
    panel.batch.files.rows()[0].setText(1, "0x20")
    desk.answer(old / "history.log")
    panel.batch.save.trigger()
    desk.settle()
    new = shutil.move(old, tmp_path / "新 项目")
    desk.answer(new / "history.log", True)
    panel.batch.import_history()
    desk.settle()
    assert download(desk, panel) == "Saved: 2, in slots 2, 32."

    desk.answer(new / "1 page.png")
    panel.batch.import_history()
    desk.settle()
    assert "1 page.png" in desk.complaints[-1] and len(panel.batch.files.rows()) == 2
    desk.answer(True)
    panel.batch.empty.trigger()
    panel.batch.bring_back()
    assert panel.batch.state() == [("32", str(new / "1 page.png")), ("2", str(new / "2 page.png"))]


def test_one_picture_is_previewed_shown_and_then_saved(desk, tmp_path):
    panel, path = desk.panel("pictures"), picture(tmp_path / "7 menu.png")
    panel.modes.setCurrentIndex(1)
    desk.answer(path)
    panel.single.browse.click()
    assert download(desk, panel) == "Shown, not saved: 7 menu.png."
    assert panel.single.preview.image.width() == 64 and saves(desk) == []
    assert panel.single.save_now.isVisible()
    panel.single.save_now.click()
    desk.settle()
    assert holds(desk.emulator.flash, 7, path) and desk.told[-1] == "The screen is saved in slot 7."
    panel.single.saves.setChecked(True)
    panel.single.slot.set_text("8")
    assert download(desk, panel) == "Saved: 1, in slot 8."


@pytest.mark.parametrize("model", ["dmb19264c", "lr040"])
def test_saving_the_screen_is_offered_only_where_it_works(open_window, tmp_path, model):
    desk = open_window(model, panel="pictures")
    panel = desk.panel("pictures")
    panel.modes.setCurrentIndex(1)
    panel.single.open(picture(tmp_path / "1.png", desk.services.family.size))
    assert "not saved" in download(desk, panel)
    assert not panel.single.save_now.isVisible() and not panel.box.raw.isVisible()
    assert panel.single.saves.isVisible() == (model == "lr040")


def test_the_list_survives_a_model_that_takes_no_pictures(desk, tmp_path):
    add_files(desk, desk.panel("pictures"), numbered_pictures(tmp_path, 1, 2))
    listed = desk.panel("pictures").batch.state()
    desk.choose_model("ta")
    assert "SD card" in desk.panel("pictures").note.text()
    desk.choose_model(SMALL)
    assert desk.panel("pictures").batch.state() == listed


@pytest.mark.parametrize("raw", [False, True])
def test_the_bytes_shown_are_those_that_the_download_starts_with(desk, tmp_path, raw):
    panel = desk.panel("pictures")
    panel.box.raw.setChecked(raw)
    add_files(desk, panel, numbered_pictures(tmp_path, 1))
    estimate(desk, panel, "To send" if raw else "Planned")
    preview = panel.box.estimate.preview
    shown = preview.data
    assert shown and preview.isVisible() and preview.toPlainText().endswith("…")
    download(desk, panel)
    assert b"".join(data for data in desk.sent() if data[1] != 0x00).startswith(shown)


def test_a_near_lossless_result_is_shown_beside_the_original_and_is_what_gets_saved(open_window, tmp_path):
    desk = open_window(SMALL)
    panel, grain = desk.panel("pictures"), np.full((48, 64, 3), 128, np.uint8)
    grain[:20, :, 1] += 4 * np.random.default_rng(0).integers(0, 2, (20, 64), np.uint8)
    Image.fromarray(grain).save(path := tmp_path / "3.png")
    add_files(desk, panel, [path])
    panel.box.near.click()
    estimate(desk, panel, "Planned")
    desk.wait(
        lambda: panel.box.estimate.prepared.options.near_lossless and panel.box.estimate.prepared.planned()
    )
    panel.box.compare.click()
    [window] = panel.findChildren(CompareWindow)
    assert np.array_equal(window.original.snapshot.pixels, rgb565(path))
    result = window.outcome.snapshot.pixels
    window.close()
    download(desk, panel)
    assert np.array_equal(desk.services.flash.picture(3), result) and not holds(desk.services.flash, 3, path)


def test_a_single_picture_can_join_the_batch(open_window, tmp_path):
    desk = open_window("hmi:64x48")
    panel = desk.panel("pictures")
    panel.modes.setCurrentIndex(1)
    panel.single.open(picture(tmp_path / "12 menu.png"))
    desk.settle()
    desk.press(panel.single.to_batch)
    assert panel.batch.isVisible() and cells(panel.batch.files)[0][:2] == ("12 menu.png", "12")
