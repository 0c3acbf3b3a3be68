"""Asks how an emulator is to be served."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QSpinBox,
    QWidget,
)

from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from ..common.controls import caption, make_action, row_of, tool_button
from ..common.plain import plain_label
from ..console.choosers import BAUD_PATTERN, TypedBox
from .dialogs import Dialogs


@dataclass(frozen=True)
class Serving:
    way: str  # "pty", "tcp" or "port"
    tcp_port: int
    port: str
    baud: int
    folder: str  # empty: the flash is not kept


class ServeDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        family: Family,
        last: Serving,
        ports: Sequence[tuple[str, str]],
        dialogs: Dialogs,
    ) -> None:
        super().__init__(parent)
        self._dialogs = dialogs
        self.setWindowTitle(tr("Serve an emulator to firmware"))
        self.setMinimumWidth(560)
        self.ways = {
            "pty": QRadioButton(tr("Pseudo-terminal")),
            "tcp": QRadioButton(tr("TCP, on this computer only")),
            "port": QRadioButton(tr("Serial port")),
        }
        self.tcp_port = QSpinBox(maximum=65535)
        self.tcp_port.setSpecialValueText(tr("Any free port"))
        self.tcp_port.setAccessibleName(self.ways["tcp"].text())
        self.tcp_port.setValue(last.tcp_port)
        self.port, self.baud = TypedBox(18), TypedBox(6, BAUD_PATTERN)
        self.port.setAccessibleName(self.ways["port"].text())
        self.port.offer(ports)
        self.port.set_value(last.port or next((name for name, _ in ports), ""))
        self.baud.offer([(str(baud), "") for baud in family.bauds])
        self.baud.set_value(str(last.baud))
        self.folder = QLineEdit(last.folder, placeholderText=tr("The flash is not kept."))
        browse = make_action(self, tr("Choose the flash folder"), self._browse, "", "folder")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(tr("Serve"), QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        about = tr(
            "This window then stands in for {model}; your own program draws on it and gets its touches."
        )
        grid = QGridLayout(self)
        grid.setSpacing(8)
        grid.addWidget(plain_label(about.format(model=family.model.name)), 0, 0, 1, 2)
        grid.addWidget(self.ways["pty"], 1, 0)
        grid.addWidget(self.ways["tcp"], 2, 0)
        grid.addLayout(row_of(self.tcp_port, None), 2, 1)
        grid.addWidget(self.ways["port"], 3, 0)
        grid.addLayout(row_of(self.port, 4, caption(tr("Baud rate"), self.baud), self.baud), 3, 1)
        grid.addWidget(caption(tr("Flash folder"), self.folder), 4, 0)
        grid.addLayout(row_of(self.folder, tool_button(browse)), 4, 1)
        grid.addWidget(buttons, 5, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        if sys.platform == "win32":
            self.ways.pop("pty").hide()
        for way, parts in ("tcp", [self.tcp_port]), ("port", [self.port, self.baud]):
            for part in parts:
                part.setEnabled(False)
                self.ways[way].toggled.connect(part.setEnabled)
        self.ways.get(last.way, next(iter(self.ways.values()))).setChecked(True)

    def _browse(self) -> None:
        if folder := self._dialogs.choose_folder(tr("Choose the flash folder")):
            self.folder.setText(str(folder))

    def serving(self) -> Serving:
        way = next(way for way, button in self.ways.items() if button.isChecked())
        baud = int(self.baud.value) if self.baud.value.isdecimal() else 0
        return Serving(way, self.tcp_port.value(), self.port.value, baud, self.folder.text().strip())
