import pytest

from dwin_da.app.api import connect
from dwin_da.protocol.commands.charsets import ASCII, GBK
from dwin_da.protocol.commands.code_pages import CODE_PAGES, code_page_charset
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.fonts.build import build_font_file
from support.dgus import frame, show, shows, small_project, write_card
from support.faces import block_ttf

HEATING = "CD E0 E3 F0 E5 E2"  # Нагрев in cp1251
FILES = small_project() | {
    "14.bin": shows({0: [show("11", "1030 0000 0000 FFFF 0000 0000 003F 002F 0010 00 17 08 10 80")]})
}


@pytest.mark.parametrize(("code_page", "shown"), [("cp1251", "Нагрев"), ("", r"\xCD\xE0\xE3\xF0\xE5\xE2")])
def test_the_log_shows_8_bit_text_in_the_code_page_or_as_bytes(code_page, shown):
    family = open_family("dgus")
    project = family.open_card(FILES)
    project.code_page = code_page
    flash = family.flash_from(project)
    (written,) = family.for_flash(flash).emulator(flash).feed(frame(f"82 1030 {HEATING} FFFF"))
    assert f"1030 = “{shown}”" in written.words()


def test_the_built_in_face_stands_in_by_the_code_page():
    def drawn(code_page, code):
        family = open_family("dgus:64x48")
        project = family.open_card({name: data for name, data in FILES.items() if name != "23.bin"})
        project.code_page = code_page
        emulator = family.emulator(family.flash_from(project))
        emulator.feed(frame(f"82 1030 {code}20 FFFF"))
        return emulator.image().tobytes()

    assert drawn("cp1251", "C6") == drawn("cp866", "86") != drawn("cp1252", "C6")


def test_bytes_that_are_read_can_be_written_back(tmp_path):
    with connect(model="dgus", project=write_card(tmp_path, FILES)) as screen:
        screen.write_variable(0x1030, b"A\xcd\xff\xff", "bytes")
        assert screen.read_variable(0x1030) == r"A\xCD"
        screen.write_variable(0x1030, r"\xCD\x41")
        assert screen.read_variable(0x1030, "bytes", length=6) == b"\xcd\\x41\xff"


def test_no_byte_is_lost_in_any_code_page():
    data = bytes(range(256)) + b"\xa1\x41\xd6"
    for charset in ASCII, GBK, *map(code_page_charset, CODE_PAGES):
        assert charset.encode_escaped(charset.decode_escaped(data)) == data
    assert code_page_charset("Windows-1250").encode("Łódź") == b"\xa3\xf3d\x9f"
    with pytest.raises(InputError, match="“utf-8” is no 8-bit code page"):
        code_page_charset("utf-8")


def test_a_font_has_256_glyphs_in_the_code_pages_order():
    def glyph(encoding, code):
        data = build_font_file(None, encoding, 8, 16).data
        assert len(data) == 256 * 16
        return data[16 * code :][:16]

    zhe = glyph("cp1251", 0xC6)
    assert any(zhe) and zhe == glyph("KOI8-R", 0xF6) == glyph("cp866", 0x86) != glyph("cp1252", 0xC6)


@pytest.mark.parametrize(
    ("model", "encoding", "name", "advice"),
    [
        ("dgus", "ascii", "50_a.hzk", "font 50,"),
        ("dgus", "cp1251", "50_b.hzk", "font 50, the encoding 8-bit"),
        ("dgus", "cp1251", "2026_b.hzk", "font 23,"),
        ("dgus", "cp1251", "b.hzk", "font 23,"),
        ("hmi:480x272", "windows-1250", "40_c.hzk", "library 40,"),
    ],
)
def test_the_advice_takes_the_slot_from_the_files_name(run, tmp_path, model, encoding, name, advice):
    (tmp_path / "block.ttf").write_bytes(block_ttf())
    words = "--model", model, "--encoding", encoding, "--size", "12x24", "-o", name
    status, output, _ = run("font", "build", "block.ttf", *words)
    assert status == 0 and advice in output
