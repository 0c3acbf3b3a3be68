"""A window that shows an existing font file and edits its glyphs."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtGui import QCloseEvent, QUndoCommand, QUndoStack
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QSpinBox, QVBoxLayout, QWidget

from ...protocol.errors import InputError
from ...protocol.fonts.existing import FontFormat, check_font_file, find_glyph, guess_formats
from ...protocol.fonts.layout import LAYOUTS, MAX_CELL, glyph_size
from ...protocol.i18n import mark, tr
from ..common.callbacks import Latest, may_leave, while_alive
from ..common.editing import EditorWindow, Keys, reader
from ..common.layout import row
from ..common.plain import plain_label
from ..services import Services
from .dots import DotEditor
from .grid import GlyphGrid

FONT_FILES = mark("Terminal fonts (*.hzk *.dzk *.zk *.bin *.fon);;All files (*)")


class _Patch(QUndoCommand):
    """Flips the bits that a stroke changed, which both does and undoes it."""

    def __init__(self, viewer: "FontViewer", flips: list[tuple[int, int]]) -> None:
        super().__init__()
        self._viewer, self._flips = viewer, flips

    def redo(self) -> None:
        self._viewer.flip(self._flips)

    def undo(self) -> None:
        self._viewer.flip(self._flips)


def _checked(data: bytes) -> bytes:
    check_font_file(data)
    return data


class FontViewer(EditorWindow):
    def __init__(self, parent: QWidget, services: Services) -> None:
        super().__init__(parent, 1040, 600)
        self.services, self.content, self.path = services, b"", Path()
        self._saved = b""
        self._guesses: list[FontFormat] = []
        self._loading = Latest(self, services)
        self.history = QUndoStack(self)

        self.command(self.file_menu, tr("Open…"), self.choose_file, Keys.Open, tool=True)
        self.command(self.file_menu, tr("Save"), lambda: self._write(self.path), Keys.Save, tool=True)
        self.command(self.file_menu, tr("Save as…"), self._save_as, "Ctrl+Shift+S", tool=True)
        self.command(self.file_menu, tr("Close"), self.close, Keys.Close)
        self.tools.addSeparator()
        self.add_undo(self.history)

        self.guess, self.encoding = QComboBox(), QComboBox()
        self.guess.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.guess.setPlaceholderText(tr("Other"))
        for layout in LAYOUTS.values():
            self.encoding.addItem(layout.title, layout.name)
        self.cell_width, self.cell_height = (QSpinBox(minimum=1, maximum=MAX_CELL, value=16) for _ in "wh")
        self.query = QLineEdit(placeholderText=tr("A character, B0A1, U+554A or #1410"))
        self.query.setMinimumWidth(self.fontMetrics().horizontalAdvance(self.query.placeholderText()) + 20)
        self.command(self.edit_menu, tr("Find"), self.query.setFocus, Keys.Find)
        self.grid, self.dots, self.caption = GlyphGrid(), DotEditor(), plain_label()

        self.body.addLayout(
            row(
                *(tr("Likely format"), self.guess, tr("Encoding"), self.encoding),
                *(tr("Width"), self.cell_width, tr("Height"), self.cell_height, tr("Find"), self.query),
            )
        )
        self.body.addLayout(columns := QHBoxLayout(), 1)
        columns.addWidget(self.grid)
        columns.addLayout(side := QVBoxLayout(), 1)
        side.addWidget(self.caption)
        side.addWidget(self.dots, 1)
        side.addWidget(plain_label(tr("Click or drag to change dots, or use the arrow keys and Space.")))

        self.guess.activated.connect(lambda row: self._set_format(self._guesses[row]))
        self.encoding.currentIndexChanged.connect(self._reformat)
        self.cell_width.valueChanged.connect(self._reformat)
        self.cell_height.valueChanged.connect(self._reformat)
        self.query.textChanged.connect(self._find)
        self.grid.chosen.connect(self._show_glyph)
        self.dots.stroked.connect(self._edit)

    @property
    def format(self) -> FontFormat:
        """As the controls say. A guess with the same settings also knows where the font starts."""
        chosen = LAYOUTS[self.encoding.currentData()], self.cell_width.value(), self.cell_height.value()
        same = (guess for guess in self._guesses if (guess.layout, guess.width, guess.height) == chosen)
        return next(same, FontFormat(*chosen))

    def can_close(self) -> bool:
        if not may_leave(
            self.services,
            [self.path.name],
            lambda: self._write(self.path),
            lambda: self.content != self._saved,
        ):
            return False
        if self.content != self._saved:
            self._load(self.path, self._saved)
        return True

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.can_close())

    def choose_file(self) -> None:
        for path in self.services.dialogs.choose_files(tr("Open a terminal font"), tr(FONT_FILES)):
            failed = self.say if self.isVisible() else self.services.complain
            self._loading.start(
                reader(self.services, path, _checked), lambda data, p=path: self._opened(p, data), failed
            )

    def _opened(self, path: Path, data: bytes) -> None:
        if self.can_close():
            self.present()
            self._load(path, data)
            self.query.setFocus()

    def _load(self, path: Path, data: bytes) -> None:
        self.path, self.content, self._saved = path, data, data
        self.history.clear()
        self._guesses = guess_formats(len(data), path.name)
        self.guess.clear()
        self.guess.addItems([f"{guess.layout.title} {guess.width}×{guess.height}" for guess in self._guesses])
        self._set_format(self._guesses[0] if self._guesses else FontFormat(LAYOUTS["gb2312"], 16, 16))
        if not self._guesses or not self._guesses[0].exact:
            self.say(
                InputError(
                    tr(
                        "No whole font is {size} {size:byte|bytes} long, so this one is partial or cut "
                        "short; "
                        "choose its encoding and size yourself.",
                        size=len(data),
                    )
                )
            )

    def _set_format(self, chosen: FontFormat) -> None:
        self.encoding.setCurrentIndex(self.encoding.findData(chosen.layout.name))
        self.cell_width.setValue(chosen.width)
        self.cell_height.setValue(chosen.height)
        self._reformat()

    def _reformat(self) -> None:
        chosen = self.format
        self.guess.setCurrentIndex(self._guesses.index(chosen) if chosen in self._guesses else -1)
        self._refresh()
        starts = (
            find_glyph(chosen.layout, query)
            for query in (self.query.text(), "啊", "亜", "가", "一", "A", "#0")
        )
        any(map(self.grid.choose, starts))
        self._show_glyph()
        self.say(
            tr(
                "{size} {size:byte|bytes}, {count} {count:glyph|glyphs}.",
                size=len(self.content),
                count=chosen.count(self.content),
            )
        )

    def _refresh(self) -> None:
        self.grid.show_font(self.content, self.format)
        self._show_glyph()
        changed = "" if self.content == self._saved else " *"
        self.setWindowTitle(tr("{name} – font viewer", name=self.path.name + changed))

    def _find(self, query: str) -> None:
        found = not query or self.grid.choose(find_glyph(self.format.layout, query))
        self.say("" if found else tr("This font has no glyph for {query}.", query=query[:20]))

    def _show_glyph(self) -> None:
        number, chosen = self.grid.number, self.format
        self.dots.show_glyph(None if number is None else chosen.glyph(self.content, number))
        if number is None:
            self.caption.clear()
            return
        char = chosen.layout.character(number)
        text = tr(
            "{char}  code {code}, glyph #{number}, at byte 0x{offset:X}",
            char=char if char.isprintable() else "",
            code=chosen.layout.code(number).hex().upper(),
            number=number,
            offset=chosen.start + number * glyph_size(chosen.width, chosen.height),
        )
        self.caption.setText(text.strip())

    def _edit(self, dots: Iterable[tuple[int, int]], value: bool) -> None:
        bits = (self.format.dot(self.grid.number or 0, x, y) for x, y in dots)
        self.history.push(
            _Patch(self, [(at, bit) for at, bit in bits if bool(self.content[at] & bit) != value])
        )

    def flip(self, bits: list[tuple[int, int]]) -> None:
        content = bytearray(self.content)
        for at, bit in bits:
            content[at] ^= bit
        self.content, chosen = bytes(content), self.format
        if bits and bits[0][0] >= chosen.start:  # let an undo be seen
            self.grid.choose((bits[0][0] - chosen.start) // glyph_size(chosen.width, chosen.height))
        self._refresh()

    def _save_as(self) -> None:
        if path := self.services.dialogs.choose_target(tr("Save the font"), tr(FONT_FILES), self.path.name):
            self._write(path)

    def _write(self, path: Path) -> None:
        content, opened = self.content, self.path

        def saved(_: None) -> None:
            if self.path == opened:
                self.path, self._saved = path, content
                self._refresh()
            self.say(tr("Saved {name}.", name=path.name))

        self.services.background.start(
            lambda _: self.services.files.write(path, content),
            while_alive(self, saved),
            while_alive(self, self.say),
        )
