"""`emulate --control`: the members of `serve`, as lines on standard input with one line of answer each."""

import json
import math
import os
import re
import sys
import threading
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ...protocol.commands.table import Frame
from ...protocol.errors import DwinError, InputError
from ...protocol.families.base.screen_view import TouchControl
from ...protocol.formats.chunks import Direction
from ...protocol.formats.hextext import format_hex
from ...protocol.formats.pictures import encode_png
from ...protocol.i18n import tr
from ...protocol.textfile import decode_text, one_line, parse_number
from ..disk.files import write_file
from ..serving.live_driver import LiveDriver
from .streams import OutputLost

_MAX_LINE = 8192
_USUAL_WAIT = 5.0  # seconds
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"(?!\S)|\S+')
_LINES = (
    *("tap X Y", "hit", "press X Y", "release X Y", "hold X Y SECONDS", "drag X Y X Y [SECONDS]"),
    *("key ROW COLUMN", "press_variable VARIABLE [KEY]", "enter VARIABLE VALUE", "page", "texts", "controls"),
    *("read_variable VARIABLE [KIND]", "wait_for_page PAGE [SECONDS]", "wait_for_text TEXT [SECONDS]"),
    *("wait_for_variable VARIABLE VALUE [SECONDS]", "describe", "remarks", "unreached"),
    *("screenshot FILE", "record", "save_animation FILE"),
)
_DONE = object()  # an answer of “ok” alone


def _lines() -> Iterator[bytes]:
    """Not through sys.stdin, whose lock a thread that is still waiting would hold when the program ends."""
    rest = b""
    while data := os.read(sys.stdin.fileno(), 4096):
        *lines, rest = (rest[:_MAX_LINE] + data).split(b"\n")
        yield from lines
    yield rest


def _text(word: str) -> str:
    """Quoted text is as in JSON."""
    try:
        return json.loads(word) if word.startswith('"') else word
    except ValueError:
        raise InputError(tr("{text} is not quoted as in JSON.", text=word[:80])) from None


def _value(word: str) -> int | float | str:
    if not word[0].isalpha() and (number := parse_number(word)) is not None:  # “each” is not 0xEAC
        return number
    return float(word) if re.fullmatch(r"-?\d*\.\d+", word) else _text(word)


def _plain(value: object) -> object:
    if isinstance(value, TouchControl):
        return asdict(value)
    assert isinstance(value, bytes)
    return format_hex(value)


class Controller(LiveDriver):
    _hit: TouchControl | None = None

    def add(self, direction: Direction, frame: Frame) -> None:
        self._heard(direction, frame)

    def _tell(self, text: str) -> None:
        """`emulate` tells the remarks itself."""

    def _missed(self, text: str, timeout: float | None) -> None:
        raise InputError(text)

    def _obey(self, line: str) -> object:
        verb, rest = [*line.split(maxsplit=1), ""][:2]
        if rest and (verb := verb.lower()) in ("screenshot", "save_animation"):
            path = rest[1:-1] if rest[0] == rest[-1] == '"' else rest
            write_file(path, encode_png(self.array())) if verb == "screenshot" else self.save_animation(path)
            return _DONE
        words = _WORD.findall(rest)
        match verb.lower(), *map(_value, words):
            case ("page",):
                return self.page
            case (("texts" | "controls" | "describe" | "remarks") as name,):
                return getattr(self, name)()
            case ("unreached",):
                return self.unreached()._asdict()
            case "read_variable", int() | str() as variable, *kind if len(kind) < 2:
                value = self.read_variable(variable, *map(str, kind))
                return str(value) if isinstance(value, float) and not math.isfinite(value) else value
            case ("hit",):  # a line of its own, because scripts expect “ok” alone from a tap
                return self._hit
            case ("record",):
                self.record()
            case "tap", int(x), int(y):
                self._hit = self.tap(x, y)
            case ("press" | "release") as name, int(x), int(y):
                self.touch(x, y, name == "press")
            case "hold", int(x), int(y), int() | float() as seconds:
                self._hit = self.hold(x, y, seconds)
            case "drag", int(x), int(y), int(to_x), int(to_y), *seconds if len(seconds) < 2:
                self._hit = self.drag(x, y, to_x, to_y, _seconds(seconds, 0))
            case "key", int(row), int(column):
                for down in True, False:
                    self.key(row, column, down)
            case "press_variable", int() | str() as variable:
                self._hit = self.press(variable)
            case "press_variable", int() | str() as variable, int(key):
                self._hit = self.press(variable, key)
            case "enter", int() | str() as variable, _:
                self.enter(variable, self._value_for(variable, words[1]))
            case "wait_for_page", int() | str() as page, *seconds if len(seconds) < 2:
                self.wait_for_page(page, _seconds(seconds, _USUAL_WAIT))
            case "wait_for_text", _, *seconds if len(seconds) < 2:
                self.wait_for_text(_text(words[0]), _seconds(seconds, _USUAL_WAIT))
            case "wait_for_variable", int() | str() as variable, _, *seconds if len(seconds) < 2:
                wanted = self._value_for(variable, words[1])
                self.wait_for_variable(variable, wanted, _seconds(seconds, _USUAL_WAIT))
            case _:
                known = [each for each in _LINES if each.split()[0] == verb.lower()] or _LINES
                raise InputError(
                    tr("“{text}” is not one of: {lines}.", text=line[:80], lines=", ".join(known))
                )
        return _DONE

    def _value_for(self, address: int | str, word: str) -> Any:
        """For a text variable 007 is text, and for one of bytes it is hex."""
        with self._looking():
            variable = self._variable(address, None, None)
        return variable.parse(_text(word)) if variable.kind in ("text", "bytes") else _value(word)

    def take_orders(self, stop: threading.Event) -> None:
        """Ends the emulator when the input ends, so that a test that dies leaves nothing running."""
        try:
            for raw in _lines():
                try:
                    if line := decode_text(raw).strip():
                        answer = self._obey(line)
                        print(
                            "ok" if answer is _DONE else f"ok {json.dumps(answer, default=_plain)}",
                            flush=True,
                        )
                except DwinError as error:
                    print(f"error: {one_line(str(error))}", flush=True)
        except (OSError, OutputLost):
            pass  # the test has gone
        finally:
            stop.set()


def _seconds(given: list[int | float | str], usual: float) -> float:
    seconds = given[0] if given else usual
    if isinstance(seconds, str) or not 0 <= seconds < 1e9:
        raise InputError(
            tr("“{text}” is not a number of seconds; put text with spaces in quotes.", text=seconds)
        )
    return seconds
