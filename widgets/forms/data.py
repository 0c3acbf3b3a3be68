"""The editors of text and of plain bytes, each with a live count."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QPushButton, QVBoxLayout

from ...protocol.commands.fields import Blob, Text, Values
from ...protocol.errors import InputError
from ...protocol.formats.hextext import format_hex
from ...protocol.i18n import tr
from ..common.plain import Note, plain_label
from ..theme import code_font
from .editors import Editor, caption

# Asks the user for a file, and calls back with its name and bytes once it is read.
FileSource = Callable[[Callable[[str, bytes], None]], None]

MAX_EDITED = 4096  # a longer file is held as it is, not spelled out


class _CountedEditor(Editor):
    wide = True

    def __init__(self, field: Blob) -> None:
        super().__init__(field)
        self.blob = field
        self.box = QPlainTextEdit()
        self.box.setAccessibleName(field.label)
        self.box.setTabChangesFocus(True)
        self.box.setFixedHeight(3 * self.box.fontMetrics().lineSpacing() + 12)
        self.count = Note(quiet=True)
        self.count.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.top = QHBoxLayout()
        self.top.addWidget(plain_label(caption(field), wrap=False))
        self.top.addWidget(self.count, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(self.top)
        layout.addWidget(self.box)
        self.box.textChanged.connect(self.changed)

    def data(self, earlier: Values) -> bytes:
        raise NotImplementedError

    def refresh(self, earlier: Values) -> None:
        try:
            count = len(self.data(earlier))
            # A size of 0 states none: the bytes follow the frame, and the field's own check counts them.
            size = self.blob.size(earlier) if self.blob.size else 0
            least, most = (size, size) if size else (0, self.blob.most)
        except (InputError, KeyError):  # KeyError: a field that this one depends on is wrong
            self.count.say(tr("cannot be sent"), error=True)
            return
        if most is None:
            self.count.say(tr("{count} {count:byte|bytes}", count=count))
        else:
            self.count.say(tr("{count} of {most} bytes", count=count, most=most), not least <= count <= most)

    def entered(self) -> str | bytes:
        # toPlainText would turn a no-break space into an ordinary one.
        return self.box.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")


class TextEditor(_CountedEditor):
    def __init__(self, field: Text) -> None:
        super().__init__(field)
        self.text = field
        self.box.setToolTip(tr("A new line is sent as CR LF."))

    def _typed(self) -> str:
        return str(self.entered()).replace("\n", "\r\n")

    def data(self, earlier: Values) -> bytes:
        return self.text.charset(earlier).encode(self._typed())

    def value(self, earlier: Values) -> str:
        with suppress(KeyError):  # its charset depends on a value that is not in this form
            self.text.encode({**earlier, self.text.name: self._typed()})
        return self._typed()

    def set_value(self, value: str) -> None:
        self.box.setPlainText(value)
        self.box.moveCursor(QTextCursor.MoveOperation.End)

    def append(self, text: str) -> None:
        self.box.moveCursor(QTextCursor.MoveOperation.End)
        self.box.insertPlainText(text)


class BytesEditor(_CountedEditor):
    def __init__(self, field: Blob, files: FileSource | None) -> None:
        super().__init__(field)
        self._held = b""
        self.box.setFont(code_font())
        self.box.setToolTip(tr("Bytes in hex, such as 01 A0 FF"))
        self._hold(b"", "")
        self.box.textChanged.connect(self._typed)
        if files:
            self.load = QPushButton(tr("From file…"))
            self.load.setToolTip(tr("Take the bytes of a file"))
            self.load.clicked.connect(lambda: files(self._loaded))
            self.top.addWidget(self.load)

    def _hold(self, data: bytes, name: str) -> None:
        self._held = data
        held = tr("{name} ({count} {count:byte|bytes}); type here to replace it", name=name, count=len(data))
        self.box.setPlaceholderText(held if data else tr("Bytes in hex, such as 01 A0 FF"))

    def _typed(self) -> None:
        if self.box.toPlainText():
            self._hold(b"", "")

    def _loaded(self, name: str, data: bytes) -> None:
        long = len(data) > MAX_EDITED
        self._hold(data if long else b"", name)
        self.box.setPlainText("" if long else format_hex(data))

    def data(self, earlier: Values) -> bytes:
        from ...protocol.formats.capture import read_pasted

        return b"".join(read_pasted(self.box.toPlainText())) or self._held

    def value(self, earlier: Values) -> bytes:
        with suppress(KeyError):  # its size depends on a value that is not in this form
            self.blob.check(self.data(earlier), earlier)
        return self.data(earlier)

    def set_value(self, value: bytes) -> None:
        self._loaded(self.field.label, bytes(value))

    def entered(self) -> str | bytes:
        return self._held or self.box.toPlainText()

    def enter(self, entered: str | bytes) -> None:
        if isinstance(entered, str):
            self.box.setPlainText(entered)
        else:
            self.set_value(entered)
