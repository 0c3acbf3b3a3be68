"""Bytes, planning time, line use, scaling and memory of picture downloads, on the emulator.

Run: python tests/benchmarks/pictures.py [FOLDER...]
Each folder holds numbered pictures of one size. Exits with 1 if a target is missed.
"""

import argparse
import multiprocessing
import os
import select
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from dwin_da.protocol.families.hmi.planner.goal import decibels
from dwin_da.protocol.formats.pictures import Conversion
from dwin_da.protocol.jobs.download import DownloadSet

sys.path.insert(0, str(Path(__file__).parents[1]))

from dwin_da.app.api import DwinError, Emulator
from dwin_da.app.disk.files import read_picture
from dwin_da.app.disk.loading import assign_slots, load_page
from dwin_da.app.downloads.planning import Planning
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import VIRTUAL, PortSettings
from dwin_da.protocol.families.base.pictures import Options, Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from support.faulty_link import Clock
from support.pages import flat_pages, interface_pages, noise, photograph
from support.slow_terminal import SlowTerminal

SLOW_BAUD, FAST_BAUD = 115200, 921600
BITS_PER_BYTE = 10
RATIO_TARGETS = {"coin-counter": (10, 18), "kitchen-clock": (30, 42)}  # exact, near-lossless
LINE_PAGES = 3


class Result(NamedTuple):
    sent: int
    seconds: float  # of processor time, for planning and the check on the emulator
    fallbacks: int
    plans: list


def model_for(pixels):
    return f"hmi:{pixels.shape[1]}x{pixels.shape[0]}"


def numbered(pictures):
    return [Page(pixels, slot) for slot, pixels in enumerate(pictures)]


def read_folder(folder):
    files, _ = assign_slots(open_family("hmi"), [folder])
    family = open_family(model_for(read_picture(files[0][1], (0, 0, 0))))
    return [load_page(family, path, slot, Conversion()) for slot, path in files]


def download(pages, raw=False, near_lossless=False):
    """Plan, send to the virtual terminal, count every byte, and compare what it saved."""
    family = open_family(model_for(pages[0].pixels))
    start = time.process_time()
    planning = Planning(family, pages, Options(raw=raw, near_lossless=near_lossless))
    planning.finished.wait()
    seconds = time.process_time() - start
    terminal, sent = family.emulator(Flash()), 0

    def count(direction, frame):
        nonlocal sent
        sent += len(frame.raw) if direction == "TX" else 0

    with Line.open(family, PortSettings(VIRTUAL), terminal, count) as line:
        run_job(line, planning.download())
    expected = [plan.page for plan in planning.ready] if near_lossless else pages
    for slot, pixels in {page.slot: page.pixels for page in expected if page.slot is not None}.items():
        if not np.array_equal(terminal.flash.picture(slot), pixels):
            sys.exit(f"Slot {slot} does not hold its picture.")
    return Result(sent, seconds, sum(bool(plan.note) for plan in planning.ready), planning.ready)


def simulated_seconds(result, baud):
    """The whole download, to a terminal that takes its time to draw, to answer and to save."""
    pages = [plan.page for plan in result.plans]
    family = open_family(model_for(pages[0].pixels))
    with pytest.MonkeyPatch.context() as patch:
        terminal = SlowTerminal(pages[0].pixels.shape, Clock(patch), baud)
        run_job(Line(family, terminal), DownloadSet(pages, ()).download(family, result.plans))
    if terminal.dropped or not all(
        np.array_equal(terminal.glass.flash[page.slot], page.pixels) for page in pages
    ):
        sys.exit(f"The simulated terminal lost data at {baud} baud.")
    return terminal.clock.now


def read_at_line_speed(master, model, saves, results):
    """The far end of the pty. Time with nothing to read is lost, as on a wire; it is never made up."""
    terminal = Emulator(model)
    select.select([master], [], [])
    start = wire_free = time.monotonic()
    busy = 0.0
    while saves:
        if not select.select([master], [], [], 0)[0]:
            select.select([master], [], [])
            wire_free = max(wire_free, time.monotonic())
        data = os.read(master, 128)
        seconds = len(data) * BITS_PER_BYTE / FAST_BAUD
        busy, wire_free = busy + seconds, wire_free + seconds
        saves -= sum(frame.is_a("save_picture") for frame in terminal.feed(data, pause=False))
        time.sleep(max(0.0, wire_free - time.monotonic()))
        os.write(master, terminal.read())
    results.send(busy / (wire_free - start))
    while True:  # answer the last handshake
        terminal.feed(os.read(master, 128), pause=False)
        os.write(master, terminal.read())


