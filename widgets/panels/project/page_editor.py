"""The page that is being edited, which of its controls are selected, and what can be done to them."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QObject, Signal

from ....protocol.commands.fields import Point, Rect
from ....protocol.errors import InputError
from ....protocol.families.base.editing import EditableProject, PageControl
from ....protocol.i18n import mark, tr
from ...common.boxes import WHOLE, Sides, ordered, pulled
from ...services import Services

# The axis, and how far along it the controls meet: 0 at the near edge, 1 at the far one.
ALIGNMENTS = {
    mark("Left edges"): (0, 0.0),
    mark("Horizontal centres"): (0, 0.5),
    mark("Right edges"): (0, 1.0),
    mark("Top edges"): (1, 0.0),
    mark("Vertical centres"): (1, 0.5),
    mark("Bottom edges"): (1, 1.0),
}
_PASTE_SHIFT = 10  # pixels, so that a copy does not hide its original


def _shifted(rect: Rect, right: int, down: int) -> Rect:
    return rect[0] + right, rect[1] + down, rect[2] + right, rect[3] + down


class PageEditor(QObject):
    """A control is known by its place in `controls`."""

    changed = Signal()  # the page, its controls or the selection

    def __init__(self, parent: QObject, services: Services) -> None:
        super().__init__(parent)
        self._services = services
        self.project: EditableProject | None = None
        self.page = 0
        self.controls: list[PageControl] = []
        self.areas: dict[int, Rect] = {}  # of those that have a place
        self.chosen: frozenset[int] = frozenset()
        self.copied: Sequence[PageControl] = ()
        self._wanted: Sequence[PageControl] | None = None  # to select once the edit in hand is made

    def follow(self, project: EditableProject, page: int | None = None) -> None:
        pages = project.page_names()
        wanted = self._edited_page(project) if page is None else page
        page = min(pages, key=lambda each: abs(each - wanted), default=0)
        controls = project.controls_on(page)
        if self._wanted is not None:
            self.chosen = frozenset(map(controls.index, self._wanted))
        elif page != self.page or [*map(type, controls)] != [*map(type, self.controls)]:
            self.chosen = frozenset()
        self.project, self.page, self.controls = project, page, controls
        areas = enumerate(map(project.area_of, controls))
        self.areas = {index: area for index, area in areas if area}
        self.changed.emit()

    def _edited_page(self, project: EditableProject) -> int:
        """An undo on another page leads there, or it would go unseen."""
        old = self.project or project
        edited = [page for page in project.page_names() if project.controls_on(page) != old.controls_on(page)]
        return edited[0] if len(edited) == 1 else self.page

    def choose(self, indices: Collection[int]) -> None:
        if (chosen := frozenset(indices)) != self.chosen:
            self.chosen = chosen
            self.changed.emit()

    @property
    def selection(self) -> list[PageControl]:
        return [self.controls[index] for index in sorted(self.chosen)]

    def _edit(
        self,
        title: str,
        make: Callable[[EditableProject], tuple[Sequence[PageControl], Sequence[PageControl]]],
        merge: Hashable = None,
    ) -> None:
        """`make` gives the page's controls, and those of them to select."""

        def change(project: EditableProject) -> None:
            controls, self._wanted = make(project)
            project.set_controls(self.page, controls)

        try:
            self._services.project.edit(title, change, merge and (merge, self.page, self.chosen))
        except InputError as error:
            self._services.complain(error)
        finally:
            self._wanted = None

    def _replace(self, title: str, make: Callable[[], list[PageControl]], merge: Hashable = None) -> None:
        self._edit(title, lambda _: (made := make(), [made[index] for index in self.chosen]), merge)

    # Places

    def pulled(self, sides: Sides, right: int, down: int) -> dict[int, Rect]:
        """Where the selected controls would lie. Only those that have a size of their own can be resized."""
        assert self.project
        boxes = {
            index: self.areas[index]
            for index in self.chosen & self.areas.keys()
            if sides == WHOLE or self.project.can_resize(self.controls[index])
        }
        return pulled(boxes, sides, right, down, self._services.family.size)

    def placed(self, areas: Mapping[int, Rect]) -> list[PageControl]:
        assert self.project
        return [
            self.project.placed(control, areas[index]) if index in areas else control
            for index, control in enumerate(self.controls)
        ]

    def place(self, areas: Mapping[int, Rect], title: str, merge: Hashable = None) -> None:
        if any(area != self.areas[index] for index, area in areas.items()):
            self._replace(title, lambda: self.placed(areas), merge)

    def align(self, name: str) -> None:
        """To the box that holds them all."""
        axis, share = ALIGNMENTS[name]
        areas = {index: ordered(*self.areas[index]) for index in self.chosen & self.areas.keys()}

        def line(near: int, far: int) -> int:
            return near + int((far - near) * share)

        nears, fars = ([area[edge] for area in areas.values()] for edge in (axis, axis + 2))
        target = line(min(nears, default=0), max(fars, default=0))
        steps = {index: target - line(area[axis], area[axis + 2]) for index, area in areas.items()}
        moved = {
            index: _shifted(areas[index], *((0, by) if axis else (by, 0))) for index, by in steps.items()
        }
        self.place(moved, tr("Align controls"))

    # Fields, and adding and removing

    def set_field(self, name: str, value: Any) -> None:
        def make() -> list[PageControl]:
            controls = list(self.controls)
            for index in self.chosen:
                controls[index] = controls[index].copy()
                setattr(controls[index], name, value)
            return controls

        self._replace(tr("Change a control"), make, name)

    def add(self, kind: type[PageControl], at: Point) -> None:
        def make(project: EditableProject) -> tuple[list[PageControl], list[PageControl]]:
            new = project.new_control(kind, at)
            return self._with([new]), [new]

        self._edit(tr("Add a control"), make)

    def _with(self, new: Sequence[PageControl]) -> list[PageControl]:
        """New ones lie on top: the last display is drawn last, and the first touch control wins."""
        touches = [each for each in new if each.is_touch]
        return [*touches, *self.controls, *(each for each in new if not each.is_touch)]

    def copy(self) -> None:
        self.copied = self.selection or self.copied
        self.changed.emit()

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        self._add_copies(self.copied, tr("Paste controls"))

    def duplicate(self) -> None:
        self._add_copies(self.selection, tr("Duplicate controls"))

    def _add_copies(self, originals: Sequence[PageControl], title: str) -> None:
        def make(project: EditableProject) -> tuple[list[PageControl], list[PageControl]]:
            copies = [project.duplicate(each) for each in originals]
            areas = {index: area for index, area in enumerate(map(project.area_of, copies)) if area}
            while set(areas.values()) & set(self.areas.values()):
                moved = pulled(areas, WHOLE, _PASTE_SHIFT, _PASTE_SHIFT, self._services.family.size)
                if moved == areas:  # in the corner
                    break
                areas = moved
            for index, area in areas.items():
                copies[index] = project.placed(copies[index], area)
            return self._with(copies), copies

        if originals:
            self._edit(title, make)

    def delete(self) -> None:
        kept = [control for index, control in enumerate(self.controls) if index not in self.chosen]
        if self.chosen:
            self._edit(tr("Delete controls"), lambda _: (kept, []))
