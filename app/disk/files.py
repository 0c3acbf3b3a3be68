"""Files on disk: bounded reads, atomic writes, and errors that name the file."""

import errno
import os
import stat
import time
from collections.abc import Generator, Iterable
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from ...protocol.errors import InputError, Unreadable
from ...protocol.formats.filenames import is_junk, natural_key
from ...protocol.i18n import mark, tr
from ...protocol.textfile import naming, one_line

if TYPE_CHECKING:
    from ...protocol.palette import Rgb

MEGABYTE = 1 << 20
MAX_FILE_SIZE = 512 * MEGABYTE
_RETRY_WAITS = 0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5  # seconds

StrPath = str | os.PathLike[str]

_IS_FOLDER = mark("{path} is a folder; name a file.")
_NOT_WRITABLE = mark("{path} may not be written; check its permissions and that no program has it open.")
_READ_FAULTS = {
    errno.ENOENT: mark("{path} does not exist; check the name."),
    errno.ENOTDIR: mark("{path} is not a folder, or is not inside one; check the name."),
    errno.EISDIR: _IS_FOLDER,
    errno.EACCES: mark("{path} may not be read; check its permissions and that no program has it open."),
    None: mark("{path} cannot be read ({reason}); check the name and the drive."),
}
_WRITE_FAULTS = {
    errno.ENOENT: mark("The folder for {path} does not exist; create it or choose another."),
    errno.EISDIR: _IS_FOLDER,
    errno.EACCES: _NOT_WRITABLE,
    errno.EPERM: _NOT_WRITABLE,
    errno.ENOSPC: mark("There is no room on the disk for {path}; free some or choose another place."),
    None: mark("{path} cannot be written ({reason}); choose another place."),
}


def shown(path: StrPath) -> str:
    """A path as it appears in a message."""
    return one_line(os.fspath(path))


@contextmanager
def _explaining(path: StrPath, faults: dict[int | None, str], kind: type[InputError]) -> Generator[None]:
    try:
        if "\0" in os.fspath(path):
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
        yield
    except OSError as error:
        message = faults.get(error.errno, faults[None])
        raise kind(tr(message, path=shown(path), reason=error.strerror or error)) from error


reading = partial(_explaining, faults=_READ_FAULTS, kind=Unreadable)
writing = partial(_explaining, faults=_WRITE_FAULTS, kind=InputError)


def _open_without_waiting(path: str, flags: int) -> int:
    """A plain open of a pipe that nobody writes to would wait for ever."""
    if os.name == "nt":
        return os.open(path, flags)
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


def read_file(path: StrPath, limit: int = MAX_FILE_SIZE) -> bytes:
    with reading(path):
        # Look before opening: merely opening a serial port resets some boards.
        status = os.stat(path)
        is_pipe = stat.S_ISFIFO(status.st_mode)
        if stat.S_ISDIR(status.st_mode):
            raise InputError(tr(_IS_FOLDER, path=shown(path)))
        if not (is_pipe or stat.S_ISREG(status.st_mode)):
            raise InputError(tr("{path} is a device; name a file.", path=shown(path)))
        parts: list[bytes] = []
        size = 0
        with open(path, "rb", opener=_open_without_waiting) as file:
            while max(size, status.st_size) <= limit and (part := file.read(max(status.st_size, MEGABYTE))):
                parts.append(part)
                size += len(part)
    if max(size, status.st_size) > limit:
        most = f"{limit // MEGABYTE} MB" if limit % MEGABYTE == 0 else f"{limit} B"
        raise InputError(
            tr("{path} is over the limit of {limit}; choose a smaller file.", path=shown(path), limit=most)
        )
    if is_pipe and not size:
        raise InputError(tr("{path} is a pipe with nothing in it; name a file.", path=shown(path)))
    return b"".join(parts)


def _move(source: Path, target: Path) -> None:
    """On Windows a virus scanner, an indexer or an editor may hold either file for a moment."""
    for wait in _RETRY_WAITS:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(wait)
    os.replace(source, target)


def _replace(target: Path, parts: Iterable[bytes], mode: int | None, length: int | None) -> None:
    temporary = target.with_name(f".dwin-da-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                with suppress(OSError):  # memory cards and some shares have no permissions
                    temporary.chmod(stat.S_IMODE(mode))
            file.writelines(parts)
            if length is not None:
                file.truncate(length)
            file.flush()
            os.fsync(file.fileno())
        _move(temporary, target)
    except BaseException:
        with suppress(OSError):
            temporary.unlink()
        raise


def write_file(path: StrPath, data: bytes | Iterable[bytes], length: int | None = None) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one whole.

    Zeros fill it up to `length`; most disks need no room or time for them.
    """
    parts = [bytes(data)] if isinstance(data, bytes | bytearray | memoryview) else data
    with writing(path):
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        # These names stand for an open stream, even where the shell has pointed it at a file.
        is_stream = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
        if os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
            raise InputError(tr(_IS_FOLDER, path=shown(path)))
        if mode is not None and (is_stream or not stat.S_ISREG(mode)):
            with open(path, "ab") as file:
                file.writelines(parts)
        elif mode is not None and not os.access(path, os.W_OK):
            raise InputError(tr(_NOT_WRITABLE, path=shown(path)))
        else:
            _replace(Path(os.path.realpath(path)), parts, mode, length)


def list_folder(folder: StrPath) -> list[Path]:
    """The folder's own files, in natural order."""
    with reading(folder), os.scandir(folder) as entries:
        names = [entry.name for entry in entries if not is_junk(entry.name) and entry.is_file()]
    return [Path(folder, name) for name in sorted(names, key=natural_key)]


def set_aside(path: StrPath) -> Path:
    """Move a damaged file or folder out of the way, and return its new name."""
    names = (f"{Path(path)}.damaged" + (f"-{number}" if number > 1 else "") for number in count(1))
    aside = Path(next(name for name in names if not os.path.lexists(name)))
    with writing(path):
        _move(Path(path), aside)
    return aside


def read_picture(path: StrPath, background: tuple[int, int, int] = (0, 0, 0)) -> "Rgb":
    from ...protocol.formats.pictures import decode_picture  # here, because numpy and Pillow are slow to load

    data = read_file(path)
    with naming(path):
        return decode_picture(data, background)
