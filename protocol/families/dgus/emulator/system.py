"""The system variables of DGUS II (T5L_DGUSII Application Development Guide v1.0, section 5.1)."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ....cards.card import CARD_FOLDER
from ....cards.kinds import Kind
from ....errors import InputError
from ....formats import jpeg
from ....formats.crc import crc16_modbus
from ....i18n import tr
from ....palette import Pixels
from ....screen.flash import Flash
from ....screen.framebuffer import FrameBuffer
from ..flash import BLOCK, BLOCK_SIZE, BLOCKS_A_SLOT, NOR, SLOT_SIZE, read_flash
from ..project.controls.base import CodedTouch
from ..project.controls.catalogue import read_touch, touch_record
from ..project.controls.touches import Transfer
from ..project.file_names import NOR_FILE
from ..project.project import Generation, Project
from ..project.settings import T5uidSettings
from ..wire import addresses as vp
from .display import icons
from .display.painter import Painter
from .memory import Memory, Switches
from .touch.touch_input import TouchInput

_GO, _KEY, _SAVE = b"\x5a", b"\x5a\xa5", b"\xa5"
_STOP, _STOP_TOUCH = b"\x55\xaa\x5a\xa5", b"\x55\xaa\x5a\x5a"
_NOR_BYTES = 2 * 0x40000
_CURVE_WORDS, _CHANNELS = 2048, 8
_SHORTEST_HOLD = 6000
_FIRST_READABLE_SLOT = 16  # of a T5L
_FLAGS = 3  # the byte of variable 80 that holds the switches
_T5UID_UPLOADS, _T5UID_SD_SLOT = 0x80, 0x10  # in that byte
_LACKING = {Generation.T5L: (vp.PIXELS, vp.JPEG), Generation.T5UID: (vp.FLASH_CRC, vp.LINE)}
VERSION = b"\x45\x22"  # what the emulator gives as its two version numbers


@dataclass(frozen=True)
class SystemContext:
    """What the screen's own functions read and set off. A restart replaces what is given as a function."""

    ram: Memory
    size: tuple[int, int]
    flash: Callable[[], Flash]
    project: Callable[[], Project]
    switches: Callable[[], Switches]
    touch_input: Callable[[], TouchInput]
    page: Callable[[], int]
    seconds: Callable[[], float]
    now: Callable[[], datetime]
    brightness: Callable[[], float]
    pixels: Callable[[], Pixels]
    paint: Callable[[], FrameBuffer]
    power_on: Callable[[], None]
    wake: Callable[[], None]
    beep: Callable[[], None]
    turn_to: Callable[[int], bool]
    set_time: Callable[[Sequence[int]], None]
    touch: Callable[[int, int, bool], None]
    keep: Callable[[Kind, int, bytes], None]
    keep_picture: Callable[[int, Pixels], None]
    acknowledge: Callable[[str], None]
    answer: Callable[..., None]
    warn: Callable[[str], None]


class System:
    """The screen's own functions: system variables on DGUS II, and registers on DGUS I."""

    first_free = 0  # the project's first address
    full_light = 100
    delay_unit = 0.01  # seconds a step of the standby delay
    touch_works = True
    is_stopped = False  # whether the host has told it to stop drawing
    held_until = 0.0  # seconds; after a write to flash it draws nothing until then

    def __init__(self, context: SystemContext) -> None:
        self.context, self.warn = context, context.warn

    @property
    def is_held(self) -> bool:
        return self.context.seconds() < self.held_until

    @property
    def drawing_works(self) -> bool:
        return not self.is_stopped and not self.is_held

    def power_on(self) -> None: ...
    def transfer(self, control: Transfer) -> None: ...
    def before_read(self) -> None: ...
    def written(self, address: int, words: int) -> None: ...
    def note_touch(self, state: int, x: int, y: int) -> None: ...
    def note_result(self, address: int, words: int) -> None: ...
    def draw_over(self, painter: Painter) -> None: ...
    def backlight(self) -> tuple[int, int, int]:
        """When lit, in standby, and the delay before that."""
        raise NotImplementedError

    def curve(self, channel: int) -> Sequence[int]:
        raise NotImplementedError

    def add_points(self, channel: int, points: Sequence[int]) -> None:
        raise NotImplementedError

    def on_curve(self, channels: int, points: Sequence[int]) -> None:
        chosen = [channel for channel in range(_CHANNELS) if channels >> channel & 1]
        for place, channel in enumerate(chosen):
            self.add_points(channel, points[place :: len(chosen)])
        self.context.acknowledge("curve_written")


