import pytest

CAPTURE = """
AA 40 F8 00 00 1F CC 33 C3 3C
AA 5B 00 0A 00 14 00 1E 00 28 CC 33 C3 3C   # fill (10, 20) to (30, 40)
AA 5B 00 01 CC 33 C3 3C                     # too short, at byte 24
AA 52 CC 33 C3 3C
"""


def open_capture(desk, path):
    desk.window.open_capture(path)
    desk.settle()
    (window,) = desk.window.others
    desk.wait(lambda: not window.background.busy)
    return window


def test_stepping_shows_the_screen_as_of_the_row_and_what_it_touched(open_window, tmp_path):
    (tmp_path / "a.hex").write_text(CAPTURE, encoding="utf-8")
    desk = open_window()
    window = open_capture(desk, tmp_path / "a.hex")
    canvas = window.area.canvas_area.canvas

    def after(action):
        action.trigger()
        desk.wait(lambda: not window.background.busy)
        return window.row, canvas.snapshot.value_at((10, 20)), canvas.marked

    first, previous, following, last = window.steps
    assert "Frames: 4. Malformed: 1." in window.area.status.port.text()
    assert after(window.next_problem) == (2, 0xF800, None)
    assert window.details.text().startswith("Byte 24: ") and "Wrong length" in window.details.text()
    assert after(previous) == (1, 0xF800, (10, 20, 30, 40))
    window.area.log.resend.trigger()
    desk.settle()
    assert desk.sent()[1:] == [bytes.fromhex("AA 5B 00 0A 00 14 00 1E 00 28 CC 33 C3 3C")]
    assert after(first) == (0, 0x001F, None)
    assert after(following)[1] == 0xF800
    assert after(last) == (3, 0x001F, (0, 0, 479, 271))


@pytest.mark.parametrize("content", [b"", b"AA 52 CC 33 C3 3G", None])
def test_a_bad_capture_is_a_message_that_names_the_file(open_window, tmp_path, content):
    if content is not None:
        (tmp_path / "bad.hex").write_bytes(content)
    desk = open_window()
    desk.window.open_capture(tmp_path / "bad.hex")
    desk.settle()
    assert "bad.hex" in desk.complaints[0] and not desk.window.others and not desk.view.status.working
