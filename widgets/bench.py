"""All that a panel may use of the program around it. The main window implements it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeVar

from PySide6.QtCore import QObject, Signal

from ..protocol.command import Message
from ..protocol.download import Page
from ..protocol.emulator import Emulator
from ..protocol.errors import DwinError
from ..protocol.family import Family
from ..protocol.fields import Values
from ..protocol.flash import Flash
from ..protocol.jobs import Event, Job
from ..protocol.palette import Rgb
from ..protocol.project import Project

T = TypeVar("T")
Report = Callable[[int, int], None]  # done, total; raises Cancelled once the task is cancelled


class Task(Protocol):
    def cancel(self) -> None: ...


class Store(Protocol):
    """Settings that are kept between runs."""

    def get(self, section: str, key: str, default: T) -> T: ...
    def set(self, section: str, key: str, value: Any) -> None: ...


class Files(Protocol):
    """The disk. These may be slow and raise InputError: call them inside `Bench.background`."""

    def read(self, path: Path) -> bytes: ...
    def write(self, path: Path, data: bytes) -> None: ...
    def list_folder(self, folder: Path) -> list[Path]: ...
    def read_picture(self, path: Path) -> Rgb: ...
    def picture_files(self, paths: Sequence[Path]) -> list[Path]: ...
    def load_page(
        self, family: Family, path: Path, slot: int | None, rotate: int, fit: str | None, dither: bool
    ) -> Page: ...
    def load_project(
        self, family: Family, folder: Path, rotate: int, fit: str | None, dither: bool
    ) -> Project: ...
    def load_history(self, path: Path) -> list[tuple[int | None, Path]]: ...
    def save_history(self, path: Path, entries: Sequence[tuple[int | None, Path]]) -> None: ...


class Prepared(Protocol):
    """A download that is being planned in the background. Poll it; every call is quick."""

    project: Project

    def planned(self) -> int:
        """How many pictures are planned so far."""
        ...

    def sizes(self) -> tuple[int, int]:
        """Bytes planned and raw, for those pictures."""
        ...

    def opening(self) -> Sequence[bytes]:
        """The frames that the first picture starts with; none until it is planned."""
        ...

    def failure(self) -> DwinError | None:
        """Why planning has stopped short, if it has."""
        ...

    def discard(self) -> None:
        """Stop planning, unless a download is using it."""


@dataclass(frozen=True)
class PortResult:
    port: str
    done: frozenset[int]  # indices of the items delivered: pages, then fonts
    error: DwinError | None
    account: str  # what was saved, only sent, and not done


class Bench(QObject):
    """Used from the window's thread only, and every callback runs there. Errors that no `failed` callback
    takes are shown to the user. Signals that carry a value are `Signal(object)`."""

    colours_changed = Signal()
    rotation_changed = Signal()
    link_changed = Signal()  # opened, closed, another baud rate, or a job began or ended
    flash_changed = Signal()

    family: Family  # with its options, such as the address: read it when needed, do not keep it
    settings: Store
    files: Files
    colours: tuple[int, int]  # the swatches: foreground, background
    rotation: int  # degrees clockwise that pictures are turned by
    baud: int
    port: str  # empty while closed
    busy: bool  # a job has the line
    flash: Flash  # what the terminal is known to hold

    # The line

    def run(
        self,
        job: Job[T],
        title: str,
        done: Callable[[T], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
        on_event: Callable[[Event], None] | None = None,
        fold: bool = False,
    ) -> Task:
        """Queue a job for the line. With `fold`, its traffic is one log row that expands."""
        raise NotImplementedError

    def send(self, messages: Sequence[Message]) -> Task:
        return self.run(self.family.send(messages), "")

    def prepare(self, project: Project, raw: bool = False, changes_only: bool = False) -> Prepared:
        """Start planning pictures. A batch of pictures is a project without fonts."""
        raise NotImplementedError

    def download(
        self,
        prepared: Prepared,
        done: Callable[[list[PortResult]], None],
        on_event: Callable[[str, Event], None] | None = None,
        ports: Sequence[str] | None = None,
    ) -> Task:
        """Send to these ports at once, or by default to the open one. `done` is called however it ends."""
        raise NotImplementedError

    def available_ports(self) -> list[tuple[str, str]]:
        """Name and description of each."""
        raise NotImplementedError

    def set_option(self, name: str, value: int) -> None:
        """Change one of the family's options, as the console does."""
        raise NotImplementedError

    # Slow work

    def background(
        self,
        work: Callable[[Report], T],
        done: Callable[[T], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Task:
        """Run `work` off the window's thread. After `cancel`, only `failed` is called, with Cancelled."""
        raise NotImplementedError

    # The rest of the window

    def set_colours(self, foreground: int, background: int) -> None:
        """Change the swatches, which sends the palette."""
        raise NotImplementedError

    def show_picture(self, rgb: Rgb, caption: str) -> None:
        """Put a local picture on the canvas, marked as not sent, until the user goes back to the terminal."""
        raise NotImplementedError

    def try_out(self, emulator: Emulator, caption: str) -> None:
        """Run this emulator on the canvas with the mouse as its touch screen, until the user goes back."""
        raise NotImplementedError

    def fill_text(self, title: str, values: Values) -> None:
        """Bring up the text panel with this action chosen and these values in its form."""
        raise NotImplementedError

    def append_text(self, text: str) -> None:
        """Add to the text in the text panel, without leaving the current panel."""
        raise NotImplementedError

    def sent_frames(self, listener: Callable[[bytes], None] | None) -> None:
        """Hear every well-formed frame that is sent from now on, for recording; None stops that."""
        raise NotImplementedError

    # Talking to the user. Text is always shown as plain text.

    def tell(self, text: str) -> None:
        """Show a result without stopping the user."""
        raise NotImplementedError

    def complain(self, problem: DwinError | str) -> None:
        """Show an error without stopping the user."""
        raise NotImplementedError

    def confirm(self, question: str, action: str) -> bool:
        """Ask before something is lost. `action` labels the button that goes ahead."""
        raise NotImplementedError

    def choose_files(self, title: str, pattern: str, several: bool = False) -> list[Path]:
        """`pattern` is a Qt file filter. Empty if the user cancels."""
        raise NotImplementedError

    def choose_folder(self, title: str) -> Path | None:
        raise NotImplementedError

    def choose_target(self, title: str, pattern: str, suggested: str) -> Path | None:
        raise NotImplementedError
