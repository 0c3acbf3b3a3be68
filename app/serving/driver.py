"""What a test can see of an emulated screen and do to it. `Emulator`, `serve` and --control share it."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import cast

from PIL import Image

from ...protocol.analysis.animation import Animation
from ...protocol.analysis.summary import Summary
from ...protocol.commands.charsets import ASCII
from ...protocol.commands.fields import Int, Point
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.base.screen_view import ScreenView, TouchControl, Unreached, Viewable
from ...protocol.families.base.variables import NUMBERS, Value, Variable, Variables
from ...protocol.i18n import tr
from ...protocol.log_events import LogEvent
from ...protocol.palette import Rgb
from ...protocol.screen.emulator import Emulator
from ..disk.files import StrPath, write_file

Stroke = Sequence[tuple[float, LogEvent]]  # each with the seconds that pass before it

_DRAG_STEPS = 8
_LONGEST_STROKE = 3600  # seconds


def variables_of(family: Family) -> Variables:
    if family.variables is None:
        raise InputError(tr("This terminal has no variables; they belong to DGUS screens."))
    return family.variables


def _checked(seconds: float) -> float:
    if not isinstance(seconds, numbers.Real) or not 0 <= seconds <= _LONGEST_STROKE or math.isnan(seconds):
        problem = tr("A finger can stay down for 0 to {most} seconds, not {seconds}.")
        raise InputError(problem.format(most=_LONGEST_STROKE, seconds=repr(seconds)))
    return float(seconds)


class Driver(ABC):
    _family: Family
    _core: Emulator
    _tap_time = 0.0  # seconds

    def __init__(self) -> None:
        self._summary = Summary()
        self._animation: Animation | None = None
        self._finger: Point | None = None

    @abstractmethod
    def _looking(self) -> AbstractContextManager[object]:
        """While it is held, `_core` is up to date and stands still."""

    @abstractmethod
    def _play(self, stroke: Stroke) -> None: ...

    # Looking

    def _running(self) -> Viewable:
        return cast(Viewable, variables_of(self._family).running(self._core))

    @contextmanager
    def _viewing(self) -> Generator[ScreenView]:
        running = self._running()
        with self._looking():
            yield running.view()

    def _variable(
        self, address: int | str, kind: str | None, length: int | None, usual: str = "int16"
    ) -> Variable:
        """As the project has it, unless `kind` says otherwise."""
        project = self._running().running_project
        address = project.address_of(address) if isinstance(address, str) else address
        known = project.variable(Int("address", 2).check(address))
        if known is None or (kind and (kind != known.kind or kind in NUMBERS)):
            known = Variable(address, kind or usual)
            if project.eight_bit is not ASCII:
                known = replace(known, charset=project.eight_bit)
        return known if length is None else replace(known, length=Int("length", 3, 1, 0x20000).check(length))

    def _value(self, variable: Variable) -> Value:
        return variable.decode(self._running().memory(variable.address, variable.words))

    def array(self, dim: bool = True) -> Rgb:
        """The screen as height × width × 3 bytes of RGB."""
        with self._looking():
            return self._core.image(dim)

    def image(self, dim: bool = True) -> Image.Image:
        return Image.fromarray(self.array(dim))

    @property
    def page(self) -> int:
        """The page that a DGUS screen shows."""
        with self._viewing():
            return self._running().page

    def read_variable(
        self, address: int | str, kind: str | None = None, *, length: int | None = None
    ) -> Value:
        """By address or name. With no `kind` it is read as the project shows it, or else as a signed word."""
        with self._looking():
            return self._value(self._variable(address, kind, length))

    def texts(self) -> list[str]:
        """What the page's numbers and texts show, in the project's order."""
        with self._viewing() as view:
            return view.texts()

    def controls(self) -> list[TouchControl]:
        """The page's touch controls, or the keys of an open keyboard."""
        with self._viewing() as view:
            return view.controls()

    def describe(self) -> str:
        """The page, its texts and the remarks so far, for the message of a failed test."""
        with self._viewing() as view:
            running, texts = self._running(), ", ".join(f"“{text}”" for text in view.texts())
            name = running.running_project.page_names().get(running.page)
            page = f"{running.page} ({name})" if name else running.page
        shown = (
            tr("Page {page} shows {texts}.", page=page, texts=texts)
            if texts
            else tr("Page {page} shows no text.", page=page)
        )
        remarks = self.remarks()
        return shown + (" " + tr("Remarks: {remarks}", remarks=" ".join(remarks)) if remarks else "")

    def remarks(self) -> list[str]:
        """The first remark of each kind on the traffic so far, worst first."""
        with self._looking():
            return [remark.words() for remark in self._summary.remarks()]

    def unreached(self) -> Unreached:
        """The pages that were never shown, and the touch controls that were never worked."""
        with self._viewing() as view:
            return view.unreached()

    # Touching

    def touch(self, x: int, y: int, down: bool) -> None:
        self._core.check_touch(x, y)
        self._play([(0, LogEvent("press" if down else "release", x, y))])

    def _stroke(self, places: Sequence[Point], seconds: float) -> TouchControl | None:
        """Press at the first place, move through the others, and lift."""
        for place in places[0], places[-1]:
            self._core.check_touch(*place)
        step = max(_checked(seconds), self._tap_time) / len(places)
        presses = [(step * bool(count), LogEvent("press", *place)) for count, place in enumerate(places)]
        self._take_hit()
        self._play([*presses, (step, LogEvent("release", *places[-1]))])
        return self._take_hit()

    def _take_hit(self) -> TouchControl | None:
        if self._family.variables is None:
            return None
        with self._viewing() as view:
            return view.take_hit()

    def tap(self, x: int, y: int) -> TouchControl | None:
        """Returns the control that it hit, if there is one."""
        return self._stroke([(x, y)], 0)

    def hold(self, x: int, y: int, seconds: float) -> TouchControl | None:
        return self._stroke([(x, y)], seconds)

    def drag(self, x: int, y: int, to_x: int, to_y: int, seconds: float = 0.0) -> TouchControl | None:
        shares = [step / _DRAG_STEPS for step in range(_DRAG_STEPS + 1)]
        places = [(x + round(share * (to_x - x)), y + round(share * (to_y - y))) for share in shares]
        return self._stroke(places, seconds)

    def press(
        self, variable: int | str | TouchControl, key: int | None = None, *, seconds: float = 0.0
    ) -> TouchControl:
        """Tap the page's control for this variable, or one of `controls`. `key` chooses among several."""
        with self._viewing() as view:
            control = self._choose(view.controls(), variable, key)
            place, least = view.plan_press(control)
        self._must_hit(place, max(_checked(seconds), least))
        return control

    def _choose(
        self, controls: list[TouchControl], variable: int | str | TouchControl, key: int | None
    ) -> TouchControl:
        if isinstance(variable, TouchControl):
            wanted, found = variable.words, [each for each in controls if each == variable]
        else:
            address = self._variable(variable, None, None).address
            wanted = f"{address:04X}" if key is None else f"{address:04X}, key={key}"
            found = [each for each in controls if each.variable == address and key in (None, each.key)]
        if len({(each.type, each.key, each.next_page) for each in found}) == 1:
            return found[0]
        problem = (
            tr("Several controls on page {page} fit “{wanted}”; choose by key among: {controls}.")
            if found
            else tr("No control on page {page} fits “{wanted}”; it has: {controls}.")
        )
        listed = (each.words + f" [key={each.key}]" * (each.key is not None) for each in found or controls)
        page = self._running().page
        raise InputError(problem.format(page=page, wanted=wanted, controls="; ".join(listed) or "—"))

    def _must_hit(self, place: Point, seconds: float = 0.0) -> TouchControl:
        if (hit := self._stroke([place], seconds)) is None:
            problem = tr(
                "The touch at {place} did nothing: the screen was in standby, its touch is off, "
                "or the page has just changed."
            )
            raise InputError(f"{problem.format(place=place)} {self.describe()}")
        return hit

    def enter(self, variable: int | str, value: Value) -> None:
        """Open the variable's own keyboard on this page, type the value and confirm it."""
        with self._viewing() as view:
            places = view.plan_entry(self._variable(variable, None, None).address, value)
            page = self._running().page
        for place in places:
            # Or the rest of the keys would press whatever the new page has there.
            if (shown := self.page) != page:
                raise InputError(
                    tr("The screen turned to page {page} while the value was typed.", page=shown)
                )
            self._must_hit(place)

    # Recording

    def record(self) -> None:
        """Keep what the screen shows from now on, for `save_animation`."""
        with self._looking():
            self._animation = Animation()
            self._take_picture()

    def _take_picture(self, event: LogEvent | None = None) -> None:
        if event:
            self._finger = (event.x, event.y) if event.kind == "press" else None
        if self._animation:
            self._animation.add(self._core, self._finger)

    def save_animation(self, path: StrPath) -> None:
        """Write what was recorded as an animated .gif or .png."""
        with self._looking():
            if self._animation is None:
                raise InputError(tr("Nothing has been recorded; start with “record”."))
            self._take_picture()
            animation = self._animation.copy()  # so that the screen need not wait for the encoding
        write_file(path, animation.encode(Path(path).suffix))
