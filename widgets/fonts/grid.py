"""Every glyph of a font file, sixteen to a row."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from ...protocol.fonts.existing import FontFormat
from ...protocol.i18n import tr
from .dots import glyph_image

Index = QModelIndex | QPersistentModelIndex

_COLUMNS = 16
_CELL = 34  # pixels a side: 32 dots show at their own size


def _number(index: Index) -> int:
    return index.row() * _COLUMNS + index.column()


class _Glyphs(QAbstractTableModel):
    content = b""
    format: FontFormat | None = None
    count = 0

    def rowCount(self, parent: Index | None = None) -> int:
        return -(-self.count // _COLUMNS)

    def columnCount(self, parent: Index | None = None) -> int:
        return _COLUMNS

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if self.format and role == Qt.ItemDataRole.AccessibleTextRole:
            return self.format.layout.character(_number(index))
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) if _number(index) < self.count else Qt.ItemFlag.NoItemFlags

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> object:
        if self.format and role == Qt.ItemDataRole.DisplayRole and section * _COLUMNS < self.count:
            return self.format.layout.code(section * _COLUMNS).hex().upper()
        return None


class _Painter(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model = index.model()
        if not isinstance(model, _Glyphs) or model.format is None or _number(index) >= model.count:
            return
        glyph = model.format.glyph(model.content, _number(index))
        if glyph is None:
            return
        palette, chosen = option.palette, option.state & QStyle.StateFlag.State_Selected
        painter.fillRect(option.rect, palette.highlight() if chosen else palette.base())
        ink = (palette.highlightedText() if chosen else palette.text()).color()
        zoom = (_CELL - 2) // max(glyph.shape) or (_CELL - 2) / max(glyph.shape)
        place = QRect(0, 0, round(glyph.shape[1] * zoom), round(glyph.shape[0] * zoom))
        place.moveCenter(option.rect.center())
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, zoom < 1)
        painter.drawImage(place, glyph_image(glyph, ink, QColor(0, 0, 0, 0)))


class GlyphGrid(QTableView):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._glyphs = _Glyphs(self)
        self.setModel(self._glyphs)
        self.setItemDelegate(_Painter(self))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setAccessibleName(tr("Glyphs"))
        self.horizontalHeader().hide()
        for header in self.horizontalHeader(), self.verticalHeader():
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setDefaultSectionSize(_CELL + 1)
        self.setFixedWidth(_COLUMNS * (_CELL + 1) + self.fontMetrics().horizontalAdvance("DDDD") + 36)
        self.selectionModel().currentChanged.connect(self.chosen)

    @property
    def number(self) -> int | None:
        index = self.currentIndex()
        return _number(index) if index.isValid() else None

    def show_font(self, content: bytes, font_format: FontFormat) -> None:
        model = self._glyphs
        model.content = content
        if font_format != model.format or font_format.count(content) != model.count:
            model.beginResetModel()
            model.format, model.count = font_format, font_format.count(content)
            model.endResetModel()
        self.viewport().update()

    def choose(self, number: int | None) -> bool:
        """Go to a glyph, if the font has it."""
        if number is None or number >= self._glyphs.count:
            return False
        if number != self.number:
            self.setCurrentIndex(self._glyphs.index(*divmod(number, _COLUMNS)))
            self.scrollTo(self.currentIndex(), QTableView.ScrollHint.PositionAtTop)
        return True
