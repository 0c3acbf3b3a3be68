"""Card images, against dosfstools and mtools, and what the systems tell of a mounted card."""

import ctypes
import os
import plistlib
import random
import shutil
import struct
import subprocess
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from dwin_da.app.api import Emulator
from dwin_da.app.disk import card_check, drives
from dwin_da.app.disk.card_images import write_card_image
from dwin_da.app.disk.card_loader import find_card
from dwin_da.protocol.cards.volume.volume import Volume
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from support.dgus import font0, pages, small_project, write_card

DGUS = open_family("dgus")
FILES = {"32.icl": pages("black"), "T5LCFG.CFG": small_project()["T5LCFG.CFG"]}
START = 8192 * 512
TOOLS = {
    name: shutil.which(name, path=os.environ.get("PATH", "") + os.pathsep + "/usr/sbin")
    for name in ("mkfs.fat", "fsck.fat", "mcopy", "mmd", "mdel", "mdir")
}
needs_tools = pytest.mark.skipif(not all(TOOLS.values()), reason="dosfstools and mtools are not installed")
posix = pytest.mark.skipif(os.name == "nt", reason="it needs a POSIX system")


def tool(name, *words):
    environment = os.environ | {"LC_ALL": "C.UTF-8", "MTOOLS_SKIP_CHECK": "1"}
    command = [TOOLS[name], *map(str, words)]
    return subprocess.run(command, check=True, capture_output=True, env=environment, encoding="utf-8").stdout


def odd_files(seed):
    """Enough names for a folder of several clusters, with lengths around a cluster's."""
    rng = random.Random(seed)
    names = [f"{n} {'页面 long name'[: rng.randrange(1, 13)]}x.bmp" for n in range(60)]
    names += [f"13TouchFile{n}.bin" for n in range(12)] + ["0.HZK", "a.b.c", "README", "thirteen.char"]
    return {name: rng.randbytes(rng.choice([0, 1, 4095, 4096, 4097, 9000])) for name in names}


def report(path):
    _, summary, findings = card_check.check_path(DGUS, path)
    return "\n".join(summary), [each.words for each in findings]


@needs_tools
def test_dosfstools_and_mtools_read_our_image(tmp_path):
    write_card_image(DGUS, files := odd_files(1), image := tmp_path / "card.img")
    with open(image, "rb") as whole, open(tmp_path / "part", "wb") as part:
        row = whole.read(512)[446:]
        whole.seek(START)
        part.write(whole.read(4 << 20))
        part.truncate(length := image.stat().st_size - START)
    assert (row[4], *struct.unpack("<II", row[8:16]), row[16:]) == (
        0x0B,
        8192,
        length // 512,
        bytes(48) + b"\x55\xaa",
    )
    said = tool("fsck.fat", "-nv", tmp_path / "part")
    assert "4096 bytes per cluster" in said and "32 bit entries" in said and "arning" not in said
    tool("mcopy", "-s", "-i", f"{image}@@{START}", "::DWIN_SET", tmp_path)
    assert {path.name: path.read_bytes() for path in (tmp_path / "DWIN_SET").iterdir()} == files


@needs_tools
def test_short_names_keep_the_number_and_the_ending(tmp_path):
    write_card_image(DGUS, {"1 2.bmp": b"x", "T5LCFG_272480.CFG": b"x"}, image := tmp_path / "card.img")
    listing = tool("mdir", "-i", f"{image}@@{START}", "::DWIN_SET")
    assert "1_2~1    BMP" in listing and "T5LCFG~1 CFG" in listing


def head(path):
    with open(path, "rb") as file:
        return file.read(6 << 20)


def test_an_image_is_reproducible_and_is_a_project(tmp_path):
    files = small_project() | {"0.hzk": font0(), "DWprj.hmi": b"[IMG]\n00=00_start.bmp\n"}
    write_card_image(DGUS, files, one := tmp_path / "one.img")
    write_card_image(DGUS, dict(reversed(files.items())), other := tmp_path / "other.img")
    assert head(one) == head(other) and dict(find_card(one, DGUS.beside_card).files) == files
    assert Emulator("dgus", project=one).read_variable(0x1000) == 205.5
    summary, findings = report(one)
    assert "FAT32; clusters of 4096 bytes; MBR partition table" in summary and not findings


@pytest.mark.parametrize("files", [{"a?.bin": b""}, {"1.icl": b"", "1.ICL": b""}, {"dot.": b""}])
def test_names_that_fat_cannot_hold_are_refused(tmp_path, files):
    with pytest.raises(InputError, match="rename"):
        write_card_image(DGUS, files, tmp_path / "card.img")
    assert not list(tmp_path.iterdir())


