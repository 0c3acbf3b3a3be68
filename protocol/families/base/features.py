"""What only some families can do. A panel or a command appears when the family has its feature."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ...cards.card import Card
from ...cards.kinds import FONT, PICTURE, Key, Kind
from ...commands.fields import Values
from ...commands.table import Message
from ...errors import InputError, TerminalError
from ...formats.filenames import is_picture_name, leading_number
from ...i18n import tr
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import Delivered, Hazard, Job, Notice, Progress, Send, expect, share
from ...textfile import naming
from .contents import StoredFile
from .pictures import Options

FONT_SUFFIXES = (".hzk", ".dzk", ".zk", ".bin", ".fon")


def numbered_file(name: str) -> Key | None:
    """A picture or a font, by the number that its name starts with."""
    if (number := leading_number(name)) is None:
        return None
    is_font = name.lower().endswith(FONT_SUFFIXES)
    return (PICTURE, number) if is_picture_name(name) else (FONT, number) if is_font else None


@dataclass(frozen=True)
class FontFile:
    data: bytes
    slot: int
    name: str = ""
    held: bytes = b""  # what its slots are thought to hold, for an estimate of the changes
    card: Card | None = field(default=None, compare=False)  # the project that it is sent with


class Fonts(ABC):
    """Font files, sent over the line."""

    slots: Sequence[int]
    # The builder's encodings. With none, a font is a list of characters that are shown by their number.
    encodings: Sequence[str] = ()
    kinds: Sequence[Kind] = (FONT,)  # of a project's files that go this way
    suffixes: Sequence[str] = FONT_SUFFIXES
    patches = False  # whether the terminal can be asked what it holds, so that only changes are sent
    sendable = True  # otherwise they can be built here, but go by SD card
    any_cell = False  # whether it shows other cells than `sizes`

    def layout(self, encoding: str) -> str:
        """The builder's name for the order of this encoding's glyphs."""
        return encoding

    def held(self, flash: Flash, slot: int) -> bytes:
        return b""

    def wire_size(self, file: FontFile) -> int:
        return len(file.data)

    def check_folder(self, flash: Flash) -> None:  # noqa: B027
        """Refuse a project that the line cannot carry."""

    def check_options(self, files: Sequence[FontFile], options: Options) -> None:  # noqa: B027
        """Raises Refused for files that are known to do harm, unless `options` force them."""

    def wake(self, options: Options) -> Job[bool]:
        """For a silent terminal: undo what a cut download may have left. Returns whether it then answers."""
        yield from ()
        return False

    def caution(self) -> list[str]:
        """What to know before any download."""
        return []

    @abstractmethod
    def span(self, slot: int, size: int) -> range:
        """The slots that `size` bytes take from `slot` on. Raises InputError if they cannot go there."""

    @abstractmethod
    def suggest_slot(self, size: int) -> int: ...

    @abstractmethod
    def sizes(self, encoding: str) -> Sequence[tuple[int, int]]:
        """The cell sizes to offer."""

    def check_size(self, encoding: str, width: int, height: int) -> None:
        if (width, height) not in (sizes := self.sizes(encoding)):
            listed = ", ".join(f"{w}×{h}" for w, h in sizes)
            problem = tr("The terminal cannot show a {width}×{height} font in this encoding; it has {sizes}.")
            raise InputError(problem.format(width=width, height=height, sizes=listed))

    @abstractmethod
    def text_settings(self, slot: int, encoding: str, width: int, height: int) -> tuple[str, Values]:
        """The title of the text action that shows such a font, and the values to put in its form.

        A family with no text actions gives a sentence of advice, and no values.
        """

    @abstractmethod
    def send(self, file: FontFile) -> Job[None]:
        """A job that ends has only sent the font. A terminal that can check one overrides `download`."""

    def trimmed(self, data: bytes) -> bytes:
        """A file without what would only spill into the next slot."""
        return data

    def occupants(self, flash: Flash) -> dict[int, str]:
        """What is known to lie in each slot, by name."""
        found = {}
        for first in flash.numbers(FONT):
            with suppress(InputError):  # a folder may hold a file for a slot that the line cannot reach
                name = tr("the font in slot {slot}", slot=first)
                found |= dict.fromkeys(self.span(first, len(flash.get(FONT, first) or b"")), name)
        return found

    def stored(self, flash: Flash) -> list[StoredFile]:
        """Every file that is known to be there, whether or not the flash has its bytes."""
        occupants, files = self.occupants(flash), []
        for kind in self.kinds:
            for slot in flash.numbers(kind):
                data, span = flash.get(kind, slot) or b"", range(slot, slot + 1)
                with suppress(InputError):  # a folder may hold a file for a slot that the line cannot reach
                    span = self.span(slot, len(data))
                role = self.role(slot)
                name = " — ".join(filter(None, [role, flash.name(kind, slot) or flash.name(FONT, slot)]))
                files.append(StoredFile(span, name or tr("Font"), kind.suffix, data, self.sendable))
        taken = {slot for file in files for slot in file.slots}
        unseen = [slot for slot in occupants if slot not in taken and self.role(slot)]
        return files + [
            StoredFile(range(slot, slot + 1), self.role(slot), replaceable=True) for slot in unseen
        ]

    def role(self, slot: int) -> str:
        """What this slot is set aside for, if anything."""
        return ""

    def destroys(self, file: FontFile, flash: Flash) -> list[str]:
        span, occupants, found = self.span(file.slot, len(file.data)), self.occupants(flash), []
        if span[1:]:
            text = tr("{name} is too large for slot {slot} and also overwrites {slots}.")
            found.append(text.format(name=file.name, slot=file.slot, slots=", ".join(map(str, span[1:]))))
        if lost := dict.fromkeys(occupants[slot] for slot in span if slot in occupants):
            found.append(tr("{name} overwrites {what}.", name=file.name, what=", ".join(lost)))
        return found

    def check(self, files: Sequence[FontFile]) -> None:
        """Refuse files that do not fit, or that would overwrite each other."""
        owners: dict[int, FontFile] = {}
        for file in files:
            with naming(file.name):
                span = self.span(file.slot, len(file.data))
            for slot in span:
                if (other := owners.setdefault(slot, file)) is not file:
                    problem = tr("{first} and {second} both need font slot {slot}; move one of them.")
                    raise InputError(problem.format(first=other.name, second=file.name, slot=slot))

    def download(
        self, files: Sequence[FontFile], first_index: int = 0, options: Options | None = None
    ) -> Job[None]:
        self.check(files)
        total, done = sum(len(file.data) for file in files), 0
        for index, file in enumerate(files, first_index):
            yield from share(self.send(file), done, len(file.data), total)
            done += len(file.data)
            yield Delivered(index, file.name, file.slot, confirmed=False)


class TouchMaps(ABC):
    """Touch and icon files, which go to font slots."""

    touch_slot: int
    icon_slot: int

    @abstractmethod
    def enable(self) -> Job[None]:
        """Turn automatic page switching on, and keep the terminal's other settings."""

    @abstractmethod
    def try_out(self, emulator: Emulator, touch_file: bytes, page: int) -> None:
        """Make an emulator run this touch file, starting on this page."""


