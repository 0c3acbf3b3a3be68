"""A piece of traffic, as a file or a line gives it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from ..log_events import LogEvent

Direction = Literal["TX", "RX"]  # TX is always host to terminal
NO_DATE = datetime(2000, 1, 1)  # where times start that have no date


@dataclass(frozen=True, eq=False)
class FoldMark:
    """The chunks of one job, such as a download, share one."""

    title: str


@dataclass(frozen=True, slots=True)
class Chunk:
    data: bytes
    direction: Direction = "TX"
    time: datetime | None = None
    ends_line: bool = True  # a pause follows on the wire
    event: LogEvent | None = None  # in place of data; only our own logs have these
    fold: FoldMark | None = None  # and these
