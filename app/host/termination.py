"""The signals that stop a program, and letting a download end cleanly first."""

import signal
import threading
from collections.abc import Generator
from contextlib import contextmanager


def stop_signals() -> list[int]:
    """Those that ask a program to stop. SIGHUP is left out where it is ignored, as under nohup."""
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    if (hangup := getattr(signal, "SIGHUP", None)) and signal.getsignal(hangup) != signal.SIG_IGN:
        numbers.append(hangup)
    return numbers


@contextmanager
def delayed_termination() -> Generator[threading.Event]:
    """A signal that would end the program at once sets the event instead, and ends it afterwards."""
    stop, caught = threading.Event(), []

    def note(number: int, _: object) -> None:
        caught.append(number)
        stop.set()

    numbers = stop_signals() if threading.current_thread() is threading.main_thread() else []
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, note)
    try:
        yield stop
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
        if caught:
            signal.raise_signal(caught[0])
