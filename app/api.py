"""The Python API: the only names that programs may rely on. It imports no Qt. See docs/python.md."""

import logging
import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from PIL import Image

from ..protocol.analysis.animation import MAX_PICTURES, STEP
from ..protocol.analysis.probe import Found
from ..protocol.commands.table import Frame
from ..protocol.errors import DwinError, InputError, LinkError, Refused, TerminalError
from ..protocol.families.base.pictures import Options, Page
from ..protocol.families.base.variables import Value, kind_for
from ..protocol.families.registry import DEFAULT_MODEL, open_family
from ..protocol.formats.chunks import Chunk, Direction
from ..protocol.formats.pictures import Conversion, image_to_rgb
from ..protocol.framing.decoder import SHORT_PAUSE, read_chunks
from ..protocol.i18n import tr
from ..protocol.jobs.download import DownloadSet
from ..protocol.screen.flash import Flash
from ..protocol.steps import Delivered, Event, Expect, Job, Notice, Progress, Step, T, relay
from .disk.files import StrPath
from .disk.flash_folder import load_folder, open_flash
from .disk.loading import assign_slots, download_of, load_font, load_page, make_page
from .downloads.ledger import Ledger, trusted_pictures
from .downloads.planning import Planning
from .host.line import POLL, Line
from .host.probing import probe_port
from .host.runner import run_job
from .host.termination import delayed_termination
from .links.base import VIRTUAL, Flow, Parity, PortSettings
from .serving.driver import Driver, Stroke, variables_of
from .serving.screen import Screen
from .serving.server import Server
from .source.opened import Project, card_of, open_project

__all__ = [
    "Delivered",
    "DwinError",
    "Emulator",
    "Found",
    "Frame",
    "InputError",
    "LinkError",
    "Project",
    "Refused",
    "Screen",
    "Terminal",
    "TerminalError",
    "Touch",
    "connect",
    "decode",
    "encode",
    "open_project",
    "probe",
    "serve",
]

Picture = StrPath | Image.Image
OnProgress = Callable[[float], None]  # from 0 to 1
_MAX_UNREAD = 4096
_log = logging.getLogger("dwin_da")


class Touch(NamedTuple):
    x: int
    y: int
    down: bool


def encode(model: str, command: str, options: Mapping[str, int] | None = None, /, **values: Any) -> bytes:
    """The frame for one command of the command reference."""
    family = open_family(model, options)
    return family.encode(family.commands[command](**values))


def decode(model: str, data: bytes, *, replies: bool = False, **options: int) -> list[Frame]:
    """The frames in bytes sent to a terminal or, with `replies`, by it."""
    family = open_family(model, options)
    decoder = family.reply_decoder() if replies else family.decoder()
    return decoder.feed(bytes(data)) + decoder.finish()


