"""Sending font, touch and icon files with command F2 (DWIN HMI guide v2.0, 3.5, 4.2 and 7.1)."""

from collections.abc import Sequence

from ...commands.fields import Values
from ...commands.table import Frame
from ...errors import InputError, TerminalError
from ...i18n import tr
from ...screen.emulator import Emulator
from ...screen.flash import FONT
from ...steps import Expect, Hazard, Job, Notice, Pause, Progress, Send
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
_MAX_PROMPTS = 16


def _encoding_number(encoding: str) -> int:
    return LAYOUT_NAMES.index("gbk" if encoding == "hangul" else encoding)  # guide 4.1: the same coding rules


def _prompt(frame: Frame) -> str:
    """What the terminal says outside any frame, if it is text."""
    text = " ".join(frame.raw.decode("gbk", "replace").split())
    return text if frame.command is None and text.isprintable() and "\ufffd" not in text else ""


def _listen(timeout: float) -> Job[None]:
    """Pass on the terminal's prompts, which are not documented. The first one ends the long wait."""
    for _ in range(_MAX_PROMPTS):
        if (frame := (yield Expect(lambda frame: len(_prompt(frame)) > 1, timeout))) is None:
            return
        yield Notice(tr("The terminal says: {text}", text=_prompt(frame)))
        timeout = min(timeout, 0.5)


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
        yield from _listen(ERASE_TIME)
        for start in range(0, len(file.data), _PIECE):
            yield Send(file.data[start : start + _PIECE])
            yield Progress(min(start + _PIECE, len(file.data)), len(file.data), file.name)
        yield Pause(END_TIME)
        yield Hazard()
        yield from _listen(0)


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
