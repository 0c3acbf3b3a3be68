"""Light and dark, and the fonts. This loads before the first paint, so it imports nothing slow."""

import sys
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontInfo, QPalette
from PySide6.QtWidgets import QApplication

from ..resources import FOLDER

_SHADES = {  # light, dark
    "window": ("#f3f4f7", "#1e2127"),
    "base": ("#ffffff", "#16181d"),
    "stripe": ("#f7f8fa", "#1b1e24"),
    "button": ("#ffffff", "#2c313a"),
    "hover": ("#e5e8ee", "#383e49"),
    "line": ("#cdd2db", "#414855"),
    "well": ("#dde1e8", "#101216"),
    "text": ("#1b1f27", "#e4e7ec"),
    "muted": ("#5c6675", "#9aa3b2"),
    "faint": ("#9aa2af", "#666e7c"),
    "accent": ("#1667c9", "#66adff"),
    "on_accent": ("#ffffff", "#0b1524"),
    "tinted": ("#d9e8fb", "#22395a"),
    "good": ("#16803c", "#56d185"),
    "warning": ("#8f5f00", "#f0c04c"),
    "bad": ("#b3261e", "#ff8a80"),
    "bad_tinted": ("#fce4e2", "#4a2426"),
}
_Role = QPalette.ColorRole
_ROLES = {
    "window": [_Role.Window],
    "base": [_Role.Base, _Role.ToolTipBase],
    "stripe": [_Role.AlternateBase],
    "button": [_Role.Button, _Role.Light],
    "line": [_Role.Mid, _Role.Midlight, _Role.Dark],
    "text": [_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText],
    "muted": [_Role.PlaceholderText],
    "accent": [_Role.Highlight, _Role.Accent, _Role.Link],
    "on_accent": [_Role.HighlightedText],
}
_STYLE = """
QPushButton, QLineEdit, QComboBox, QAbstractSpinBox { border: 1px solid @line; border-radius: 5px; }
QPushButton, QComboBox, QAbstractSpinBox, QLineEdit { min-height: 20px; }
QAbstractSpinBox { max-height: 20px; }
QComboBox QLineEdit, QAbstractSpinBox QLineEdit { border: none; padding: 0; min-height: 0; }
QLineEdit QToolButton { padding: 0; }
QCheckBox::indicator, QRadioButton::indicator, QGroupBox::indicator, QAbstractItemView::indicator {
    width: 13px; height: 13px; border: 1px solid @faint; border-radius: 3px; background: @base; }
QRadioButton::indicator { border-radius: 7px; }
QCheckBox::indicator:checked, QRadioButton::indicator:checked, QGroupBox::indicator:checked,
QAbstractItemView::indicator:checked { background: #2f7fe0; image: url("@folder/tick.svg"); }
QCheckBox::indicator:disabled, QRadioButton::indicator:disabled { background: @line; }
QCheckBox::indicator:focus, QRadioButton::indicator:focus { border-color: @text; }
QLineEdit, QComboBox, QAbstractSpinBox { background: @base; padding: 2px 5px; }
QAbstractItemView QLineEdit, QAbstractItemView QAbstractSpinBox { min-height: 0; padding: 0 2px; }
QPushButton { background: @button; padding: 2px 12px; }
QPushButton:hover, QToolButton:hover { background: @hover; }
QPushButton:pressed, QPushButton:checked, QToolButton:pressed, QToolButton:checked { background: @tinted; }
QPushButton[primary="true"]:enabled, QPushButton:default:enabled {
    background: @accent; border-color: @accent; color: @on_accent; }
QPushButton[primary="true"]:focus, QPushButton:default:focus { border-color: @text; }
QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 3px; }
QToolButton::menu-indicator { image: none; }
QPushButton:focus, QToolButton:focus, QLineEdit:focus, QComboBox:focus, QAbstractSpinBox:focus,
QPlainTextEdit:focus, QTableView:focus, QTreeView:focus, QListView:focus { border-color: @accent; }
QPushButton:disabled, QLineEdit:disabled, QComboBox:disabled, QAbstractSpinBox:disabled {
    background: @window; color: @faint; }
QComboBox { combobox-popup: 0; }
QComboBox::drop-down, QAbstractSpinBox::up-button, QAbstractSpinBox::down-button {
    border: none; width: 16px; }
QComboBox::down-arrow, QAbstractSpinBox::down-arrow {
    image: url("@folder/arrow-down.svg"); width: 10px; height: 10px; }
QAbstractSpinBox::up-arrow { image: url("@folder/arrow-up.svg"); width: 10px; height: 10px; }
QPlainTextEdit, QTableView, QTreeView, QListView {
    border: 1px solid @line; border-radius: 5px; background: @base; }
QTableView { selection-background-color: @tinted; selection-color: @text; }
QTreeView::item { padding: 2px 0; }
QTreeView::item:selected { background: @tinted; color: @text; }
QHeaderView { background: transparent; }
QHeaderView::section { background: transparent; color: @muted; border: none; border-bottom: 1px solid @line;
    padding: 2px 4px; }
QGroupBox { border: 1px solid @line; border-radius: 6px; margin-top: 9px; padding-top: 6px; }
QGroupBox::title { subcontrol-origin: margin; left: 9px; padding: 0 3px; color: @muted; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: @line; border-radius: 4px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::handle:hover { background: @faint; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QProgressBar { border: none; border-radius: 4px; background: @well; text-align: center; }
QProgressBar::chunk { border-radius: 4px; background: #4c9be8; }
QSplitter::handle { background: transparent; }
QSplitter::handle:hover { background: @hover; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QStatusBar { border-top: 1px solid @line; }
QStatusBar::item { border: none; }
QMenu { background: @button; border: 1px solid @line; padding: 4px; }
QMenu::item { padding: 4px 20px 4px 8px; border-radius: 4px; }
QMenu::item:selected { background: @tinted; color: @text; }
QMenu::item:disabled { color: @faint; }
QMenu::separator { height: 1px; background: @line; margin: 4px 6px; }
QToolTip { background: @base; color: @text; border: 1px solid @line; padding: 3px; }
QLabel[muted="true"] { color: @muted; }
QLabel[heading="true"] { font-weight: 600; }
QTabBar::tab { padding: 4px 12px; border: none; border-bottom: 2px solid transparent; color: @muted; }
QTabBar::tab:selected { border-bottom-color: @accent; color: @text; }
QTabBar::tab:selected:focus { background: @tinted; }
#navigation { border: none; border-left: 1px solid @line; border-radius: 0; background: transparent;
    outline: none; padding: 4px; }
#navigation::item { padding: 0 6px; margin: 1px 0; border: 1px solid transparent; border-radius: 5px; }
#navigation::item:hover { background: @hover; }
#navigation::item:selected { background: @tinted; color: @text; }
#navigation::item:focus { border-color: @accent; }
#start { background: @window; border: 1px solid @line; border-radius: 10px; }
#start QPushButton { text-align: left; padding: 6px 14px; }
#notice { background: @tinted; border-radius: 6px; }
#notice[bad="true"] { background: @bad_tinted; }
"""
_CODE_FACES = ["Consolas", "Menlo", "DejaVu Sans Mono", "Liberation Mono", "Courier New"]
_SCHEMES = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}

