"""The menu bars. Most actions belong to the areas they act on; these only gather them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from ....widgets.canvas.canvas_area import CanvasArea
from ....widgets.common.controls import make_action
from ....widgets.log.view import LogView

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
    menu = QMenu(title, owner)
    group = QActionGroup(menu)
    for value, text in choices.items():
        group.addAction(make_action(menu, text, partial(choose, value), checkable=True)).setData(value)
    tick(menu, current)
    return menu


def tick(menu: QMenu, value: str) -> None:
    """The first choice stands for any value that is none of them."""
    actions = menu.actions()
    next((action for action in actions if action.data().lower() == value.lower()), actions[0]).setChecked(
        True
    )


def view_items(canvas_area: CanvasArea, log: LogView) -> Items:
    canvas = [
        *canvas_area.modes.values(),
        None,
        canvas_area.show_keypad,
        canvas_area.whole,
        None,
        *canvas_area.zooms,
    ]
    return [*canvas, None, log.fold, log.summarise, log.find_action, log.pause, log.clear_action]
