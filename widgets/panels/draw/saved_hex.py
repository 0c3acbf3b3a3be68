"""Hex that was sent before, and hex kept under a name. Both outlive the program."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from ....protocol.i18n import tr
from ...common.layout import button, combo_box
from ...common.plain import plain_label
from ...services import Services

MAX_HISTORY = 30
MAX_KEPT = 65536  # characters of one entry

_SECTION = "Custom"
_FRAMED = "# add head and tail\n"  # a comment, so an entry is hex text either way


def _stored(text: str, framed: bool) -> str:
    return (_FRAMED if framed else "") + text


class SavedHex(QWidget):
    recalled = Signal(str, bool)  # the text, and whether head and tail are added to it

    def __init__(self, services: Services, current: Callable[[], tuple[str, bool]]) -> None:
        super().__init__()
        self.services, self._current = services, current
        self.history = combo_box(tr("What was sent before"))
        self.history.setPlaceholderText(tr("What was sent before"))
        self.names = combo_box(tr("Choose a favourite, or type a name and press Keep"))
        self.names.setEditable(True)
        self.names.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.names.setCompleter(None)  # pyright: ignore[reportArgumentType]
        if line := self.names.lineEdit():
            line.setPlaceholderText(tr("Name"))
        self.keep = button(tr("Keep"), tr("Keep the hex above under this name"), self._keep)
        self.forget = button(tr("Delete"), tr("Delete the favourite of this name"), self._forget)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(plain_label(tr("History"), wrap=False), 0, 0)
        grid.addWidget(self.history, 0, 1, 1, 3)
        for place, widget in enumerate(
            [plain_label(tr("Favourites"), False), self.names, self.keep, self.forget]
        ):
            grid.addWidget(widget, 1, place)
        self.history.activated.connect(lambda index: self._recall(self._sent()[index]))
        self.names.textActivated.connect(lambda name: self._recall(self._favourites().get(name, "")))
        self.names.editTextChanged.connect(self._enable)
        self._list("")

    def _sent(self) -> list[str]:
        return self.services.settings.get(_SECTION, "history", list[str]())

    def _favourites(self) -> dict[str, str]:
        return self.services.settings.get(_SECTION, "favourites", dict[str, str]())

    def remember(self, text: str, framed: bool) -> None:
        entry = _stored(text.strip(), framed)
        if len(entry) <= MAX_KEPT:
            entries = [entry, *(other for other in self._sent() if other != entry)]
            self.services.settings.set(_SECTION, "history", entries[:MAX_HISTORY])
            self._list(self.names.currentText())

    def _recall(self, entry: str) -> None:
        if entry:
            self.recalled.emit(entry.removeprefix(_FRAMED), entry.startswith(_FRAMED))

    def _keep(self) -> None:
        name, favourites = self.names.currentText().strip(), self._favourites()
        text, framed = self._current()
        entry = _stored(text, framed)
        if not text.strip():
            self.services.complain(tr("Type the hex first, then keep it."))
        elif len(entry) > MAX_KEPT:
            self.services.complain(tr("A favourite takes at most {limit} characters.", limit=MAX_KEPT))
        elif favourites.get(name, entry) == entry or self.services.dialogs.confirm(
            tr("Replace the favourite “{name}”?", name=name), tr("Replace")
        ):
            self.services.settings.set(_SECTION, "favourites", favourites | {name: entry})
            self._list(name)

    def _forget(self) -> None:
        name = self.names.currentText().strip()
        if self.services.dialogs.confirm(tr("Delete the favourite “{name}”?", name=name), tr("Delete")):
            left = {other: entry for other, entry in self._favourites().items() if other != name}
            self.services.settings.set(_SECTION, "favourites", left)
            self._list("")

    def _list(self, name: str) -> None:
        self.history.clear()
        self.history.addItems([" ".join(entry.removeprefix(_FRAMED)[:80].split()) for entry in self._sent()])
        self.history.setCurrentIndex(-1)
        self.names.clear()
        self.names.addItems(sorted(self._favourites(), key=str.casefold))
        self.names.setCurrentIndex(self.names.findText(name))
        self.names.setEditText(name)
        self._enable()

    def _enable(self) -> None:
        name = self.names.currentText().strip()
        self.keep.setEnabled(bool(name))
        self.forget.setEnabled(name in self._favourites())