_dark = False


def _application() -> QApplication:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    return application


def colour(name: str) -> QColor:
    return QColor(_SHADES[name][_dark])


def apply_theme(name: str) -> None:
    """Any name but "light" and "dark" follows the system."""
    global _dark
    name, application, hints = name.lower(), _application(), QApplication.styleHints()
    hints.setColorScheme(_SCHEMES.get(name, Qt.ColorScheme.Unknown))  # title bars and native dialogs
    _dark = _SCHEMES.get(name, hints.colorScheme()) == Qt.ColorScheme.Dark
    style = _STYLE.replace("@folder", FOLDER.as_posix())
    for shade in sorted(_SHADES, key=len, reverse=True):
        style = style.replace(f"@{shade}", colour(shade).name())
    if style == application.styleSheet():
        return
    palette = QPalette(colour("button"), colour("window"))
    for shade, roles in _ROLES.items():
        for role in roles:
            palette.setColor(role, colour(shade))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, colour("faint"))
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(style)


def code_font() -> QFont:
    font = QApplication.font()
    font.setFamilies([*_CODE_FACES, *font.families()])
    font.setStyleHint(QFont.StyleHint.Monospace)
    return font


@cache
def provide_chinese() -> None:
    """Lend Qt our Noto font if the system has none for Chinese."""
    if sys.platform in ("win32", "darwin"):  # they always have one, and asking loads every font
        return
    if not QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese):
        from noto_cjk_sans_otc import FONT_PATH

        if QFontDatabase.addApplicationFont(str(FONT_PATH)) >= 0:
            font = QApplication.font()
            font.setFamilies([QFontInfo(font).family(), "Noto Sans CJK SC"])
            QApplication.setFont(font)
