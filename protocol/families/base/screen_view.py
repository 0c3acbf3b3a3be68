"""A running project as the person in front of it sees it, for tests of firmware."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from ...commands.fields import Point, Rect
from .variables import Value, VariableEmulator


@dataclass(frozen=True, repr=False)
class TouchControl:
    """`key` tells apart the controls of one variable: a key code, a signed step, or the number of a bit."""

    type: str
    page: int
    box: Rect
    variable: int | None
    name: str  # of the variable, or ""
    key: int | None
    next_page: int | None
    words: str = field(compare=False)

    def __repr__(self) -> str:
        return f"<{self.words}; page {self.page}, box {self.box}>"


class Unreached(NamedTuple):
    pages: list[int]
    controls: list[TouchControl]


class ScreenView(ABC):
    """It only looks. Where a finger is needed, it says where, or raises an InputError that says why not."""

    @abstractmethod
    def texts(self) -> list[str]:
        """What the page's numbers and texts show."""

    @abstractmethod
    def controls(self) -> list[TouchControl]:
        """Those that a finger can work now."""

    @abstractmethod
    def take_hit(self) -> TouchControl | None:
        """The last control that a finger has worked since the last call."""

    @abstractmethod
    def plan_press(self, control: TouchControl) -> tuple[Point, float]:
        """Where to press one of `controls`, and for how many seconds at least."""

    @abstractmethod
    def plan_entry(self, address: int, value: Value) -> list[Point]:
        """The taps that open a variable's keyboard, type the value and confirm it."""

    @abstractmethod
    def times_shown(self, page: int) -> int: ...

    @abstractmethod
    def unreached(self) -> Unreached: ...


class Viewable(VariableEmulator, Protocol):
    def view(self) -> ScreenView:
        """As it is at this moment; a later moment needs a new one."""
        ...
