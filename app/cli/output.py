"""Messages and progress bars on standard error, and stopping on a signal."""

import signal
import sys
import threading
import unicodedata
from collections.abc import Generator, Sequence
from contextlib import contextmanager
from typing import Any

from ...protocol.textfile import one_line
from ..host.termination import stop_signals


def warn(text: str) -> None:
    line = f"dwin-da: {one_line(text)}"
    if "tqdm" in sys.modules:  # a bar may be on the screen
        sys.modules["tqdm"].tqdm.write(line, file=sys.stderr)
    else:
        print(line, file=sys.stderr)


def print_file(text: str) -> None:
    """For what a program will read, which is UTF-8 whatever the console takes."""
    if (reconfigure := getattr(sys.stdout, "reconfigure", None)) and not sys.stdout.isatty():
        reconfigure(encoding="utf-8", errors="backslashreplace")
    print(text, end="")


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            "  ".join(
                cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
            ).rstrip()
        )


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


@contextmanager
def stop_on_signal() -> Generator[threading.Event]:
    """An event that Ctrl-C, SIGTERM or a closed terminal sets, so that work ends at a clean point."""
    stop, before = threading.Event(), {}
    if threading.current_thread() is threading.main_thread():
        before = {number: signal.signal(number, lambda *_: stop.set()) for number in stop_signals()}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class Bars:
    """A progress bar for each name, drawn only on a terminal."""

    def __init__(self, names: Sequence[str]) -> None:
        self._bars: dict[str, Any] = {}
        if sys.stderr.isatty():
            from tqdm import tqdm

            shape = "{desc}{percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
            self._bars = {
                name: tqdm(
                    desc=f"{name} ", total=1000, position=row, leave=False, bar_format=shape, smoothing=0.05
                )
                for row, name in enumerate(names)
            }

    def show(self, name: str, done: float, total: float, label: str = "") -> None:
        if (bar := self._bars.get(name)) is not None:
            bar.set_postfix_str(one_line(label), refresh=False)
            bar.update(int(1000 * done / (total or 1)) - bar.n)

    def __enter__(self) -> "Bars":
        return self

    def __exit__(self, *_: object) -> None:
        for bar in self._bars.values():
            bar.close()
