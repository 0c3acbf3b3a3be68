from types import SimpleNamespace

from dwin_da.protocol.jobs.download import DownloadSet
from dwin_da.widgets.panels.download.estimate import Estimate

FRAME = bytes.fromhex("AA 52 CC 33 C3 3C")


def test_a_plan_that_ends_between_two_looks_still_shows_its_bytes(open_window, monkeypatch):
    desk, items, looks = open_window(), DownloadSet([object()], ()), []

    def ready():
        looks.append(1)
        return len(looks) > 1

    prepared = SimpleNamespace(
        items=items,
        planned=lambda: int(ready()),
        opening=lambda: [FRAME] if ready() else [],
        sizes=lambda: (6, 60),
        failure=lambda: None,
        discard=lambda: None,
    )
    monkeypatch.setattr(desk.services.downloads, "prepare", lambda *_: prepared)
    estimate = Estimate(desk.services)
    estimate.plan(SimpleNamespace(items=items, keys=()), False, False, False)
    desk.wait(lambda: estimate.words.text().startswith("Planned"))
    assert estimate.preview.data == FRAME
