from PySide6.QtWidgets import QLabel, QListWidget

from dwin_da.widgets.common.layout import EmptyHint


def test_a_hint_shows_only_while_the_list_is_empty(qtbot):
    qtbot.addWidget(view := QListWidget())
    EmptyHint(view, "Nothing yet")
    hint, hidden = view.viewport().findChild(QLabel), []
    for change in lambda: view.addItem("a"), lambda: view.takeItem(0), lambda: view.addItem("b"), view.clear:
        change()
        hidden.append(hint.isHidden())
    assert hidden == [True, False, True, False]
