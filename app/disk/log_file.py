"""A communication log that is written as the traffic passes, so that a killed program leaves all of it."""

from collections.abc import Callable
from datetime import datetime

from ...protocol.commands.table import Frame
from ...protocol.errors import InputError
from ...protocol.i18n import tr
from ...protocol.screen.event_frame import EventFrame
from .files import StrPath, writing


class LogFile:
    def __init__(self, path: StrPath, complain: Callable[[str], None], now: Callable[[], datetime]) -> None:
        self._now = now
        self.path, self._complain, self.failed = path, complain, False
        with writing(path):
            self._file = open(path, "wb", buffering=0)  # noqa: SIM115

    def add(self, direction: str, frame: Frame) -> None:
        from ...protocol.formats.capture import format_event_line, format_log_line

        if self.failed:
            return
        if isinstance(frame, EventFrame):
            text = format_event_line(self._now(), frame.event.text(), frame.words())
        else:
            text = format_log_line(self._now(), direction, frame.raw, frame.words())
        line = (text + "\n").encode(errors="replace")
        try:
            with writing(self.path):
                while line:
                    line = line[self._file.write(line) :]
        except InputError as error:
            self.failed = True
            self._complain(f"{error} {tr('The log ends here.')}")

    def close(self) -> None:
        self._file.close()
