"""Short ways to lay out a panel or a window."""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QFont, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from .plain import plain_label, plain_tooltip

W = TypeVar("W", bound=QWidget)
Item = QWidget | QLayout | str | int | None  # a text is a label, a number a gap, and None a stretch
SEND_KEYS = "Ctrl+Return", "Ctrl+Enter"


def button(text: str, tip: str, clicked: Callable[[], object] | None = None) -> QPushButton:
    made = QPushButton(text.replace("&", "&&"))
    made.setToolTip(plain_tooltip(tip))
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


def main_button(text: str, tip: str, clicked: Callable[[], object]) -> QPushButton:
    """The button that sends. Ctrl+Enter presses it while it is shown, from the canvas too."""
    keys = QKeySequence(SEND_KEYS[0]).toString(QKeySequence.SequenceFormat.NativeText)
    made = button(text, f"{tip} ({keys})", clicked)
    made.setDefault(True)
    made.setMinimumWidth(96)
    for key in SEND_KEYS:
        QShortcut(QKeySequence(key), made).activated.connect(made.click)
    return made


def check_box(text: str, tip: str) -> QCheckBox:
    made = QCheckBox(text)
    made.setToolTip(plain_tooltip(tip))
    return made


def combo_box(tip: str) -> QComboBox:
    """One that a long entry does not widen."""
    made = QComboBox()
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(6)
    made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    made.setToolTip(plain_tooltip(tip))
    made.setAccessibleName(tip)
    return made


def named(widget: W, name: str) -> W:
    """For screen readers, where no label stands beside the widget."""
    widget.setAccessibleName(name)
    return widget


class EmptyHint(QLabel):
    """Says in a list, while it is empty, how it gets filled."""

    def __init__(self, view: QAbstractItemView, text: str) -> None:
        super().__init__(text, wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter)
        self._model = model = view.model()
        self.setProperty("muted", True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFont(QFont(QApplication.font().family(), QApplication.font().pointSize()))  # not the list's
        QVBoxLayout(view.viewport()).addWidget(self)
        for changed in model.rowsInserted, model.rowsRemoved, model.modelReset:
            changed.connect(self._follow)

    def _follow(self) -> None:
        self.setVisible(not self._model.rowCount())


def elastic(widget: W, least: int) -> W:
    """Make a list or a view take the height that is left, and never ask for more than `least`."""
    widget.setMinimumHeight(least)
    widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
    return widget


def _fill(layout: QBoxLayout, items: tuple[Item, ...]) -> None:
    layout.setSpacing(6)
    for item, following in pairwise((*items, None)):
        if item is None:
            layout.addStretch()
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        elif isinstance(item, int):
            layout.addSpacing(item)
        elif isinstance(item, str):
            layout.addWidget(label := plain_label(item, wrap=False))
            label.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
            if isinstance(following, QWidget) and "&" not in item:  # a buddy makes & a mnemonic
                label.setBuddy(following)
        else:
            policy = item.sizePolicy()
            along = policy.verticalPolicy() if isinstance(layout, QVBoxLayout) else policy.horizontalPolicy()
            layout.addWidget(item, int(along == QSizePolicy.Policy.Ignored))


def row(*items: Item) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, items)
    return layout


def column(owner: QWidget, *items: Item, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    _fill(layout, items)
    return layout


def order_tabs(owner: QWidget) -> None:
    """Make Tab follow the layout. Qt's own order is that of adoption, which a replaced form upsets."""
    stops = _tab_stops(owner)
    for before, after in pairwise(stops):
        QWidget.setTabOrder(before, after)


def _tab_stops(item: QWidget | QLayout | None) -> list[QWidget]:
    if isinstance(item, QLayout):
        parts = filter(None, map(item.itemAt, range(item.count())))
        return [stop for part in parts for stop in _tab_stops(part.widget() or part.layout())]
    if isinstance(item, QScrollArea):
        return _tab_stops(item.widget())
    if item is None:
        return []
    return [item] if item.focusPolicy() & Qt.FocusPolicy.TabFocus else _tab_stops(item.layout())


class Scroller(QScrollArea):
    """As tall as its content while there is room. Otherwise it scrolls, and what is below stays in sight."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)

    def hold(self, content: QWidget) -> None:
        if old := self.takeWidget():
            old.setParent(self)  # hides it, and keeps the garbage collector of another thread off it
            old.deleteLater()
        if isinstance(rows := content.layout(), QFormLayout):  # a wide field goes under its label
            rows.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self.setWidget(content)
        content.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)
        self._fit()

    def minimumSizeHint(self) -> QSize:
        content, bar = self.widget(), self.verticalScrollBar().sizeHint().width()
        return QSize(content.minimumSizeHint().width() + bar if content else 0, 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self.widget() and event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._fit()
        return super().eventFilter(watched, event)

    def _fit(self) -> None:
        if content := self.widget():
            wanted = content.heightForWidth(self.width()) if content.hasHeightForWidth() else -1
            wanted = max(wanted if wanted >= 0 else content.sizeHint().height(), 0)
            self.setMinimumHeight(min(wanted, 100))
            self.setMaximumHeight(wanted)
