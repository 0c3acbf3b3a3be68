import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QTabBar, QWidget

from dwin_da.protocol.commands.actions import Gesture
from dwin_da.protocol.families.registry import FAMILIES, open_family
from support.panels import download, picture
from support.program import emulating
from support.terminals import needs_pty

PANELS = (
    "text",
    "graphics",
    "pictures",
    "display",
    "pinyin",
    "fonts",
    "project",
    "database",
    "commands",
    "custom",
    "variables",
)
ROOM = 400, 430  # the least that a window of 1366×768 gives a panel


def draw(desk, gesture, step):
    near, far = (100 + 5 * step, 30), (110 + 5 * step, 40)
    if gesture is Gesture.POINT:
        desk.click(*near)
    elif gesture is Gesture.POLYLINE:
        desk.click(*near)
        desk.click(*far)
        desk.click(*far, right=True)
    else:
        desk.drag(near, far)


@needs_pty
@pytest.mark.parametrize("model", [name for name in FAMILIES if open_family(name).text_actions])
def test_a_picture_text_and_shapes_reach_another_process_as_the_canvas_shows_them(
    open_window, tmp_path, model
):
    def changed():
        desk.settle()
        screens.append(desk.emulator.image().copy())
        return not np.array_equal(*screens[-2:])

    with emulating(model, "--pty", "--screenshot", tmp_path / "screen.png") as address:
        desk = open_window(model, port=address, baud=921600)
        family, screens = desk.services.family, [desk.emulator.image().copy()]
        if family.pictures:
            panel = desk.panel("pictures")
            panel.modes.setCurrentIndex(1)
            panel.single.open(picture(tmp_path / "page.png", family.size, seed=3))
            panel.conversion.dither.setCurrentIndex(1)
            assert "not saved: page.png" in download(desk, panel) and changed()

        panel = desk.panel("text")
        panel.append("北京A1")
        desk.click(16, 16)
        panel.send_button.click()
        assert changed() and not panel.outbox.reply.is_error

        panel = desk.panel("graphics")
        firsts = {action.gesture: action for action in reversed(family.graphics_actions)}
        firsts.pop(Gesture.NONE, None)
        for step, (gesture, action) in enumerate(firsts.items()):
            panel.choose(action.title)
            before = len(desk.sent())
            draw(desk, gesture, step)
            desk.settle()
            assert len(desk.sent()) > before and not panel.outbox.reply.is_error, action.title
        assert changed() and not desk.complaints
        desk.connection.close()
        desk.settle()
    with Image.open(tmp_path / "screen.png") as screen:
        assert np.array_equal(np.asarray(screen.convert("RGB")), screens[-1])


def check_usable(panel, what):
    panel.layout().activate()
    least = panel.minimumSizeHint()
    height = panel.heightForWidth(ROOM[0]) if panel.hasHeightForWidth() else least.height()
    assert least.width() <= ROOM[0] and height <= ROOM[1], (what, least.width(), height)
    for button in panel.findChildren(QAbstractButton):
        if button.isVisible() and button.text() and not isinstance(button.parent(), QTabBar):
            by_keys = button.focusPolicy() & Qt.FocusPolicy.TabFocus or len(button.text()) == 1
            assert by_keys, (what, button.text())


@pytest.mark.parametrize("model", FAMILIES)
def test_every_panel_action_and_command_opens_and_fits(open_window, model):
    desk = open_window(model)
    family = desk.services.family
    for name in {entry.module for entry in desk.view.stack.entries} & set(PANELS):
        panel = desk.panel(name)
        desk.settle()
        check_usable(panel, name)
    for name, actions in ("text", family.text_actions), ("graphics", family.graphics_actions):
        for action in actions:
            panel = desk.panel(name)
            assert panel.choose(action.title, action.group) and panel.card.action is action
            check_usable(panel, action.title)
    panel = desk.panel("commands")
    for command in family.commands:
        panel.choose(command.name)
        assert list(panel.form.editors) == [field.name for field in command.inputs]
        assert (
            panel.send_button.isEnabled()
            == bool(panel.outbox.preview.data)
            != bool(panel.outbox.preview.problem)
        )
        check_usable(panel, command.name)
    assert not desk.complaints


def test_tab_runs_through_a_new_form_in_order(open_window):
    desk = open_window(panel="graphics")
    panel = desk.panel("graphics")
    panel.choose("Draw circle")
    desk.settle()
    stops, widget = [], panel.chooser.buttons.checkedButton()
    while widget is not panel.send_button:
        widget = widget.nextInFocusChain()
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isVisible() and not widget.focusProxy():
            stops.append(QWidget.accessibleName(widget) or widget.text())
    assert stops == ["x", "y", "radius", "Bytes to send", "Send when drawn", "Send"]


def test_arrow_keys_choose_among_the_shapes(open_window):
    desk = open_window(panel="graphics")
    buttons = desk.panel("graphics").chooser.buttons
    buttons.checkedButton().setFocus()
    desk.keys("Right", "Right")
    assert buttons.checkedId() == 2 and buttons.checkedButton().hasFocus()


@pytest.mark.parametrize("forward", [True, False])
@pytest.mark.parametrize("model", ["hmi", "dmb32240a", "dmb19264c", "dgus"])
def test_tab_goes_round_the_whole_window_with_any_panel(open_window, model, forward):
    desk = open_window(model)
    frame = desk.view.stack
    for entry in frame.entries:
        panel = desk.panel(entry.module)
        desk.settle()
        frame.navigation.setFocus()
        stops = {
            widget
            for widget in panel.findChildren(QWidget)
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
            if widget.isVisible() and widget.isEnabled()
        }
        reached = []
        while desk.qt_window.focusNextPrevChild(forward) and desk.qt_window.focusWidget() not in reached:
            reached.append(desk.qt_window.focusWidget())
        assert reached[-1] is frame.navigation and stops <= set(reached), entry.module


def test_the_canvas_invites_a_click_only_where_it_fills_something(open_window):
    desk = open_window("t5uic1", panel="icons")
    assert desk.view.canvas_area.hint.text() == "Click to fill in the position"
    desk.panel("pictures")
    assert desk.view.canvas_area.hint.text() == ""


@pytest.mark.parametrize("model", ["hmi", "dgus", "t5uic1", "lr040"])
def test_no_panel_widens_the_window(open_window, model):
    desk = open_window(model)
    for entry in desk.view.stack.entries:
        desk.panel(entry.module)
        desk.settle()
        assert desk.qt_window.minimumSizeHint().width() <= 1366, entry.module
