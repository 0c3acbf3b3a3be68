"""Errors meant for the user. Each message is one sentence with the cause and, if there is one, the remedy."""

from collections.abc import Sequence
from typing import Any

from .i18n import tr

MAX_PROBLEMS = 200


class DwinError(Exception):
    """Base of every error that is shown as a message instead of a traceback."""

    delivered: Sequence[Any] = ()  # what a script's download had got through when this stopped it


class InputError(DwinError, ValueError):
    """A value, a text or a file cannot be used."""


class Unreadable(InputError):
    """The system would not give us a file. That says nothing about what is in it."""


class Refused(InputError):
    """A download is known to do harm, or cannot be shown to be safe. The user may overrule this."""


class LinkError(DwinError):
    """The port cannot be opened, has gone, or takes no more data."""


class TerminalError(DwinError):
    """The terminal did not answer, or answered wrongly."""


class Cancelled(DwinError):
    """The user stopped a job."""


def out_of_memory() -> DwinError:
    return DwinError(tr("There is not enough memory; close other programs, or use a smaller file."))


class Problems:
    """Faults that do not stop the work. Each is told once."""

    def __init__(self) -> None:
        self._untold: list[str] = []
        self._seen: set[str] = set()

    def report(self, problem: str) -> None:
        if problem not in self._seen and len(self._seen) < MAX_PROBLEMS:
            self._seen.add(problem)
            self._untold.append(problem)

    def take(self) -> list[str]:
        """What was reported since the last call."""
        problems, self._untold = self._untold, []
        return problems
