"""`emulate --control`: touches, keys and screenshots by lines on standard input."""

import os
import sys
import threading
from collections.abc import Iterator

from ...protocol.errors import DwinError, InputError
from ...protocol.formats.pictures import encode_png
from ...protocol.i18n import tr
from ...protocol.textfile import decode_text, one_line, parse_number
from ..disk.files import write_file
from ..serving.server import Server
from .streams import OutputLost

_MAX_LINE = 8192


def _lines() -> Iterator[bytes]:
    """Not through sys.stdin, whose lock a thread that is still waiting would hold when the program ends."""
    rest = b""
    while data := os.read(sys.stdin.fileno(), 4096):
        *lines, rest = (rest[:_MAX_LINE] + data).split(b"\n")
        yield from lines
    yield rest


def _obey(server: Server, line: str) -> None:
    verb, rest = [*line.split(maxsplit=1), ""][:2]
    numbers = [parse_number(word) for word in rest.split()]
    steps = {"tap": (True, False), "press": (True,), "release": (False,), "key": (True, False)}
    match verb.lower(), numbers:
        case "screenshot", [_, *_]:
            path = rest[1:-1] if rest[0] == rest[-1] == '"' else rest
            write_file(path, encode_png(server.image()))
        case name, [int(first), int(second)] if name in steps:
            for down in steps[name]:
                (server.key if name == "key" else server.touch)(first, second, down)
        case _:
            problem = tr(
                "“{text}” is not one of: tap X Y, press X Y, release X Y, key ROW COLUMN, screenshot FILE."
            )
            raise InputError(problem.format(text=line[:80]))


def take_orders(server: Server, stop: threading.Event) -> None:
    """Ends the emulator when the input ends, so that a test that dies leaves nothing running."""
    try:
        for raw in _lines():
            try:
                if line := decode_text(raw).strip():
                    _obey(server, line)
                    print("ok", flush=True)
            except DwinError as error:
                print(f"error: {one_line(str(error))}", flush=True)
    except (OSError, OutputLost):
        pass  # the test has gone
    finally:
        stop.set()
