"""`decode` with no model or a wrong one, its summary, and `export`."""

import json
import runpy

import pytest
from PIL import Image

from dwin_da.app.api import serve
from dwin_da.protocol.families.registry import FAMILIES, open_family
from support.cases import CASES, REFERENCE, REFERENCE_FRAMES
from support.compiled import needs_gcc, sent_by_c
from support.samples import SAMPLES, needs_samples
from support.terminals import text_messages

TAIL = "CC 33 C3 3C"
STREAMS = {
    "marlin-proui": "t5uic1",
    "marlin-marlinui-landscape": "t5uic1",
    "johanar": "t5uic1",
    "kitchen-clock": "hmi",
    "e3v3se": "ta",
}


@needs_samples
@pytest.mark.parametrize("name", STREAMS)
def test_real_streams_are_recognised_and_summed_up_on_one_screen(run, name):
    _, out, errors = run("decode", "--summary", SAMPLES / "streams" / f"{name}.bin")
    assert f"--model {STREAMS[name]}." in errors
    assert len(out.splitlines()) <= 24


@pytest.mark.parametrize(
    ("model", "options"),
    [
        *((name, {}) for name in FAMILIES if name not in ("ta", "dgus1")),
        ("dgus", {"crc": 1}),
        ("t5uic1", {"crc": 1}),
    ],
)
def test_every_family_is_recognised(run, tmp_path, model, options):
    family = open_family(model, options)
    messages = [*family.clear_to(1, 0), *text_messages(family)] * 12
    (tmp_path / "a.hex").write_text(
        "\n".join(family.encode(each).hex(" ") for each in messages), encoding="ascii"
    )
    wanted = f"--model {model}" + " --option crc=on" * bool(options) + "."
    status, _, errors = run("decode", "a.hex")
    assert status == 0 and wanted in errors
    status, out, errors = run("decode", "--model", "dgus1" if model == "hmi" else "hmi", "a.hex")
    assert status == 1 and f"try {wanted}" in errors and len(out.splitlines()) < 10


def test_a_larger_screen_is_noticed(run, tmp_path):
    (tmp_path / "a.hex").write_text(f"AA 5B 0000 0000 031F 01DF {TAIL}\n" * 5, encoding="ascii")
    assert "--model hmi:800x480." in run("decode", "a.hex")[2]


def test_noise_has_no_family(run, tmp_path):
    (tmp_path / "a.bin").write_bytes(bytes(range(1, 20)) * 9)
    status, out, errors = run("decode", "a.bin")
    assert (status, out) == (1, "") and "give its model" in errors


def test_the_summary_puts_the_worst_first_and_one_pixel_last(run, tmp_path):
    bodies = ["5B 0000 0000 0040 0030"] * 9 + ["70 05", "70 06", "5B 0000 0000 0050 0001", "EE"]
    (tmp_path / "a.hex").write_text("\n".join(f"AA {body} {TAIL}" for body in bodies), encoding="ascii")
    status, out, _ = run("decode", "--model", "hmi:64x48", "--summary", "--baud", 1000, "a.hex")
    lines = [line.split(maxsplit=4) for line in out.splitlines()]
    assert status == 1 and out.startswith("Frames: 13. Line time: 1.600 s")  # 160 bytes of 10 bits
    assert [line[:4] for line in lines[2:6]] == [
        ["!", "1", "TX", "154"],
        ["?", "2", "TX", "126"],
        ["?", "1", "TX", "140"],
        ["?", "9", "TX", "0"],
    ]
    assert "one pixel" in lines[5][4] and lines[8] == ["10", "1.400", "s", "TX", "Fill areas"]


def test_the_layout_is_told_and_the_times_kept(run):
    _, out, errors = run("decode", "--model", "hmi", "--json", CASES / "captures/sscom.txt")
    assert "Read as times, directions, hex bytes." in errors
    assert [(row["time"], row["direction"]) for row in map(json.loads, out.splitlines())][-2:] == [
        ("10:00:03", "TX"),
        ("10:00:03.020000", "RX"),
    ]


