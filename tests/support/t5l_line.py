"""Downloads to a mock T5L over a simulated wire that has a baud rate, flips bits and breaks."""

import random
import re

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.errors import DwinError, LinkError
from dwin_da.protocol.families.base.features import FontFile
from dwin_da.protocol.families.base.pictures import Options, Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.jobs.download import DownloadSet
from dwin_da.protocol.palette import RGB565
from dwin_da.protocol.steps import Delivered, Notice
from support.faulty_link import FaultyLink
from support.terminals import picture_job


class Killed(BaseException):
    """The program is gone, and nothing more reaches the wire."""


class T5lLink(FaultyLink):
    """`change` gets each write and returns what arrives, and `change_reply` each reply."""

    def __init__(self, screen, clock, fault="", after=0, baud=115200):
        super().__init__(screen, clock, fault, after)
        self.baud = self._usual = baud
        self.change = self.change_reply = lambda data: data
        self.writes, self.fastest = 0, 921600

    def set_baud(self, baud):
        if baud > self.fastest:
            raise LinkError("The adapter is too slow.")
        self.baud = baud

    def _agree(self):
        return self.baud == (self.terminal.baud or self._usual)

    def write(self, data):
        self._run_terminal()
        self.writes += 1
        return super().write(self.change(data) if self._agree() else bytes(len(data)))

    def _reply(self, data, delay):
        super()._reply(self.change_reply(data), delay)


def flipped(data, rng):
    """With one bit changed, and as often in the head of a frame as in all the rest."""
    changed = bytearray(data)
    changed[rng.randrange(min(len(data), rng.choice([10, 999])))] ^= 1 << rng.randrange(8)
    return bytes(changed)


def add_faults(link, seed, flips, ending, at, cancel):
    """Each frame has a bit flipped with the chance `flips`. At write number `at` the job meets its ending."""
    rng = random.Random(seed)

    def noisy(data):
        return flipped(data, rng) if rng.random() < flips * (4 if len(data) < 30 else 1) else data

    def change(data):
        if ending and link.writes >= at:
            if ending == "cancel":
                cancel.set()
            elif ending == "silence":
                return bytes(len(data))
            elif link.writes == at:
                link.drain()
                link.terminal.feed(data[: len(data) // 2])  # the screen is left inside a frame
                raise Killed if ending == "kill" else LinkError("The cable is out.")
            else:
                raise LinkError("The cable is out.")
        return noisy(data)

    link.change, link.change_reply = change, noisy


class Result:
    def __init__(self):
        self.delivered, self.notices, self.error = [], "", None

    @property
    def verified(self):
        return not self.error and bool(self.delivered) and all(item.verified for item in self.delivered)

    def note(self, event):
        if isinstance(event, Delivered):
            self.delivered.append(event)
        elif isinstance(event, Notice):
            self.notices += event.text + "\n"


def send(link, files=(), pages=(), card=None, cancel=None, on_event=None, **options):
    """`files` are bytes by name, which starts with the slot. `pages` are RGB by number."""
    family, result = open_family("dgus", {"crc": link.terminal.crc}), Result()
    known = family.flash_from(family.open_card(card)) if card else None
    options = Options(known=known, **options)
    fonts = [FontFile(data, int(re.match(r"\d+", name)[0]), name) for name, data in dict(files).items()]
    pages = [Page(RGB565.from_rgb(rgb), number, f"{number}.png", rgb) for number, rgb in dict(pages).items()]
    job = (
        picture_job(family, pages, options) if pages else DownloadSet((), fonts).download(family, (), options)
    )
    line = Line(family, link, flow="dsr" if "busy" in link.fault else "off")
    try:
        run_job(line, job, on_event or result.note, cancel)
    except (DwinError, Killed) as error:
        result.error = error
    return result