class SystemVariables(System):
    """An action starts when its variable's first byte is 5A, which the screen clears when it is done."""

    first_free = vp.FIRST_FREE

    def __init__(self, context: SystemContext) -> None:
        super().__init__(context)
        self._get, self._put = context.ram.words, context.ram.write
        self._banks = bytearray(256 * 257)
        # By address: how many words it has, what starts it, and what it does with those words.
        self._actions: dict[int, tuple[int, bytes, Callable[[bytes], object]]] = {
            vp.RESET: (2, _STOP, lambda _: context.power_on()),
            vp.STORE_CODE: (2, _GO, lambda _: self.warn(tr("Storing CPU code is not emulated."))),
            vp.NOR_STORE: (4, _GO, self._nor),
            vp.LINE: (
                2,
                _GO,
                lambda _: self.warn(tr("The emulator keeps its baud rate and its CRC setting.")),
            ),
            vp.CONFIGURE: (2, _GO, self._configure),
            vp.SHOW_PAGE: (2, _GO, self._page),
            vp.SET_CLOCK: (4, _KEY, lambda data: context.set_time(data[2:8])),
            vp.PIXELS: (4, _GO, self._pixels),
            vp.JPEG: (4, _GO, self._jpeg),
            vp.FLASH: (6, _GO, self._flash),
            vp.TOUCH_CONTROL: (4, _KEY, self._touch_control),
            vp.SIMULATE_TOUCH: (4, _KEY, self._simulate),
            vp.FLASH_CRC: (2, _GO, self._crc),
            vp.CURVE_POINTS: (0x70, _KEY, self._curves),
        }

    def power_on(self) -> None:
        settings, self._generation = self.context.project().settings, self.context.project().generation
        self.delay_unit = 0.005 if self._is_t5uid else 0.01
        self.touch_works, self.is_stopped, self.held_until = True, False, 0.0
        self._put(vp.VERSIONS, VERSION)
        (flags,) = self.context.switches().to_bytes()
        if isinstance(settings, T5uidSettings):
            name = settings.folder_name if settings.renames_folder else CARD_FOLDER
            self._put(vp.FOLDER_NAME, name.encode("latin-1"))
            flags &= ~(_T5UID_UPLOADS | _T5UID_SD_SLOT)
            flags |= _T5UID_UPLOADS * settings.uploads | _T5UID_SD_SLOT * settings.sd_slot
        else:
            self._put(vp.SIZE, struct.pack(">HH", *self.context.size))
        self._put(vp.CONFIGURE, b"\x00\x14\x10" + struct.pack(">BBBH", flags, *settings.backlight))

    @property
    def _is_t5uid(self) -> bool:
        return self._generation is Generation.T5UID

    def before_read(self) -> None:
        now, context = self.context.now(), self.context
        clock = bytes(
            [now.year % 100, now.month, now.day, now.isoweekday() % 7, now.hour, now.minute, now.second, 0]
        )
        self._put(vp.CLOCK, clock + context.page().to_bytes(2) + b"\0\0")
        self._put(vp.LIGHT, bytes([0x5A, round(100 * context.brightness())]))

    def backlight(self) -> tuple[int, int, int]:
        return struct.unpack(">BBH", self._get(vp.BACKLIGHT, 2))

    def written(self, address: int, words: int) -> None:
        if address >= vp.FIRST_FREE:
            return
        covered = range(address, address + words)
        if vp.CLOCK in covered and vp.CLOCK + 3 in covered:
            self.context.set_time((clock := self._get(vp.CLOCK, 4))[:3] + clock[4:7])
        if vp.BACKLIGHT in covered:
            self.context.wake()
        if vp.SOUND in covered and self._get(vp.SOUND, 1)[1]:
            self.context.beep()
        if vp.STOP in covered or vp.STOP + 1 in covered:
            key = self._get(vp.STOP, 2)
            self.is_stopped, self.touch_works = key == _STOP, key != _STOP_TOUCH
        for start, (size, key, act) in self._actions.items():
            data = self._get(start, size) if start < covered.stop and address < start + size else b""
            if not data.startswith(key) and not (start == vp.NOR_STORE and data.startswith(_SAVE)):
                continue
            if start in _LACKING[self._generation]:
                problem = tr("A {kind} has no system variable {address:04X}, so nothing happens.")
                self.warn(problem.format(kind=self._generation, address=start))
            else:
                self._put(start, bytes(len(key)))
                act(data)

    def note_touch(self, state: int, x: int, y: int) -> None:
        self._put(vp.LAST_TOUCH, struct.pack(">BBHH", 0x5A, state, x & 0xFFFF, y & 0xFFFF))

    def note_result(self, address: int, words: int) -> None:
        self._put(vp.LAST_RESULT, struct.pack(">BHB", 0x5A, address & 0xFFFF, words & 0xFF))

    def draw_over(self, painter: Painter) -> None:
        if not self._is_t5uid:
            icons.pointer(painter, self._get(vp.POINTER, 4))

    # Registers, which belong to the user's own processor

    def on_write_registers(self, bank: int, register: int, data: bytes) -> None:
        self._banks[256 * bank + register : 256 * bank + register + len(data)] = data
        self.context.acknowledge("registers_written")

    def on_read_registers(self, bank: int, register: int, length: int) -> None:
        data = bytes(self._banks[256 * bank + register :][:length])
        self.context.answer("registers", bank=bank, register=register, length=length, data=data)

    # Actions

    def _configure(self, data: bytes) -> None:
        switches = self.context.switches()
        uploads = switches.uploads
        switches.configure(data[_FLAGS:])
        if self._is_t5uid:  # there that bit is the SD slot's
            switches.uploads = uploads

    def _page(self, data: bytes) -> None:
        page = int.from_bytes(data[2:4])
        if data[1] == 2 and self._is_t5uid:
            self.context.keep_picture(page, self.context.pixels())
        elif data[1] == 1:
            self.context.turn_to(page)

    def _nor(self, data: bytes) -> None:
        start, (address, words) = 2 * int.from_bytes(data[1:4]), struct.unpack(">HH", data[4:8])
        if start % 4 or address % 2 or words % 2 or start + 2 * words > _NOR_BYTES:
            self.warn(tr("Addresses and the count are in words, and must be even."))
            return
        store = bytearray(self.context.flash().get(NOR, 0) or b"")
        for number in () if store else self.context.flash().numbers(NOR_FILE):
            if (at := 4096 * number) < _NOR_BYTES:
                store[at:] = (
                    bytes(max(at - len(store), 0))
                    + (self.context.flash().get(NOR_FILE, number) or b"")[:_NOR_BYTES]
                )
        store += bytes(max(start + 2 * words - len(store), 0))  # assumed: zeros where nothing was saved
        if data[0] == 0x5A:
            self._put(address, bytes(store[start : start + 2 * words]))
        else:
            store[start : start + 2 * words] = self._get(address, words)
            self.context.keep(NOR, 0, bytes(store))

    def _pixels(self, data: bytes) -> None:
        address, words = struct.unpack(">HH", data[1:5])
        self.context.paint().write(int.from_bytes(data[5:8]), np.frombuffer(self._get(address, words), ">u2"))

    def _jpeg(self, data: bytes) -> None:
        mode, address, first, second = struct.unpack(">xBHHH", data)
        try:
            pixels = jpeg.decode(self._get(address, 0x8000))
        except InputError as error:
            self.warn(tr("The picture at {address:04X}: {problem}", address=address, problem=error))
            return
        if mode == 2:
            self.context.keep_picture(first, pixels)
        else:
            self.context.paint().paste(first, second, pixels)

    def _flash(self, data: bytes) -> None:
        block, source, hold = struct.unpack(">HHH", data[2:8])
        if data[1] == 1 and data[2] < _FIRST_READABLE_SLOT and not self._is_t5uid:
            self.warn(tr("A T5L cannot read slots below 16, so the variables stay as they were."))
        elif data[1] == 1:
            address, words = struct.unpack(">HH", data[6:10])
            start = data[2] * SLOT_SIZE + 2 * int.from_bytes(data[3:6])
            self._put(address, read_flash(self.context.flash(), start, 2 * words))
        elif data[1] != 2 or block // BLOCKS_A_SLOT not in self.context.project().slots.numbers:
            self.warn(tr("There is no such flash block or operation, so nothing is written."))
        else:
            if not self._is_t5uid:
                if hold < _SHORTEST_HOLD:
                    self.warn(tr("A hold of under 6000 ms has left a screen unable to start."))
                self.held_until = self.context.seconds() + hold / 1000
            self.context.keep(BLOCK, block, self._get(source, BLOCK_SIZE // 2))

    def _crc(self, data: bytes) -> None:
        crc = crc16_modbus(read_flash(self.context.flash(), data[2] * SLOT_SIZE, data[3] * 4096))
        self._put(vp.FLASH_CRC + 1, crc[::-1])

    def _touch_control(self, data: bytes) -> None:
        page, index, code, mode = struct.unpack(">2xHBBH", data)
        finger, listed = self.context.touch_input(), self.context.project().page(page).touches
        # A T5L counts from 1 and skips plain buttons; T5UID firmware in use counts every record from 0.
        counted = listed if self._is_t5uid else [None, *(c for c in listed if isinstance(c, CodedTouch))]
        control = counted[index] if index < len(counted) else None
        if not isinstance(control, CodedTouch) or control.stored_code != code:
            self.warn(tr("Page {page} has no such touch control.", page=page))
        elif mode < 2:
            finger.disabled.discard(control) if mode else finger.disabled.add(control)
        elif mode == 2:
            self._put(vp.TOUCH_RECORD, touch_record(page, finger.replaced.get(control, control)))
        elif mode == 3:
            try:
                finger.replaced[control] = read_touch(self._get(vp.TOUCH_RECORD, 32))[1]
            except InputError:
                self.warn(tr("Variable 00B4 holds no touch control."))

    def _simulate(self, data: bytes) -> None:
        action, x, y = struct.unpack(">2xHHH", data)
        finger = self.context.touch_input()
        if x >> 8 == 0xFF and y == 1:
            finger.fire(x & 0xFF)
        elif (x >> 8, y >> 8) == (0xAA, 0xA5):
            finger.type_key((x & 0xFF) << 8 | y & 0xFF)
        else:
            for down in {1: [True], 2: [False], 3: [True], 4: [True, False]}.get(action, ()):
                self.context.touch(x, y, down)

    # Curves

    def _curves(self, data: bytes) -> None:
        at = 4
        for _ in range(min(data[2], _CHANNELS)):
            channel, count = data[at : at + 2].ljust(2, b"\0")
            if channel >= _CHANNELS or at + 2 + 2 * count > len(data):
                self.warn(tr("A curve block names no channel, or runs past variable 037F."))
                return
            self.add_points(channel, struct.unpack_from(f">{count}H", data, at + 2))
            at += 2 + 2 * count

    def add_points(self, channel: int, points: Sequence[int]) -> None:
        place, count = struct.unpack(">HH", self._get(vp.CURVE_STATES + 2 * channel, 2))
        for point in points:
            self._put(vp.FIRST_FREE + channel * _CURVE_WORDS + place % _CURVE_WORDS, point.to_bytes(2))
            place = (place + 1) % _CURVE_WORDS
        self._put(
            vp.CURVE_STATES + 2 * channel, struct.pack(">HH", place, min(count + len(points), _CURVE_WORDS))
        )

    def curve(self, channel: int) -> Sequence[int]:
        place, count = struct.unpack(">HH", self._get(vp.CURVE_STATES + 2 * (channel % _CHANNELS), 2))
        ring = np.frombuffer(
            self._get(vp.FIRST_FREE + channel % _CHANNELS * _CURVE_WORDS, _CURVE_WORDS), ">u2"
        )
        return ring.take(np.arange(place - min(count, _CURVE_WORDS), place), mode="wrap").tolist()
