import numpy as np
from PIL import Image

from dwin_da.app.host import line
from dwin_da.app.links.base import PortSettings
from dwin_da.app.links.ports import open_link
from dwin_da.app.links.pseudo_terminal import PtyLink
from dwin_da.protocol.errors import Cancelled
from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.jobs.download import DownloadSet
from support.terminals import emulator_for, needs_pty, serving

MODEL = "hmi:64x48"


def noise(seed, slot):
    pixels = np.random.default_rng(seed).integers(0, 65536, (48, 64)).astype(np.uint16)
    return Page(pixels, slot, f"{seed}.bmp")


def download(desk, pages, ports=None, **how):
    results = []
    desk.services.downloads.start(
        desk.services.downloads.prepare(DownloadSet(pages, ()), **how), results.extend, ports=ports
    )
    desk.wait(lambda: results)
    desk.settle()
    return results


def test_a_download_fills_the_slots_and_is_one_row_of_the_log(open_window):
    desk, pages = open_window(MODEL), [noise(1, 3), noise(2, 4), noise(3, 3)]
    (result,) = download(desk, pages)
    assert (result.port, result.done, result.error) == ("virtual", {0, 1, 2}, None)
    assert np.array_equal(desk.services.flash.picture(3), pages[2].pixels)
    assert np.array_equal(desk.services.flash.picture(4), pages[1].pixels)
    assert desk.view.log.model.rowCount() == 3  # the handshake, its reply, the fold
    assert not desk.view.status.working and not desk.services.transfers


def test_tomorrow_the_slot_still_shows_its_picture_but_not_on_a_real_port(open_window):
    desk = open_window(MODEL)
    download(desk, [noise(1, 5)])
    desk.close()
    desk = open_window(MODEL)
    desk.services.line.send([desk.services.family.commands["show_picture"](picture=5)])
    desk.settle()
    assert np.array_equal(desk.view.canvas.snapshot.pixels, noise(1, 5).pixels)
    desk.connection.configure(PortSettings("COM250"))
    assert desk.services.flash.picture(5) is None


def test_changes_only_sends_little_for_a_small_change(open_window):
    desk, page = open_window(MODEL), noise(1, 5)
    download(desk, [page])
    whole = sum(map(len, desk.sent()))
    changed = Page(page.pixels.copy(), 5, "again")
    changed.pixels[10:20, 10:20] = 0
    download(desk, [changed], changes_only=True)
    assert sum(map(len, desk.sent())) - whole < whole / 10
    assert np.array_equal(desk.services.flash.picture(5), changed.pixels)


def test_a_plan_made_against_an_older_picture_is_not_used(open_window):
    desk, results = open_window(MODEL), []
    download(desk, [noise(1, 5)])
    prepared = desk.services.downloads.prepare(DownloadSet([noise(1, 5)], ()), changes_only=True)
    desk.wait(prepared.planned)
    download(desk, [noise(2, 5)])
    desk.services.downloads.start(prepared, results.extend)
    desk.settle()
    assert np.array_equal(desk.services.flash.picture(5), noise(1, 5).pixels)


def test_one_port_failing_does_not_stop_the_others(open_window, tmp_path):
    desk, page = open_window(MODEL), noise(1, 2)
    with serving(emulator_for(MODEL), pty=False) as server:
        ports = ["virtual", str(tmp_path / "none"), server.address]
        results = download(desk, [page], ports)
    assert [(result.port, bool(result.error), result.done) for result in results] == [
        (ports[0], False, {0}),
        (ports[1], True, set()),
        (ports[2], False, {0}),
    ]
    assert "Not done: 1" in results[1].account
    assert np.array_equal(server.emulator.flash.picture(2), page.pixels)


@needs_pty
def test_cancel_and_closing_are_prompt_when_the_peer_stops_reading(open_window, monkeypatch):
    monkeypatch.setattr(line, "STALL_TIME", 3600)  # so that only a cancel can end the write
    deaf, results = PtyLink(), []
    desk = open_window("hmi:480x272", deaf.name)
    prepared = desk.services.downloads.prepare(
        DownloadSet([Page(np.zeros((272, 480), np.uint16), 1, "a")], ()), raw=True
    )
    desk.services.downloads.start(prepared, results.extend)
    desk.wait(lambda: len(desk.sent()) > 10)
    desk.view.status.cancel.click()
    desk.settle()
    assert isinstance(results[0].error, Cancelled) and results[0].account == "Not done: 1 (a)."
    desk.services.downloads.start(prepared, results.extend)
    desk.answer(True)
    assert desk.qt_window.close()
    open_link(PortSettings(deaf.name), desk.services.family).close(discard=True)
    deaf.close()


def test_a_folder_loads_into_the_flash_and_a_broken_file_is_named(open_window, tmp_path):
    Image.new("RGB", (64, 48), "red").save(tmp_path / "7_red.png")
    (tmp_path / "8.png").write_bytes(b"no picture")
    desk, changes = open_window(MODEL), []
    desk.services.flash_changed.connect(lambda: changes.append(1))
    desk.answer(tmp_path)
    desk.window.load_folder()
    desk.wait(lambda: changes and desk.services.idle)
    assert (desk.services.flash.picture(7) == 0xF800).all() and "8.png" in desk.view.notice.text
