"""Our parsers as fuzz targets. Each takes any bytes, and may refuse them only with an InputError."""

import random
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

from dwin_da.app.disk.history import load_history
from dwin_da.app.disk.settings import Settings
from dwin_da.protocol.analysis.variable_lists import variable_records, variables_header
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.fonts.build import FontSpec, build_font
from dwin_da.protocol.fonts.existing import check_font_file, guess_formats
from dwin_da.protocol.fonts.faces import open_face
from dwin_da.protocol.fonts.layout import LAYOUTS
from dwin_da.protocol.formats.capture import read_capture
from dwin_da.protocol.formats.hextext import format_hex, parse_hex
from dwin_da.protocol.formats.touchmap import checks, files, sheets
from dwin_da.protocol.screen.flash import Flash
from support import dgus
from support.faces import BDF, block_ttf
from support.jpegs import ico, jpeg
from support.random_messages import random_message
from support.samples import ROOT
from support.terminals import findings

PAUSE = b"\xfe\xed"  # stands for a silence on the line


def traffic(family, data):
    emulator = family.emulator(Flash())
    for reader in emulator, family.reply_decoder():
        bursts = data.split(PAUSE)
        frames = [
            frame for burst in bursts for frame in reader.feed(burst) + reader.pause(0.1)
        ] + reader.finish()
        assert b"".join(frame.raw for frame in frames) == b"".join(bursts)
        assert all(len(frame.words().splitlines()) == 1 for frame in frames)
    for down in True, False:
        emulator.touch(5, 5, down)
        emulator.advance(0.6)
    emulator.pixels()
    family.emulator(emulator.flash)  # what it stored must not stop it from starting again


def stored_files(data):
    """The same bytes as every sort of file that an emulator may find in its flash folder."""
    for family in FAMILY_LIST:
        flash = Flash()
        for name in (
            "0.bin",
            "13.bin",
            "1D.bin",
            "1E.bin",
            "33.hzk",
            "0.ico",
            "0.jpg",
            "0T5UIC1.HZK",
            "T5UIC1.CFG",
        ):
            if (key := family.classify(name)) and key[0].suffix != ".png":
                flash.put(*key, data)
        if family.recordings:
            flash.put(family.recordings.kind, 0, data)
            with suppress(InputError):
                family.recordings.unpack(data)
        emulator = family.emulator(flash)
        emulator.feed(bytes.fromhex(USE_FILES.get(family.model.family, "")))
        emulator.finish()
        for down in True, False:
            emulator.touch(5, 5, down)
        if family.check_card:
            findings(family, dict.fromkeys(["0.jpg", "1.ICO", "T5UIC1.CFG", "32.icl", "T5LCFG.CFG"], data))
        for libraries in family.icon_libraries:
            with suppress(InputError):
                icons = libraries.read(data)
                assert libraries.read(libraries.write(icons)).keys() == icons.keys()


def dgus_project(data):
    """The first byte says which file of a working project the rest replaces."""
    name = DGUS_FILES[data[0] % len(DGUS_FILES)] if data else ""
    # Ahead of a 14 file's records or an ICO's pixels lies a long index, which is not worth mutating.
    body = {"14.bin": dgus.shows({0: [data[1:]]}), "41.ico": data[1:17].ljust(1 << 18, b"\0") + data[17:]}
    files = {**dgus.small_project(), name.replace("_whole", ""): body.get(name, data[1:])}
    for family in map(open_family, ("dgus:64x48", "dgus1:64x48")):
        findings(family, files)
        emulator = family.emulator(family.flash_from(family.open_card(files)))
        for x, y in (5, 5), (40, 30), (20, 20):
            for down in True, False:
                emulator.touch(x, y, down)
                emulator.advance(0.6)
                emulator.pixels()
        project = emulator.running_project
        project.outlines(0)
        variables_header(project)
        assert dict(project.write()) == files
        list(variable_records(emulator))


