"""The DGUS emulator against a real T5L's cycle and line, and what a download costs on a simulated wire.

Run: python tests/benchmarks/dgus.py [FOLDER WITH PROJECTS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

from dwin_da.protocol.formats import jpeg

sys.path.insert(0, str(Path(__file__).parents[1]))

import multiprocessing
import random
import re
import statistics
import time

import numpy as np
import pytest

from dwin_da.app.disk.card_loader import load_any_project
from dwin_da.app.disk.loading import download_of
from dwin_da.protocol.cards.kinds import ICL
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.formats.pictures import Conversion, encode_png
from dwin_da.protocol.palette import RGB565
from support.faulty_link import Clock
from support.samples import SAMPLES
from support.t5l_line import T5lLink, send
from support.t5l_screen import T5lScreen

CYCLE, LINE = 0.020, 92160  # seconds; bytes a second


def opened(folder):
    family, project = load_any_project(open_family("dgus"), folder)
    flash = family.flash_from(project)
    return family.emulator(flash)


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def page_times(screen):
    """The slowest page: when first shown, with its pictures still to decode, and on each later cycle."""
    first, later = [], []
    for page in sorted(screen.project.page_numbers):
        screen.turn_to(page)
        first.append(timed(screen.pixels))
        changed = (screen.store(0xFFF0, b"\0\0") or timed(screen.pixels) for _ in range(9))
        later.append(statistics.median(changed))
    return max(first), max(later)


def write_speed(screen):
    """Words to the project's own variables, each answered, with the page drawn every cycle of line time."""
    rng, family = random.Random(0), screen.family
    addresses = [each.address for each in screen.project.variables if each.address >= 0x1000]
    stream = b"".join(
        family.encode(family.commands["write"](address=rng.choice(addresses), data=rng.randbytes(2)))
        for _ in range(50_000)
    )

    def feed():
        for at in range(0, len(stream), size := round(LINE * CYCLE)):
            screen.feed(stream[at : at + size])
            screen.take_output()
            screen.pixels()

    return len(stream) / min(timed(feed) for _ in range(3)) / LINE


def opening(folder):
    """Run in a process of its own: pictures decoded, pictures held, and peak megabytes."""
    with mock.patch.object(jpeg, "decode_rgb", wraps=jpeg.decode_rgb) as decode:
        (screen := opened(folder)).pixels()
    held = sum(len(screen.project.library(slot).offsets) for slot in screen.flash.numbers(ICL))
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text(encoding="ascii"))  # Linux only
    return decode.call_count, held, int(peak[1]) // 1024


def cost(held, files=(), **how):
    with pytest.MonkeyPatch.context() as patch:
        link = T5lLink(screen := T5lScreen(files=held), Clock(patch))
        result = send(link, files, **how)
    assert result.verified, result.error
    return link.written, len(screen.blocks), link.clock.now


def downloads(folder):
    family, project = load_any_project(open_family("dgus"), folder)

    def files_of(edited):
        return {file.name: file.data for file in download_of(family, edited, Conversion()).fonts}

    card, files = dict(project.files), files_of(project)
    held = {family.classify(name)[1]: data for name, data in files.items()}  # as an SD card leaves them
    moved = family.open_card(card)
    next(control for _, control in moved.displays() if "at" in control.fields).at = 9, 9
    jobs = {
        "the whole project": cost({}, files),
        "the whole project with --boost 460800": cost({}, files, boost=460800),
        "nothing changed": cost(held, files, changes_only=True),
        "one control moved": cost(held, files_of(moved), changes_only=True),
    }
    by_picture, by_project = [], []
    for number in sorted(project.page_numbers)[:12]:
        # As much detail, and nothing alike.
        rgb = RGB565.to_rgb(np.ascontiguousarray(project.page_picture(number)[::-1, ::-1]))
        by_picture.append(cost(held, pages={number: rgb}, card=card, changes_only=True))
        edited = family.open_card(card)
        edited.page_library.put({number: family.icon_libraries[0].encode(encode_png(rgb))})
        by_project.append(cost(held, files_of(edited), changes_only=True))
    jobs["the dearest of 12 changed pages, by picture"] = max(by_picture, key=lambda each: each[2])
    jobs["the same by project"] = max(by_project, key=lambda each: each[2])
    whole = jobs["the whole project"][2]
    for name, (size, blocks, seconds) in jobs.items():
        print(
            f"  {name}: {size} bytes, {blocks} blocks, {seconds:.1f} s, 1/{whole / seconds:.1f} of the whole"
        )


def main():
    root = Path(sys.argv[1]) if sys.argv[1:] else SAMPLES / "dgus"
    for folder in sorted(path for path in root.iterdir() if list(path.glob("DWIN_SET/*.icl"))):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            decoded, held, megabytes = pool.submit(opening, folder).result()
        screen = opened(folder)
        if not screen.project.page_library:
            continue
        speed, (first, later) = write_speed(screen), page_times(opened(folder))
        print(
            f"{folder.name} {screen.family.size}: slowest page ÷ cycle {first / CYCLE:.2f} at first, "
            f"then {later / CYCLE:.2f}; writes {speed:.1f} × the line; "
            f"opening decodes {decoded} of {held} pictures in {megabytes} MB"
        )
        if folder.name == "reloaded-cr6":
            downloads(folder)


if __name__ == "__main__":
    main()
