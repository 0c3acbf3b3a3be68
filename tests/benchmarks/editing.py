"""How live the window stays while a project is edited. Run: python tests/benchmarks/editing.py PROJECT

It drags controls on the page that has the most, with a mouse event at every tick. See window.py for stalls.
"""

import os
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from window import after, main_window, stall

DRAGS, MOVES = 8, 60


def drags(canvas, editor):
    """One mouse event for each step."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    viewport, left = canvas.viewport(), Qt.MouseButton.LeftButton
    for index in list(editor.areas)[:: max(len(editor.areas) // DRAGS, 1)][:DRAGS]:
        x0, y0, x1, y1 = editor.areas[index]
        start = canvas.position_of(((x0 + x1) // 2, (y0 + y1) // 2)).toPoint()
        yield QTest.mousePress(viewport, left, pos=start)
        for step in range(MOVES):
            yield QTest.mouseMove(viewport, start + QPoint(step // 3, step // 2))
        yield QTest.mouseRelease(viewport, left, pos=start + QPoint(MOVES // 3, MOVES // 2))


def main(path):
    with main_window("dgus") as window:
        projects, view = window.services.projects, window.view
        projects.open(Path(path))
        stall(lambda: projects.draft and window.services.idle)
        project = projects.draft
        page = max(project.page_names(), key=lambda page: len(project.controls_on(page)))
        window.services.views.show_control.emit(page, None)
        stall(after(2))
        total = sum(len(project.controls_on(each)) for each in project.page_names())
        print(f"  page {page} has {len(project.controls_on(page))} of {total} controls")
        steps, own_times = drags(view.canvas, view.stack.current.editor), [time.thread_time()]

        def has_ended():
            own_times.append(time.thread_time())
            return next(steps, "ended") == "ended" and window.services.idle

        print(f"  selecting, dragging and dropping {DRAGS} controls: {stall(has_ended)}")
        most = max(later - earlier for earlier, later in pairwise(own_times))
        print(f"  the window's own thread worked at most {most * 1000:.0f} ms in one gap")
        assert projects.modified


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["DWIN_DA_HOME"] = home
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        main(sys.argv[1])