@posix
def test_only_a_file_is_written(tmp_path):
    os.mkfifo(tmp_path / "card.img")
    with pytest.raises(InputError, match="is a device"):
        write_card_image(DGUS, FILES, tmp_path / "card.img")


def mbr(*rows):
    return (bytes(446) + b"".join(struct.pack("<4xB3xII", *row, 1) for row in rows)).ljust(
        510, b"\0"
    ) + b"\x55\xaa"


GPT = mbr((0xEE, 1)) + (b"EFI PART".ljust(72, b"\0") + struct.pack("<QII", 2, 4, 128)).ljust(512, b"\0")
GPT += bytes(32) + struct.pack("<Q", 8192)


def formatted(folder, files=FILES, bits=32, sectors=8, table=mbr((0x0C, 8192)), place="DWIN_SET"):  # noqa: B008
    """An image by mkfs.fat and mcopy."""
    with open(image := folder / "made.img", "wb") as file:
        file.write(table)
        file.truncate({32: 300 << 20, 16: 64 << 20, 12: 8 << 20}[bits])
    tool("mkfs.fat", "-F", bits, "-s", sectors, "--offset", 8192 if table else 0, image)
    at = "-i", f"{image}@@{START if table else 0}"
    for each in [Path(place), *Path(place).parents][-2::-1]:
        tool("mmd", *at, f"::{each.as_posix()}")
    # A hole at the start, so that a later file lies in two pieces.
    (hole := folder / "hole").write_bytes(b"x")
    tool("mcopy", *at, hole, "::.one")
    tool("mcopy", *at, hole, "::.two")
    tool("mdel", *at, "::.one")
    tool("mcopy", *at, *write_card(folder, files).iterdir(), f"::{place}/")
    return image


@needs_tools
@pytest.mark.parametrize("bits", [12, 16, 32])
def test_we_read_what_mtools_wrote(tmp_path, bits):
    files = {"0 first.bin": random.Random(0).randbytes(20000)} | odd_files(bits)
    found = find_card(formatted(tmp_path, files, bits))
    assert dict(found.files) == files and found.volume.file_system == f"FAT{bits}"


@needs_tools
@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({}, None),
        ({"bits": 16}, "fault: The card is FAT16"),
        ({"sectors": 4}, "fault: The card's clusters have 2048 bytes"),
        ({"table": GPT}, "fault: The card's partition table is GPT"),
        ({"table": b""}, "doubt: The card has no partition table"),
        ({"table": mbr((0x83, 64), (0x0B, 8192))}, "fault: The files are in partition 2"),
        ({"table": mbr((0x0F, 1)) + mbr((0x0B, 8191))}, "fault: The files are in partition 5"),
        ({"place": "firmware/DWIN_SET"}, "fault: DWIN_SET lies in firmware"),
        ({"place": "DWIN_SET/DWIN_SET"}, "fault: DWIN_SET lies inside another"),
        ({"place": ""}, "fault: The card has no DWIN_SET"),
    ],
    ids=range(10),
)
def test_a_wrongly_made_card(tmp_path, how, words):
    findings = report(formatted(tmp_path, **how))[1]
    assert [each[: len(words or "")] for each in findings] == [words] * bool(words), findings


def test_an_exfat_card(tmp_path):
    (image := tmp_path / "card.img").write_bytes(mbr((0x07, 1)) + b"\xeb\x76\x90EXFAT   ".ljust(512, b"\0"))
    assert report(image)[1][0].startswith("fault: The card is exFAT")
    with pytest.raises(InputError, match="not FAT32"):
        find_card(image)


def test_a_damaged_image_is_read_or_refused_with_a_message(tmp_path):
    write_card_image(DGUS, FILES | {"40 long name.bin": bytes(9000)}, image := tmp_path / "card.img")
    data, rng = head(image), random.Random(5)
    places = [at + step for at in range(0, len(data), 512) if any(data[at : at + 512]) for step in range(512)]
    places = [at for at in places if data[at]]
    with open(image, "r+b", buffering=0) as file:
        for at in rng.sample(places, 300):
            for byte in rng.choice([0, 2, 3, 0xFF, rng.randrange(256)]), data[at]:
                file.seek(at)
                file.write(bytes([byte]))
                with suppress(InputError):
                    dict(find_card(image).files)
        file.truncate(data.index(b"T5LC1"))
    assert "T5LCFG.CFG: The card's image is cut short" in report(image)[1][0]


# No test can mount a card, so these give each system's answers as its documentation has them.


