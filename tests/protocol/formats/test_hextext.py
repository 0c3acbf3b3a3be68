import random

import pytest

from dwin_da.protocol.formats.hextext import HexError, format_c_array, format_hex, parse_hex


@pytest.mark.parametrize(
    "text",
    [
        "AA 52 05",
        "aa5205",
        "\tAa  52\u00a005 ",
        "0xAA,0x52,0x5",
        "0XAA, 0X52, 0X05,",
        "0xAA0x520x05",
        "0xAA 52 05",
        "0xAA5205",
        "AAH 52h 5H",
        "0AAH,52H,05H",
        r"\xAA\x52\x05",
        r'"\xAA\x52\x05"',
        r"data = b'\xaa\x52\x05'",
        "AA;52;05;",
        "AA-52-05",
        '"AA","52","05"',
        "[AA 52 05]",
        "ＡＡ\u3000５２，０５。",
        "0×AA、0ｘ52；0x05 ＃ 清屏",
        "AA 52 05 # 0G // {",
        "AA /* # */ 52 05 // it's 清屏",
        "{0xAA, 0x52, 5}",
        "a[] = {0xAAu, 0x52U, 05};",
        "#include <stdint.h>\nstatic const uint8_t code cmd[N + 1] =\n"
        "{\n 0xAA, // head }\n\n 0x52, /* a\nb */\n 0x05\n};",
        "/* clear */ unsigned char cmd[3]\r\n  = { 0xAA,\r\n0x52, 0x05, };\r\n",
        "uint8_t rows[2][2] = {{0xAA, 0x52},\n{0x05}};",
        "std::array<uint8_t, 3> cmd = {0xAA, 0x52, 0x05};",
        'const char *cmd = "\\xAA\\x52" // head\n    "\\x05";',
        "cmd = [\n  0xAA, 0x52,  # head\n  0x05,\n]",
    ],
)
def test_notations(text):
    assert parse_hex(text) == [b"\xaa\x52\x05"]


def test_one_item_a_line_or_statement():
    text = "AA\r\n\n# note\r0xBB,\nchar a[] = {0x01,\n0x02};\nchar b[] = {0x03};\u2028CC"
    assert parse_hex(text) == [b"\xaa", b"\xbb", b"\x01\x02", b"\x03", b"\xcc"]
    assert parse_hex(" \n# nothing\n;;\n") == []


@pytest.mark.parametrize(
    ("marked", "cause"),  # the fault is just after the caret
    [
        ("AA 5^G", "not a hex digit"),
        ("AA ^O0", "not a hex digit"),
        ("ＡＡ，５^Ｇ", "not a hex digit"),
        ("AA\r\n52 ^清屏", "not a hex digit"),
        ("AA ^٣٣", "not a hex digit"),
        ("0000^: AA 52", "not a hex digit"),
        ("AA 52 ^x[] = {0x01}", "not a hex digit"),
        ("AA^=52", "not a hex digit"),
        ("0xAA^}", "not a hex digit"),
        ("{0xAA, ^'1'}", "not a hex digit"),
        ("{0xAA, ^-1}", "not a hex digit"),
        ("AA ^5", "odd number"),
        ("^AA525", "odd number"),
        ("^0x123", "odd number"),
        ("AA ^0x", "no digits"),
        ("{0xAA, ^82}", "decimal"),
        ("0xAA, ^82", "decimal"),
        ("[^170, 82]", "decimal"),
        ("[^10, 82]", "decimal"),
        ("char a[] = {0xAA, ^010};", "decimal"),
        ("char a[] = {0xAA, ^ADD};", "a name"),
        ("{0xAA, ^0b10}", "decimal"),
        ("uint16_t a[] = {^0xAA52};", "more than one byte"),
        ("^\\xAA52", "more than one byte"),
        ("b'\\xaa^R'", "escape"),
        ("b'\\xaa^ \\x01'", "escape"),
        ("char a[] = ^{0xAA,\n0x52", "never closed"),
        ("AA ^/* 52", "never closed"),
    ],
)
def test_faults_are_pointed_at(marked, cause):
    with pytest.raises(HexError, match=cause) as caught:
        parse_hex(marked.replace("^", ""))
    assert caught.value.position == marked.index("^")


def test_message_names_line_column_and_digit():
    with pytest.raises(HexError, match="Line 3, column 5: “G”"):
        parse_hex("AA\r\n\r\nAA 5G")


def test_formats():
    assert format_hex(b"\xaa\x52") == "AA 52"
    assert format_c_array(b"\xaa\x52", "clear") == "/* clear */\nconst unsigned char frame[] = {0xAA, 0x52};"


@pytest.mark.parametrize("comment", ["*/ 0x01 /*", "**//", "/*/", "a\n0x01", "end\\", "＊／ 01", "*"])
def test_comment_cannot_escape(comment):
    text = format_c_array(b"\xaa", comment)
    assert (text.count("/*"), text.count("*/"), text.count("\n")) == (1, 1, 1)
    assert parse_hex(text) == [b"\xaa"]


def test_random_bytes_survive_every_notation():
    rng = random.Random(1)
    for _ in range(200):
        data = rng.randbytes(rng.randint(1, 60))
        forms = [rng.choice(["{:02X}", "0x{:x}", "0{:02X}H", "\\x{:02x}"]).format(byte) for byte in data]
        for text in (format_hex(data), format_c_array(data, "x"), " ".join(forms)):
            assert parse_hex(text) == [data]


def test_random_text_is_read_or_pointed_at():
    rng = random.Random(2)
    pieces = [*"0aAxHu\\{}[]()\"',;=#/* \n\r-５清", "0x", "AA", "char a[] = ", "\\x"]
    for _ in range(5000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 10)))
        try:
            assert all(parse_hex(text))
        except HexError as error:
            assert 0 <= error.position < len(text)
