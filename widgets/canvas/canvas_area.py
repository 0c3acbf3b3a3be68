"""The canvas with its tools and keypad. It follows an emulator that another thread is running."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ...protocol.commands.actions import Gesture
from ...protocol.commands.fields import Point, Rect
from ...protocol.families.base.variables import Outline
from ...protocol.i18n import tr
from ...protocol.log_events import LogEvent
from ...protocol.palette import Rgb
from ...protocol.screen.emulator import Emulator
from ..common.controls import ElidedLabel, caption, heading, make_action, row_of, tool_button
from .canvas import Canvas, Mode, Tool
from .gestures import HINTS
from .keypad import Keypad
from .snapshot import Snapshot

_TICK = 33  # ms
_LOCK_WAIT = 0.005  # seconds; a busy emulator is looked at next time
_BEEP_SHOWN = 0.6


@dataclass
class Source:
    """`answers`: touches and keys reach it. Whoever runs it holds `lock` meanwhile."""

    emulator: Emulator
    lock: "threading.RLock" = field(default_factory=threading.RLock)
    answers: bool = False
    inputs: deque[Callable[[], object]] = field(default_factory=deque)  # waiting for the lock


class CanvasArea(QWidget):
    """A picture or another emulator can stand in front of the terminal until the user goes back."""

    screenshot_wanted = Signal()
    tool_wanted = Signal()  # Select was chosen, and the panel in front has no tool for it
    told = Signal(str)
    turned = Signal(int)  # the degrees by which the terminal itself turns its screen

    def __init__(self, source: Source, draws: bool = True) -> None:
        super().__init__()
        self.source, self._draws = source, draws
        self.trial: Source | None = None
        self.aside = ""  # the caption of what stands in front
        self.keypad: Keypad | None = None
        self._tool: Tool | None = None
        self._can_select = False
        self._seen: tuple[object, ...] = ()
        self._beeps, self._beeped, self._clock = source.emulator.beeps, 0.0, time.perf_counter()
        self.canvas = canvas = Canvas()

        group = QActionGroup(self)
        self.modes = {
            mode: make_action(self, title, self._follow_mode, keys, mode.value, tip, checkable=True)
            for mode, title, keys, tip in (
                (Mode.SELECT, tr("Select"), "Ctrl+M", tr("Select, move and resize the project's controls")),
                (Mode.DRAW, tr("Draw"), "Ctrl+D", tr("The mouse fills in the panel's positions")),
                (Mode.PICK, tr("Pick colour"), "Ctrl+I", tr("A click gives a pixel's colour and copies it")),
                (Mode.TOUCH, tr("Touch"), "Ctrl+T", tr("The mouse is the emulator's touch screen")),
            )
        }
        for action in self.modes.values():
            group.addAction(action)
        self.show_keypad = make_action(self, tr("Keypad"), self._offer, "Ctrl+K", "keypad", checkable=True)
        self.whole = make_action(self, tr("Whole canvas"), self.refresh, "", "whole", checkable=True)
        self.whole.setToolTip(tr("Show all that can be drawn on, with the visible window outlined"))
        self.zooms = [
            make_action(self, tr("Zoom out"), lambda: canvas.step_zoom(False), "Ctrl+-", "zoom_out"),
            make_action(self, tr("Zoom in"), lambda: canvas.step_zoom(True), "Ctrl++", "zoom_in"),
            make_action(self, tr("Fit to the window"), lambda: canvas.set_zoom(None), "Ctrl+0", "fit"),
        ]
        self.zooms[1].setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        self.screenshot = make_action(
            self, tr("Save a screenshot…"), self.screenshot_wanted.emit, "Ctrl+Shift+S", "camera"
        )
        self.hint, self.sound, self._scale = ElidedLabel(), heading(""), caption("")
        self.hint.setProperty("muted", True)
        self.state = heading("")  # why the screen is dark or stands still
        self.back = QPushButton(tr("Back to the terminal"))
        self.back.setProperty("primary", True)
        self.back.clicked.connect(self.go_back)
        toggles = *self.modes.values(), self.show_keypad, self.whole
        self._buttons = {action: tool_button(action, labelled=True) for action in toggles}
        zooms = [tool_button(action) for action in self.zooms]
        self._bar = row_of(*self._buttons.values(), 6, self.hint, self.state, self.sound, self.back, 4)
        self._bar.setStretchFactor(self.hint, 1)
        self._last_tool = tool_button(self.screenshot)
        for widget in zooms[0], self._scale, *zooms[1:], self._last_tool:
            self._bar.addWidget(widget)
        self._body = QHBoxLayout()
        self._body.addWidget(canvas, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(self._bar)
        layout.addLayout(self._body, 1)

        canvas.zoomed.connect(self._show_scale)
        if not draws:  # otherwise its owner has more to offer
            canvas.picked.connect(lambda at, value: self.told.emit(self.copy_colour(at, value)))
        canvas.touched.connect(self._touch)
        self._choose_mode()
        self.follow(source)
        self._timer = QTimer(self, interval=_TICK)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()

    # What is shown

    def follow(self, source: Source) -> None:
        old, self.source = self.source, source
        if source.emulator is not old.emulator:
            self._beeps = source.emulator.beeps
        if not self.trial and self._runs_project(old) != self._runs_project(source):
            self._choose_mode()
        self.refresh()
        self._offer()

    @staticmethod
    def _runs_project(source: Source) -> bool:
        return source.answers and source.emulator.family.variables is not None

    def end_picking(self) -> None:
        if self.canvas.mode is Mode.PICK:
            self._choose_mode()
            self._offer()

    def _choose_mode(self) -> None:
        if self._tool:
            return self.modes[Mode.SELECT].setChecked(True)
        touches = not self._draws or self._runs_project(self.source)
        self.modes[Mode.TOUCH].setVisible(True)  # until `_offer` says
        self.modes[Mode.TOUCH if touches else Mode.DRAW].setChecked(True)

    def offer_tool(self, can_select: bool, tool: Tool | None) -> None:
        """A new tool is taken up at once, and Select ends when its tool goes."""
        if (can_select, tool) != (self._can_select, self._tool):
            is_new, self._can_select, self._tool = tool is not self._tool, can_select, tool
            self.modes[Mode.SELECT].setVisible(can_select)
            if is_new:
                self._choose_mode()
            self._offer()

    def outline(self, outlines: Sequence[Outline], chosen: Rect | None) -> None:
        self.canvas.outlines = outlines
        self.canvas.mark(chosen)
        self._show_hint()

    def show_picture(self, rgb: Rgb, text: str) -> None:
        """In the terminal's own colours, so that what is picked is what would be sent."""
        emulator = self.source.emulator
        self.canvas.use_tool(None)
        self.trial, self.aside = None, tr("Not sent: {name}", name=text)
        self.canvas.show_snapshot(
            Snapshot(emulator.palette.from_rgb(rgb), emulator.palette, emulator.family.tint)
        )
        self._offer()

    def try_out(self, emulator: Emulator, text: str) -> None:
        self.trial, self.aside = Source(emulator, answers=True), text
        self.told.emit(text)  # the tool bar has little room for it
        self.modes[Mode.TOUCH].setChecked(True)
        self.follow(self.source)

    def go_back(self) -> None:
        if self.trial and self._draws:
            self.modes[Mode.DRAW].setChecked(True)
        self.trial, self.aside, self._seen = None, "", ()
        self.follow(self.source)

    @property
    def _shown(self) -> Source | None:
        return self.trial if self.aside else None if self.canvas.tool else self.source

    def refresh(self) -> None:
        now = time.perf_counter()
        elapsed, self._clock = now - self._clock, now
        if self.trial:
            self.trial.emulator.advance(elapsed)
            self._report(self.trial.emulator)
        source = self._shown
        self.state.setText(source.emulator.notice if source else "")
        if source is None:
            return
        emulator = source.emulator
        if emulator.beeps != self._beeps:
            self._beeps, self._beeped = emulator.beeps, now
        beeping = now - self._beeped < _BEEP_SHOWN
        self.sound.setText("♪ " + tr("Buzzer") if emulator.buzzing or beeping else "")
        if (source.inputs or self._seen != self._look(emulator)) and source.lock.acquire(timeout=_LOCK_WAIT):
            try:
                while source.inputs:
                    source.inputs.popleft()()
                self._seen, snapshot = self._look(emulator), Snapshot.of(emulator, self.whole.isChecked())
            finally:
                source.lock.release()
            self.turned.emit(emulator.turned)
            had_window = self.canvas.snapshot.has_window
            self.canvas.show_snapshot(snapshot)
            if snapshot.has_window != had_window:
                self._offer()

    def _report(self, emulator: Emulator) -> None:
        """A trial has no line and no log, so what it sends, such as a key code, is told."""
        if output := emulator.take_output():
            for frame in emulator.family.reply_decoder().feed(output[-1]):
                self.told.emit(tr("The terminal would send: {words}", words=frame.words()))

    def _look(self, emulator: Emulator) -> tuple[object, ...]:
        return emulator, emulator.changes, emulator.brightness, self.whole.isChecked()

    # The tools

    def add_tool(self, action: QAction) -> None:
        last = self._last_tool
        self._last_tool = tool_button(action)
        self._bar.addWidget(self._last_tool)
        self.setTabOrder(last, self._last_tool)

    def add_edit_tools(self, *actions: QAction) -> None:
        for place, action in enumerate(actions, len(self._buttons)):
            self._bar.insertWidget(place, tool_button(action))

    def float_over(self, widget: QWidget) -> None:
        layout = self.canvas.layout() or QVBoxLayout(self.canvas)
        assert isinstance(layout, QVBoxLayout)
        layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignBottom)

    def set_gesture(self, gesture: Gesture) -> None:
        self.canvas.set_gesture(gesture)
        self._show_hint()

    def _offer(self) -> None:
        """Show the tools that suit what is on the canvas."""
        source = self.trial if self.aside else self.source
        family = source.emulator.family if source and source.answers else None
        layout = family.keypad if family else None
        for action, suits in (
            (self.modes[Mode.SELECT], self._can_select and not self.aside),
            (self.modes[Mode.DRAW], self._draws),
            (self.modes[Mode.TOUCH], bool(family and family.has_touch) or bool(self.trial)),
            (self.show_keypad, bool(layout)),
            (self.whole, self.canvas.snapshot.has_window),
        ):
            action.setVisible(suits)
            self._buttons[action].setVisible(suits)
        offered = [action for action in self.modes.values() if action.isVisible()]
        if not any(action.isChecked() for action in offered):
            next(each for each in offered if self._tool or each is not self.modes[Mode.SELECT]).setChecked(
                True
            )
        if self.keypad:
            self.keypad.hide()
            self.keypad.deleteLater()
        self.keypad = Keypad(*layout) if layout and self.show_keypad.isChecked() else None
        if self.keypad:
            self.keypad.keyed.connect(self._key)
            self._body.addWidget(self.keypad)
        self.back.setVisible(bool(self.aside))
        self._follow_mode()

    def _follow_mode(self) -> None:
        mode = next(mode for mode, action in self.modes.items() if action.isChecked())
        if mode is Mode.SELECT and self._tool is None:
            return self.tool_wanted.emit()
        if self.canvas.tool:
            self._seen = ()  # the picture is the tool's
        self.canvas.set_mode(mode)
        self.canvas.use_tool(self._tool if mode is Mode.SELECT else None)
        self._show_hint()

    def _show_hint(self) -> None:
        drawing = self.canvas.mode is Mode.DRAW
        hint = tr(HINTS[self.canvas.sketch.gesture]) if drawing else ""
        self.hint.say(
            self.aside or (tr("Click a control to see what it is") if self.canvas.outlines else hint)
        )

    def _show_scale(self) -> None:
        self._scale.setText(f"{self.canvas.zoom / self.devicePixelRatioF():.0%}")

    def copy_colour(self, at: Point, value: int) -> str:
        """Returns what to tell the user."""
        palette = self.canvas.snapshot.palette
        QApplication.clipboard().setText(text := palette.format(value))
        return tr("Copied {value}, the {palette} colour at {at}.", value=text, palette=palette.name, at=at)

    def _input(self, act: Callable[[Emulator], object]) -> None:
        if (source := self._shown) and source.answers:
            emulator = source.emulator
            source.inputs.append(lambda: act(emulator))
            self.refresh()

    def _touch(self, x: int, y: int, down: bool) -> None:
        # The touch screen lies on the glass, wherever that is on a larger canvas.
        snapshot = self.canvas.snapshot
        left, top = snapshot.window[:2] if snapshot.window else snapshot.origin
        width, height = self.source.emulator.family.size if snapshot.window else snapshot.size
        at = min(max(x - left, 0), width - 1), min(max(y - top, 0), height - 1)
        self._input(lambda emulator: emulator.happen(LogEvent("press" if down else "release", *at)))

    def _key(self, row: int, column: int, down: bool) -> None:
        self._input(lambda emulator: emulator.key(row, column, down))