@pytest.mark.parametrize(
    ("volume", "place", "given", "words"),
    [
        (Volume("FAT32", 4096, "MBR", 1), "", "", None),
        (Volume("FAT32", 32768, "MBR", 1), "", "DWIN_SET", "fault: The card's clusters have 32768"),
        (
            Volume("exFAT", 0, "MBR", 1, 64 * 10**9),
            "",
            "",
            "fault: The card is exFAT, and the screen reads only FAT32. Make an image",
        ),
        (Volume("FAT32", 4096, "MBR", 1), "old/v1", "", "fault: DWIN_SET lies in old/v1"),
        (Volume("FAT32", 512, "MBR", 1), "work", "work", "doubt: If "),
        (Volume("NTFS", 4096, "GPT", 3), "", "", None),
    ],
    ids=range(6),
)
def test_a_mounted_card(tmp_path, monkeypatch, volume, place, given, words):
    write_card(tmp_path / place, FILES)
    monkeypatch.setattr(card_check, "drive_of", lambda path: drives.Drive(tmp_path.resolve(), volume))
    findings = report(tmp_path / given)[1]
    assert findings[0].startswith(words) if words else not findings


def test_what_could_not_be_seen_is_said(tmp_path, monkeypatch):
    write_card(tmp_path, FILES)
    monkeypatch.setattr(
        card_check, "drive_of", lambda path: drives.Drive(tmp_path.resolve(), Volume("FAT32", 4096))
    )
    assert report(tmp_path)[0].endswith("could not be seen, and the card needs it: MBR partition table.")


@pytest.fixture
def two_gigabytes(monkeypatch):
    monkeypatch.setattr(os, "statvfs", lambda path: SimpleNamespace(f_frsize=4096, f_blocks=500_000))


@posix
def test_linux(tmp_path, two_gigabytes):
    texts = {
        "proc/self/mountinfo": "25 1 8:2 / / rw - ext4 /dev/sda2 rw\n"
        "90 25 8:17 / /media/MY\\040CARD rw shared:5 - vfat /dev/sdb1 rw\n",
        "run/udev/data/b8:17": "S:disk/by-label/x\nE:ID_FS_VERSION=FAT32\nE:ID_PART_ENTRY_SCHEME=gpt\n",
        "sys/sdb/sdb1/partition": "1\n",
        "sys/sdb/removable": "1\n",
        "sys/dev/block/other": "",
    }
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="ascii")
    (tmp_path / "sys/dev/block/8:17").symlink_to("../../sdb/sdb1")
    drive = drives._linux_drive(Path("/media/MY CARD/DWIN_SET"), tmp_path)
    assert drive == drives.Drive(Path("/media/MY CARD"), Volume("FAT32", 4096, "GPT", 1, 2_048_000_000), True)
    assert not drives._linux_drive(Path("/home"), tmp_path).may_be_card


@posix
def test_macos(monkeypatch, two_gigabytes):
    answers = {
        "/Volumes/CARD": {
            "FilesystemType": "msdos",
            "FilesystemName": "MS-DOS FAT32",
            "DeviceIdentifier": "disk4s1",
        },
        "disk4": {"Content": "FDisk_partition_scheme"},
    }
    monkeypatch.setattr(os.path, "ismount", lambda path: str(path) in ("/", "/Volumes/CARD"))
    monkeypatch.setattr(
        subprocess, "run", lambda words, **_: SimpleNamespace(stdout=plistlib.dumps(answers[words[-1]]))
    )
    assert drives._macos_drive(Path("/Volumes/CARD/DWIN_SET")).volume == Volume(
        "FAT32", 4096, "MBR", 1, 2_048_000_000
    )


@pytest.mark.parametrize("opens", [True, False])
def test_windows(opens):
    def fill(buffer, value):
        buffer.value = value
        return 1

    def free_space(root, *counts):
        for count, value in zip(counts, (64, 512, 10, 60_000), strict=True):
            count.contents.value = value

    def create_file(name, access, *rest):
        assert (name, access) == ("\\\\.\\E:", 0)
        return 4 if opens else ctypes.c_void_p(-1).value

    def partition(handle, code, given, length, answer, *rest):
        return fill(answer, struct.pack("<IIqqI", 0, 0, START, 1 << 30, 1))

    kernel = SimpleNamespace(
        GetVolumePathNameW=lambda path, name, length: fill(name, "E:\\"),
        GetVolumeInformationW=lambda *words: fill(words[6], "FAT"),
        GetDiskFreeSpaceW=free_space,
        GetDriveTypeW=lambda root: 2,
        CreateFileW=create_file,
        DeviceIoControl=partition,
        CloseHandle=lambda handle: 1,
    )
    drive = drives._windows_drive(Path("E:/DWIN_SET"), kernel)
    assert drive.is_removable and drive.volume == Volume("FAT16", 32768, "MBR" * opens, opens, 60_000 * 32768)


def test_this_computers_own_drive_is_no_card(tmp_path):
    drive = drives.drive_of(tmp_path.resolve())
    assert drive is None or not drive.may_be_card
