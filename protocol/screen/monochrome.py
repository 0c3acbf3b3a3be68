"""What the emulators of DWIN's monochrome terminals share (DMB32240A and DMB19264C manuals, section 2.2)."""

from functools import partialmethod

from ..commands.charsets import Chars
from ..commands.fields import Point
from ..fonts.builtin import builtin_glyph
from ..framing.batches import InnerFrame
from ..i18n import tr
from .emulator import Emulator
from .typeset import typeset

CLEAR, SET = 0, 1


class MonochromeEmulator(Emulator):
    spacing: Point = (0, 0)

    def write(self, at: Point, text: Chars, width: int, height: int) -> None:
        """Text fills its cells, and control codes are blank (both assumed)."""
        if any(char < " " for char in text):
            self.warn(tr("The manual gives control codes no meaning; they are shown as spaces."))
        glyphs = [builtin_glyph(char, width, height) for char in text]
        typeset(self.screen, glyphs, at, height, (SET, CLEAR), self.spacing)

    on_text_8 = partialmethod(write, width=8, height=8)
    on_text_12 = partialmethod(write, width=12, height=12)
    on_text_16 = partialmethod(write, width=16, height=16)

    def run_inner(self, command: str, data: bytes) -> None:
        """Run the frames that a command holds."""
        field = self.family.commands[command].fields[0]
        assert isinstance(field, InnerFrame)
        for frame in field.frames(data):
            for note in frame.notes:
                self.warn(note)
            self.execute(frame)

    def on_batch(self, frames: bytes) -> None:
        self.run_inner("batch", frames)

    def on_clear(self) -> None:
        self.screen.clear(CLEAR)

    def on_buzzer_on(self) -> None:
        self.buzzing = True

    def on_buzzer_off(self) -> None:
        self.buzzing = False

    def on_show_picture(self, picture: int) -> None:
        if (pixels := self.flash.picture(picture)) is None:
            self.show_placeholder(picture, SET, CLEAR)
        else:
            self.screen.clear(CLEAR)
            self.screen.paste(0, 0, pixels)
