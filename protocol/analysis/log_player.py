"""What a replay takes from a log besides the host's frames: touches, time, and the terminal's replies."""

from datetime import datetime, timedelta

from ..commands.table import Frame
from ..errors import InputError
from ..formats.chunks import Chunk
from ..screen.emulator import Emulator
from ..screen.event_frame import EventFrame

_STEP = 0.02  # seconds; what one page's timer starts may itself be timed
_MAX_STEPS = 500  # in one silence


class LogPlayer:
    """Only an emulator writes events. From the first one on, the log's times are that emulator's own, and
    its replies are ones that this emulator makes too."""

    def __init__(self, emulator: Emulator) -> None:
        self.emulator = emulator
        self._time: datetime | None = None  # None where there is no emulator's clock to follow

    def reach(self, chunk: Chunk) -> list[Frame]:
        """Go to the moment of this chunk. If it is an event, that happens, and is returned as a frame."""
        emulator, event = self.emulator, chunk.event
        if self._time and chunk.time and chunk.time > self._time:
            seconds, self._time = (chunk.time - self._time).total_seconds(), chunk.time
            steps = min(int(seconds / _STEP) + 1, _MAX_STEPS)
            for _ in range(steps):
                emulator.advance(seconds / steps)
        if event is None:
            return []
        self._time = None if event.kind == "end" else self._time or chunk.time
        if event.kind == "start" and chunk.time and chunk.time.year > 1:
            emulator.power_on_time = chunk.time - timedelta(seconds=emulator.seconds)
        try:
            if event.is_touch:
                emulator.check_touch(event.x, event.y)
        except InputError as error:  # the log is from another model
            return [EventFrame(b"", notes=(str(error),), event=event)]
        return [emulator.happen(event)]

    def hear(self, frame: Frame) -> None:
        if frame.raw:  # an event has none
            self.emulator.hear(frame, news=self._time is None)
