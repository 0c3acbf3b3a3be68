"""One page of a project."""

from dataclasses import dataclass, field

from .controls.base import Display, Touch


@dataclass
class Page:
    """Later displays are drawn over earlier ones. Of the touches that hold a point, the first wins."""

    name: str = ""
    displays: list[Display] = field(default_factory=list)
    touches: list[Touch] = field(default_factory=list)
