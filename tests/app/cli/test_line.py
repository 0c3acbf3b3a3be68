"""What `decode` says of directions, of garbage and of values."""

import json
import random
import re

import pytest

from dwin_da.app import api
from dwin_da.protocol.analysis.diagnosis import Diagnosis
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.i18n import set_language
from support.cases import CASES
from support.dgus import frame, modbus
from support.uart import receive

LINE, VALUES = CASES / "line", CASES / "values"
WRITE, OK, READ = frame("82 1000 0064"), frame("82 4F4B"), frame("83 1000 01")
ANSWER, TOUCH, RESET = frame("83 1000 01 0064"), frame("83 3000 01 0001"), frame("82 0004 55AA5AA5")


def tailed(*bodies):
    return [bytes.fromhex(f"AA {body} CC33C33C") for body in bodies]


TRAFFIC = {
    "dgus": [WRITE, frame("82 0084 5A01 0002"), frame("82 2000 48656C6C6F FFFF"), READ] * 2,
    "dgus1": [frame("80 03 0001"), WRITE, frame("81 03 02")] * 3,
    "hmi": tailed("52", "40 F800 001F", "70 05", "5B 000A 000A 0063 0031") * 2,
    "t5uic1": tailed("01 0000", "30 80", "3D", "05 01 F800 0000 0000 0010 0010") * 2,
    "dmb32240a": [bytes.fromhex(each) for each in ("AA 40 00", "AA 41 01 02", "AA 00", "AA 40 FF")] * 4,
}


@pytest.fixture
def decode(run, tmp_path):
    """Of lines, each text or bytes."""

    def decode(lines, *arguments, model="dgus"):
        text = "\n".join(line.hex(" ") if isinstance(line, bytes) else line for line in lines)
        (tmp_path / "log.txt").write_text(text + "\n", encoding="utf-8")
        return run("decode", *(["--model", model] if model else []), *arguments, "log.txt")

    return decode


def directions(output):
    return " ".join(json.loads(line)["direction"] for line in output.splitlines())


def logged(*rows):
    return [f"2026-01-05 10:00:{seconds:06.3f} {way} {data.hex(' ')}" for seconds, way, data in rows]


@pytest.mark.parametrize("model", [["--model", "dgus"], []])
@pytest.mark.parametrize(("name", "expected"), [("both-ways", "TX RX TX RX RX"), ("touch", "RX")])
def test_unmarked_replies_are_known_by_their_shape(run, name, expected, model):
    status, output, _ = run("decode", *model, "--json", LINE / f"unmarked-{name}.txt")
    assert (status, directions(output)) == (0, expected)


@pytest.mark.parametrize(
    ("model", "lines", "expected"),
    [
        ("dgus", [WRITE + OK + READ + ANSWER[:4], ANSWER[4:] + WRITE], "TX RX TX RX TX"),
        ("dgus1", [frame("81 03 02"), frame("81 03 02 0007"), TOUCH], "TX RX RX"),
        ("hmi", tailed("00", "00 4F4B5F56 322E30 000700", "78 0001", "52"), "TX RX RX TX"),
        ("t5uic1", tailed("00", "00", "00 4F4B", "3D"), "TX TX RX TX"),
        ("dmb32240a", ["AA 00", "AA 00 4F 4B 04 03"], "TX RX"),
    ],
)
def test_directions_in_every_family_and_within_a_line(decode, model, lines, expected):
    status, output, _ = decode(lines, "--json", model=model)
    assert (status, directions(output)) == (0, expected)


def test_a_reply_late_in_a_long_capture(decode):
    status, output, _ = decode([frame(b"\x82\x10\x00" + bytes(240))] * 300 + [TOUCH], "--json")
    assert status == 0 and directions(output).endswith("TX RX")


def test_what_fits_neither_way_or_is_marked_stays_malformed(decode):
    status, output, _ = decode([WRITE, OK, frame("83 1000 02 0064")], "--json")
    assert (status, directions(output)) == (1, "TX RX TX")
    assert decode(logged((0, "TX", WRITE), (1, "TX", ANSWER)))[0] == 1


