import json
import shutil

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.disk.flash_folder import FlashFolder, load_folder
from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.hmi.storage import RANDOM_AREA, read_database, write_database
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from support.disk import unreadable
from support.samples import ROOT
from support.terminals import play

HMI = open_family("hmi:16x16")
TAIL = "CC33C33C"


def files(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def test_version_1_opens_whole(tmp_path):
    shutil.copytree(ROOT / "tests/formats/flash/v1", tmp_path / "flash")
    flash = FlashFolder(tmp_path / "flash", HMI)
    screen = HMI.emulator(flash)
    play(screen, f"AA 70 05 {TAIL} AA 98 0000 0000 03 80 00 07E0 0000 01 {TAIL} AA 00 {TAIL}")
    assert screen.pixels()[0, :3].tolist() == [0x07E0, 0xF800, 0xF800]
    assert screen.take_output()[0][9:12] == bytes([2, 3, 0x20])
    assert flash.take_problems() == []


def test_it_holds_ordinary_files_and_a_version(tmp_path):
    flash = FlashFolder(tmp_path / "new", HMI)
    flash.sync()
    assert not (tmp_path / "new").exists()
    pixels = np.arange(256, dtype=np.uint16).reshape(16, 16) * 257
    flash.put_picture(5, pixels)
    flash.put(FONT, 36, b"font")
    flash.sync()
    assert set(files(tmp_path / "new")) == {"flash.json", "pictures/5.png", "fonts/36.bin"}
    assert json.loads((tmp_path / "new/flash.json").read_bytes())["version"] == 1
    again = FlashFolder(tmp_path / "new", HMI)
    assert np.array_equal(again.picture(5), pixels)
    assert again.get(FONT, 36) == b"font"


def test_the_users_own_files_are_read_and_never_changed(tmp_path):
    Image.new("RGB", (16, 16), "red").save(tmp_path / "07 开机.BMP")
    (tmp_path / "36_font.HZK").write_bytes(b"font")
    (tmp_path / "8.png").write_bytes(b"broken")
    before, flash = files(tmp_path), FlashFolder(tmp_path, HMI)
    assert (flash.picture(7) == 0xF800).all()
    assert flash.picture(8) is None
    assert "8.png" in flash.take_problems()[0]
    flash.put_picture(7, np.zeros((16, 16), np.uint16))
    flash.put(FONT, 36, None)
    flash.sync()
    assert before.items() <= files(tmp_path).items()
    again = FlashFolder(tmp_path, HMI)
    assert not again.picture(7).any()
    assert again.get(FONT, 36) is None


@pytest.mark.parametrize(
    "mark",
    [b"{", b"[]", b'{"version": "x", "settings": {}}', b'{"version": 1, "settings": 3}', b"\xff\x00\xfe"],
)
def test_what_is_damaged_is_set_aside(tmp_path, mark):
    (tmp_path / "pictures").mkdir()
    (tmp_path / "pictures/0.png").write_bytes(b"broken")
    (tmp_path / "flash.json").write_bytes(mark)
    flash = FlashFolder(tmp_path, HMI)
    play(HMI.emulator(flash), f"AA E2 00 {TAIL}")
    flash.sync()
    assert len(flash.take_problems()) == 2
    assert files(tmp_path)["flash.json.damaged"] == mark
    assert files(tmp_path)["pictures/0.png.damaged"] == b"broken"


def test_a_damaged_picture_that_was_never_read_is_simply_replaced(tmp_path):
    (tmp_path / "pictures").mkdir()
    (tmp_path / "pictures/3.png").write_bytes(b"broken")
    flash = FlashFolder(tmp_path, HMI)
    flash.put_picture(3, np.ones((16, 16), np.uint16))
    flash.sync()
    assert FlashFolder(tmp_path, HMI).picture(3).all()


def test_odd_settings_do_not_stop_the_emulator(tmp_path):
    settings = {"flags": "x", "baud_code": -5, "key_codes": [None] * 64, "clock_shift": 1e300}
    (tmp_path / "flash.json").write_text(json.dumps({"version": 1, "settings": settings}), encoding="utf-8")
    screen = HMI.emulator(FlashFolder(tmp_path, HMI))
    screen.key(0, 1, True)
    play(screen, f"AA 00 {TAIL} AA 9B 5A {TAIL}")
    assert [frame[1] for frame in screen.take_output()] == [0x71, 0x00, 0x9B]
    [problem] = screen.flash.take_problems()
    assert "“flags” has a value of the wrong kind" in problem


def test_whole_numbers_may_be_written_with_a_point(tmp_path):
    (tmp_path / "flash.json").write_text('{"version": 1.0, "settings": {"flags": 32.0}}', encoding="utf-16")
    assert HMI.emulator(FlashFolder(tmp_path, HMI)).flags == 32


def test_a_later_version_is_not_written_to(tmp_path):
    (tmp_path / "flash.json").write_bytes(b'{"version": 2, "settings": {}}')
    before, flash = files(tmp_path), FlashFolder(tmp_path, HMI)
    flash.put(FONT, 1, b"x")
    flash.sync()
    assert files(tmp_path) == before
    assert "later release" in flash.take_problems()[0]


def test_a_failed_write_is_tried_again(tmp_path):
    (tmp_path / "fonts").write_bytes(b"in the way")
    flash = FlashFolder(tmp_path, HMI)
    flash.put(FONT, 1, b"x")
    with pytest.raises(InputError, match="cannot be written"):
        flash.sync()
    (tmp_path / "fonts").unlink()
    flash.sync()
    assert files(tmp_path)["fonts/1.bin"] == b"x"


def test_loading_a_folder_with_nothing_in_it(tmp_path):
    with pytest.raises(InputError, match="no numbered picture"):
        load_folder(Flash(), HMI, tmp_path)


def test_what_cannot_be_read_is_not_damaged(tmp_path, monkeypatch):
    first = FlashFolder(tmp_path, HMI)
    first.put_picture(1, np.ones((16, 16), np.uint16))
    first.put(FONT, 36, b"font")
    first.put_settings(flags=32)
    first.sync()
    before = files(tmp_path)
    with unreadable(monkeypatch, "flash.json", "1.png", "36.bin"):
        flash = FlashFolder(tmp_path, HMI)
        assert flash.picture(1) is None and flash.get(FONT, 36) is None
        assert ["may not be read" in text for text in flash.take_problems()] == [True] * 3
        flash.put_settings(baud_code=3)
        with pytest.raises(InputError, match="may not be read"):
            flash.sync()
        assert files(tmp_path) == before
    flash.sync()
    assert flash.picture(1).all() and flash.get(FONT, 36) == b"font"
    assert json.loads((tmp_path / "flash.json").read_bytes())["settings"] == {"flags": 32, "baud_code": 3}


def test_two_programs_share_a_folder(tmp_path):
    one, two = FlashFolder(tmp_path, HMI), FlashFolder(tmp_path, HMI)
    for flash, number, setting in (one, 1, "flags"), (two, 2, "baud_code"), (one, 3, "panel"):
        flash.put(FONT, number, b"font")
        flash.put_name(FONT, number, f"{number}.hzk")
        flash.put_settings(**{setting: number})
        write_database(flash, RANDOM_AREA + number, bytes([number]))
        flash.sync()
    after = FlashFolder(tmp_path, HMI)
    assert [after.setting(name, 0) for name in ("flags", "baud_code", "panel")] == [1, 2, 3]
    assert [after.name(FONT, number) for number in after.numbers(FONT)] == ["1.hzk", "2.hzk", "3.hzk"]
    assert read_database(after, RANDOM_AREA, 5) == b"\xff\1\2\3\xff"


def test_an_erased_page_stays_erased_in_the_merge(tmp_path):
    for data in b"long text", b"new":  # a write at a page's start erases the page
        flash = FlashFolder(tmp_path, HMI)
        write_database(flash, 0, data)
        flash.sync()
    assert read_database(FlashFolder(tmp_path, HMI), 0, 5) == b"new\xff\xff"


def test_a_file_that_another_program_erased_does_not_stop_the_saving(tmp_path):
    one = FlashFolder(tmp_path, HMI)
    one.put(FONT, 1, b"font")
    one.sync()
    two = FlashFolder(tmp_path, HMI)
    one.put(FONT, 1, None)
    one.sync()
    assert two.get(FONT, 1) is None
    two.put(FONT, 2, b"more")
    two.sync()
    assert set(files(tmp_path)) == {"flash.json", "fonts/2.bin"}
