import numpy as np
import pytest
from PIL import Image

from dwin_da.protocol.errors import Cancelled, InputError
from dwin_da.protocol.fonts.build import FontSpec, build_font, build_font_file
from dwin_da.protocol.fonts.faces import builtin_face, open_face
from dwin_da.protocol.fonts.layout import LAYOUTS, read_glyph
from dwin_da.protocol.fonts.preview import preview
from support.faces import BDF, BDF_L, block_ttf
from support.samples import SAMPLES, needs_samples


@pytest.mark.parametrize(
    ("encoding", "glyphs", "suggested"),
    [
        ("ascii", 128, False),
        ("gb2312", 94 * 94, False),
        ("gbk", 126 * 190, False),
        ("big5", 89 * 157, True),
        ("sjis", 60 * 188, True),
        ("hangul", 126 * 190, True),
        ("unicode", 65536, False),
    ],
)
def test_length_and_warning_of_each_encoding(encoding, glyphs, suggested):
    font = build_font_file(BDF, encoding, 12, 12)
    assert len(font.data) == glyphs * 24
    assert any("only suggested" in note for note in font.notes) == suggested


def test_missing_characters_are_reported_and_blank():
    font = build_font_file(block_ttf(), "ascii", 8, 16, font_size=16)
    assert font.data == bytes(16 * 72) + b"\xff" * 16 + bytes(16 * 55)
    assert font.missing == "".join(chr(code) for code in range(0x21, 0x7F) if code != 72)


def test_a_unicode_range_keeps_each_glyph_at_its_code():
    font = build_font_file(BDF, "unicode", 8, 8, code_range=(0x4C, 0x69))
    assert len(font.data) == 0x6A * 8
    assert not any(font.data[: 0x4C * 8]) and any(font.data[0x4C * 8 : 0x4D * 8])
    assert font.missing.startswith("MNO")


def test_offset_moves_the_dots_and_reports_what_it_cuts():
    moved = build_font_file(BDF, "ascii", 8, 8, characters="Lj", offset=(1, 1))
    assert moved.data[:8] == b"\0" + bytes(row >> 1 for row in BDF_L[:-1])
    assert moved.notes == ("Cut off by the offset (1): j",)


def test_a_lower_threshold_is_bolder():
    bold, light = (build_font_file(None, "ascii", 24, 24, characters="国", threshold=t) for t in (40, 220))
    assert int.from_bytes(bold.data).bit_count() > 1.3 * int.from_bytes(light.data).bit_count()


@pytest.mark.parametrize(("width", "height"), [(8, 16), (12, 24), (32, 64)])
def test_default_glyphs_fill_the_cell_on_one_baseline(width, height):
    data = build_font_file(None, "ascii", width, height).data
    rows = {c: np.flatnonzero(read_glyph(data, ord(c), width, height).any(axis=1)) for c in "HLxz(g"}
    assert len({rows[char][-1] for char in "HLxz"}) == 1
    assert rows["g"][-1] > rows["x"][-1]
    assert rows["g"][-1] - rows["("][0] + 1 >= height * 7 / 8


def test_a_glyph_too_large_is_squeezed_whole_and_reported():
    font = build_font_file(None, "ascii", 16, 16, characters="口", font_size=40)
    cell = read_glyph(font.data, 0, 16, 16)
    assert cell[:, 0].sum() > 12 and cell[:, -1].sum() > 12 and cell[0].sum() > 12 and not cell[8, 8]
    assert font.notes == ("Squeezed to fit (1): 口",)


def test_strokes_thinner_than_a_dot_survive():
    cell = read_glyph(build_font_file(None, "ascii", 12, 12, characters="┼国").data, 0, 12, 12)
    assert cell.any(axis=0).sum() >= 11 and cell.any(axis=1).sum() >= 11


def test_preview_has_the_pixels_of_the_file():
    spec = FontSpec(LAYOUTS["gb2312"], 12, 12, offset=(1, 0), threshold=90)
    data = build_font(builtin_face(), spec).data
    for char, cell in zip("啊ｇ，齄", preview(builtin_face(), spec, "啊ｇ，齄").cells, strict=True):
        high, low = char.encode("gb2312")
        assert cell.any()
        assert np.array_equal(cell, read_glyph(data, (high - 0xA1) * 94 + low - 0xA1, 12, 12))


def test_preview_explains_what_is_not_drawn():
    shown = preview(open_face(BDF), FontSpec(LAYOUTS["gb2312"], 16, 16), "中體A")
    assert [cell.shape for cell in shown.cells] == [(16, 16), (16, 16), (16, 8)]
    assert [note[-1] for note in shown.notes[:2]] == ["中", "體"]
    assert "half-width" in shown.notes[2]


def test_progress_rises_to_the_end_and_can_cancel():
    seen = []
    build_font_file(BDF, "ascii", 8, 8, progress=lambda *step: seen.append(step))
    assert seen == sorted(seen) and seen[0] == (0, 128) and seen[-1] == (128, 128)

    def stop(done, total):
        raise Cancelled("stopped")

    with pytest.raises(Cancelled):
        build_font_file(None, "gbk", 16, 16, progress=stop)


@pytest.mark.parametrize(
    ("encoding", "side", "options", "message"),
    [
        ("utf8", 16, {}, "no encoding"),
        ("ascii", 0, {}, "wide and high"),
        ("gbk", 200, {}, "more than any terminal"),
        ("gbk", 16, {"code_range": (0, 5)}, "Only a Unicode"),
        ("unicode", 16, {"code_range": (5, 0x10000)}, "0000-FFFF"),
        ("ascii", 16, {"threshold": 0}, "threshold"),
        ("ascii", 16, {"font_size": 0}, "font size"),
        ("ascii", 16, {"offset": (0, -16)}, "offset"),
        ("ascii", 16, {"characters": ""}, "List 1"),
    ],
)
def test_bad_settings(encoding, side, options, message):
    with pytest.raises(InputError, match=message):
        build_font_file(None, encoding, side, side, **options)


def blurred(data):
    """Each 24x24 glyph's ink, scaled to 8x8 whatever its size and place in the cell."""
    glyphs = (Image.frombytes("1", (24, 24), data[at : at + 72]) for at in range(0, len(data), 72))
    small = b"".join(glyph.convert("L").resize((8, 8), box=glyph.getbbox()).tobytes() for glyph in glyphs)
    blocks = np.frombuffer(small, np.uint8).reshape(-1, 64).astype(np.float32)
    blocks -= blocks.mean(axis=0)
    return blocks / np.linalg.norm(blocks, axis=1, keepdims=True)


@needs_samples
@pytest.mark.parametrize(
    ("encoding", "name"), [("gb2312", "60 GB2312_雅黑.HZK"), ("gbk", "23_GBK24_宋体.HZK")]
)
def test_glyphs_lie_where_a_real_font_has_them(encoding, name):
    real = (SAMPLES / "fonts" / name).read_bytes()
    built = build_font_file(None, encoding, 24, 24).data
    assert len(built) == len(real)
    # The faces differ, so blur them: every run of 40 ideographs must match best with no shift.
    indices = np.flatnonzero(["一" <= char <= "龥" for char in LAYOUTS[encoding].characters])
    ours, theirs = blurred(built), blurred(real)
    shifts = (0, -1, 1, -94, 94, -190, 190)
    likeness = [(ours * np.roll(theirs, shift, axis=0)).sum(axis=1)[indices] for shift in shifts]
    runs = np.add.reduceat(likeness, range(0, len(indices), 40), axis=1)
    assert not runs.argmax(axis=0).any()
