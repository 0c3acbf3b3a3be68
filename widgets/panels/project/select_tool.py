"""The canvas's Select tool: it draws the page being edited, and selects, drags and resizes its controls."""

from dataclasses import dataclass, field

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPen

from ....protocol.commands.fields import Point, Rect
from ....protocol.i18n import tr
from ...canvas.snapshot import Snapshot
from ...canvas.zoom import ZoomView
from ...common import boxes
from ...common.controls import ARROWS
from ...services import Services
from .page_editor import PageEditor

_DISPLAY, _TOUCH = QColor("#35e0ff"), QColor("#ff5ad9")
_Modifier, _Keys = Qt.KeyboardModifier, QKeySequence.StandardKey


@dataclass
class _Drag:
    start: QPointF
    sides: boxes.Sides | None  # None: a band is being drawn round controls
    was_chosen: bool  # what lay under the mouse
    moved: bool = False
    band: QRectF = field(default_factory=QRectF)
    areas: dict[int, Rect] = field(default_factory=dict)


class SelectTool(QObject):
    menu_wanted = Signal(object, object)  # where on the desktop, and where on the page

    def __init__(self, editor: PageEditor, services: Services) -> None:
        super().__init__(editor)
        self._editor, self._services = editor, services
        self.view: ZoomView | None = None
        self._drag: _Drag | None = None
        self._memory, self._drawn = b"", object()
        self._timer = QTimer(self, singleShot=True, interval=0)  # one drawing for a burst of mouse events
        self._timer.timeout.connect(self._draw)
        editor.changed.connect(self._follow_editor)
        services.project_changed.connect(self._timer.start)

    def attach(self, view: ZoomView | None) -> None:
        self.view, self._drag, self._drawn = view, None, None
        self._draw()

    def _follow_editor(self) -> None:
        if self._drag and self._drag.moved:  # an undo, or a change on disk, came in the middle of it
            self._drag = None
        self._timer.start()

    def _draw(self) -> None:
        project, page, family = self._editor.project, self._editor.page, self._services.family
        if self.view is None or project is None or family.variables is None:
            return
        words, areas = len(family.variables.addresses), self._drag.areas if self._drag else {}
        self._memory = self._services.project.look(lambda runs: runs.memory(0, words)) or self._memory
        if (wanted := (project, page, areas, self._memory)) != self._drawn:
            self._drawn = wanted
            if areas:
                project = project.fork()
                project.set_controls(page, self._editor.placed(areas))
            pixels = family.draw_page(project, page, self._memory)
            self.view.show_snapshot(Snapshot(pixels, family.screen_palette))
        self.view.viewport().update()

    # What lies where

    def _place(self, rect: Rect) -> QRectF:
        assert self.view
        left, top, right, bottom = boxes.ordered(*rect)
        return self.view.placement().mapRect(QRectF(left, top, right - left + 1, bottom - top + 1))

    def _under(self, at: QPointF) -> list[int]:
        """The smallest first."""
        places = {index: self._place(area) for index, area in self._editor.areas.items()}
        hit = (index for index, place in places.items() if place.contains(at))
        return sorted(hit, key=lambda index: places[index].width() * places[index].height())

    def _caught(self, at: QPointF) -> boxes.Sides | None:
        """What the mouse would pull of the selection."""
        editor = self._editor
        for index in editor.chosen & editor.areas.keys():
            if editor.project and (sides := boxes.sides_at(self._place(editor.areas[index]), at)):
                return sides if editor.project.can_resize(editor.controls[index]) else boxes.WHOLE
        return None

    # The mouse

    def press(self, event: QMouseEvent) -> None:
        assert self.view
        at, editor = event.position(), self._editor
        sides, under = self._caught(at), self._under(at)
        if event.modifiers() & (_Modifier.ControlModifier | _Modifier.ShiftModifier):
            editor.choose(editor.chosen ^ set(under[:1]))
            self._drag = None if under else _Drag(at, None, False)
            return
        if sides is None:
            editor.choose(under[:1])
        if event.button() == Qt.MouseButton.RightButton:
            self._drag = None
            self.menu_wanted.emit(event.globalPosition().toPoint(), self.view.nearest(self.view.pixel_at(at)))
        elif event.button() == Qt.MouseButton.LeftButton:
            self._drag = _Drag(at, sides or (boxes.WHOLE if under else None), sides is not None)

    def move(self, event: QMouseEvent) -> None:
        assert self.view
        at, drag = event.position(), self._drag
        if drag:
            self._services.project.note_dragging()
        if drag is None:
            sides = self._caught(at)
            self.view.viewport().setCursor(boxes.cursor_for(sides) if sides else Qt.CursorShape.ArrowCursor)
        elif drag.moved or (at - drag.start).manhattanLength() >= boxes.GRIP:
            drag.moved, step = True, (at - drag.start) / self.view.placement().m11()
            if drag.sides:
                drag.areas = self._editor.pulled(drag.sides, round(step.x()), round(step.y()))
            else:
                drag.band = QRectF(drag.start, at).normalized()
            self._timer.start()

    def release(self, event: QMouseEvent) -> None:
        self.move(event)
        drag, self._drag, editor = self._drag, None, self._editor
        if drag is None:
            return
        if drag.moved and drag.sides:
            editor.place(
                drag.areas, tr("Move controls") if drag.sides == boxes.WHOLE else tr("Resize controls")
            )
        elif drag.moved:
            inside = {index for index, area in editor.areas.items() if drag.band.contains(self._place(area))}
            editor.choose(editor.chosen | inside)
        elif drag.was_chosen and (under := self._under(drag.start)):
            # A click on the selected control goes to the next that lies there.
            chosen = [place for place, index in enumerate(under) if {index} == editor.chosen]
            editor.choose([under[(chosen[0] + 1) % len(under) if chosen else 0]])
        self._timer.start()

    # The keys

    def key(self, event: QKeyEvent) -> bool:
        """Whether the key was one of the tool's."""
        editor = self._editor
        commands = {
            _Keys.Copy: editor.copy,
            _Keys.Cut: editor.cut,
            _Keys.Paste: editor.paste,
            _Keys.Delete: editor.delete,
            _Keys.Backspace: editor.delete,
            _Keys.SelectAll: lambda: editor.choose(range(len(editor.controls))),
            _Keys.Cancel: self._give_up,
        }
        if command := next((each for keys, each in commands.items() if event.matches(keys)), None):
            command()
        elif event.key() in ARROWS and editor.chosen and not self._drag:
            self._nudge(ARROWS[event.key()], event.modifiers())
        else:
            return False
        return True

    def _nudge(self, direction: Point, modifiers: Qt.KeyboardModifier) -> None:
        distance = 10 if modifiers & _Modifier.ShiftModifier else 1
        resizes = bool(modifiers & _Modifier.ControlModifier)
        sides, title = (
            (boxes.FAR_CORNER, tr("Resize controls")) if resizes else (boxes.WHOLE, tr("Move controls"))
        )
        areas = self._editor.pulled(sides, distance * direction[0], distance * direction[1])
        self._editor.place(areas, title, merge=sides)

    def _give_up(self) -> None:
        if self._drag is None:
            self._editor.choose(())
        self._drag = None
        self._timer.start()

    # Painting

    def paint(self, painter: QPainter) -> None:
        editor, drag = self._editor, self._drag
        areas = editor.areas | (drag.areas if drag else {})
        for index in areas.keys() - editor.chosen:
            is_touch, place = editor.controls[index].is_touch, self._place(areas[index])
            ink = QPen(_TOUCH, 1, Qt.PenStyle.DashLine) if is_touch else QPen(_DISPLAY, 1)
            for pen in QPen(Qt.GlobalColor.black, 1), ink:
                painter.setPen(pen)
                painter.drawRect(place)
        for index in areas.keys() & editor.chosen:
            grips = bool(editor.project and editor.project.can_resize(editor.controls[index]))
            boxes.paint_frame(painter, self._place(areas[index]), boxes.CHOSEN, grips)
        if drag and drag.areas:
            left, top, right, bottom = area = drag.areas[min(drag.areas)]
            label = (
                f"{left}, {top}" if drag.sides == boxes.WHOLE else f"{right - left + 1}×{bottom - top + 1}"
            )
            corner = self._place(area).topLeft()
            corner.setY(max(corner.y() - painter.fontMetrics().height() - 2, 0))
            boxes.paint_tag(painter, corner, label, boxes.CHOSEN)
        elif drag and drag.moved:
            boxes.paint_frame(painter, drag.band, QColor("white"))
