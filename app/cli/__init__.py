"""The command line. Nothing heavy is imported until a command needs it, so that --help is instant."""

import importlib
import io
import os
import sys
from collections.abc import Sequence

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from ..disk.settings import Settings
from ..language import choose_language
from .output import warn
from .parser import UsageError, parse


def _prepare_streams() -> None:
    """Chinese must not crash a console that lacks it, and what is piped is UTF-8 everywhere."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace"
            )


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 failed or malformed input, 2 wrong usage."""
    _prepare_streams()
    try:
        choose_language(Settings.peek().get("Window", "language", ""))
        arguments = parse(argv)
        module, function = arguments.handler.split(".")
        status = getattr(importlib.import_module(f".{module}", __package__), function)(arguments)
        sys.stdout.flush()
        return status
    except SystemExit as stop:  # --help and --version
        return int(stop.code or 0)
    except DwinError as error:
        warn(str(error))
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        warn(tr("Cancelled."))
        return 1
    except BrokenPipeError:  # as in `dwin-da decode … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