@pytest.mark.parametrize("model", [["--model", "dgus"], []])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("inverted", "inverted.*5A A5 06 83 30 00 01 00 01 "),
        ("sent-57600-read-115200", "guess.*sent at 57600"),
        ("sent-9600-read-115200", "Only zeros.*sent at 9600"),
        ("sent-230400-read-115200", "guess: the baud rates differ.*too little"),
        ("modbus", "Modbus RTU: 4 frames"),
    ],
)
def test_the_cause_of_garbage_is_named_once(run, name, words, model):
    status, _, errors = run("decode", *model, LINE / f"{name}.txt")
    assert status == 1 and len(re.findall(words, errors)) == errors.count("\n") == 1


def test_the_cause_in_chinese():
    diagnosis = Diagnosis(open_family("dgus"))
    diagnosis.add("RX", api.decode("dgus", receive(TOUCH, inverted=True))[0])
    set_language("zh_CN")
    try:
        assert "反相" in diagnosis.findings()[0]
    finally:
        set_language("en")


@pytest.mark.parametrize("idle_bits", [0, 1, 30])
@pytest.mark.parametrize("model", TRAFFIC)
def test_an_inverted_line_in_every_family(decode, model, idle_bits):
    lines = [receive(each, inverted=True, idle_bits=idle_bits) for each in TRAFFIC[model]]
    errors = decode(lines, model=model)[2]
    sent = bytes.fromhex(re.findall(r"inverted.*? ((?:5A A5|AA)[0-9A-F ]+) \(", errors)[0])
    assert receive(sent, inverted=True, idle_bits=idle_bits) in lines
    assert sent[:1] == TRAFFIC[model][0][:1]


@pytest.mark.parametrize(
    ("sent_at", "read_at"),
    [(57600, 115200), (38400, 115200), (19200, 115200), (4800, 9600), (115200, 460800)],
)
@pytest.mark.parametrize("model", TRAFFIC)
def test_a_slower_senders_rate_in_every_family(decode, model, sent_at, read_at):
    lines = [receive(each, sent_at * 1.01, read_at) for each in TRAFFIC[model]]
    assert f"sent at {sent_at}." in decode(lines, "--baud", read_at, model=model)[2]


def test_a_rate_that_changes_halfway(decode):
    errors = decode(TRAFFIC["dgus"] * 5 + [receive(each, 57600) for each in TRAFFIC["dgus"]])[2]
    assert "sent at 57600" in errors


@pytest.mark.parametrize("model", ["hmi", "lr040", "stn3224", "dmb19264c"])
def test_modbus_with_no_pauses_in_every_family(decode, model):
    bodies = map(bytes.fromhex, ["11 06 0001 00AA", "11 83 02", "11 03 006B 0003", "11 03 02 5AA5"] * 2)
    assert "Modbus" in decode([b"".join(body + modbus(body) for body in bodies)], model=model)[2]


@pytest.mark.parametrize("model", TRAFFIC)
def test_noise_among_good_frames_gets_no_diagnosis(decode, model):
    dice = random.Random(1)
    lines = [bytes(20)]
    for each in TRAFFIC[model] * 20:
        lines += [each, *[dice.choice([b"\0\0", dice.randbytes(3)])] * (dice.random() < 0.3)]
    assert not re.search("guess|inverted|Modbus", decode([*lines, bytes(14)], model=model)[2])


def test_debug_prints_and_another_familys_frames_are_no_garbage(decode):
    assert "guess" not in decode([b"Starting the heater, please wait\r\n"] * 3)[2]
    assert "guess" not in decode(TRAFFIC["hmi"])[2]