class Emulator(Driver):
    """A terminal in memory: bytes in, replies and an image out. Time passes only by `advance`."""

    _in_use = False  # by a line, which cannot follow it to another size

    def __init__(
        self,
        model: str = DEFAULT_MODEL,
        flash: StrPath | None = None,
        *,
        project: StrPath | Project | None = None,
        **options: int,
    ) -> None:
        super().__init__()
        self._chosen = open_family(model, options)
        card = None if project is None else card_of(project, self._chosen)
        self._start(open_flash(self._chosen, flash, card))

    def _start(self, flash: Flash) -> None:
        self._family = self._chosen.for_flash(flash)
        self._core = self._family.emulator(flash)
        self._tell_problems()

    def _tell_problems(self) -> None:
        for problem in self._core.flash.take_problems():
            _log.warning("%s", problem)

    @contextmanager
    def _looking(self) -> Generator[None]:
        yield
        self._tell_problems()

    def _play(self, stroke: Stroke) -> None:
        for delay, event in stroke:
            if delay:
                self.advance(delay)
            if self._summary.add("RX", frame := self._core.happen(event)):
                _log.warning("%s", frame.words())
            self._take_picture(event)
        self._tell_problems()

    def feed(self, data: bytes, *, pause: bool = True) -> list[Frame]:
        """Returns the frames completed. The pause after the bytes ends a frame on terminals that need one."""
        return self._noted(self._core.feed(bytes(data)) + (self._core.pause(SHORT_PAUSE) if pause else []))

    def _noted(self, frames: list[Frame]) -> list[Frame]:
        for frame in frames:
            self._summary.add("TX", frame)
        self._take_picture()
        return frames

    def read(self) -> bytes:
        """What the terminal has sent since the last call."""
        return b"".join(self._core.take_output())

    def key(self, row: int, column: int, down: bool) -> None:
        self._family.check_key(row, column)
        self._core.key(row, column, down)

    def advance(self, seconds: float) -> None:
        """Let time pass with the line silent."""
        self._noted(self._core.pause(seconds))
        steps = min(int(seconds / STEP) + 1, MAX_PICTURES) if self._animation else 1
        for _ in range(steps):
            self._core.advance(seconds / steps)
            self._take_picture()

    def load(self, folder: StrPath) -> int:
        """Copy a folder's numbered pictures and fonts into the flash, and return how many they are."""
        count, problems = load_folder(self._core.flash, self._family, folder)
        if problems:
            raise InputError(" ".join(problems))
        family = self._chosen.for_flash(self._core.flash)
        if (family.size, family.options) != (self._family.size, self._family.options):
            if self._in_use:
                raise InputError(
                    tr("These files set another size or option; give their folder as “flash” instead.")
                )
            self._start(self._core.flash)
        return count

    def save(self) -> None:
        """Write what has changed to the flash folder."""
        self._core.flash.sync()


