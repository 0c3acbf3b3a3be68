"""Bugs become a message and an entry in a file, so that the window and its threads carry on."""

import traceback
from contextlib import suppress
from datetime import datetime

from ....protocol.errors import DwinError, out_of_memory
from ....protocol.i18n import tr
from ....protocol.textfile import one_line
from ...disk.files import MEGABYTE, shown
from ...disk.folders import data_folder

MAX_REPORT_SIZE = MEGABYTE


def explain(error: BaseException) -> DwinError:
    if isinstance(error, DwinError):
        return error
    if isinstance(error, MemoryError):
        return out_of_memory()
    path = data_folder() / "faults.txt"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        full = path.exists() and path.stat().st_size > MAX_REPORT_SIZE
        with path.open("w" if full else "a", encoding="utf-8", errors="replace") as file:
            file.write(f"{datetime.now()}\n{''.join(traceback.format_exception(error))}\n")
    return DwinError(
        tr(
            "Something unexpected went wrong ({reason}); please report it with {path}.",
            reason=one_line(f"{type(error).__name__}: {error}")[:200],
            path=shown(path),
        )
    )
