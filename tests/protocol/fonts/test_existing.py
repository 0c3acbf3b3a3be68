import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.fonts.existing import FontFormat, check_font_file, find_glyph, guess_formats
from dwin_da.protocol.fonts.layout import LAYOUTS
from support.faces import BDF, block_ttf
from support.samples import SAMPLES, needs_samples


@pytest.mark.parametrize(
    ("length", "expected"),
    [
        (636_192, ("gb2312", 24, 24, True)),
        (1_723_680, ("gbk", 24, 24, True)),
        (574_560, ("gbk", 12, 12, True)),
        (87 * 94 * 128, ("gb2312", 32, 32, True)),
        (2048, ("ascii", 8, 16, True)),
        (1024, ("ascii", 8, 8, True)),
        (3_082_752, ("ascii", 12, 24, True)),
        (0x500 * 32, ("unicode", 16, 16, False)),
    ],
)
def test_the_likeliest_format(length, expected):
    guess = guess_formats(length)[0]
    assert (guess.layout.name, guess.width, guess.height, guess.exact) == expected


def test_a_length_that_fits_nothing():
    assert guess_formats(636_191) == []


@pytest.mark.parametrize("query", ["啊", "B0A1", "0xb0 a1", "U+554A", "#1410", " 啊 "])
def test_ways_to_name_a_glyph(query):
    assert find_glyph(LAYOUTS["gb2312"], query) == 1410


def test_the_byte_and_bit_of_a_dot():
    assert FontFormat(LAYOUTS["ascii"], 12, 12, start=100).dot(2, x=9, y=3) == (100 + 48 + 6 + 1, 0x40)


@pytest.mark.parametrize("data", [b"", b"\x89PNG\r\n", BDF, block_ttf()], ids=["empty", "png", "bdf", "ttf"])
def test_other_kinds_of_file(data):
    with pytest.raises(InputError):
        check_font_file(data)


@needs_samples
def test_every_size_of_the_real_ascii_library_has_its_letters_in_place():
    data = (SAMPLES / "fonts" / "0_DWIN_ASC.HZK").read_bytes()
    check_font_file(data)
    for guess in guess_formats(len(data)):
        assert guess.count(data) == 128
        ink = [guess.glyph(data, ord(char)).sum() for char in " .M"]
        assert 0 == ink[0] <= ink[1] < ink[2]


def test_the_builders_file_name_settles_a_doubt():
    assert guess_formats(23940 * 32, "36_hangul_16x16.hzk")[0] == FontFormat(LAYOUTS["hangul"], 16, 16)
    assert guess_formats(0x500 * 72, "1_unicode_24x24.hzk") == [FontFormat(LAYOUTS["unicode"], 24, 24)]
    assert not guess_formats(0x500 * 72, "36_gbk_24x24.hzk")[0].exact  # cut short
