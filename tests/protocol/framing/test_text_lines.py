import itertools
import random

import pytest

from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.framing.text_lines import TextLines
from support.cases import CASES

TOUCH = bytes.fromhex("AA 73 0001 0002 CC33C33C")


def read(data, size, model="hmi"):
    reader = TextLines(open_family(model).reply_decoder(), True)
    frames = [frame for at in range(0, len(data), size) for frame in reader.feed(data[at : at + size])]
    return frames + reader.finish()


@pytest.mark.parametrize(
    "model", [name for name in FAMILIES if name != "stn3224"]
)  # whose replies are letters
@pytest.mark.parametrize("size", [1, 7, 4096])
def test_received_text_is_a_row_a_line(model, size):
    data = (CASES / "other/err-lines.txt").read_bytes()
    assert [frame.words() for frame in read(data, size, model)] == [
        f"Text: “{line}”" for line in data.decode().splitlines()
    ]


@pytest.mark.parametrize("encoding", ["gbk", "utf-8"])
def test_chinese_between_frames(encoding):
    line = "温度为 25 度，开始写入\r\n"  # in either encoding it holds AA, which starts a frame
    frames = read(TOUCH + (line * 30 + "中文").encode(encoding) + TOUCH, 100)
    assert [frame.name or frame.words() for frame in frames] == [
        "touched",
        *[f"Text: “{line.strip()}”"] * 30,
        "Text: “中文”",
        "touched",
    ]


@pytest.mark.parametrize("seed", range(30))
def test_every_byte_comes_once_and_frames_stay_frames(seed):
    rng = random.Random(seed)
    parts = rng.choices([TOUCH, b"ok\n", b"no end", "中".encode(), b"\x00\x81", b"\xb0"], k=60)
    frames = read(b"".join(parts), rng.randint(1, 50))
    assert b"".join(frame.raw for frame in frames) == b"".join(parts)
    assert [frame.offset for frame in frames[1:]] == list(
        itertools.accumulate(len(frame.raw) for frame in frames[:-1])
    )
    assert sum(frame.is_a("touched") for frame in frames) == parts.count(TOUCH)
