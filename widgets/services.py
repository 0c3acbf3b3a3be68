"""All that a panel may use of the program around it, by concern. `app/window/services` implements it.

Used from the window's thread only, and every callback runs there. Errors that no `failed` callback takes
are shown to the user.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from PySide6.QtCore import QObject, Signal

from ..protocol.cards.findings import CardReport
from ..protocol.cards.library_formats import IconLibraries
from ..protocol.commands.fields import Values
from ..protocol.commands.table import Message
from ..protocol.errors import DwinError
from ..protocol.families.base.family import Family
from ..protocol.families.base.pictures import Page
from ..protocol.families.base.variables import VariableEmulator
from ..protocol.formats.pictures import Conversion
from ..protocol.jobs.download import DownloadSet
from ..protocol.palette import Rgb
from ..protocol.screen.flash import Flash
from ..protocol.steps import Event, Job
from .common.store import Store
from .messages.dialogs import Dialogs

if TYPE_CHECKING:
    from ..protocol.families.base.editing import EditableProject

T = TypeVar("T")
Report = Callable[[int, int], None]  # done, total; raises Cancelled once the task is cancelled


class Task(Protocol):
    def cancel(self) -> None: ...


class Files(Protocol):
    """The disk. These may be slow and raise InputError: call them inside `Services.background`."""

    def read(self, path: Path) -> bytes: ...
    def write(self, path: Path, data: bytes) -> None: ...
    def list_folder(self, folder: Path) -> list[Path]: ...
    def read_picture(self, path: Path) -> Rgb: ...
    def picture_files(self, paths: Sequence[Path]) -> list[Path]: ...
    def load_page(self, family: Family, path: Path, slot: int | None, conversion: Conversion) -> Page: ...
    def load_download(self, family: Family, folder: Path, conversion: Conversion) -> DownloadSet: ...
    def check_path(self, family: Family, path: Path, report: Report) -> CardReport: ...

    def library_room(self, family: Family, libraries: IconLibraries, path: Path) -> int: ...

    def load_history(self, path: Path) -> list[tuple[int | None, Path]]: ...
    def save_history(self, path: Path, entries: Sequence[tuple[int | None, Path]]) -> None: ...


class Prepared(Protocol):
    """A download that is being planned in the background. Poll it; every call is quick."""

    items: DownloadSet

    def planned(self) -> int:
        """How many pictures are planned so far."""
        ...

    def sizes(self) -> tuple[int, int]:
        """Bytes planned and raw, for those pictures."""
        ...

    def results(self) -> dict[int, Page]:
        """Those pictures as the terminal will have them, by their place in `items`."""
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


class LineService(Protocol):
    terminal: int  # changes whenever the terminal is known to be another one
    in_doubt: bool  # the port was opened again, and nobody has said whether it is the same terminal
    reported: dict[str, Values]  # the terminal's stored settings, by the command that sets them

    def vouch(self, same: bool) -> None:
        """The user's answer. What another terminal was known to hold is forgotten."""

    @property
    def port(self) -> str:
        """Empty while closed."""
        ...

    @property
    def baud(self) -> int: ...
    @property
    def busy(self) -> bool: ...
    def wire_time(self, count: int) -> float:
        """Seconds that this many bytes take, with the port's parity and stop bits."""
        ...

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
        ...

    def send(self, messages: Sequence[Message]) -> Task: ...
    def watch(self, job: Job[object]) -> None:
        """Ask a real terminal, if its line is idle. Only answers that have changed are logged."""

    def available_ports(self) -> list[tuple[str, str]]: ...
    def sent_frames(self, listener: Callable[[bytes], None] | None) -> None:
        """Hear every well-formed frame that is sent from now on, for recording; None stops that."""


class DownloadService(Protocol):
    def prepare(
        self,
        items: DownloadSet,
        raw: bool = False,
        changes_only: bool = False,
        near_lossless: bool = False,
        force: bool = False,
        boost: int | None = None,
    ) -> Prepared:
        """Start planning the pictures."""
        ...

    def start(
        self,
        prepared: Prepared,
        done: Callable[[list[PortResult]], None],
        on_event: Callable[[str, Event], None] | None = None,
        ports: Sequence[str] | None = None,
    ) -> Task:
        """Send to these ports at once, or by default to the open one. `done` is called however it ends."""
        ...


