"""What docs/python.md promises, beyond its examples."""

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.api import Emulator, InputError, LinkError, TerminalError, connect, encode
from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.families.registry import FAMILIES, open_family
from support.terminals import emulator_for, serving, text_messages

MODEL = "hmi:64x48"


def image(colour, size=(64, 48)):
    return Image.new("RGB", size, colour)


def test_touches_wait_their_turn_across_other_commands():
    screen = emulator_for(MODEL)
    with serving(screen) as server, connect(server.address, MODEL) as terminal:
        assert terminal.handshake()
        assert terminal.wait_for_touch(timeout=0) is None
        with server.lock:
            screen.touch(3, 4, True)
            screen.touch(3, 4, False)
            screen.key(0, 2, True)
        assert terminal.send("sort", words=[2, 1]).values == {"words": (1, 2)}
        assert terminal.wait_for("key", timeout=20).values == {"code": 2}
        assert [terminal.wait_for_touch(20), terminal.wait_for_touch(20)] == [(3, 4, True), (3, 4, False)]
        assert terminal.wait_for(timeout=0) is None


def test_replies_to_plain_bytes_are_left_to_wait_for():
    with connect(model=MODEL) as terminal:
        terminal.send_bytes(bytes.fromhex("AA B0 03 0002 0001 CC33C33C"))
        assert terminal.wait_for("sorted", timeout=0).values == {"words": (1, 2)}
        with pytest.raises(InputError, match="nearest are sorted"):
            terminal.wait_for("sort")
    with pytest.raises(LinkError, match="closed"):
        terminal.send("clear")


def test_images_by_mapping_and_a_font_are_kept_in_the_flash_folder(tmp_path):
    (tmp_path / "f.hzk").write_bytes(b"font")
    seen = []
    with connect(model=MODEL, flash=tmp_path / "flash") as terminal:
        pictures = {7: image("red"), 2: image("lime", (8, 8))}
        saved = terminal.download_pictures(pictures, fit="stretch", progress=seen.append)
        [font] = terminal.send_font(tmp_path / "f.hzk", 5)
    assert sorted((item.index, item.slot, item.confirmed) for item in saved) == [(0, 7, True), (1, 2, True)]
    assert seen == sorted(seen) and seen[-1] == 1
    assert (font.slot, font.confirmed) == (5, False)
    assert (tmp_path / "flash" / FONT.folder / "5.bin").read_bytes() == b"font"
    again = Emulator(MODEL, tmp_path / "flash")
    again.feed(encode(MODEL, "show_picture", picture=2))
    assert again.image().getcolors() == [(64 * 48, (0, 255, 0))]


def test_a_failed_download_says_what_got_through():
    with connect(model=MODEL) as terminal:
        core = terminal.screen._core
        save = core.drawing.on_save_picture

        def die_at_the_second(picture):
            save(picture)
            if picture == 2:
                core.on_handshake = lambda: None

        core.on_save_picture = die_at_the_second
        with pytest.raises(TerminalError, match="not known whether slot 2") as caught:
            terminal.download_pictures([image("red")] * 3, slot=1, raw=True)
    assert [item.slot for item in caught.value.delivered] == [1]


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_draws_alike_from_commands_and_from_bytes(name):
    family, screen = open_family(name), Emulator(name)
    blank = screen.array()
    with connect(model=name) as terminal:
        for message in text_messages(family):
            terminal.send(message.command.name, **message.values)
            screen.feed(encode(name, message.command.name, **message.values))
        assert np.array_equal(terminal.screen.array(), screen.array())
    assert not np.array_equal(screen.array(), blank)


def test_inputs_that_the_terminal_lacks_are_refused():
    with pytest.raises(InputError, match="no touch screen at"):
        Emulator(MODEL).tap(64, 0)
    with pytest.raises(InputError, match="no key"):
        Emulator("t5uic1").key(0, 0, True)
    with pytest.raises(InputError, match="need a first slot"):
        connect(model=MODEL).download_pictures([image("red")] * 2)