def test_a_listeners_log_is_turned_round(run, tmp_path):
    (tmp_path / "a.txt").write_text(
        "\n".join(f"RX: {frame.hex(' ')}" for frame in REFERENCE_FRAMES), encoding="ascii"
    )
    status, out, errors = run("decode", "--model", "hmi", "a.txt")
    assert status == 0 and out.count(" TX ") == 4 and "swapped" in errors


def test_plain_text_goes_only_to_a_terminal_that_prints_it(run, tmp_path):
    (tmp_path / "a.txt").write_text("Hello, world\n", encoding="ascii")
    status, _, errors = run("send", "--model", "hmi", "--port", "virtual", "--file", "a.txt")
    assert status == 1 and "Line 1" in errors
    assert run("send", "--model", "lr040", "--port", "virtual", "--file", "a.txt")[0] == 0


def test_render_without_dimming(run, tmp_path):
    (tmp_path / "a.hex").write_text(f"AA 01 FFFF {TAIL} AA 30 7F {TAIL}", encoding="ascii")
    for flags, grey in ([], 185), (["--no-dim"], 255):  # 255 × (127 / 255) ^ (1 / 2.2) is 185.8
        run("render", "--model", "t5uic1", "a.hex", "-o", "a.png", *flags)
        assert Image.open(tmp_path / "a.png").convert("RGB").getpixel((3, 3)) == (grey,) * 3


AWKWARD = ["*/ int x; /*", "a\\", "??/", "//\r\n#error", '"""', "中文", "%s {0}"]


@pytest.fixture
def awkward(tmp_path):
    frames = [b"\xaa\x54\0\0\0\0" + text.encode("gbk") + REFERENCE[-4:] for text in AWKWARD]
    frames.append(
        b"\xaa\x98\0\0\0\0\0\xc5\x02\xff\xff\0\0"
        + "\u202e\u2066 coding: x\0".encode("utf-16-be")
        + REFERENCE[-4:]
    )
    (tmp_path / "a.bin").write_bytes(REFERENCE + b"".join(frames))
    return REFERENCE_FRAMES[:3] + frames  # less the handshake


@needs_gcc
def test_exported_c_compiles_and_sends_the_frames(run, tmp_path, awkward):
    assert run("export", "--model", "hmi", "a.bin", "--as", "c", "-o", "a.c")[0] == 0
    assert sent_by_c(tmp_path / "a.c") == awkward
    assert "/* Clear screen */" in (tmp_path / "a.c").read_text(encoding="utf-8")
    (tmp_path / "a.bin").write_bytes(REFERENCE_FRAMES[3])
    run("export", "--model", "hmi", "a.bin", "--as", "c", "--name", "nothing", "-o", "a.c")
    assert sent_by_c(tmp_path / "a.c", "nothing") == []


def test_exported_python_sends_the_frames(run, tmp_path, awkward, monkeypatch):
    assert run("export", "--model", "hmi", "a.bin", "--as", "python", "-o", "a.py")[0] == 0
    sent = []
    runpy.run_path("a.py")["draw_screen"](sent.append)
    assert sent == awkward
    with serve("hmi") as screen:
        monkeypatch.setattr("sys.argv", ["a.py", screen.address])
        runpy.run_path("a.py", run_name="__main__")
        assert screen.wait_for("fill_areas", timeout=20)["rects"] == ((10, 10, 99, 49),)


@pytest.mark.parametrize("name", ["", "2d", "int", "def", "a b", "x(){}"])
def test_a_name_that_is_none_is_refused(run, name):
    assert (
        run("export", "--model", "hmi", CASES / "captures/ref.bin", "--as", "c", "--name", name, "-o", "a.c")[
            0
        ]
        == 2
    )


@pytest.mark.parametrize(("language", "words"), [("C", "3 lines passed over"), ("zh_CN", "跳过了 3 行")])
def test_the_firmwares_own_messages_are_passed_over_and_counted(run, monkeypatch, language, words):
    monkeypatch.setenv("LC_ALL", f"{language}.UTF-8")
    status, out, errors = run("decode", "--model", "dgus", CASES / "dgus/logs/chatter.txt")
    assert status == 0 and words in errors
    assert [line.split()[1] for line in out.splitlines()] == ["TX", "RX", "TX", "RX", "RX"]