def dgus_seeds():
    files = dgus.small_project()
    starts = {
        **files,
        "14_whole.bin": files["14.bin"][:64],
        "41.ico": bytes.fromhex("0101 00020000 0000").ljust(18, b"\0"),
        "23.bin": b"DGUS_2".ljust(12, b"\0") + b"\1".ljust(0x800, b"\x10"),
        "T5UID1.CFG": b"T5D1" + bytes(44),
        "CONFIG.txt": b"R1=07\nR2=0C\nRC=10",
    }
    rng = random.Random(0)
    shown = [bytes.fromhex(f"5A{code:02X} FFFF 000D 1000") + rng.randbytes(24) for code in range(0x27)]
    touched = [
        dgus.touch((0, 0, 63, 47), f"FE{code:02X}", "FE 1000" + rng.randbytes(13).hex()) for code in range(14)
    ]
    more = [*(("14.bin", record) for record in shown), *(("13.bin", record * 2) for record in touched)]
    return [bytes([DGUS_FILES.index(name)]) + data[:4096] for name, data in (*starts.items(), *more)]


def touch_files(data):
    with suppress(InputError):
        touch_map = files.open_touch_map(data)
        assert touch_map.to_bytes().startswith(data)
        checks.check_areas(touch_map.areas, (480, 272), {0})
    with suppress(InputError):
        table = files.open_icon_table(data)
        assert table.to_bytes() == data
        checks.check_icons(table.icons, (480, 272), {0})
    for read, write in (
        (sheets.areas_from_csv, sheets.areas_to_csv),
        (sheets.icons_from_csv, sheets.icons_to_csv),
    ):
        with suppress(InputError):
            write(read(data))


def font_files(data):
    with suppress(InputError):
        check_font_file(data)
        guess_formats(len(data))
    with suppress(InputError):
        face = open_face(data)
        assert len(build_font(face, FontSpec(LAYOUTS["unicode"], 8, 8, characters="Lj")).data) == 16


def captures(data):
    with suppress(InputError):
        for chunk in read_capture(data):
            assert b"".join(parse_hex(format_hex(chunk.data))) == chunk.data
    with suppress(InputError):
        parse_hex(data.decode("utf-8", "replace"))


def own_files(data):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        path.write_bytes(data)
        with suppress(InputError):
            load_history(path)
        settings = Settings.load(path)
        settings.resolutions()
        settings.get("Window", "language", "")


def traffic_seeds(family):
    rng = random.Random(0)
    sent = [random_message(command, rng, family.encode)[1][:300] for command in family.commands]
    replies = [random_message(command, rng, family.encode_reply)[1][:300] for command in family.replies]
    return [*sent, *replies, *(PAUSE.join(rng.sample(sent, 6)) for _ in range(20))]


def examples(*folders):
    paths = [path for folder in folders for path in sorted((ROOT / "tests/formats" / folder).glob("*.*"))]
    return [path.read_bytes() for path in paths if path.suffix != ".py"]


FAMILY_LIST = [open_family(f"{name}:64x48" if name in ("hmi", "ta") else name) for name in FAMILIES]
DGUS_FILES = "13.bin 14.bin 14_whole.bin 22.bin 23.bin 32.icl 40.icl 41.ico T5LCFG.CFG T5UID1.CFG CONFIG.txt"
DGUS_FILES = DGUS_FILES.split()
_TAIL = "CC33C33C"
USE_FILES = {
    "hmi": f"AAE055AA5AA5000720{_TAIL} AA99000000000000{_TAIL} AA54000000008140{_TAIL}",
    "t5uic1": f"AA220000{_TAIL} AA2300000000800001{_TAIL} AA1140FFFF00000000000001B0A1{_TAIL}",
    "stn3224": "1B 45 30 30 7F 45 42 0D 0A",
}
# name -> the target, and what gives its first inputs
TARGETS = {
    **{f.model.family: (partial(traffic, f), partial(traffic_seeds, f)) for f in FAMILY_LIST},
    "stored": (
        stored_files,
        lambda: [
            *examples("touchmap", "recordings"),
            ico({0: jpeg("red")}),
            jpeg("red"),
            b"T5C1" + bytes(12),
        ],
    ),
    "project": (dgus_project, dgus_seeds),
    "touch": (touch_files, partial(examples, "touchmap")),
    "fonts": (font_files, lambda: [BDF, block_ttf(), (ROOT / "tests/support/tiny.pcf").read_bytes()]),
    "captures": (
        captures,
        lambda: [*examples("log"), b"AA 52 # x\n0xAA,0x52", b"char a[] = {0xAA, /* b */ 0x52};"],
    ),
    "own": (own_files, partial(examples, "history", "settings")),
}
