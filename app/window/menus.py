"""The menu bars. Most actions belong to the areas they act on; these only gather them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from ...widgets.controls import make_action
from ...widgets.stage import Stage

Items = Sequence[QAction | QMenu | None]  # None is a separator


def menu_bar(menus: Mapping[str, Items]) -> QMenuBar:
    bar = QMenuBar()
    for title, items in menus.items():
        menu = bar.addMenu(title)
        for item in items:
            if item is None:
                menu.addSeparator()
            else:
                menu.addAction(item.menuAction() if isinstance(item, QMenu) else item)
    return bar


def choice_menu(
    owner: QWidget, title: str, choices: Mapping[str, str], current: str, choose: Callable[[str], None]
) -> QMenu:
    """The first choice stands for any `current` that is none of them."""
    menu = QMenu(title, owner)
    group = QActionGroup(menu)
    for number, (value, text) in enumerate(choices.items()):
        action = group.addAction(make_action(menu, text, partial(choose, value), checkable=True))
        action.setChecked(value == current or number == 0)
    return menu


def view_items(stage: Stage) -> Items:
    return [*stage.modes.values(), None, stage.show_keypad, stage.whole, None, *stage.zooms]
