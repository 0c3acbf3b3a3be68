"""Picture files and colour profiles. All but `saved` are built from their formats' own layouts."""

import io
import struct
import zlib


def saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def bmp(bits, body, size=(5, 3), compression=0, colours=(), masks=(), header_size=None, profile=b""):
    extra = b"".join(struct.pack("<I", mask) for mask in masks)
    header_size = 124 if profile else header_size or (56 if len(masks) == 4 else 40)
    header = struct.pack(
        "<IiiHHIIiiII", header_size, *size, 1, bits, compression, len(body), 0, 0, len(colours), 0
    )
    header = (header + extra).ljust(header_size, b"\0")
    if profile:
        place = struct.pack("<III", 124 + len(body), len(profile), 0)
        header = header[:56] + b"DEBM" + header[60:112] + place
    header += b"".join(bytes([blue, green, red, 0]) for red, green, blue in colours)
    start = 14 + len(header)
    return b"BM" + struct.pack("<III", start + len(body), 0, start) + header + body + profile


def png(depth, kind, width, row, **chunks):
    """One row."""
    head = struct.pack(">IIBBBBB", width, 1, depth, kind, 0, 0, 0)
    parts = {"IHDR": head, **chunks, "IDAT": zlib.compress(b"\0" + row), "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(body).to_bytes(4) + name.encode() + body + zlib.crc32(name.encode() + body).to_bytes(4)
        for name, body in parts.items()
    )


def profile(gamma, primaries=None):
    """An ICC profile with one gamma; `primaries` are XYZ under D50, and without them it is grey."""

    def xyz(values):
        return b"XYZ \0\0\0\0" + struct.pack(">3i", *(round(value * 65536) for value in values))

    curve, white = b"curv" + struct.pack(">IIHH", 0, 1, round(gamma * 256), 0), xyz((0.9642, 1, 0.8249))
    tags = {"wtpt": white}
    for colour, values in zip("rgb", primaries, strict=True) if primaries else ():
        tags |= {f"{colour}XYZ": xyz(values), f"{colour}TRC": curve}
    tags |= {} if primaries else {"kTRC": curve}
    table, body, start = b"", b"", 132 + 12 * len(tags)
    for name, data in tags.items():
        table += name.encode() + struct.pack(">II", start + len(body), len(data))
        body += data
    space = b"RGB " if primaries else b"GRAY"
    head = (start + len(body)).to_bytes(4) + b"\0\0\0\0\2\x10\0\0mntr" + space + b"XYZ " + bytes(12) + b"acsp"
    return (head.ljust(68, b"\0") + white[8:]).ljust(128, b"\0") + len(tags).to_bytes(4) + table + body
