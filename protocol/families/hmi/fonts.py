"""Sending font, touch and icon files with command F2 (DWIN HMI guide v2.0, 3.5, 4.2 and 7.1)."""

from collections.abc import Sequence

from ...cards.kinds import FONT
from ...commands.code_pages import CODE_PAGES
from ...commands.fields import Values
from ...commands.table import Frame
from ...errors import InputError, TerminalError
from ...fonts.layout import GB2312_TO_ROW_F7, LAYOUTS
from ...i18n import tr
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import Hazard, Job, Notice, Observation, Observe, Pause, Progress, Send
from ..base.family import Family
from ..base.features import FontFile, Fonts, TouchMaps
from . import storage
from .commands import ALL_SIZES, COMMANDS, cell_sizes
from .decoder import FILE_END
from .emulator import PAGE_SWITCHING, HmiEmulator
from .glyphs import LAYOUT_NAMES

ERASE_TIME = 3.0  # seconds between F2 and the file
END_TIME = 2 * FILE_END  # silence after the file
_PIECE = 256
_QUIET = 1.0  # seconds without a word from the terminal before the file goes
_MAX_ERASE_TIME = 120
_MAX_PROMPTS = 16


def _encoding_number(encoding: str) -> int:
    if encoding in CODE_PAGES:  # the terminal takes any 8-bit code page as it takes ASCII
        encoding = "ascii"
    return LAYOUT_NAMES.index("gbk" if encoding == "hangul" else encoding)  # guide 4.1: the same coding rules


def _prompt(frame: Frame) -> str:
    """What the terminal says outside any frame, if it is text."""
    text = " ".join(frame.raw.decode("gbk", "replace").split())
    return text if frame.command is None and text.isprintable() and "\ufffd" not in text else ""


def _listen(told: set[str]) -> Job[bool]:
    """Pass on the terminal's prompts, which are not documented. Returns whether it said anything."""
    seen: Observation = yield Observe()
    prompts = [
        text for frame in seen.frames if (text := _prompt(frame)) and (len(text) > 1 or text.isascii())
    ]
    for text in prompts:
        if len(text) > 1 and text not in told and len(told) < _MAX_PROMPTS:
            told.add(text)
            yield Notice(tr("The terminal says: {text}", text=text))
    return bool(prompts)


def _wait_for_erase(told: set[str]) -> Job[None]:
    yield Pause(ERASE_TIME - _QUIET)
    yield from _listen(told)
    for _ in range(round(_MAX_ERASE_TIME / _QUIET)):
        yield Pause(_QUIET)
        if not (yield from _listen(told)):
            return
    raise TerminalError(tr("The terminal did not stop talking, so the font was not sent."))


class HmiFonts(Fonts):
    slots = range(1, storage.FONT_SLOTS)
    encodings = ("gb2312", "gbk", "ascii", "big5", "sjis", "hangul", "unicode")

    def __init__(self, family: Family) -> None:
        self.family = family

    def span(self, slot: int, size: int) -> range:
        if slot == 0:
            raise InputError(
                tr("Font slot 0 holds the terminal's own ASCII font and must not be changed; choose another.")
            )
        if slot not in self.slots:
            raise InputError(
                tr(
                    "There is no font slot {slot}; choose one from 1 to {last}.",
                    slot=slot,
                    last=self.slots[-1],
                )
            )
        if not size:
            raise InputError(tr("The font file is empty."))
        span = storage.font_span(slot, size)
        if span.stop > storage.FONT_SLOTS:
            problem = tr(
                "{size} bytes from slot {slot} reach past the last font slot; choose an earlier one."
            )
            raise InputError(problem.format(size=size, slot=slot))
        return span

    def trimmed(self, data: bytes) -> bytes:
        """A 32×32 GB2312 font fits one slot without the rows after F7, which hold no character."""
        end, whole = 128 * GB2312_TO_ROW_F7, 128 * LAYOUTS["gb2312"].count
        blank = len(data) == whole and data[end:] == data[-128:] * ((whole - end) // 128)
        return data[:end] if blank else data

    def occupants(self, flash: Flash) -> dict[int, str]:
        return super().occupants(flash) | {slot: tr(name) for slot, name in storage.OCCUPANTS.items()}

    def role(self, slot: int) -> str:
        name = tr(storage.OCCUPANTS.get(slot, "")).removeprefix("the ")
        return name[:1].upper() + name[1:]

    def suggest_slot(self, size: int) -> int:
        return 1 if size <= storage.BLOCK else 0x24  # the first large slot after the factory fonts

    def sizes(self, encoding: str) -> Sequence[tuple[int, int]]:
        return cell_sizes(_encoding_number(encoding))

    def text_settings(self, slot: int, encoding: str, width: int, height: int) -> tuple[str, Values]:
        self.check_size(encoding, width, height)
        values = {
            "library": slot,
            "encoding": _encoding_number(encoding),
            "size": ALL_SIZES.index((width, height)),
        }
        return COMMANDS["text"].title, values

    def send(self, file: FontFile) -> Job[None]:
        self.span(file.slot, len(file.data))
        state = tr(
            "Font slot {slot} is erased or partly written, and the terminal may still be waiting "
            "for the file: restart the terminal and send the font again.",
            slot=file.slot,
        )
        yield Progress(0, len(file.data), file.name)
        yield Hazard(state, quiet=END_TIME)
        yield Send(self.family.encode(COMMANDS["load_font"](library=file.slot)))
        told: set[str] = set()
        yield from _wait_for_erase(told)
        for start in range(0, len(file.data), _PIECE):
            yield Send(file.data[start : start + _PIECE])
            yield Progress(min(start + _PIECE, len(file.data)), len(file.data), file.name)
        yield Pause(END_TIME)
        yield Hazard()
        yield from _listen(told)


class HmiTouchMaps(TouchMaps):
    touch_slot, icon_slot = storage.TOUCH_SLOT, storage.ICON_SLOT

    def __init__(self, family: Family) -> None:
        self.family = family

    def _settings(self) -> Job[Values]:
        reply = yield from self.family.handshake()
        if reply is None or reply.values is None or "flags" not in reply.values:
            raise TerminalError(
                tr("The terminal did not report its settings, so page switching is not confirmed.")
            )
        return {name: reply[name] for name in ("panel_id", "baud_code", "flags")}

    def enable(self) -> Job[None]:
        settings = yield from self._settings()
        settings["flags"] |= PAGE_SWITCHING
        yield from self.family.send([COMMANDS["configure"](**settings)])
        yield Pause(0.2)  # it writes its flash
        if (yield from self._settings()) != settings:
            raise TerminalError(tr("The terminal did not keep the new setting; page switching is still off."))

    def try_out(self, emulator: Emulator, touch_file: bytes, page: int) -> None:
        assert isinstance(emulator, HmiEmulator)
        emulator.flash.put(FONT, emulator.touch_slot, touch_file)
        emulator.flags |= PAGE_SWITCHING
        emulator.drawing.on_show_picture(page)
        emulator.changes += 1
