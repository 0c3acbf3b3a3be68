"""Shortcuts for driving a family: its emulator, a virtual line, and a real pty or socket."""

import sys
import threading
from contextlib import contextmanager

import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.links.base import PortSettings
from dwin_da.app.serving.server import Server
from dwin_da.protocol.commands.fields import Colour
from dwin_da.protocol.families.base.pictures import Options
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.jobs.download import DownloadSet
from dwin_da.protocol.screen.flash import Flash

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ptys")


def emulator_for(model, flash=None, **options):
    return open_family(model, options).emulator(flash or Flash())


def findings(family, files):
    """What the check of an SD card makes of these files."""
    return list(family.check_card(family.open_card(files)))


def play(emulator, *frames):
    """Feed hex texts or bytes, with a pause after each. Returns the decoded frames."""
    decoded = []
    for frame in frames:
        decoded += emulator.feed(bytes.fromhex(frame) if isinstance(frame, str) else frame)
        decoded += emulator.pause(0.1)
    return decoded


def decode(decoder, data):
    return decoder.feed(bytes.fromhex(data) if isinstance(data, str) else data) + decoder.finish()


def text_messages(family):
    """A word in the family's first font, in colours that show."""
    if family.variables:
        return [family.commands["write"](address=0x1000, data=b"Hello\xff\xff")]
    action = family.text_actions[0]
    colours = [field for field in action.inputs if isinstance(field, Colour)]
    values = {field.name: 0 if field.name == "background" else field.high for field in colours}
    return action.messages({**values, "at": (8, 8), "text": "Hello"})


def picture_job(family, pages, options=None):
    options = options or Options()
    return DownloadSet(pages, ()).download(family, family.pictures.plan(pages, options), options)


def virtual_line(family, flash=None):
    """Its terminal is `line.mirror`."""
    return Line.open(family, PortSettings(), family.emulator(flash or Flash()))


@contextmanager
def serving(emulator, pty=sys.platform != "win32", **more):
    """Yields the server; connect to `server.address`. On leaving, it has taken in all that was sent."""
    server = Server(emulator, pty=pty, tcp=None if pty else ("127.0.0.1", 0), **more)
    stop = threading.Event()
    thread = threading.Thread(target=server.serve, args=(stop,))
    thread.start()
    try:
        yield server
    finally:
        stop.set()
        thread.join()
