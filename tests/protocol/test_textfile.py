import subprocess
import sys

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.textfile import decode_text, one_line
from support.encodings import each_encoding


@each_encoding
def test_every_encoding_gives_the_same_text(encode):
    text = "AA 52 # 清屏一次\n\nR1=480X480\n"
    assert decode_text(encode(text)) == text


@pytest.mark.parametrize(
    "data",
    [
        b"\xff\xff\xff",
        b"ok \xff\xff\xff",
        b"\xff\xff\xff\xff",
        b"caf\x81\n",
        b"\xff\xfeA",
        bytes(64),
        b"a long line\0 of text",
    ],
)
def test_what_is_not_text_is_refused(data):
    with pytest.raises(InputError, match="UTF-8"):
        decode_text(data)


def test_empty_file_and_dos_end_mark():
    assert decode_text(b"") == ""
    assert decode_text(b"AA\r\n\x1a") == "AA\n"


def test_one_line_shows_breaks_and_keeps_the_rest():
    assert one_line("温度\u3000a\r\nb\x1b\u2028") == "温度\u3000a\\r\\nb\\x1b\\u2028"


def test_no_character_can_add_a_line_or_fail_to_save():
    text = one_line("".join(map(chr, range(0x10000))))
    assert len(text.encode("utf-8").decode("utf-8").splitlines()) == 1


def test_text_readers_do_not_load_numpy_pillow_or_qt():
    code = (
        "import sys, dwin_da.app.disk.history, dwin_da.app.disk.settings, dwin_da.app.qtcheck;"
        "print(*sorted({'numpy', 'PIL', 'PySide6'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("5\tGerät.bmp\n", "cp1252"),
        ("# Größe 20° é\n", "cp1252"),
        ("5\t開機.bmp\n", "gbk"),
        ("5\tmenu中.bmp\n", "gbk"),
    ],
)
def test_western_text_is_told_from_gbk(text, encoding):
    assert decode_text(text.encode(encoding)) == text


def test_gbk_that_is_cut_short_is_not_taken_for_western():
    with pytest.raises(InputError, match="not text"):
        decode_text("# 开机画面".encode("gbk")[:-1])
