"""What a family offers in the text, graphics and display panels: a form, and the messages it makes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from .fields import Field, Values, complete, inputs_of
from .table import Command, Message


class Gesture(Enum):
    """How the mouse fills a form. Each is known by the names of the fields it fills; the first fit counts."""

    POLYLINE = ("points",)
    RECT = ("rect",)
    ELLIPSE = ("centre", "radius_x", "radius_y")
    CIRCLE = ("centre", "radius")
    LINE = ("start", "end")
    POINT = ("at",)
    NONE = ()


@dataclass(frozen=True)
class Action:
    """`build` takes one keyword for each field. Actions of one `group` are listed together."""

    title: str
    fields: Sequence[Field]
    build: Callable[..., Message | Sequence[Message]]
    group: str = ""
    note: str = ""

    @classmethod
    def of(cls, command: Command, title: str = "", group: str = "", **fixed: Any) -> "Action":
        """A command as it stands in the table, less the values that are `fixed`."""
        fields = [field for field in command.inputs if field.name not in fixed]
        return cls(
            title or command.title, fields, lambda **values: command(**values, **fixed), group, command.note
        )

    @property
    def inputs(self) -> tuple[Field, ...]:
        return inputs_of(self.fields)

    @property
    def gesture(self) -> Gesture:
        names = {field.name for field in self.inputs}
        return next(gesture for gesture in Gesture if names.issuperset(gesture.value))

    def messages(self, values: Values) -> list[Message]:
        built = self.build(**complete(self.inputs, values, self.title))
        return [built] if isinstance(built, Message) else list(built)
