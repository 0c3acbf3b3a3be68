"""Refusals of the system, played here because the tests may run as a user to whom nothing is refused."""

import errno
from contextlib import contextmanager
from pathlib import Path

from dwin_da.app.disk import files


@contextmanager
def unreadable(monkeypatch, *names):
    real = files._open_without_waiting

    def opener(path, flags):
        if Path(path).name in names:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, flags)

    with monkeypatch.context() as patch:
        patch.setattr(files, "_open_without_waiting", opener)
        yield
