"""The demo: our own pages, downloaded to `virtual` the way any pictures are."""

from pathlib import Path

import numpy as np

from ....protocol.errors import Cancelled, DwinError
from ....protocol.families.base.family import Family
from ....protocol.formats.pictures import Conversion, encode_png
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ....widgets.common.amounts import time_words
from ....widgets.services import PortResult, Prepared
from ...disk.files import write_file
from ...disk.loading import make_page
from .demo_project import run_demo_project
from .main_window import MainWindow


def _items_for(family: Family) -> DownloadSet:
    from ....resources.demo import demo_pages

    slots = iter(family.need_pictures().slots)
    pages = [
        make_page(family, np.asarray(image), next(slots, None), name, Conversion())
        for name, image in demo_pages(family.size)
    ]
    return DownloadSet(pages, ())


class Demo:
    """With `screenshot`, it writes the terminal's screen there at the end and closes the window."""

    def __init__(self, window: MainWindow, screenshot: Path | None) -> None:
        self.window, self.services, self.screenshot = window, window.services, screenshot
        self.error: DwinError | None = Cancelled(tr("Cancelled."))  # until it has run to its end
        family = self.services.family
        if family.demo_card:
            run_demo_project(self.services, lambda: self._finish(None), self._end)
        else:
            self.services.background.start(lambda report: _items_for(family), self._download, self._end)

    def _download(self, items: DownloadSet) -> None:
        prepared = self.services.downloads.prepare(items)
        self.services.downloads.start(prepared, lambda results: self._downloaded(prepared, results))

    def _downloaded(self, prepared: Prepared, results: list[PortResult]) -> None:
        services, view = self.services, self.window.view
        parts = [tr("The demo pages went to the built-in emulator."), results[0].account]
        planned, raw = (services.family.wire_time(size, services.line.baud) for size in prepared.sizes())
        if planned < raw:
            text = tr(
                "At {baud} baud they take {planned} instead of {raw} as plain pixels: {ratio:.0f} times as "
                "fast."
            )
            times = {"planned": time_words(planned), "raw": time_words(raw)}
            parts.append(text.format(baud=services.line.baud, ratio=raw / planned, **times))
        view.stack.open("memory")
        view.notice.ask(" ".join(parts), [])
        self._finish(results[0].error)

    def _finish(self, error: DwinError | None) -> None:
        connection = self.services.connection
        if self.screenshot and not error:
            with connection.lock:
                image = connection.mirror.image()
            try:
                write_file(self.screenshot, encode_png(image))
            except DwinError as problem:
                error = problem
        self._end(error)

    def _end(self, error: DwinError | None) -> None:
        self.error = error
        if self.screenshot:
            self.window.qt_window.force_close()
        elif error:
            self.services.complain(error)
