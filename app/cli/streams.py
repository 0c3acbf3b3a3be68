"""Standard input and output as they really come: absent, closed, full, or in a Windows code page."""

import io
import os
import stat
import sys
from collections.abc import Generator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TextIO


class OutputLost(Exception):
    def __init__(self, error: OSError) -> None:
        self.error = error


class _Guarded:
    """A stream that goes quiet at its first failure. If it is `needed`, that failure ends the command."""

    def __init__(self, stream: TextIO, needed: bool) -> None:
        self._stream, self._needed = stream, needed

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _give_up(self, error: OSError) -> None:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # or Python complains on leaving
            os.dup2(nowhere.fileno(), self._stream.fileno())
        if self._needed:
            raise OutputLost(error) from error

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._give_up(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)


def can_ask() -> bool:
    """Whether somebody can type an answer. Windows calls NUL a terminal too, but reads it as a plain file."""
    plain = isinstance(getattr(getattr(sys.stdin, "buffer", None), "raw", None), io.FileIO)
    return sys.stdin.isatty() and not (sys.platform == "win32" and plain)


def _set_encoding(stream: TextIO) -> None:
    """A file is UTF-8 everywhere. A pipe's reader, like a console, expects the system's own code page."""
    if isinstance(stream, io.TextIOWrapper):
        is_file = False
        with suppress(OSError):
            is_file = stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
        stream.reconfigure(encoding="utf-8" if is_file else stream.encoding, errors="backslashreplace")


@contextmanager
def guarded_streams() -> Generator[None]:
    before = sys.stdin, sys.stdout, sys.stderr
    with ExitStack() as stack:
        # pythonw has none of the three.
        sys.stdin, out, errors = (
            stream or stack.enter_context(open(os.devnull, mode, encoding="utf-8"))
            for stream, mode in zip(before, ("r", "w", "w"), strict=True)
        )
        _set_encoding(out)
        _set_encoding(errors)
        sys.stdout, sys.stderr = _Guarded(out, True), _Guarded(errors, False)
        try:
            yield
        finally:
            sys.stdin, sys.stdout, sys.stderr = before
