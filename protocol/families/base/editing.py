"""What an editor may do to a project, without knowing its family."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from ...cards.card import Card
from ...cards.library import Library
from ...cards.record import Record
from ...commands.fields import Point, Rect
from ...palette import Rgb
from .variables import ProjectView, Variable

if TYPE_CHECKING:
    from ...cards.settings import Settings

Picture = bytes | Rgb  # the contents of a picture file, or pixels


def plain_picture(size: tuple[int, int]) -> Rgb:
    """For a new page. It is dark, since new controls are white."""
    return np.full((size[1], size[0], 3), (32, 40, 56), np.uint8)


class PageControl(Record):
    """Something on a page that shows a value or takes a touch."""

    type: ClassVar[str]  # its word in a project's text
    title: ClassVar[str]  # for the user, before translation
    is_touch: ClassVar[bool] = False

    def variables(self) -> Iterable[Variable]:
        raise NotImplementedError

    def words(self) -> str:
        raise NotImplementedError


class EditableProject(Card, ProjectView):
    """An edit changes the project in memory. One that is refused raises InputError and changes nothing."""

    settings: "Settings"
    variable_names: dict[str, int]  # pyright: ignore[reportIncompatibleVariableOverride]
    code_page: str

    @property
    @abstractmethod
    def has_settings(self) -> bool: ...

    @abstractmethod
    def fork(self) -> Self:
        """A quick copy to edit. It shares its controls and libraries, so change it only by its methods."""

    @abstractmethod
    def start(self, size: tuple[int, int]) -> None:
        """Give a project with no files one empty page."""

    @abstractmethod
    def library(self, slot: int) -> Library | None: ...

    # Controls

    @abstractmethod
    def control_types(self) -> Sequence[type[PageControl]]:
        """Those that this screen has."""

    @abstractmethod
    def controls_on(self, page: int) -> list[PageControl]:
        """The displays, then the touch controls."""

    @abstractmethod
    def set_controls(self, page: int, controls: Iterable[PageControl]) -> None: ...

    @abstractmethod
    def remark_on(self, control: PageControl) -> str:
        """What to know before editing it, if anything."""

    @abstractmethod
    def new_control(self, kind: type[PageControl], at: Point) -> PageControl:
        """One that can be seen or touched at once, with a variable that nothing else uses."""

    @abstractmethod
    def duplicate(self, control: PageControl) -> PageControl:
        """A copy that can stand beside it."""

    @abstractmethod
    def area_of(self, control: PageControl) -> Rect | None:
        """None if it has no place on the page."""

    @abstractmethod
    def can_resize(self, control: PageControl) -> bool: ...

    @abstractmethod
    def placed(self, control: PageControl, area: Rect) -> PageControl:
        """A copy that lies in `area`, and fills it as far as its size can be chosen."""

    # Pages

    @abstractmethod
    def picture_identity(self, page: int) -> object:
        """It stays equal for as long as the page's picture is not replaced."""

    @abstractmethod
    def set_page_picture(self, page: int, picture: Picture, fit: str | None = None) -> None:
        """A picture of another size needs a `fit`: fit, fill, stretch or centre."""

    @abstractmethod
    def add_page(self, picture: Picture, name: str = "", fit: str | None = None) -> int:
        """Returns its number, which is the lowest that is free."""

    @abstractmethod
    def copy_page(self, page: int) -> int:
        """Returns the number of the copy."""

    @abstractmethod
    def rename_page(self, page: int, name: str) -> None: ...

    @abstractmethod
    def remove_page(self, page: int) -> None: ...

    # Variables and files

    @abstractmethod
    def name_variable(self, address: int, name: str) -> None:
        """An empty name takes its name away."""

    @abstractmethod
    def put_icons(self, slot: int, icons: Mapping[int, bytes | None]) -> None:
        """Add or replace picture files in a library. None takes an icon out."""

    @abstractmethod
    def put_file(self, name: str, data: bytes) -> None:
        """It replaces the file of the same kind and number."""

    @abstractmethod
    def remove_file(self, name: str) -> None: ...