class Terminal:
    """An open port. `screen` mirrors what was sent; on `virtual` it is the terminal."""

    def __init__(self, settings: PortSettings, screen: Emulator) -> None:
        self.screen, self._family = screen, screen._family
        self.size, screen._in_use = self._family.size, True
        self._unread: deque[Frame] = deque(maxlen=_MAX_UNREAD)
        self._line: Line | None = Line.open(self._family, settings, screen._core, self._heard)

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        line, self._line = self._line, None
        if line:
            line.close()
            self.screen.save()

    def handshake(self) -> bool:
        """Whether the terminal answers. False also for one that has no handshake."""
        return bool(self._family.hello()) and self._take(self._run(self._family.handshake())) is not None

    def send(self, command: str, /, **values: Any) -> Frame | None:
        """Send one command of the command reference, and return its reply if it has one."""
        return self._take(self._run(self._family.exchange(self._family.commands[command](**values))))

    def send_bytes(self, data: bytes) -> None:
        """Send bytes as they are. Replies are left for `wait_for`."""
        frames = read_chunks([Chunk(bytes(data))], self._family.decoder())
        self._run(self._family.replay(frame for _, frame in frames))

    def download_pictures(
        self,
        pictures: Picture | Iterable[Picture] | Mapping[int, Picture],
        slot: int | None = None,
        *,
        raw: bool = False,
        rotate: int = 0,
        fit: str | None = None,
        dither: bool = False,
        near_lossless: bool = False,
        changes_only: bool = False,
        force: bool = False,
        boost: int | None = None,
        progress: OnProgress | None = None,
    ) -> list[Delivered]:
        """Files, folders or Pillow images, saved from `slot` on, by their names, or as a mapping says."""
        conversion = Conversion(rotate, fit, dither)
        pages = [self._page(source, number, conversion) for number, source in self._slots(pictures, slot)]
        if raw and near_lossless:
            raise InputError(tr("Raw frames are always exact; choose either raw or near_lossless."))
        options = Options(raw, None, {}, near_lossless, None, changes_only, force, boost)
        return self._download(DownloadSet(pages, ()), options, progress)

    def download_project(
        self,
        project: StrPath | Project,
        *,
        changes_only: bool = False,
        force: bool = False,
        boost: int | None = None,
        progress: OnProgress | None = None,
    ) -> list[Delivered]:
        """Whatever the line can carry of a project, as `dwin-da project` sends it."""
        card = card_of(project, self._family)
        items = download_of(self._family, card, Conversion())
        items.check(self._family)
        return self._download(items, Options(changes_only=changes_only, force=force, boost=boost), progress)

    def send_font(
        self,
        file: StrPath,
        slot: int,
        *,
        force: bool = False,
        boost: int | None = None,
        progress: OnProgress | None = None,
    ) -> list[Delivered]:
        """A file larger than its slot overwrites the following ones. Only a T5L confirms a font."""
        items = DownloadSet((), [load_font(self._family, file, slot)])
        return self._download(items, Options(force=force, boost=boost), progress)

    def read_variable(
        self, address: int | str, kind: str | None = None, *, length: int | None = None
    ) -> Value:
        """By address or name. With no `kind` it is read as the project shows it, or else as a signed word."""
        return self._quietly(variables_of(self._family).read(self.screen._variable(address, kind, length)))

    def write_variable(
        self, address: int | str, value: Value, kind: str | None = None, *, length: int | None = None
    ) -> None:
        """With no `kind` it is written as the project shows it, or else by the type of `value`."""
        variable = self.screen._variable(address, kind, length, kind_for(value))
        if (
            not variable.uses and length is None and isinstance(value, str | bytes)
        ):  # nothing says how long it is
            variable = replace(variable, length=2 * len(value) + 4)
        self._quietly(variables_of(self._family).write(variable, value))

    def _quietly(self, job: Job[T]) -> T:
        """The replies that the job takes are not left for `wait_for`."""

        def taking(step: Step) -> list[Step]:
            if not isinstance(step, Expect):
                return [step]
            return [replace(step, match=lambda frame: step.match(frame) and self._take(frame) is not None)]

        return self._run(relay(job, taking))

    def wait_for(self, *names: str, timeout: float | None = None) -> Frame | None:
        """The oldest unread reply with one of these names, or with none given of any name."""
        wanted = [self._family.replies[name].name for name in names]
        return self._wait(lambda frame: frame.is_a(*wanted) if wanted else frame.error is None, timeout)

    def wait_for_touch(self, timeout: float | None = None) -> Touch | None:
        """The oldest unread touch: a finger going down, held, or lifted."""
        frame = self._wait(lambda frame: self._family.touch_in(frame) is not None, timeout)
        touch = frame and self._family.touch_in(frame)
        return Touch(*touch) if touch else None

    def _open_line(self) -> Line:
        if self._line is None:
            raise LinkError(tr("The port is closed."))
        return self._line

    def _run(self, job: Job[T], on_event: Callable[[Event], None] | None = None) -> T:
        result = run_job(self._open_line(), job, on_event)
        self.screen._take_picture()
        return result

    def _download(self, items: DownloadSet, options: Options, progress: OnProgress | None) -> list[Delivered]:
        options = replace(options, known=(flash := self.screen._core.flash))
        if not items.pages:
            return self._deliver(items, items.download(self._family, (), options), progress)
        if options.changes_only and self._family.need_pictures().plans:
            slots, virtual = [page.slot for page in items.pages], self._open_line().virtual
            options = replace(options, previous=trusted_pictures(flash, slots, is_terminal=virtual))
        with Planning(self._family, items.pages, options) as planning:
            return self._deliver(items, planning.download(items.fonts), progress)

    def _deliver(self, items: DownloadSet, job: Job[None], progress: OnProgress | None) -> list[Delivered]:
        delivered: list[Delivered] = []
        ledger = Ledger(self.screen._core.flash, None if self._open_line().virtual else 1)
        for text in items.destroys(self._family, ledger.flash):
            _log.warning("%s", text)

        def on_event(event: Event) -> None:
            ledger.note(event)
            if isinstance(event, Notice):
                _log.warning("%s", event.text)
            elif isinstance(event, Delivered):
                delivered.append(event)
            elif isinstance(event, Progress) and progress:
                progress(event.done / (event.total or 1))

        try:
            with delayed_termination() as stop:
                run_job(self._open_line(), job, on_event, stop)
        except DwinError as error:
            error.delivered = delivered
            raise
        self.screen.save()
        return delivered

    def _slots(self, pictures: Any, first: int | None) -> list[tuple[int | None, Any]]:
        if isinstance(pictures, Mapping):
            return list(pictures.items())
        sources = [pictures] if isinstance(pictures, str | os.PathLike | Image.Image) else list(pictures)
        paths = [source for source in sources if not isinstance(source, Image.Image)]
        if len(paths) == len(sources):
            return list(assign_slots(self._family, paths, first)[0])
        if first is None and len(sources) > 1:
            raise InputError(tr("Several images need a first slot."))
        return [(None, sources[0])] if first is None else list(enumerate(sources, first))

    def _page(self, source: Picture, slot: int | None, conversion: Conversion) -> Page:
        if not isinstance(source, Image.Image):
            return load_page(self._family, source, slot, conversion)
        rgb = image_to_rgb(source, self._family.screen_palette.rgb(0))
        return make_page(
            self._family, rgb, slot, tr("image") if slot is None else f"{tr('image')} {slot}", conversion
        )

    def _heard(self, direction: Direction, frame: Frame) -> None:
        self.screen._summary.add(direction, frame)
        if direction == "RX" and not frame.echo:
            self._unread.append(frame)

    def _take(self, frame: Frame | None) -> Frame | None:
        if frame in self._unread:
            self._unread.remove(frame)
        return frame

    def _wait(self, match: Callable[[Frame], bool], timeout: float | None) -> Frame | None:
        line, start = self._open_line(), time.perf_counter()
        line.poll(0)
        while not (frame := next(filter(match, self._unread), None)):
            if timeout is not None and time.perf_counter() - start >= timeout:
                return None
            line.poll(POLL)
        return self._take(frame)


