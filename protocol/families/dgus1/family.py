"""The DGUS I family's declaration (DGUS v2.0 Specification)."""

import re
from collections.abc import Mapping

from ...cards.kernels import kernels_in
from ...cards.library_formats import IcoLibraries
from ...commands.fields import Flag, Int
from ...commands.table import Table
from ...i18n import mark
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...textfile import decode_text
from ..base.family import Likeness
from ..dgus.family import Dgus, display_actions, display_file_of
from ..dgus.project.file_names import CONFIG_TXT, card_file
from ..dgus.project.settings import DGUS1_BAUDS
from ..dgus.wire import framing
from .commands import COMMANDS, REPLIES
from .registers import Dgus1Emulator


class Dgus1(Dgus):
    title = mark("DWIN DGUS I")
    default_size = 480, 272
    sizes = (320, 240), (480, 272), (640, 480), (800, 480), (800, 600)
    commands: Table = COMMANDS
    replies: Table = REPLIES
    bauds = tuple(sorted(DGUS1_BAUDS))
    option_fields = Flag("crc"), Flag("ack"), Int("header", 2, default=framing.HEADER, hexadecimal=True)
    icon_libraries = (IcoLibraries(),)
    download_note = mark("Only a T5L takes files over the line; a T5UID or DGUS I screen needs an SD card.")
    display_actions = display_actions(
        COMMANDS,
        {
            mark("Screen"): "show_page reset",
            mark("Backlight"): "backlight",
            mark("Buzzer"): "beep",
            mark("Touch screen"): "touch_on touch_off fire_key",
            mark("Curves"): "curve clear_curves",
            mark("Clock"): "read_clock set_clock",
        },
    )
    first_generation, last_address, written_over_card = True, 0x6FFF, ()

    def emulator(self, flash: Flash) -> Emulator:
        return Dgus1Emulator(self, flash)

    @classmethod
    def claims(cls, files: Mapping[str, bytes]) -> bool:
        """A 14 file with no header: records that start with 5A or 5F, and zeros between them.

        With no 14 file, a CONFIG.txt that sets a register shows it too.
        """
        starts = set(display_file_of(files)[::32])
        if not starts and (config := next((n for n in files if card_file(n) == CONFIG_TXT), None)):
            return bool(re.search(r"(?im)^\s*R[0-9A-C]\s*=", decode_text(files[config], strict=False)))
        return 0x5A in starts and starts <= {0x00, 0x5A, 0x5F, 0xFF}

    @classmethod
    def likeness(cls, files: Mapping[str, bytes]) -> Likeness:
        if cls.claims(files):  # a CONFIG.txt may also stray among another terminal's pictures
            return Likeness.CLAIMED if display_file_of(files) else Likeness.LIKELY
        has_kernel = any(kernel.chip == "DGUS I" for kernel in kernels_in(files))
        return Likeness.LIKELY if has_kernel else Likeness.NONE


FAMILY = Dgus1
