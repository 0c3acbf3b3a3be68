"""Ask the terminal for the characters of a pinyin syllable (DWIN HMI guide v2.0, section 3.5)."""

import string

from PySide6.QtCore import QRegularExpression, QSize, Qt
from PySide6.QtGui import QRegularExpressionValidator, QShortcut
from PySide6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QListWidgetItem, QPushButton

from ....protocol.errors import DwinError
from ....protocol.i18n import tr
from ....protocol.steps import Job, opening_bytes
from ...common.callbacks import while_alive
from ...common.layout import EmptyHint, button, column, elastic, main_button, row
from ...common.plain import Note
from ...forms.preview import BytesPreview
from ...services import Services
from ..base import Panel

_KEYS = "QWERTYUIOP", "ASDFGHJKL", "ZXCVBNM"
_CELL = QSize(38, 38)


class PinyinPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.syllable = QLineEdit()
        self.syllable.setPlaceholderText(tr("Pinyin, such as TIAN"))
        self.syllable.setToolTip(tr("One whole syllable of up to six letters; type V for Ü"))
        self.syllable.setValidator(QRegularExpressionValidator(QRegularExpression("[A-Za-z]*"), self))
        self.syllable.setAttribute(
            Qt.WidgetAttribute.WA_InputMethodEnabled, False
        )  # or the PC's own takes it
        self.query = main_button(tr("Look up"), tr("Ask the terminal for the characters"), self._ask)
        self.backspace = button(tr("Backspace"), tr("Take away the last letter"), self.syllable.backspace)
        self.clear = button(tr("Clear all"), tr("Clear the syllable and the characters"), self._clear)
        self.keys = {letter: self._key(letter) for letter in string.ascii_uppercase}
        keyboard = QGridLayout()
        keyboard.setSpacing(2)
        for line, letters in enumerate(_KEYS):
            for place, letter in enumerate(letters):
                keyboard.addWidget(self.keys[letter], line, 2 * place + (0, 1, 3)[line], 1, 2)
        for place in range(2 * len(_KEYS[0])):
            keyboard.setColumnStretch(place, 1)
        self.candidates = elastic(QListWidget(), 84)
        self.candidates.setFlow(QListWidget.Flow.LeftToRight)
        self.candidates.setWrapping(True)
        self.candidates.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.candidates.setToolTip(tr("Click a character, or press Enter on it, to add it to the Text panel"))
        font = self.candidates.font()
        font.setPixelSize(22)
        self.candidates.setFont(font)
        EmptyHint(self.candidates, tr("Look up a syllable to see its characters."))
        self.result, self.preview = Note(), BytesPreview(lines=2)
        edits = row(self.backspace, self.clear, None)
        column(
            self,
            row(self.syllable, self.query),
            keyboard,
            edits,
            self.preview,
            self.result,
            self.candidates,
            margin=8,
        )
        self.syllable.textChanged.connect(self._refresh)
        self.syllable.returnPressed.connect(self.query.click)
        self.candidates.itemClicked.connect(self._take)
        for key in Qt.Key.Key_Return, Qt.Key.Key_Enter:
            # Not itemActivated, which a double click would raise as well as itemClicked.
            shortcut = QShortcut(key, self.candidates, context=Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(lambda: self._take(self.candidates.currentItem()))
        self._refresh()

    def _key(self, letter: str) -> QPushButton:
        key = button(letter, tr("Type {letter}", letter=letter), lambda: self.syllable.insert(letter))
        key.setMinimumWidth(24)
        key.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the real keyboard types into the box
        return key

    def _job(self) -> Job[str]:
        assert self.services.family.pinyin
        return self.services.family.pinyin(self.syllable.text())

    def _refresh(self) -> None:
        typed = bool(self.syllable.text())
        self.query.setEnabled(
            self.preview.attempt(lambda: opening_bytes(self._job()) if typed else []) and typed
        )

    def _ask(self) -> None:
        syllable = self.syllable.text().upper()
        done = while_alive(self, lambda found: self._show(syllable, found))
        self.services.line.run(self._job(), tr("Pinyin"), done, while_alive(self, self._failed))

    def _show(self, syllable: str, found: str) -> None:
        self._list(found)
        self.syllable.selectAll()  # so that the next letter starts a new syllable
        if found:
            self.result.say(
                tr("{syllable}: click a character to add it to the Text panel.", syllable=syllable)
            )
        else:
            self.result.say(tr("The terminal has no character for {syllable}.", syllable=syllable))

    def _list(self, found: str) -> None:
        self.candidates.clear()
        for character in found:
            item = QListWidgetItem(character, self.candidates)
            item.setSizeHint(_CELL)
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)

    def _failed(self, error: DwinError) -> None:
        self.result.say(error, error=True)

    def _take(self, item: QListWidgetItem | None) -> None:
        if item:
            self.services.views.append_text.emit(item.text())
            self.result.say(tr("Added {character} to the Text panel.", character=item.text()))

    def _clear(self) -> None:
        self.syllable.clear()
        self.candidates.clear()
        self.result.say("")

    def state(self) -> object:
        found = "".join(self.candidates.item(index).text() for index in range(self.candidates.count()))
        return self.syllable.text(), found

    def restore(self, state: object) -> None:
        if isinstance(state, tuple):
            self.syllable.setText(state[0])
            self._list(state[1])