def connect(
    port: str = VIRTUAL,
    model: str = DEFAULT_MODEL,
    baud: int | None = None,
    *,
    flow: Flow = "off",
    dtr: bool = True,
    rts: bool = True,
    parity: Parity | int | None = None,
    stop_bits: int = 1,
    flash: StrPath | None = None,
    project: StrPath | Project | None = None,
    **options: int,
) -> Terminal:
    """Open a port. Nothing is sent yet. `screen` starts as `project`, and `flash` keeps what it stores."""
    settings = PortSettings(port, baud, flow, dtr, rts, _line_parity(parity, options), stop_bits)
    return Terminal(settings, Emulator(model, flash, project=project, **options))


def _line_parity(parity: Parity | int | None, options: dict[str, int]) -> Parity | None:
    """A number is the model's option of the same name, and is put among the `options`."""
    if parity is None or isinstance(parity, str):
        return parity
    options["parity"] = parity
    return None


def probe(
    port: str,
    model: str | None = None,
    baud: int | None = None,
    *,
    dtr: bool = True,
    rts: bool = True,
    parity: Parity | int | None = None,
    stop_bits: int = 1,
    **options: int,
) -> Found:
    """Find what is on a port, by handshakes and reads. If nothing answers, a TerminalError says why."""
    settings = PortSettings(port, baud, "off", dtr, rts, _line_parity(parity, options), stop_bits)
    if options and not model:
        raise InputError(tr("An option needs its model; give --model too."))
    family = open_family(model, options) if model else None
    return probe_port(settings, family)


def serve(
    model: str = DEFAULT_MODEL,
    flash: StrPath | None = None,
    *,
    pty: bool = False,
    log: StrPath | None = None,
    project: StrPath | Project | None = None,
    **options: int,
) -> Screen:
    """Be the terminal for firmware, on a free loopback TCP port or a pty. `log` is a file for the traffic."""
    emulator = Emulator(model, flash, project=project, **options)._core
    return Screen(Server(emulator, pty=pty, tcp=None if pty else ("127.0.0.1", 0)), log)
