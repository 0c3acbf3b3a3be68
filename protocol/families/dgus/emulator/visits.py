"""Which pages have been shown and which touch controls worked. A reset of the screen forgets nothing."""

from collections import Counter

from ....commands.fields import Point
from ..project.controls.base import Touch
from ..project.controls.touches import Swipe, SwipePage, SwipeValue
from .touch.touch_input import TouchInput


def controls_page(finger: TouchInput, shown: int) -> int:
    """The page whose controls respond now, which may be that of an open keyboard."""
    keyboard = finger.entry and finger.entry.control
    return keyboard.keys_page if keyboard and keyboard.shows_keys else shown


class Visits:
    def __init__(self) -> None:
        self.pages: Counter[int] = Counter()
        self.last: tuple[int, Touch, Point] | None = None  # with its page, and its keyboard's shift
        # By their bytes, because a reset reads the project again and makes new objects.
        self._used: set[tuple[int, bytes]] = set()
        self._start = 0, 0

    def has_used(self, page: int, control: Touch) -> bool:
        return (page, control.to_bytes()) in self._used

    def _use(self, page: int, control: Touch, shift: Point = (0, 0)) -> None:
        self.last = page, control, shift
        self._used.add((page, control.to_bytes()))

    def after_press(self, finger: TouchInput, page: int, at: Point) -> None:
        self._start = at
        if finger.pressed:
            self._use(
                controls_page(finger, page),
                finger.pressed,
                finger.entry.keys.shift if finger.entry else (0, 0),
            )

    def before_release(self, finger: TouchInput, page: int, at: Point) -> None:
        for control in finger.live_controls():
            if isinstance(control, Swipe) and control.contains(*self._start):
                moved = control.moved(self._start, at)
                turns = isinstance(control, SwipePage) and control.page_for(moved) is not None
                if turns or (isinstance(control, SwipeValue) and control.result_for(moved)):
                    self._use(page, control)
