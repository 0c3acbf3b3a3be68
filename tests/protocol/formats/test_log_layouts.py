"""Logs whose layout nobody has told the reader. The frames must come out as they went in, or be refused."""

import random

import pytest

from dwin_da.protocol.analysis.whole_frames import judge_for
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.formats.capture import open_capture
from support.cases import CASES, REFERENCE
from support.dgus import frame

DGUS = judge_for(open_family("dgus"))
WRITE, OK, READ, ANSWER, TOUCH = map(
    frame, ["82 1000 0064", "82 4F4B", "83 1000 01", "83 1000 01 0064", "83 3000 01 0001"]
)


def sides(capture):
    return tuple(b"".join(c.data for c in capture.chunks if c.direction == side) for side in ("TX", "RX"))


@pytest.mark.parametrize("model", ["hmi", "dgus", None])
@pytest.mark.parametrize("path", sorted((CASES / "captures").iterdir()), ids=lambda path: path.name)
def test_every_capture_holds_the_reference_whatever_the_model(path, model):
    sent, received = sides(open_capture(path.read_bytes(), judge=judge_for(model and open_family(model))))
    has_reply = path.stem in ("sscom", "uartassist", "uart2-labels", "chinese-labels")
    assert (sent, received[:6]) == (REFERENCE, b"\xaa\x00OK_V" * has_reply)


@pytest.mark.parametrize(
    ("name", "sent", "received", "words"),
    [
        ("read-send-label", WRITE + READ, OK + ANSWER, "directions"),
        ("esphome", WRITE + READ, OK + ANSWER + TOUCH, "2 lines passed over"),
        ("chatter", WRITE + READ, OK + ANSWER + TOUCH, "3 lines passed over"),
        ("words-around", WRITE + READ, OK + ANSWER + TOUCH, "labels"),
        ("wrapped", frame(b"\x82\x10\x10Heating the bed to sixty degrees\xff\xff"), OK, "wrapped lines"),
    ],
)
def test_logs_that_people_post(name, sent, received, words):
    capture = open_capture((CASES / "dgus" / "logs" / f"{name}.txt").read_bytes(), judge=DGUS)
    assert sides(capture) == (sent, received) and words in capture.layout


def test_decimal_bytes_a_line_each():
    data = (CASES / "dgus" / "logs" / "decimal.txt").read_bytes()
    capture = open_capture(data, judge=DGUS)
    assert sides(capture)[0] == bytes(map(int, data.split())) and capture.layout == "decimal bytes"


def test_a_time_alone_on_the_line_above():
    text = f"[10:00:01.500]\nTX: {WRITE.hex(' ')}\n[10:00:02.000]\nRX: {OK.hex(' ')}\n"
    chunks = open_capture(text.encode(), judge=DGUS).chunks
    assert [(each.direction, each.time.second, each.data) for each in chunks] == [
        ("TX", 1, WRITE),
        ("RX", 2, OK),
    ]


def test_a_stray_first_byte_is_shown_and_not_explained_away():
    text = "".join(f"TX: 00 {each.hex(' ')}\n" for each in (WRITE, READ, WRITE))
    assert sides(open_capture(text.encode(), judge=DGUS))[0] == b"\0".join([b"", WRITE, READ, WRITE])


def test_garbage_among_chatter_is_kept_for_the_diagnosis():
    text = f"boot\nTX: {READ.hex(' ')}\nRX: 00\nfree heap 12\nRX: A9 CB F9 F6\n"
    assert sides(open_capture(text.encode(), judge=DGUS)) == (READ, bytes.fromhex("00 A9 CB F9 F6"))


@pytest.mark.parametrize(
    "slip", ["TX: 5A A5 05 82 10 00 00 6G", "TX: 5A 5G", "TX: ZZ A5 05 82 10", "TX: 5A A5 5 82"]
)
def test_a_slip_is_not_passed_over_as_chatter(slip):
    with pytest.raises(InputError, match="Line 21"):
        open_capture((f"TX: {WRITE.hex(' ')}\n" * 20 + slip).encode(), judge=DGUS)


def test_two_readings_that_fit_equally_are_refused():
    def anything(chunks):
        return (total := sum(len(chunk.data) for chunk in chunks)), total

    with pytest.raises(InputError, match="two readings equally well: decimal bytes; or octal bytes"):
        open_capture(b"132 245 003 202 117 113\n", judge=anything)


TIMES = [
    "",
    "{ms} ",
    "[{ms}] ",
    "{ms}ms ",
    "[10:00:{s:02}.{f:03}] ",
    "{s}.{f:03}\t",
    "10:00:{s:02}.{f:03} -> ",
    "10:00:{s:02}\n",
    "I ({ms}) ",
]
LABELS = [
    ("", ""),
    ("TX ", "RX "),
    ("UART1_TX: ", "UART1_RX: "),
    ("发送：", "返回："),
    (">>> ", "<<< "),
    ("lcd sent {n} bytes: ", "lcd got {n} bytes: "),
    ("Write Send: ", "Read Reply: "),
    ("tx[{n}]: ", "rx[{n}]: "),
    ("tx {n} ", "rx {n} "),
    ("frame is ", "frame is "),
]
NUMBERS = [
    "{:02X}",
    "{:02x}",
    "{:X}",
    "0x{:02X}",
    "0x{:x}",
    "{:d}",
    "{:03d}",
    "{:08b}",
    "0b{:08b}",
    "{:02X}h",
    "${:02X}",
]
SEPARATORS = [" ", ", ", ",", ":", "-", "\t", ";", "  "]
AROUND = [("", ""), ("", ""), ("[", "]"), ("{", "}."), ("", " "), ("", " (ok)"), ("", " # note 12")]
CHATTER = [
    "booting",
    "sensor ready, 3 found",
    "temp 25",
    "heap=18432",
    "oven is at 100.0",
    "等待按键",
    "v1.2.3 built",
]


def random_log(rng):
    time, labels, number, separator, around = map(rng.choice, (TIMES, LABELS, NUMBERS, SEPARATORS, AROUND))
    lines, expected, ms, has_chatter = [], [b"", b""], rng.choice([3, 950, 123456]), rng.random() < 0.4
    for _ in range(rng.randint(2, 9)):
        side, ms = rng.randrange(2), ms + rng.randint(1, 900)
        data = (
            rng.choice([OK, ANSWER]) if side else frame(b"\x82\x20\0" + rng.randbytes(rng.randrange(2, 30)))
        )
        expected[side and labels[0] != labels[1]] += data
        stamp = time.format(ms=ms, s=ms // 1000 % 60, f=ms % 1000)
        numbers = separator.join(map(number.format, data))
        lines.append(stamp + labels[side].format(n=len(data)) + around[0] + numbers + around[1])
        lines += [stamp + rng.choice(CHATTER)] * (has_chatter and rng.random() < 0.5)
    width = 80 if rng.random() < 0.2 and separator != "\t" else 9999
    pieces = [
        line[at : at + width] for line in "\n".join(lines).split("\n") for at in range(0, len(line), width)
    ]
    return "\n".join(pieces), tuple(expected)


def test_no_random_layout_is_misread():
    rng, misread, refused = random.Random(0), [], 0
    for _ in range(400):
        text, expected = random_log(rng)
        try:
            capture = open_capture(text.encode(), judge=DGUS)
            misread += [text] * (sides(capture) != expected and not capture.as_text)
            refused += bool(capture.as_text)
        except InputError:
            refused += 1
    assert misread == [] and refused < 40
