"""Batch files (STN3224-4KP manual, 执行批处理文件 and DEMO4K32 的使用方法).

The vendor's file format is not published. Ours is the packets one after another, as they go on the wire.
"""

from collections.abc import Sequence

from ...cards.kinds import Kind
from ...commands.table import Frame, Message
from ...errors import InputError
from ...i18n import mark, tr
from ...steps import Job, Pause, Progress
from ..base.features import Recordings
from .commands import COMMANDS, TICK
from .exchange import send_packet
from .packets import split

BATCH = Kind("batches", ".bin")
MAX_BATCH = 64 * 1024  # all the flash there is for batch files


def _checked(data: bytes) -> list[Frame]:
    if len(data) > MAX_BATCH:
        problem = tr(
            "The recording takes {size} bytes and the terminal has room for {most}; remove some steps."
        )
        raise InputError(problem.format(size=len(data), most=MAX_BATCH))
    frames = split(data)
    for step, frame in enumerate(frames, 1):
        if frame.error or (frame.command and frame.command.opaque):
            raise InputError(
                tr("Step {step} cannot be part of a recording: {words}", step=step, words=frame.words())
            )
    return frames


class Batches(Recordings):
    title = mark("Batch files")
    numbers = range(256)
    kind = BATCH
    note = mark(
        "The command that stores a batch file in the terminal is not published. "
        "Play the file from here, or put it in the emulator's flash."
    )

    def pack(self, frames: Sequence[bytes]) -> bytes:
        return b"".join(self.unpack(b"".join(frames)))

    def unpack(self, data: bytes) -> list[bytes]:
        return [frame.raw for frame in _checked(data)]

    def play(self, data: bytes) -> Job[None]:
        frames = _checked(data)
        for done, frame in enumerate(frames, 1):
            if frame.is_a("pause"):  # a terminal waits only in a batch file of its own
                yield Pause(frame["quarter_seconds"] * TICK)
            else:
                yield from send_packet(frame)
            yield Progress(done, len(frames))

    def call(self, number: int) -> Message:
        return COMMANDS["run_batch"](number=number)