class Database(ABC):
    """Memory for the user's own data."""

    size: int
    written: str  # the name of the reply to a write
    timeout: float
    differs: str  # what to say of a read-back that differs at {address}

    @abstractmethod
    def read(self, address: int, length: int) -> Job[bytes]: ...

    @abstractmethod
    def write_frames(self, address: int, data: bytes) -> Iterable[tuple[int, bytes]]:
        """Each frame with the count of bytes it carries."""

    def write(self, address: int, data: bytes) -> Job[None]:
        """Write, read back and compare."""
        self.check(address, len(data))
        done = 0
        for count, frame in self.write_frames(address, data):
            yield Hazard(
                tr("The terminal confirmed the first {count} bytes; nothing was verified.", count=done)
            )
            yield Send(frame)
            if (yield expect(self.written, timeout=self.timeout)) is None:
                problem = tr("The terminal did not answer a write at 0x{address:08X}.")
                raise TerminalError(problem.format(address=address + done))
            done += count
            yield Progress(done, 2 * len(data))
        yield Hazard(tr("All of it was written, but not verified."))
        back = yield from share(self.read(address, len(data)), len(data), len(data), 2 * len(data))
        yield Hazard()
        if back != data:
            wrong = next(at for at, byte in enumerate(back) if byte != data[at])
            raise TerminalError(tr(self.differs, address=address + wrong))

    def warnings(self, address: int, length: int) -> list[str]:
        """What such a write would destroy. Raises InputError if it cannot be done at all."""
        self.check(address, length)
        return []

    def check(self, address: int, length: int) -> None:
        if address < 0 or length < 1 or address + length > self.size:
            problem = tr("{length} bytes from 0x{address:X} do not fit: the addresses are 0x0 to 0x{last:X}.")
            raise InputError(problem.format(length=length, address=address, last=self.size - 1))


class Recordings(ABC):
    """Sequences of commands that the terminal keeps and runs by number."""

    title: str
    numbers: range
    kind: Kind
    note: str = ""
    can_store = False  # over the line

    @abstractmethod
    def pack(self, frames: Sequence[bytes]) -> bytes:
        """Wire frames as the file the terminal keeps. Raises InputError for what cannot be recorded."""

    @abstractmethod
    def unpack(self, data: bytes) -> list[bytes]: ...

    @abstractmethod
    def play(self, data: bytes) -> Job[None]:
        """Send a file's commands from here, without storing them."""

    @abstractmethod
    def call(self, number: int) -> Message: ...

    def store(self, number: int, data: bytes) -> Job[None]:
        raise InputError(tr(self.note))


@dataclass(frozen=True)
class Found(Notice):
    """What a bus scan reports on its way, so that a cancelled one keeps what it has found."""

    address: int


class Bus(ABC):
    """Several terminals on one line. The one spoken to is the family's option `address`."""

    addresses: range

    @abstractmethod
    def scan(self, addresses: range) -> Job[list[int]]: ...

    @abstractmethod
    def set_address(self, address: int) -> Job[bool]:
        """Returns whether a terminal then answered at the new address."""

    @abstractmethod
    def poll_keys(self) -> Job[set[tuple[int, int]]]:
        """The rows and columns of the keys that are down."""
