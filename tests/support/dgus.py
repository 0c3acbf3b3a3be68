"""DGUS files and frames, spelled out from their layouts without the code under test."""

import io
import struct

import numpy as np
from PIL import Image

from support.jpegs import jpeg

RED, GREEN, BLUE, WHITE = 0xF800, 0x07E0, 0x001F, 0xFFFF


def modbus(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return crc.to_bytes(2, "little")


def frame(body, crc=False):
    body = bytes.fromhex(body) if isinstance(body, str) else body
    body += modbus(body) if crc else b""
    return b"\x5a\xa5" + bytes([len(body)]) + body


def icl(pictures):
    """From JPEG files by their number."""
    count, index, entries = max(pictures) + 1, b"", b""
    for number in range(count):
        index += (16 + 4 * count + len(entries) if number in pictures else 0).to_bytes(4)
        if data := pictures.get(number):
            sos = data.index(b"\xff\xda\x00\x0c")
            spare = -(10 + sos + 14) % 4
            head = data[: sos + 3] + bytes([12 + spare]) + data[sos + 4 : sos + 14] + bytes(spare)
            body = data[sos + 14 :] + bytes(-len(data[sos + 14 :]) % 4 + 8)
            entries += (
                struct.pack(">HHHI", *Image.open(io.BytesIO(data)).size, len(head), len(body)) + head + body
            )
    rest = (8 + len(index + entries)).to_bytes(4) + b"\4" + (count - 1).to_bytes(2) + b"\0" + index + entries
    return b"DGUS_3" + modbus(rest) + rest


def show(code, description, pointer="FFFF"):
    return bytes.fromhex(f"5A {code} {pointer} 000D {description}").ljust(32, b"\0")


def shows(pages):
    """An indexed 14 file."""
    index = records = b""
    for page in range(max(pages) + 1):
        own = b"".join(pages.get(page, ()))
        index += bytes([min(len(own) // 32, 255)]) + (0x4000 + len(records)).to_bytes(3)
        records += own
    head = b"\x14DGUS_2\x10" + max(pages).to_bytes(2) + bytes(6) + index
    return head.ljust(0x4000, b"\0") + records + b"\xff" * 32


def touch(box, code, rest="", page=0, to=0xFF00, pressed=0xFF00):
    """`rest` is from offset 10 on, with its FE marks."""
    record = struct.pack(">7H", page, *box, to, pressed) + bytes.fromhex(code + rest)
    return record.ljust(-(-len(record) // 16) * 16, b"\0")


def font0():
    """Each glyph's top row spells its code in the first eight dots, and its last dot is always set."""
    return b"".join(
        bytes([code]).ljust(-(-width // 8) * (2 * width - 1), b"\0")
        + (1 << -width % 8).to_bytes(-(-width // 8))
        for width in range(4, 65)
        for code in range(128)
    )


def read_text(pixels, x, y, count, colour=WHITE, width=8):
    """What `font0` has drawn there; an empty cell is an underscore."""
    codes = (np.packbits(pixels[y, x + width * cell :][:8] == colour)[0] for cell in range(count))
    return "".join(chr(code or 95) for code in codes)


def pages(*colours, size=(64, 48)):
    return icl({number: jpeg(colour, size) for number, colour in enumerate(colours)})


def small_project():
    """Two pages. The first has a number, a text and an icon, a key and a button to the second."""
    return {
        "13.bin": touch((0, 0, 15, 15), "FE05", "FE 1100 00 000A")
        + touch((48, 32, 63, 47), "0000", to=1)
        + b"\xff\xff",
        "14.bin": shows(
            {
                0: [
                    show("10", "1000 0000 0010 FFFF 00 08 00 03 01 00"),
                    show("11", "1010 0000 0020 FFFF 0000 0020 002F 002F 0006 00 17 10 10 82"),
                    show("00", "1013 0030 0000 0000 0001 0000 0001 28 01"),
                ]
            }
        ),
        "22.bin": bytes(0x2000) + (2055).to_bytes(2),
        "23.bin": bytes(64),
        "32.icl": pages("black", "blue"),
        "40.icl": icl({0: jpeg("red", (8, 8)), 1: jpeg("lime", (8, 8))}),
        "T5LCFG.CFG": b"T5LC1" + bytes.fromhex("38 00 00 20 28 001C 64 32 03E8"),
    }


def write_card(folder, files):
    (card := folder / "DWIN_SET").mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (card / name).write_bytes(data)
    return card
