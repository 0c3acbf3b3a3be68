"""A log event in the form that logs take."""

from dataclasses import dataclass, field

from ..commands.table import Frame
from ..log_events import LogEvent


@dataclass(slots=True)
class EventFrame(Frame):
    """It has no bytes. Its `offset` is how many of the host's bytes had been acted on when it happened."""

    event: LogEvent = field(kw_only=True)
    effect: str = ""  # in words, such as the control that was hit

    def summary(self) -> str:
        return ": ".join(filter(None, [self.event.words(), self.effect]))
