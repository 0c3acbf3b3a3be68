"""Shows on the canvas what some frames would draw, without sending them."""

from collections.abc import Sequence

from PySide6.QtCore import QObject

from ....protocol.commands.fields import Point, Rect
from ....protocol.jobs.replay import frames_in
from ....protocol.palette import Pixels
from ....protocol.screen.flash import Overlay
from ....protocol.screen.framebuffer import crop
from ....widgets.canvas.canvas import Canvas
from ....widgets.common.callbacks import Latest
from ..services.window_services import WindowServices

_CARET = 16  # pixels high


class Preview(QObject):
    def __init__(self, canvas: Canvas, services: WindowServices) -> None:
        super().__init__(canvas)
        self._canvas, self._connection, self._work = canvas, services.connection, Latest(self, services)

    def show(self, rows: Sequence[bytes], at: Point | None) -> None:
        """With nothing to draw, a caret marks `at`."""
        family, mirror, lock = self._connection.family, self._connection.mirror, self._connection.lock
        caret = at and (at[0], at[1], at[0], at[1] + _CARET - 1)

        def draw(report: object) -> tuple[Rect | None, Pixels | None]:
            with lock:
                state, pixels = mirror.state(), mirror.screen.pixels.copy()
            trial = family.emulator(Overlay(mirror.flash))
            trial.run(
                frames_in(
                    family, [family.encode(family.commands[name](**values)) for name, values in state.items()]
                )
            )
            trial.screen.paste(0, 0, pixels)
            areas = [frame.area for frame in trial.run(frames_in(family, rows)) if frame.area]
            if not areas:
                return caret, None
            left, top, right, bottom = zip(*areas, strict=True)
            area = min(left), min(top), max(right), max(bottom)
            return area, crop(trial.screen.pixels, area).copy()

        if rows:
            self._work.start(draw, lambda found: self._canvas.show_preview(*found))
        else:
            self._work.cancel()
            self._canvas.show_preview(caret)
