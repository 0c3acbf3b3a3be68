"""Random records and files of DGUS projects."""

from support.dgus import shows, small_project

TOUCH_LENGTHS = {0: 64, 1: 48, 4: 48, 6: 64, 8: 48, 9: 48}  # the others have 32 bytes


def sparse(rng, count):
    """Random bytes, with the values that mean something more often than by chance."""
    return bytes(rng.choice([0, 0, 1, 2, 0x5A, 0xFF, rng.randrange(256)]) for _ in range(count))


def random_display(rng):
    return bytes([rng.choice([0x5A, 0x5F]), rng.randrange(0x34)]) + sparse(rng, 30)


def random_touch(rng, page):
    head, code = (rng.randrange(60) << 10 | page).to_bytes(2) + sparse(rng, 12), rng.randrange(-1, 16)
    if code < 0:
        return head + rng.randrange(0xFD00).to_bytes(2)
    rows = [b"\xfe" + sparse(rng, 15) for _ in range(TOUCH_LENGTHS.get(code, 32) // 16 - 1)]
    return head + bytes([rng.choice([0xFD, 0xFE]), code]) + b"".join(rows)


def random_project(rng, generation):
    """Its files, and its display records by page. `generation` is 0 for DGUS I, 1 for T5UID, 2 for T5L."""
    first_generation = generation == 0
    pages = rng.sample(range(12), 5)
    displays = {page: [random_display(rng) for _ in range(rng.randrange(4))] for page in pages}
    fixed = b"".join(b"".join(displays.get(page, ())).ljust(2048, b"\0") for page in range(13))
    files = {
        **small_project(),
        "13.bin": b"".join(random_touch(rng, page) for page in sorted(pages * 2, key=str)) + b"\xff\xff",
        "14.bin": fixed if first_generation else shows(displays),
        "22.bin": sparse(rng, rng.randrange(9000)),
        "T5LCFG.CFG": b"T5LC1" + sparse(rng, rng.randrange(11, 200)),
    }
    if generation == 1:
        files["T5UID1.CFG"] = b"T5D1" + sparse(rng, rng.randrange(12, 200))
    if first_generation:
        files["CONFIG.txt"] = "".join(
            f"R{n:X}={rng.randrange(16) * 15:02x} ;注\r\n" for n in range(12)
        ).encode("gbk")
    return files, displays
