"""Other tools' logs. The layouts are written here from those tools' own output, apart from the reader."""

import random
from datetime import datetime, time, timedelta

import pytest

from dwin_da.protocol.analysis.whole_frames import judge_for
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.formats.capture import open_capture, read_capture, read_pasted
from dwin_da.protocol.framing.decoder import read_chunks
from support.cases import CASES, REFERENCE, REFERENCE_FRAMES
from support.encodings import each_encoding


def sent(chunks):
    return b"".join(chunk.data for chunk in chunks if chunk.direction == "TX")


@pytest.mark.parametrize("path", sorted((CASES / "captures").iterdir()), ids=lambda path: path.name)
def test_every_case_gives_the_frames_of_the_reference(path):
    needs_frames = path.stem in ("arduino-millis", "format-hex")  # only these can show how they are meant
    chunks = read_capture(path.read_bytes(), judge=judge_for(None) if needs_frames else None)
    frames = [frame.raw for _, frame in read_chunks(chunks, open_family("hmi").decoder())]
    assert frames == REFERENCE_FRAMES
    replies = [chunk.data[:6] for chunk in chunks if chunk.direction == "RX"]
    has_reply = path.stem in ("sscom", "uartassist", "uart2-labels", "chinese-labels")
    assert replies == [b"\xaa\x00OK_V"] * has_reply


def spaced(data):
    return data.hex(" ").upper()


def letters(data):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)


def rows(data, size=16):
    return [(at, data[at : at + size]) for at in range(0, len(data), size)]


def words(data, order):
    return " ".join(pair[::order].hex() for _, pair in rows(data, 2))


LINES = [
    "TX: {hex}",
    "Tx[{size}]: {hex}",
    "[TX] {hex}",
    "send({size} bytes): {hex}",
    ">> {hex}",
    "PC->LCD: {hex}",
    "LCD <- {hex}",
    "发送：{hex}",
    "【2026-12-21 10:00:00:123】发送 {hex}",
    "[10:00:00.123]发→◇{hex} □",
    "2026/12/21 10:00:00 COM3 write {hex}",
    "2026-12-21 10:00:00,123 DEBUG dwin.port: sending {python}",
    "2026-12-21 10:00:00.123 TX: {hex}",
    "12/21/2026 10:00:00.123 AM [TX] - {hex}",
    "2026-12-21T10:00:00.123Z out {colons}",
    "[  12.345678] uart0: {hex}",
    "I (1234) dwin: {hex}",
    "1234 ms  {hex}",
    "0.5,TX,{hex}",
    "data={hex}",
    "frame = {python}",
    "bytearray({python})",
    "TX {hex}  |{text}|",
    "TX {hex}\t{text}",
    "TX {brackets}",
    "tx: {list}",
    "> {hex}  # a note",
]
DUMPS = {
    "hexdump -C": lambda data: (
        [
            f"{at:08x}  {row[:8].hex(' ')}  {row[8:].hex(' ')}".ljust(60) + f"|{letters(row)}|"
            for at, row in rows(data)
        ]
        + [f"{len(data):08x}"]
    ),
    "hexdump": lambda data: (
        [f"{at:07x} {words(row + bytes(len(row) % 2), -1)}" for at, row in rows(data)] + [f"{len(data):07x}"]
    ),
    "od -tx1": lambda data: [f"{at:07o} {row.hex(' ')}" for at, row in rows(data)] + [f"{len(data):07o}"],
    "od -Ad -tx1z": lambda data: [f"{at:07d} {row.hex(' '):48} >{letters(row)}<" for at, row in rows(data)],
    "xxd": lambda data: [f"{at:08x}: {words(row, 1):40} {letters(row)}" for at, row in rows(data)],
    "Wireshark": lambda data: [f"{at:04x}   {row.hex(' '):47}   {letters(row)}" for at, row in rows(data)],
    "Format-Hex": lambda data: [f"{at:08X}   {spaced(row):47}  {letters(row)}" for at, row in rows(data)],
    "UltraEdit": lambda data: [f"{at:08x}h: {spaced(row):47} ; {letters(row)}" for at, row in rows(data)],
    "spy://": lambda data: (
        ["000000.001 Q-RX reset_input_buffer"]
        + [f"000000.002 TX   {at:04X}  {spaced(row):48} {letters(row)}" for at, row in rows(data)]
    ),
    "socat -x -v": lambda data: (
        [f"> 2026/12/21 08:45:35.000141283  length={len(data)} from=0 to=9"]
        + [f" {row.hex(' '):48} {letters(row)}" for _, row in rows(data)]
        + ["--"]
    ),
    "Saleae 2": lambda data: (
        ["name,type,start_time,duration,data"]
        + [f'"Async Serial","data",{at * 87e-6:.6f},8e-05,0x{byte:02X}' for at, byte in enumerate(data)]
    ),
    "decimal table": lambda data: ["Time [s];Value"] + [f"0,{at:06d};{byte}" for at, byte in enumerate(data)],
    "DSView": lambda data: (
        ["Id,Time[ns],0:UART: RX/TX"] + [f"{at + 1},{at * 86800},{byte:02X}" for at, byte in enumerate(data)]
    ),
}