def line_use(pages):
    """The share of a raw download's time in which the line carries data."""
    model = model_for(pages[0].pixels)
    family = open_family(model)
    master, slave = os.openpty()
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    reader = context.Process(target=read_at_line_speed, args=(master, model, len(pages), theirs), daemon=True)
    reader.start()
    try:
        settings = PortSettings(os.ttyname(slave), FAST_BAUD)
        with (
            Line.open(family, settings, family.emulator(Flash())) as line,
            Planning(family, pages, Options(raw=True)) as planning,
        ):
            run_job(line, planning.download())
        return ours.recv()
    finally:
        reader.terminate()
        os.close(master)
        os.close(slave)


def peak_megabytes():
    import resource

    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


class Report:
    def __init__(self):
        self.missed = False

    def row(self, name, value, least=None, most=None):
        target = f"at least {least}" if least is not None else f"at most {most}" if most is not None else ""
        missed = (least is not None and value < least) or (most is not None and value > most)
        self.missed |= missed
        print(f"  {name:<48}{value:>10.3f}  {target}{'  MISSED' * missed}".rstrip(), flush=True)

    def picture_set(self, name, pages, targets=(None, None)):
        planned, raw = download(pages), download(pages, raw=True)
        print(f"{name}: {len(pages)} pictures, {raw.sent:,} bytes raw, {planned.sent:,} planned")
        self.row("raw bytes / planned bytes", raw.sent / planned.sent, least=targets[0])
        self.planning_time(planned)
        near = download(pages, near_lossless=True)
        self.row(f"raw bytes / near-lossless bytes ({near.sent:,})", raw.sent / near.sent, least=targets[1])
        worst = min(decibels(pages[plan.index].pixels, plan.page.pixels) for plan in near.plans)
        self.row("worst near-lossless page, dB", worst, least=35)
        self.planning_time(near, most=0.5)
        for baud in SLOW_BAUD, FAST_BAUD:
            times = [simulated_seconds(result, baud) for result in (raw, planned, near)]
            print(
                "  simulated seconds at {}: raw {:.1f}, planned {:.1f}, near-lossless {:.1f}".format(
                    baud, *times
                )
            )
            self.row("raw time / planned time", times[0] / times[1], least=1)

    def planning_time(self, result, most=0.25):
        wire_time = result.sent * BITS_PER_BYTE / SLOW_BAUD
        self.row(f"planning time / time on the line at {SLOW_BAUD}", result.seconds / wire_time, most=most)
        if result.fallbacks:
            self.row("plans that failed their check", result.fallbacks, most=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    report = Report()
    for folder in parser.parse_args().folders:
        name = folder.resolve().name
        report.picture_set(name, read_folder(folder), RATIO_TARGETS.get(name, (None, None)))
    report.picture_set("Generated interface", numbered(interface_pages(24)))
    report.picture_set("Generated flat pages, 800x480", numbered(flat_pages(24, 800, 480)))

    print("Pictures without structure")
    for make in (photograph, noise):
        pages = numbered([make()])
        excess = download(pages).sent / download(pages, raw=True).sent - 1
        report.row(f"{make.__name__}: per cent over raw", 100 * excess, most=1)

    print("Ten times the pages, 800x480")
    pages = numbered(interface_pages(128, 800, 480))
    few, many = download(pages[:12]), download(pages[:120])
    report.row("planning time for 120 / for 12", many.seconds / few.seconds, most=15)
    print("A full terminal: 128 pages at 800x480")
    report.planning_time(download(pages))
    if sys.platform == "win32":
        print("Peak memory and line use need POSIX.")
    else:
        report.row("peak memory of this process, MB", peak_megabytes(), most=500)
        print(f"Raw download to a pty read at {FAST_BAUD} baud")
        report.row(
            "per cent of the time busy", 100 * line_use(numbered(interface_pages(LINE_PAGES))), least=95
        )
    return int(report.missed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except DwinError as error:
        sys.exit(str(error))
