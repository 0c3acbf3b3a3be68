"""What a terminal family declares. Everything outside its folder knows it only through this class."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import chain
from typing import Any, NamedTuple, Self

from ...cards.card import Card, Content
from ...cards.findings import Finding
from ...cards.kinds import PICTURE, Key, Kind
from ...cards.library_formats import IconLibraries
from ...commands.actions import Action
from ...commands.fields import Int, Values, complete
from ...commands.table import Command, Frame, Message, Table
from ...errors import InputError, TerminalError
from ...framing.decoder import Decoder
from ...i18n import tr
from ...palette import Palette, Pixels
from ...screen.emulator import Emulator
from ...screen.flash import Flash, Overlay
from ...steps import REPLY_TIME, Job, Notice, Pause, Send, expect
from .catalogue import MAX_SIDE, MIN_SIDE, Model
from .contents import MemoryMap, picture_names, stored_files
from .features import Bus, Database, Fonts, Recordings, TouchMaps, numbered_file
from .pictures import Pictures
from .source import SourceFormat
from .variables import Variables


def no_reply(command: Command) -> str:
    problem = tr("No reply came to “{command}”; check the model, the baud rate and the wiring.")
    return problem.format(command=tr(command.title))


class Identity(NamedTuple):
    """What a terminal says of itself; "" or None where it says nothing."""

    generation: str = ""
    version: str = ""
    size: tuple[int, int] | None = None


class Likeness(IntEnum):
    """How far a card's files point to a family."""

    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    CLAIMED = 3
    CERTAIN = 4


