import pytest

from dwin_da.protocol.families.hmi.pinyin import candidates, syllables


def test_the_guides_example():
    assert candidates("TIAN") == "天添填田甜恬舔腆"


def test_every_level_1_character_has_one_syllable():
    codes = [bytes([high, low]) for high in range(0xB0, 0xD8) for low in range(0xA1, 0xFF)][:3755]
    assert "".join(syllables().values()) == b"".join(codes).decode("gb2312")


@pytest.mark.parametrize(
    ("syllable", "char"),
    [("CHANG", "长"), ("LV", "绿"), ("LU", "路"), ("NV", "女"), ("LVE", "略"), ("LUE", "略"), ("ZUO", "座")],
)
def test_readings(syllable, char):
    assert char in candidates(syllable)


@pytest.mark.parametrize("syllable", ["", "TIA", "tian", "XYZ"])
def test_no_such_syllable(syllable):
    assert candidates(syllable) == ""
