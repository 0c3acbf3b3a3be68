"""A port that is opened again may have a terminal behind it that was switched off, or another one."""

import numpy as np
import pytest

from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.cards.kinds import PICTURE
from dwin_da.protocol.steps import Idle, Progress
from support.panels import add_files, cells, download, numbered_pictures
from support.terminals import emulator_for, serving

MODEL = "hmi:64x48"


def reopen(desk, port):
    desk.connection.close()
    desk.connection.configure(PortSettings(port))
    desk.connection.open()
    desk.settle()


def test_the_canvas_starts_afresh_and_the_state_is_sent_again(open_window):
    second = emulator_for(MODEL)
    with serving(emulator_for(MODEL)) as one, serving(second) as other:
        desk = open_window(MODEL, one.address)
        commands = desk.services.family.commands
        desk.services.set_colours(0xFFE0, 0x0010)
        desk.services.line.send([commands["set_spacing"](columns=5, rows=0), commands["clear"]()])
        desk.settle()
        reopen(desk, other.address)
        desk.services.line.send([commands["text_8"](at=(0, 0), text="AB"), commands["handshake"]()])
        desk.settle()
    assert (second.pixels() == 0xFFE0).any() and (second.pixels()[:8, 8:13] == 0x001F).all()
    assert np.array_equal(desk.view.canvas.snapshot.pixels, second.pixels())


@pytest.mark.parametrize(("answer", "expected"), [(0, [2]), (1, [1, 2]), (None, [])])
def test_resume_asks_whether_it_is_the_same_terminal(answer, expected, open_window, tmp_path):
    first, second = emulator_for(MODEL), emulator_for(MODEL)
    with serving(first) as one, serving(second) as other:
        desk = open_window(MODEL, one.address)
        panel = desk.panel("pictures")
        add_files(desk, panel, numbered_pictures(tmp_path, 1, 2))
        panel.box.raw.setChecked(True)

        def save(picture):
            if picture == 2:
                first.on_handshake = desk.services.own_work.post(panel.box.cancel) or (lambda: None)

        first.on_save_picture = save
        download(desk, panel)
        assert cells(panel.batch.files)[0][2] == "saved"
        reopen(desk, other.address)
        assert "saved" not in [row[2] for row in cells(panel.batch.files)]
        assert "Is this the terminal" in desk.view.notice.text
        download(desk, panel, answer, button=panel.box.resume_button)
    assert second.flash.numbers(PICTURE) == expected


def test_closing_in_mid_download_asks_first(open_window):
    desk = open_window(MODEL)

    def endless():
        while True:
            yield Progress(0, 1)
            yield Idle()

    desk.services.line.run(endless(), "Download")
    desk.wait(lambda: desk.services.transfers)
    desk.answer(False, True)
    assert not desk.qt_window.close() and desk.services.transfers
    assert desk.qt_window.close()


def test_the_configure_form_starts_from_the_handshake(open_window):
    with serving(emulator_for(MODEL, panel=0x2A, page_switching=True)) as server:
        panel = open_window(MODEL, server.address).panel("commands")
        panel.choose("configure")
        assert panel.form.values() == {"panel_id": 0x2A, "baud_code": 7, "flags": 0x20}