class Family(ABC):
    """An instance is one model with its options. It never changes, so threads may share it."""

    title: str
    default_size: tuple[int, int]
    sizes: Sequence[tuple[int, int]] = ()  # resolutions to offer; none if the size is fixed
    commands: Table
    replies: Table = Table()

    palette: Palette  # of the colours in commands
    colours: tuple[int, int] | None = None  # what the two swatches start as; None if there is no choice
    tint: tuple[str, str] | None = None  # how the glass of a monochrome screen looks: clear dot, set dot

    baud = 115200
    bauds: Sequence[int] = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    parity = "N"
    gap = 0.0  # seconds of silence that must follow a frame
    pacing = ""  # any other rule that a host must keep between frames, in words
    safe_gap = 0.0  # seconds after each frame that stand in for that rule in an exported script
    option_fields: Sequence[Int] = ()  # settings of the line that the host must know; each has a default

    state_commands: Sequence[str] = ()  # those that change how later ones draw, until power-off

    has_touch = False
    keypad: tuple[int, int] | None = None  # rows, columns

    text_actions: Sequence[Action] = ()
    graphics_actions: Sequence[Action] = ()
    display_actions: Sequence[Action] = ()

    pictures: Pictures | None = None
    fonts: Fonts | None = None
    download_note = ""  # shown in place of a download that the terminal cannot take
    touch_maps: TouchMaps | None = None
    database: Database | None = None
    recordings: Recordings | None = None
    bus: Bus | None = None
    icon_libraries: Sequence[IconLibraries] = ()  # a format each
    variables: Variables | None = None
    pinyin: Callable[[str], Job[str]] | None = None  # syllable -> characters
    card_folder = ""  # the folder on an SD card that holds the terminal's files
    beside_card: Sequence[str] = ()  # files of its editor that lie beside that folder and are worth reading
    written_over_card: Sequence[Kind] = ()  # what the line stores as a change to one of the card's files
    check_card: Callable[[Any], Iterable[Finding]] | None = None  # it takes what `open_card` gives
    describe_card: Callable[[Any], Iterable[str]] | None = None  # what that card is and will do
    demo_card: Callable[[], Card] | None = None  # a small project to try

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        self.model, self.size, self.given_options = model, (model.width, model.height), dict(options or {})
        values = complete(self.option_fields, options or {}, model.name)
        self.options = {field.name: field.check(values[field.name]) for field in self.option_fields}

    def for_flash(self, flash: Flash) -> Self:
        """The same terminal, with the size and options that its files set, where the user has set none."""
        size, options = self.settings_from_files(flash)
        options, model = {**options, **self.given_options}, self.model
        if size and model.name == model.family and min(size) >= MIN_SIDE and max(size) <= MAX_SIDE:
            model = Model("{}:{}x{}".format(model.family, *size), model.family, *size)
        elif model.chip and size == (model.height, model.width):
            model = replace(model, width=model.height, height=model.width)
        return self if (model, options) == (self.model, self.given_options) else type(self)(model, options)

    def settings_from_files(self, flash: Flash) -> tuple[tuple[int, int] | None, dict[str, int]]:
        return None, {}

    @property
    def screen_palette(self) -> Palette:
        """Of the pixels on the screen and in pictures."""
        return self.palette

    @property
    def prints_text(self) -> bool:
        """Whether plain text, with no command before it, is shown on the screen."""
        return any(not command.code for command in self.commands)

    # Bytes

    @abstractmethod
    def wrap(self, body: bytes) -> bytes:
        """Put a command's code and data into a frame."""

    @abstractmethod
    def decoder(self) -> Decoder: ...

    @abstractmethod
    def reply_decoder(self) -> Decoder: ...

    @abstractmethod
    def emulator(self, flash: Flash) -> Emulator: ...

    def encode(self, message: Message) -> bytes:
        return self.wrap(message.body)

    def encode_reply(self, message: Message) -> bytes:
        return self.wrap(message.body)

    def wire_time(self, count: int, baud: int) -> float:
        """Seconds that this many bytes take on the line."""
        return count * (10 if self.parity == "N" else 11) / baud

    def set_colours(self, foreground: int, background: int) -> list[Message]:
        """What to send when a swatch changes: nothing, if every command carries its own colours."""
        return []

    def clear_to(self, foreground: int, colour: int) -> list[Message]:
        """Fill the screen, in this colour if the terminal has a choice. Not every one can."""
        if "clear" not in self.commands:
            return []
        clear = self.commands["clear"]
        return [
            *self.set_colours(foreground, colour),
            clear(**{field.name: colour for field in clear.inputs}),
        ]

    def show_slot(self, slot: int) -> list[Message]:
        """Show a stored picture, on a terminal whose command for that takes nothing else."""
        rows = [self.commands[name] for name in ("show_picture", "show_page") if name in self.commands]
        return [row(**{row.inputs[0].name: slot}) for row in rows if len(row.inputs) == 1]

    def lacks(self, command: Command) -> str:
        """A sentence if this model does not have a command of its family's table."""
        return ""

    def baud_after(self, frame: Frame) -> int | None:
        """The rate that the terminal changes to on receiving this frame."""
        return None

    def reported(self, frame: Frame) -> dict[str, Values]:
        """What a frame shows of the terminal's stored settings, as values for the commands that set them."""
        return {}

    def touch_in(self, frame: Frame) -> tuple[int, int, bool] | None:
        """x, y and whether the finger is down, if this reply reports a touch."""
        return None

    @classmethod
    def recognises(cls, reply: bytes) -> bool:
        """Whether these bytes are this family's answer to a handshake."""
        return False

    @classmethod
    def options_in(cls, reply: bytes) -> dict[str, int]:
        """The options that such an answer shows."""
        return {}

    @classmethod
    def probes(cls) -> list[bytes]:
        """Handshakes for a terminal that has ignored another family's. Other terminals must ignore these."""
        return []

    def identity_reads(self) -> list[Message]:
        """What to ask after the handshake, to learn more of the terminal. None of it changes anything."""
        return []

    def identity(self, replies: Sequence[Frame]) -> Identity:
        """From the handshake's reply, and then whatever came after `identity_reads`."""
        version = (replies[0].values or {}).get("version", "")
        return Identity(version=version if isinstance(version, str) else replies[0].summary())

    # Jobs

    def hello(self) -> bytes:
        """The handshake frame; empty if the terminal has none."""
        return self.encode(self.commands["handshake"]()) if "handshake" in self.commands else b""

    def handshake(self, timeout: float = REPLY_TIME) -> Job[Frame | None]:
        yield from self.transmit(self.hello())
        return (yield expect("handshake", timeout=timeout))

    def transmit(self, data: bytes) -> Job[None]:
        """Send one frame by the family's rules. Overridden for acknowledgements and pacing."""
        yield Send(data)

    def exchange(self, message: Message, timeout: float = REPLY_TIME, size: int = 0) -> Job[Frame | None]:
        """Send a command and return its reply, if it has one. Silence is then an error."""
        yield from self.transmit(self.encode(message))
        if not message.command.reply:
            return None
        reply = yield expect(message.command.reply, timeout=timeout, size=size)
        if reply is None:
            raise TerminalError(no_reply(message.command))
        return reply

    def send(self, messages: Iterable[Message]) -> Job[list[Frame]]:
        """Send commands in turn and return their replies. Nothing is sent if one cannot be framed."""
        messages = list(messages)
        for message in messages:
            self.encode(message)
        replies = []
        for message in messages:
            if reply := (yield from self.exchange(message)):
                replies.append(reply)
        return replies

    def replay(self, frames: Iterable[Frame]) -> Job[None]:
        """Send decoded frames as they are, malformed ones too, and wait for the replies that are due."""
        previous, answering = None, True
        for frame in chain(frames, [None]):
            if seconds := self.pause_between(previous, frame):
                yield Pause(seconds)
            if frame is None:
                return
            yield from self.transmit(frame.raw)
            previous, due = frame, frame.command if frame.error is None else None
            if answering and due and due.reply and (yield expect(due.reply, timeout=3 * REPLY_TIME)) is None:
                answering = False  # or a long file would wait again at every handshake
                yield Notice(no_reply(due))

    def pause_between(self, previous: Frame | None, following: Frame | None) -> float:
        """Silence that `replay` must keep between two frames. None stands for the start or the end."""
        return 0.0

    # Files

    def classify(self, name: str) -> Key | None:
        """Where a file of this name goes in flash, when a folder is loaded or downloaded."""
        return numbered_file(name)

    def open_card(self, files: Mapping[str, Content]) -> Card:
        return Card(files, self.classify)

    def draw_page(self, project: Any, page: int, memory: bytes) -> Pixels:
        """A page of what `open_card` gives, as the emulator draws it from these variables."""
        raise NotImplementedError

    def source_format(self) -> SourceFormat | None:
        """None if its projects cannot be kept as text."""
        return None

    def flash_from(self, card: Card | None) -> Flash:
        """One that starts as the card, and is kept nowhere."""
        return Flash(card, self.screen_palette)

    def differences(self, old: Card, new: Card, with_names: bool) -> Iterable[str]:
        """A line for each. `with_names` also compares what only a source folder holds."""
        from ...cards.differences import card_differences

        return card_differences(old, new)

    def file_under(self, flash: Flash, key: Key) -> bytes:
        """The file that an item of `written_over_card` changes."""
        return b""

    def misfits(self, flash: Flash) -> Iterable[Key]:
        """Items of `written_over_card` whose own content shows that they were made for another file."""
        return ()

    @classmethod
    def claims(cls, files: Mapping[str, bytes]) -> bool:
        """Whether a folder's files show that it was made for this family."""
        return False

    @classmethod
    def likeness(cls, files: Mapping[str, bytes]) -> Likeness:
        """It decides where several families claim a folder, or none."""
        return Likeness.CLAIMED if cls.claims(files) else Likeness.NONE

    def memory_map(self, flash: Flash) -> MemoryMap:
        """Slow: it reads the files. The flash is not changed."""
        files = self.fonts.stored(flash) if self.fonts else []
        if self.variables:
            project = self.variables.running(self.emulator(Overlay(flash))).running_project
            return MemoryMap(project.page_names(), project.page_picture, files)
        if kept := self.recordings:
            files += stored_files(flash, kept.kind, tr(kept.title), lambda slot, size: range(slot, slot + 1))
        return MemoryMap(picture_names(flash, PICTURE), flash.picture, files)

    def describe_text_settings(self, title: str, values: Values) -> str:
        """What `Fonts.text_settings` gave, in the words of that action's form."""
        fields = (field for action in self.text_actions if action.title == title for field in action.inputs)
        return ", ".join(
            f"{field.label} {field.describe(values[field.name])}" for field in fields if field.name in values
        )

    def check_key(self, row: int, column: int) -> None:
        rows, columns = self.keypad or (0, 0)
        if not (0 <= row < rows and 0 <= column < columns):
            raise InputError(
                tr("This terminal has no key in row {row}, column {column}.", row=row, column=column)
            )

    def need_pictures(self) -> Pictures:
        if self.pictures is None:
            raise InputError(tr(self.download_note) or tr("This terminal takes no pictures over the line."))
        return self.pictures

    def need_fonts(self) -> Fonts:
        if self.fonts is None:
            raise InputError(tr(self.download_note) or tr("This terminal takes no fonts over the line."))
        return self.fonts
