"""A communication log that is written as the traffic passes, so that a killed program leaves all of it."""

from collections.abc import Callable
from datetime import datetime

from ...protocol.commands.table import Frame
from ...protocol.errors import InputError
from ...protocol.formats.capture import format_log_line
from ...protocol.i18n import tr
from .files import StrPath, writing


class LogFile:
    def __init__(self, path: StrPath, complain: Callable[[str], None]) -> None:
        self.path, self._complain, self.failed = path, complain, False
        with writing(path):
            self._file = open(path, "wb", buffering=0)  # noqa: SIM115

    def add(self, direction: str, frame: Frame) -> None:
        if self.failed:
            return
        line = (format_log_line(datetime.now(), direction, frame.raw, frame.words()) + "\n").encode(
            errors="replace"
        )
        try:
            with writing(self.path):
                while line:
                    line = line[self._file.write(line) :]
        except InputError as error:
            self.failed = True
            self._complain(f"{error} {tr('The log ends here.')}")

    def close(self) -> None:
        self._file.close()
