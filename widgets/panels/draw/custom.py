"""Any bytes at all, typed as hex (DWIN HMI guide v2.0, section 3.5, "扩展")."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from ....protocol.commands.fields import Int, Point
from ....protocol.commands.table import Frame
from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.family import Family
from ....protocol.formats.capture import read_pasted
from ....protocol.formats.chunks import Chunk
from ....protocol.formats.hextext import HexError
from ....protocol.framing.decoder import read_chunks
from ....protocol.i18n import mark, tr
from ...common.callbacks import Latest, while_alive
from ...common.layout import button, check_box, column, elastic, main_button, row
from ...common.plain import Note, error_colour
from ...forms.number import NumberBox
from ...forms.preview import BytesPreview
from ...services import Services
from ...theme import code_font
from ..base import Panel
from .colour_lookup import ColourLookup
from .saved_hex import SavedHex

MAX_AT_ONCE = 2000  # characters; longer text is read in the background
_ANY_BODY = b"0"
_MAX_WORDED = 3  # frames
_FOLDED = 20  # frames from which a sending is one row of the log


def frames_of(family: Family, text: str, framed: bool) -> list[Frame]:
    """Each line is a command if `framed`; either way a line's end is a pause on the wire."""
    chunks = [Chunk(family.wrap(line) if framed else line) for line in read_pasted(text)]
    return [frame for _, frame in read_chunks(chunks, family.decoder())]


def _in_words(numbered: list[tuple[int, Frame]], total: int) -> str:
    lines = [(f"{number}. " if total > 1 else "") + frame.words() for number, frame in numbered[:_MAX_WORDED]]
    lines = [line if len(line) < 160 else line[:160] + "…" for line in lines]
    if len(numbered) > _MAX_WORDED:
        lines.append(tr("… and {count} more {count:frame|frames}", count=len(numbered) - _MAX_WORDED))
    return "\n".join(lines)


class CustomPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.frames: list[Frame] = []
        self._repeated: list[Frame] = []
        self._under_way = 0
        self._options = services.family.options
        self._reader = Latest(self, services)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self.editor = elastic(QPlainTextEdit(), 56)
        self.editor.setFont(code_font())
        self.editor.setTabChangesFocus(True)
        self.editor.setAccessibleName(tr("Custom hex"))
        self.editor.setPlaceholderText(tr("AA 52, aa52, 0xAA,0x52, AAH, \\xAA or a C array"))
        self.editor.setToolTip(tr("# starts a comment, and the end of a line is a pause on the wire."))
        self.framed = check_box(
            tr("Add head and tail"), tr("Each line is a command and its data; the frame is put round it")
        )
        self.preview, self.words, self.faults, self.failure = BytesPreview(), Note(), Note(), Note()
        self.interval = NumberBox(Int(mark("interval"), 4, 10, 86_400_000, default=1000), arrows=False)
        self.interval.setFixedWidth(64)
        self.repeat = button(tr("Repeat"), tr("Send these bytes again and again, until pressed again"))
        self.repeat.setCheckable(True)
        self.send_button = main_button(tr("Send"), tr("Send these bytes"), self.send)
        self.saved = SavedHex(services, self._current)
        self.lookup = ColourLookup(services.family.palette, services.family.palette.count - 1)
        foot = row(self.repeat, tr("every"), self.interval, tr("ms"), None, self.send_button)
        above = self.editor, self.framed, self.preview, self.words, self.faults
        column(self, *above, foot, self.failure, self.saved, self.lookup, None, margin=8)
        self.editor.setMaximumHeight(160)
        self.lookup.setVisible(services.family.palette.count > 2)
        self.framed.setVisible(services.family.wrap(_ANY_BODY) != _ANY_BODY)  # a plain stream has no frames
        self.editor.textChanged.connect(self._read)
        self.framed.toggled.connect(self._read)
        self.repeat.toggled.connect(self._toggle)
        self.saved.recalled.connect(self._recall)
        services.link_changed.connect(self._link_changed)
        self._read()

    def _current(self) -> tuple[str, bool]:
        return self.editor.toPlainText(), self.framed.isChecked()

    def _recall(self, text: str, framed: bool) -> None:
        self.framed.setChecked(framed)
        self.editor.setPlainText(text)

    def _link_changed(self) -> None:
        if not self.services.line.port:
            self.repeat.setChecked(False)
        if self._options != self.services.family.options:
            self._read()

    # Reading

    def _read(self) -> None:
        family, (text, framed) = self.services.family, self._current()
        self._options = family.options
        self._reader.cancel()
        if len(text) > MAX_AT_ONCE:
            self._show([])
            self._reader.start(lambda _: frames_of(family, text, framed), self._show, self._refuse)
            return
        try:
            self._show(frames_of(family, text, framed))
        except InputError as error:
            self._refuse(error)

    def _show(self, frames: list[Frame]) -> None:
        self.frames = frames
        self.editor.setExtraSelections([])
        self.preview.show_bytes([frame.raw for frame in frames])
        numbered = list(enumerate(frames, 1))
        self.words.say(_in_words([each for each in numbered if not each[1].error], len(frames)))
        self.faults.say(_in_words([each for each in numbered if each[1].error], len(frames)), error=True)
        self.send_button.setEnabled(bool(frames))
        self.repeat.setEnabled(bool(frames) or self.repeat.isChecked())

    def _refuse(self, error: DwinError) -> None:
        self._show([])
        self.preview.show_error(error)
        if isinstance(error, HexError):
            cursor = self.editor.textCursor()
            before = self.editor.toPlainText()[: error.position]
            cursor.setPosition(len(before.encode("utf-16-le", "surrogatepass")) // 2)  # as Qt counts
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            mark = QTextEdit.ExtraSelection()
            mark.cursor = cursor
            mark.format.setBackground(error_colour())
            mark.format.setForeground(self.palette().base())
            self.editor.setExtraSelections([mark])

    # Sending

    def send(self) -> None:
        self.saved.remember(*self._current())
        self._run(self.frames)

    def _run(self, frames: list[Frame]) -> None:
        self._under_way += 1
        self.failure.say("")
        self.services.line.run(
            self.services.family.replay(frames),
            tr("Custom hex"),
            while_alive(self, self._ended),
            while_alive(self, self._ended),
            fold=len(frames) >= _FOLDED,
        )

    def _ended(self, error: DwinError | None) -> None:
        self._under_way -= 1
        if error:
            self.repeat.setChecked(False)
            self.failure.say(error, error=True)

    def _toggle(self, on: bool) -> None:
        if on and (problem := self.interval.problem()):
            self.failure.say(problem, error=True)
            return self.repeat.setChecked(False)
        self.repeat.setText(tr("Stop") if on else tr("Repeat"))
        self.repeat.setEnabled(on or bool(self.frames))
        self.interval.setEnabled(not on)
        if on:
            self._repeated = self.frames  # as they are now: half-typed changes must not go out
            self._timer.start(self.interval.value())
            self.send()
        else:
            self._timer.stop()

    def _tick(self) -> None:
        if not self._under_way:  # on a slow or busy line, turns are left out and not saved up
            self._run(self._repeated)

    def picked(self, at: Point, colour: int) -> None:
        self.lookup.set_value(colour)

    def lasting_state(self) -> object:
        return self.state()

    def state(self) -> object:
        return *self._current(), self.interval.text()

    def restore(self, state: object) -> None:
        if isinstance(state, tuple):
            self._recall(state[0], state[1])
            self.interval.set_text(state[2])
