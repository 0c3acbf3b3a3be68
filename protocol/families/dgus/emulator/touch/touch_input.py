"""Which control a finger presses, and when it acts. What it then does is a method of the control.

Assumed: the first control that holds the point wins, keys act on press, and the page turns on release.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from .....commands.fields import Point
from .....i18n import tr
from .....screen.framebuffer import crop
from ...project.controls.base import Touch
from ...project.controls.keyboards import Keyboard
from ...project.controls.touches import (
    Button,
    IconStrip,
    Increment,
    Moment,
    PressSync,
    ReturnKey,
    Swipe,
    SwipePage,
    SwipeValue,
    Transfer,
    WordTouch,
)
from ...project.project import Project
from ...wire.addresses import PAGE
from ..display.painter import Painter
from .entry import ENTRIES, Entry, EntryContext
from .keys import keys_of

_FIRST_REPEAT, _REPEAT = 0.5, 0.1  # seconds (assumed)
_MAX_REPEATS = 600  # in one stretch of time
_DISTANCE = 2  # words after a panned icon's variable


@dataclass(frozen=True)
class TouchContext(EntryContext):
    """What touch controls need of the screen."""

    size: tuple[int, int]
    project: Callable[[], Project]
    page: Callable[[], int]
    seconds: Callable[[], float]
    beep: Callable[[], None]
    turn_to: Callable[[int], bool]
    upload: Callable[[int, bytes], None]
    transfer: Callable[[Transfer], None]
    report: Callable[[str], None]


class TouchInput:
    def __init__(self, context: TouchContext) -> None:
        self._context = context
        self.at: Point | None = None
        self.entry: Entry | None = None
        self.pressed: Touch | None = None
        # What the host has done through variable B0, by the project's own control.
        self.disabled: set[Touch] = set()
        self.replaced: dict[Touch, Touch] = {}
        self._start, self._due = (0, 0), math.inf
        self._swipes: list[Swipe] = []
        self._shift = 0, 0  # of the pressed control, if it is a keyboard's

    def controls(self, page: int) -> list[Touch]:
        listed = self._context.project().page(page).touches
        return [self.replaced.get(each, each) for each in listed if each not in self.disabled and each.runs]

    def live_controls(self) -> list[Touch]:
        """Those that respond now: an open keyboard's keys, or else the page's controls."""
        return [*self.entry.keys.buttons] if self.entry else self.controls(self._context.page())

    def leave_page(self) -> None:
        entry, self.entry, self.pressed, self._swipes, self._due = self.entry, None, None, [], math.inf
        if entry:
            entry.close()

    # The finger

    def down(self, x: int, y: int) -> None:
        entry, self._start, self.at = self.entry, (x, y), (x, y)
        self._shift = dx, dy = entry.keys.shift if entry else (0, 0)
        hit = [each for each in self.live_controls() if each.contains(x + dx, y + dy)]
        self._swipes = [each for each in hit if isinstance(each, Swipe)]
        if control := next((each for each in hit if each not in self._swipes), None):
            self._press(control)
        elif entry and not entry.has_way_out(self._context.size):
            self.leave_page()

    def move(self, x: int, y: int) -> None:
        before, self.at = self.at or (x, y), (x, y)
        if isinstance(control := self.pressed, WordTouch):
            self._put(control, control.on_move(self._word(control), self.at))
        elif isinstance(control, IconStrip):
            address = control.variable + _DISTANCE
            distance = self._context.ram.value(address) + control.distance_for(before, self.at)
            self._context.store(address, (distance % 0x10000).to_bytes(2))

    def up(self, x: int, y: int) -> None:
        self.move(x, y)
        control, swipes = self.pressed, self._swipes
        self.at, self.pressed, self._swipes, self._due = None, None, [], math.inf
        if control:
            self._release(control)
        if not any(self._swipe(each, (x, y)) for each in swipes) and control:
            self._turn(control)

    def fire(self, key: int) -> None:
        """The control that is bound to this key, as if it were tapped."""
        if control := next((each for each in self.live_controls() if each.bound_key == key), None):
            self._press(control)
            self.pressed, self._due = None, math.inf
            self._release(control)
            self._turn(control)

    def type_key(self, code: int) -> None:
        """Give a key's code to the open keyboard or menu."""
        if entry := self.entry:
            entry.key(code)
            if not entry.is_open:
                self.entry = None
                self._turn(entry.control)

    def advance(self) -> None:
        for _ in range(_MAX_REPEATS):
            if (control := self.pressed) is None or self._due > self._context.seconds() + 1e-9:
                return
            self._due += math.inf if isinstance(control, ReturnKey) else _REPEAT
            self._act(control, "hold")

    # The controls

    def _press(self, control: Touch) -> None:
        self.pressed, now = control, self._context.seconds()
        self._context.beep()
        match control:
            case ReturnKey() if control.hold:
                self._due = now + control.hold / 10
                return
            case PressSync():
                self._due = now + _REPEAT
            case Increment(once=False):
                self._due = now + _FIRST_REPEAT
        self._act(control, "press")

    def _act(self, control: Touch, moment: Moment) -> None:
        if isinstance(control, WordTouch):
            word = self._word(control)
            self._put(
                control, control.on_release(word) if moment == "release" else control.on_press(word, self.at)
            )
        elif isinstance(control, PressSync):
            source, target, count = control.copies().get(moment, (0, 0, 0))
            if count:
                self._context.deliver(control, target, self._context.ram.words(source, (count + 1) // 2))
        elif isinstance(control, Transfer) and moment == "press":
            self._context.transfer(control)

    def _release(self, control: Touch) -> None:
        if self.entry and isinstance(control, Button):
            self.type_key(control.key)
        elif isinstance(control, Keyboard):
            self._open(control)
        else:
            self._act(control, "release")

    def _open(self, control: Keyboard) -> None:
        context = self._context
        keys = keys_of(control, context.project(), context.page(), context.report)
        self.entry = entry = ENTRIES[type(control)](context, control, keys)
        if not entry.has_way_out(context.size):
            problem = tr(
                "On page {page}, {control} shows no key that closes it, so a real screen may be stuck; "
                "here, a touch beside its keys cancels it."
            )
            context.report(problem.format(page=context.page(), control=control.words()))

    def _turn(self, control: Touch) -> None:
        opened = self.entry is not None and self.entry.control is control
        if control.next_page is not None and not opened and not isinstance(control, IconStrip):
            self._context.turn_to(control.next_page)

    def _swipe(self, control: Swipe, end: Point) -> bool:
        """Returns whether it turned the page."""
        moved = control.moved(self._start, end)
        if isinstance(control, SwipeValue) and (data := control.result_for(moved)):
            self._context.deliver(control, control.variable + 1, data)
        if not isinstance(control, SwipePage):
            return False
        if (page := control.page_for(moved)) is None or not self._context.turn_to(page):
            return False
        if control.uploads_page:
            self._context.upload(PAGE, page.to_bytes(2))
        return True

    def _word(self, control: WordTouch) -> bytes:
        return self._context.ram.words(control.variable, 1)

    def _put(self, control: WordTouch, word: bytes | None) -> None:
        if word is not None:
            self._context.deliver(control, control.variable, word)

    # What it shows

    def draw_pressed(self, p: Painter) -> None:
        page = None if isinstance(self.pressed, IconStrip) else self.pressed and self.pressed.pressed_page
        if self.pressed and page is not None and (pixels := p.project.page_picture(page)) is not None:
            left, top, right, bottom = (max(edge, 0) for edge in self.pressed.box)
            p.screen.paste(
                left - self._shift[0], top - self._shift[1], crop(pixels, (left, top, right, bottom))
            )