@pytest.mark.parametrize(
    ("model", "body", "instead"),
    [
        ("dgus", "80 03 0001", "82 00 84 5A 01"),
        ("dgus", "81 03 02", "83 00 14 01"),
        ("dgus", "80 EE 5AA5", "82 00 04 55 AA 5A A5"),
        ("dgus1", "82 0084 5A01 0001", "80 03"),
        ("dgus1", "82 0004 55AA5AA5", "80 EE 5A A5"),
        ("dgus1", "82 0084 0001", None),
        ("dgus", "80 00 10 0102", None),
    ],
)
def test_the_other_generations_commands(decode, model, body, instead):
    output = decode([frame(body)], model=model)[1]
    assert re.findall(r"only; on DGUS II?, that command starts with (.*)\.", output) == [instead] * bool(
        instead
    )


def test_reads_that_nobody_answers(decode):
    reads = [(second, "TX", READ) for second in (1, 2, 3)]
    assert re.search("last 3 reads.*power.*crossed.*RS-232.*baud.*CRC", decode(logged(*reads))[2])
    assert "last 2 reads" in decode(tailed("00", "00"), model="hmi")[2]
    assert not decode(logged(*reads, (4, "RX", ANSWER), (5, "TX", READ)))[2]
    assert not decode([WRITE, READ, READ, READ])[2]  # one wire alone was recorded


def test_a_command_right_after_a_restart(decode):
    assert "20 ms after a restart" in decode(logged((1, "TX", RESET), (1.02, "TX", WRITE)))[1]
    assert "If this was sent right after" in decode([RESET, OK, WRITE])[1]
    assert "?" not in decode(logged((1, "TX", RESET), (4, "TX", WRITE)))[1]
    assert "?" not in decode([RESET, READ, READ, ANSWER, WRITE])[1]


def remarks(output):
    return " ".join(note for line in output.splitlines() for note in json.loads(line)["notes"])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("right", ""),
        ("old-text", "The screen shows “Doneing up”.*FF FF."),
        ("half-a-number", "1002 takes 4 bytes.* 80871424."),
        ("utf8-to-gbk", ".*UTF-8 for “25°C”.*takes GBK."),
        ("utf8-to-utf16", ".*UTF-8 for “Größen”.*takes UTF-16.*"),
        ("ascii-to-utf16", ".*ASCII for “Marble”.*two bytes a character."),
        ("colour-in-text", ".*inside the text at 1010.*colour.* 8003."),
    ],
)
def test_values_that_will_not_show_as_meant(run, name, words):
    status, output, _ = run(
        "decode", "--project", VALUES, "--model", "dgus", "--json", VALUES / f"{name}.txt"
    )
    assert status == 0 and re.fullmatch(words, remarks(output))


def text(address, words, codec):
    return f"{address} {words.encode(codec).hex()} FFFF"


@pytest.mark.parametrize(
    ("writes", "words"),
    [
        (["1000 000004D2"], ".*2 bytes, not 4.*becomes 0."),
        (["1000 05"], ".*becomes 1280."),
        (["1002 0000", "1003 04D2"], ""),
        (["1010 41424344", "1012 4546FFFF"], ""),  # a text in two parts
        (["1010 41424344", "1010 01"], ""),
        (["1010 41422020", "1010 4344"], ""),
        (["1020 004100420043", "1020 0058"], ".*“XBC”.*"),
        ([text(1010, "温度", "utf-8")], ".*UTF-8 for “温度”.*"),
        ([text(1030, "Нагрев", "utf-8")], ".*UTF-8 for “Нагрев”.*"),
        ([text(1010, "Hot", "utf-16-be")], ".*UTF-16 for “Hot”.*"),
        ([text(1020, "Hot", "utf-16-le")], ".*UTF-16LE for “Hot”.*"),
        ([text(1020, "温度设置", "gbk")], ".*GBK for “温度设置”.*"),
        ([text(1010, each, "gbk") for each in ("模式", "3楼", "状态", "25℃")], ""),
        ([text(1020, each, "utf-16-be") for each in ("你好", "停止", "打印", "설정", "Нагрев", "設定")], ""),
    ],
)
def test_other_mistakes_of_those_kinds_and_what_only_looks_like_them(decode, writes, words):
    output = decode([frame(f"82 {each}") for each in writes], "--project", VALUES, "--json")[1]
    assert re.fullmatch(words, remarks(output))
