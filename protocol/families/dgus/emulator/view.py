"""A running DGUS project in words: its texts, its touch controls, and where a finger must go."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import product
from typing import Protocol

from ....commands.charsets import ASCII
from ....commands.fields import Point
from ....errors import InputError
from ....i18n import tr
from ....screen.flash import Flash
from ....screen.framebuffer import FrameBuffer
from ...base.screen_view import ScreenView, TouchControl, Unreached
from ...base.variables import Value, Variable, until_end
from ..project.controls import texts
from ..project.controls.base import Display, Touch, VariableDisplay, kind_of
from ..project.controls.icons import IconDigits
from ..project.controls.keyboards import Keyboard, TextEntry
from ..project.controls.touches import BitButton, Button, Increment, ReturnKey, Swipe
from ..project.project import Project
from .display.page import live
from .memory import Memory
from .system import System
from .touch.keys import keys_of
from .touch.touch_input import TouchInput
from .typing_plan import keys_for
from .visits import Visits, controls_page


class Running(Protocol):
    """What the view needs of the emulator."""

    page: int
    ram: Memory
    flash: Flash
    screen: FrameBuffer
    system: System
    touch_input: TouchInput
    visits: Visits

    @property
    def now(self) -> datetime: ...
    @property
    def running_project(self) -> Project: ...


def _key_of(control: Touch) -> int | None:
    if isinstance(control, Increment):
        return control.step if control.up else -control.step
    if isinstance(control, BitButton):
        return control.bit
    return control.key if isinstance(control, Button | ReturnKey) else None


def _address_of(control: Touch) -> int | None:
    return next((each.address for each in control.variables()), None)


class DgusView(ScreenView):
    def __init__(self, emulator: Running) -> None:
        self._emulator, self._project = emulator, emulator.running_project
        self._finger, self._visits = emulator.touch_input, emulator.visits

    # Texts

    def texts(self) -> list[str]:
        self._emulator.system.before_read()
        page = self._project.page(self._emulator.page)
        shown = (live(self._emulator.ram, each) for each in page.displays if each.runs)
        return [text for each in shown if not each.is_hidden and (text := self._text_of(each).strip())]

    def _text_of(self, c: Display) -> str:
        ram, eight_bit = self._emulator.ram, self._project.eight_bit
        match c:
            case texts.Number():
                data = c.text_for(ram.value(c.variable, kind_of(c.kind))) + c.unit.encode("latin-1")
            case IconDigits():
                value = ram.value(c.variable, kind_of(c.kind))
                data = texts.spell(value, c.digits, c.decimals, c.leading_zeros)
            case texts.Clock():
                data = c.text_for(self._emulator.now)
            case texts.HexDigits():
                data = b"\n".join(c.lines_for(ram.data(c.variable, c.count)))
            case texts.ValueWheel():
                data = c.text_for(ram.value(c.variable), 0)
            case texts.RollingText(run="off"):
                return ""
            case VariableDisplay() if (variable := c.shown()).kind == "text":
                charset = eight_bit if variable.charset is ASCII else variable.charset
                text = Variable(variable.address, "text", variable.length, charset=charset)
                return str(text.decode(ram.words(text.address, text.words)))
            case _:
                return ""
        return eight_bit.decode_escaped(data.rstrip(b"\0"))

    # Controls

    def _described(self, page: int, control: Touch, shift: Point = (0, 0)) -> TouchControl:
        address, (left, top, right, bottom), (dx, dy) = _address_of(control), control.box, shift
        name = next((name for name, at in self._project.variable_names.items() if at == address), "")
        box = left - dx, top - dy, right - dx, bottom - dy
        words = control.words() + (f" ({name})" if name else "")
        return TouchControl(
            control.type, page, box, address, name, _key_of(control), control.next_page, words
        )

    def _workable(self) -> tuple[int, list[Touch], Point]:
        """Their page, the controls, and the shift from a place on the screen to that place among them."""
        entry, page = self._finger.entry, controls_page(self._finger, self._emulator.page)
        controls = [each for each in self._finger.live_controls() if each.bound_key is None]
        return page, controls, entry.keys.shift if entry else (0, 0)

    def controls(self) -> list[TouchControl]:
        page, controls, shift = self._workable()
        return [self._described(page, each, shift) for each in controls]

    def take_hit(self) -> TouchControl | None:
        last, self._visits.last = self._visits.last, None
        return last and self._described(*last)

    def _places(self, control: Touch, before: Sequence[Touch], shift: Point) -> Iterator[Point]:
        """Its middle first. Any part that the controls before it leave free starts at one of the edges."""
        (left, top, right, bottom), (dx, dy) = control.box, shift
        covers = [each for each in before if not isinstance(each, Swipe)]
        xs = [(left + right) // 2, left, dx, *(each.box[2] + 1 for each in covers)]
        ys = [(top + bottom) // 2, top, dy, *(each.box[3] + 1 for each in covers)]
        for x, y in product(xs, ys):
            is_free = control.contains(x, y) and not any(each.contains(x, y) for each in covers)
            if is_free and self._emulator.screen.contains(x - dx, y - dy):
                yield x - dx, y - dy

    def _place(self, control: Touch, among: Sequence[Touch], shift: Point) -> Point:
        before = among[: next(place for place, each in enumerate(among) if each is control)]
        if (place := next(self._places(control, before, shift), None)) is None:
            problem = tr("No finger can reach “{control}”: it lies under other controls or off the screen.")
            raise InputError(problem.format(control=control.words()))
        return place

    def plan_press(self, control: TouchControl) -> tuple[Point, float]:
        _, controls, shift = self._workable()
        found = controls[self.controls().index(control)]
        return self._place(found, controls, shift), found.hold / 10 if isinstance(found, ReturnKey) else 0

    def plan_entry(self, address: int, value: Value) -> list[Point]:
        if self._finger.entry:
            raise InputError(tr("A keyboard is open already; close it with one of its keys first."))
        page, controls, _ = self._workable()
        keyboards = (each for each in controls if isinstance(each, Keyboard) and _address_of(each) == address)
        if (keyboard := next(keyboards, None)) is None:
            problem = tr("Page {page} has no keyboard or menu for variable {address:04X}.")
            raise InputError(problem.format(page=page, address=address))
        keys = keys_of(keyboard, self._project, page, self._emulator.flash.report)
        by_code = {each.key: each for each in reversed(keys.buttons)}
        old = b""
        if isinstance(keyboard, TextEntry) and keyboard.edits:
            old = until_end(self._emulator.ram.words(address, keyboard.max_words), ASCII)
        typed = [by_code[code] for code in keys_for(keyboard, value, by_code, len(old))]
        opening = self._place(keyboard, controls, (0, 0))
        return [opening, *(self._place(key, keys.buttons, keys.shift) for key in typed)]

    # The whole run

    def times_shown(self, page: int) -> int:
        return self._visits.pages[page]

    def unreached(self) -> Unreached:
        """A page that only lends its picture to pressed controls is not one that can be reached."""
        project, reached, controls = self._project, set(self._visits.pages), []
        for page, control in project.touches():
            if self._visits.has_used(page, self._finger.replaced.get(control, control)):
                if isinstance(control, Keyboard) and control.shows_keys:
                    reached.add(control.keys_page)
            elif control.runs and control.bound_key is None:
                controls.append(self._described(page, control))
        lent = {each.pressed_page for _, each in project.touches()}
        lent -= {each.next_page for _, each in project.touches()} | {page for page, _ in project.controls()}
        return Unreached(sorted(project.pages.keys() - reached - lent), controls)
