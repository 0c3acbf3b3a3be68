"""The ports of a production line, each with its own progress and result."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from ....protocol.i18n import tr
from ....protocol.steps import Progress
from ...common.layout import button, column, row
from ...common.plain import error_colour, plain_tooltip
from ...services import PortResult, Services


def result_words(result: PortResult) -> str:
    return " ".join(filter(None, [str(result.error or ""), result.account]))


def failure_words(result: PortResult) -> str:
    words = str(result.error)
    return words if result.port in words else f"{result.port}: {words}"


class PortList(QWidget):
    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services = services
        self.items: dict[str, QTreeWidgetItem] = {}
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels([tr("Port"), tr("Progress and result")])
        self.tree.setRootIsDecorated(False)
        self.tree.setColumnWidth(0, 150)
        self.tree.setFixedHeight(5 * self.fontMetrics().height() + 18)
        self.tree.setToolTip(tr("Tick each port to download to. All use the console's baud rate."))
        self.typed = QLineEdit()
        self.typed.setPlaceholderText(tr("Another port, or socket://host:port"))
        self.typed.setToolTip(self.typed.placeholderText())
        self.typed.returnPressed.connect(self._add_typed)
        add = button(tr("Add"), tr("Add this port to the list"), self._add_typed)
        column(
            self, self.tree, row(self.typed, add, button(tr("Rescan"), tr("Look for ports again"), self.scan))
        )

    def scan(self) -> None:
        for name, description in self.services.line.available_ports():
            self._item(name).setToolTip(0, plain_tooltip(f"{name}\n{description}".strip()))

    def tick(self, names: Iterable[str]) -> None:
        for name in names:
            self._item(name).setCheckState(0, Qt.CheckState.Checked)

    def ticked(self) -> list[str]:
        return [name for name, item in self.items.items() if item.checkState(0) == Qt.CheckState.Checked]

    def begin(self, ports: Sequence[str]) -> None:
        for name in ports:
            self._say(name, tr("waiting"))

    def advance(self, port: str, progress: Progress) -> None:
        if port in self.items:
            self.items[port].setText(
                1, f"{100 * progress.done / (progress.total or 1):.0f}%  {progress.label}"
            )

    def end(self, result: PortResult) -> None:
        self._say(result.port, result_words(result), result.error is not None)

    def _say(self, port: str, text: str, error: bool = False) -> None:
        item = self._item(port)
        item.setText(1, text)
        item.setToolTip(1, plain_tooltip(text))
        item.setData(1, Qt.ItemDataRole.ForegroundRole, error_colour() if error else None)

    def _item(self, name: str) -> QTreeWidgetItem:
        if name not in self.items:
            self.items[name] = item = QTreeWidgetItem(self.tree, [name])
            item.setCheckState(0, Qt.CheckState.Unchecked)
            item.setToolTip(0, plain_tooltip(name))
        return self.items[name]

    def _add_typed(self) -> None:
        if name := self.typed.text().strip():
            self.tick([name])
            self.tree.scrollToItem(self.items[name])
            self.typed.clear()