class ProjectService(Protocol):
    """The one open project, for a terminal that runs one. It is changed only through `edit`."""

    @property
    def draft(self) -> "EditableProject | None":
        """With every edit so far, but its `files` may be older."""
        ...

    @property
    def current(self) -> "EditableProject | None":
        """The draft with its files written, a moment later."""
        ...

    @property
    def modified(self) -> bool: ...

    def choose(self) -> None:
        """Ask for a folder, and open it."""

    def open(self, path: Path) -> None: ...
    def new(self) -> None: ...
    def save(self) -> None: ...
    def build(self) -> None: ...
    def send_changes(self) -> None: ...

    def edit(self, title: str, change: "Callable[[EditableProject], object]", merge: Hashable = None) -> None:
        """One step to undo. Edits in a row with the same `merge` are one. Raises what `change` raises."""

    def note_dragging(self) -> None:
        """Slow work that follows an edit waits until the mouse rests."""

    def edit_aside(
        self,
        title: str,
        change: "Callable[[EditableProject], T]",
        done: Callable[[T], object] | None = None,
        failed: Callable[[DwinError], None] | None = None,
    ) -> None:
        """The same for a slow `change`, which runs off the window's thread."""

    def look(self, read: Callable[[VariableEmulator], T]) -> T | None:
        """What `read` finds in the mirror, or None while that is busy. Keep it quick."""
        ...


class BackgroundService(Protocol):
    def start(
        self,
        work: Callable[[Report], T],
        done: Callable[[T], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Task:
        """Run `work` off the window's thread. After `cancel`, only `failed` is called, with Cancelled."""
        ...

    def awaited(self) -> AbstractContextManager[None]:
        """What is started inside has ended when it is left. The window is painted meanwhile."""
        ...


class Views(QObject):
    """Requests to the rest of the window. What stands on the canvas stays until the user goes back."""

    show_picture = Signal(object, str)  # a local picture and its caption, marked as not sent
    try_out = Signal(object, str)  # an emulator and its caption, with the mouse as its touch screen
    outline = Signal(object, object)  # rectangles to mark as a page's controls, and the chosen one
    preview = Signal(object, object)  # frames to show on the canvas without sending them, and a point to mark
    fill_text = Signal(str, object)  # bring up the text panel with this action and these values
    show_control = Signal(int, object)  # bring up a page of the project, and select its control at this index
    append_text = Signal(str)  # add to the text panel's text, without leaving the current panel


class Services(QObject):
    """The chosen terminal, and a part for each concern."""

    colours_changed = Signal()
    rotation_changed = Signal()
    link_changed = Signal()  # opened, closed, another baud rate, or a job began or ended
    flash_changed = Signal()
    project_edited = Signal()  # `project.draft` is another, or has been saved
    project_changed = Signal()  # `project.current` is another
    reconnected = Signal()  # what was shown as saved may be in another terminal

    line: LineService
    downloads: DownloadService
    project: ProjectService
    background: BackgroundService
    dialogs: Dialogs
    views: Views
    files: Files
    settings: Store

    family: Family  # with its options, such as the address: read it when needed, do not keep it
    colours: tuple[int, int]  # the swatches: foreground, background
    rotation: int  # degrees clockwise that pictures are turned by
    flash: Flash  # what the terminal is known to hold

    def set_option(self, name: str, value: int) -> None:
        """Change one of the family's options, as the console does."""
        raise NotImplementedError

    def set_colours(self, foreground: int, background: int) -> None:
        """Change the swatches, which sends the palette."""
        raise NotImplementedError

    def tell(self, text: str) -> None:
        """Show a result, as plain text, without stopping the user."""
        raise NotImplementedError

    def complain(self, problem: DwinError | str) -> None:
        """The same for an error."""
        raise NotImplementedError


def reshapes(old: Family, new: Family) -> bool:
    """Whether panels made for one do not suit the other. Most options change only the frames."""
    slots = [family.pictures and family.pictures.slots for family in (old, new)]
    return (old.model, old.palette, slots[0]) != (new.model, new.palette, slots[1])
