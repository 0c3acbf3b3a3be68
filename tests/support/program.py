"""The command line as a process of its own."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager

DWIN_DA = [sys.executable, "-m", "dwin_da.app.cli"]


def start(*arguments, **more):
    return subprocess.Popen(
        [*DWIN_DA, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        **more,
    )


@contextmanager
def emulating(model, *arguments, stop=signal.SIGTERM, quiet=True):
    """Yields the address of `dwin-da emulate`. On leaving, it is stopped and must have ended well."""
    if os.name == "nt":
        flags, stop = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}, signal.CTRL_BREAK_EVENT
    else:
        flags = {}
    with start("emulate", "--model", model, "--headless", *arguments, **flags) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(stop)
            errors = process.communicate(timeout=30)[1]
    assert process.returncode == 0 and not (errors if quiet else "Traceback" in errors), errors