@pytest.mark.parametrize("layout", LINES)
def test_a_frame_a_line(layout):
    rng = random.Random(layout)
    frames = REFERENCE_FRAMES + [b"\xaa" + rng.randbytes(rng.randint(1, 30)) for _ in range(40)]
    text = "\n".join(
        layout.format(
            hex=spaced(data),
            size=len(data),
            python=data,
            text=letters(data),
            colons=data.hex(":"),
            brackets="".join(f"[{byte:02X}]" for byte in data),
            list=[hex(byte) for byte in data],
        )
        for data in frames
    )
    assert read_pasted(text) == frames
    assert [chunk.data for chunk in read_capture(text.encode())] == frames


@pytest.mark.parametrize("name", DUMPS)
def test_dumps_of_any_bytes(name):
    rng = random.Random(name)
    for _ in range(60):
        # Text columns that look like hex are the hard ones.
        data = REFERENCE + bytes(
            rng.choices(rng.choice([range(256), b"0123 abcAF.|#"]), k=rng.randint(0, 50))
        )
        text = "\n".join(DUMPS[name](data))
        assert read_pasted(text) == [data], text


def test_a_star_stands_for_repeated_lines():
    text = "000000 aa 72 00 00\n000004 11 22 33 44\n*\n000010 cc 33\n000012\n"
    assert read_pasted(text) == [bytes.fromhex("aa720000" + "11223344" * 3 + "cc33")]


@each_encoding
def test_times_and_directions_are_kept(encode):
    text = "[23:59:59.900]发→◇AA 00 □\n[00:00:00.100]收←◆4F 4B\nLCD->PC 01 02\n<< 03 04\n"
    first, second, *rest = read_capture(encode(text))
    assert (first.direction, first.time.time()) == ("TX", time(23, 59, 59, 900_000))
    assert (second.direction, second.time - first.time) == ("RX", timedelta(milliseconds=200))
    assert [chunk.direction for chunk in rest] == ["RX", "RX"]
    (chunk,) = read_capture(encode("[2026-12-21 10:00:03.020]# RECV HEX>\n4F 4B\n"))
    assert (chunk.direction, chunk.time) == ("RX", datetime(2026, 12, 21, 10, 0, 3, 20_000))


def test_the_times_of_single_bytes_show_the_pauses():
    table = "Time [s],TX,RX\n0.000,0xAA,\n0.001,0x52,\n0.020,0xAA,\n0.021,0x00,\n0.022,0x01,\n0.1,,0x4F\n"
    assert read_pasted(table) == [b"\xaa\x52", b"\xaa\x00\x01"]


def test_the_layout_is_named():
    assert (
        open_capture((CASES / "captures/xxd.txt").read_bytes()).layout == "offsets, hex bytes, a text column"
    )
    assert open_capture(b"AA 52").layout == ""


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("TX: AA 52\nTX: AA 5G", 2),
        ("TX: AA 52\nTX: ZZ 52 CC", 2),
        ("TX: AA 52\nTX: A? 52 CC", 2),
        ("TX: AA 52 CC 33\nTX: AA 05 5", 2),
        ("10:00:00 -> AA 52\n10:00:01 -> Booting\n10:00:02 -> AA 52", 2),
        ("[10:00:00]# RECV ASCII>\n12", 1),
        ("TX: AA 52\nTX:", 2),
        ("25:61:00 AA 52", 1),
        ("000000 aa 52\n000002 cc 33\n000010 c3 3c", 3),
        ("0000000 040252 000370 017400\n0000006", 1),
        ("0000000 252 100 370 000\n0000004", 1),
        ("170 82 204 51 195 60", 1),
        ("TX: [170, 82, 204, 51, 195, 60]", 1),
        ("Time,Value\n0.1,12\n0.2,34", 2),
        ("Time,Value\n0.1,0xAA\n0.2,oops", 3),
        ("Time,Value\nNaN,0xAA\n0.2,0x52", 2),
        ("uart-1: AA\nuart-1: Stop bit\nuart-1: 52\nuart-1: CC\nuart-1: 33\nuart-1: C3\n", 2),
        ("b'\\xaaR'\nb'\\xa'", 2),
        ('write(3, "\\252R\\3143\\303<", 6) = 6', 1),
    ],
)
def test_what_is_not_understood_is_refused_with_its_line(text, line):
    with pytest.raises(InputError, match=rf"Line {line}\b"):
        read_capture(text.encode())


def test_a_lone_digit_is_a_byte_in_a_file_and_a_slip_when_pasted():
    assert sent(read_capture(b"AA 0 A CC")) == b"\xaa\x00\x0a\xcc"
    with pytest.raises(InputError, match="Line 1"):
        read_pasted("AA 0 A CC")


def test_hex_in_groups_is_not_taken_for_offsets():
    assert read_pasted("0000 00 01\n0064 00 02") == [bytes.fromhex("00000001"), bytes.fromhex("00640002")]


@pytest.mark.parametrize("name", ["socat-x.txt", "saleae1.csv"])
@pytest.mark.parametrize("stray", [b"\0", b" oops"])
def test_a_stray_in_a_log_is_refused_with_its_line(name, stray):
    first, second, *rest = (CASES / "captures" / name).read_bytes().splitlines()
    second = second.replace(b"0xAA", b"0xAA" + stray) if b"0xAA" in second else second + stray
    with pytest.raises(InputError, match="Line 2"):
        read_capture(b"\n".join([first, second, *rest]))
