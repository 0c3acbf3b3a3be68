import pytest

from dwin_da.protocol.commands.gb2312_numbers import ROW_CELL
from dwin_da.protocol.errors import InputError


@pytest.mark.parametrize(
    ("text", "codes"),
    [("瑛", "47 58"), ("啊", "10 01"), ("A", "03 21"), (" ", "01 01"), ("$", "01 47"), ("~", "01 0B")],
)
def test_row_and_cell_numbers(text, codes):
    assert ROW_CELL.encode(text) == bytes.fromhex(codes)


def test_all_printable_ascii_goes_as_full_width():
    assert len(ROW_CELL.encode("".join(map(chr, range(0x20, 0x7F))))) == 2 * 95


@pytest.mark.parametrize("char", ["镕", "\n", "😀"])
def test_other_characters_are_refused(char):
    with pytest.raises(InputError, match="GB2312 has no character"):
        ROW_CELL.encode(char)


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        ("汉字".encode("gb2312"), "take A0"),
        ("汉字".encode(), "UTF-8"),
        (b"\x00\x00", "00 00 is not a character"),
    ],
)
def test_usual_mistakes_are_named(raw, words):
    assert words in ROW_CELL.remarks(ROW_CELL.decode(raw))[0]
