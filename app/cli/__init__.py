"""The command line. Nothing heavy is imported until a command needs it, so that --help is instant."""

import errno
import importlib
import re
import sys
from collections.abc import Sequence

from ...protocol.errors import DwinError, out_of_memory
from ...protocol.i18n import tr
from ..disk.settings import Settings
from ..language import choose_language
from .output import warn
from .parser import UsageError, parse
from .streams import OutputLost, guarded_streams

# How it shows when a library is loaded or a thread started.
_NO_MEMORY = "failed to map segment|[Cc]annot allocate memory|paging file is too small|can't start new thread"
_ONLY_PRINT = "traffic.decode", "listing.ports", "listing.models", "cards.variables"


def _run(argv: Sequence[str] | None, output_closed: bool) -> int:
    choose_language(Settings.peek().get("Window", "language", ""))
    try:
        arguments = parse(argv)
    except SystemExit as stop:  # --help and --version
        return int(stop.code or 0)
    if output_closed and arguments.handler in _ONLY_PRINT:
        raise DwinError(tr("Standard output is closed, so there is nowhere to print the result."))
    module, function = arguments.handler.split(".")
    return getattr(importlib.import_module(f".{module}", __package__), function)(arguments)


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 failed or malformed input, 2 wrong usage."""
    output_closed = sys.stdout is None and sys.stderr is not None
    with guarded_streams():
        try:
            try:
                return _run(argv, output_closed)
            finally:
                print(end="", flush=True)
        except DwinError as error:
            for line in getattr(error, "lines", [str(error)]):  # there may be a list of mistakes
                warn(line)
            return 2 if isinstance(error, UsageError) else 1
        except KeyboardInterrupt:
            problem = tr("Cancelled.")
        except (MemoryError, ImportError, RuntimeError) as error:
            if not (isinstance(error, MemoryError) or re.search(_NO_MEMORY, str(error))):
                raise
            problem = ""  # worded below, once what filled the memory has been let go
        except OutputLost as lost:
            if lost.error.errno in (errno.EPIPE, errno.EINVAL):  # as in `… | head`; the second is Windows'
                return 1
            problem = tr("Standard output cannot be written ({reason}), so it is incomplete.")
            problem = problem.format(reason=lost.error.strerror or lost.error)
        warn(problem or str(out_of_memory()))
        return 1
