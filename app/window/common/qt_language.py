"""The language of Qt's own dialogs and menus."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QTranslator

_translator: QTranslator | None = None


def translate_qt(language: str) -> None:
    global _translator
    if _translator:
        QCoreApplication.removeTranslator(_translator)
    _translator = QTranslator()
    if _translator.load(f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        QCoreApplication.installTranslator(_translator)
