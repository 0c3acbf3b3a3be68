"""The one open project: saving and leaving it, and what happens to it on the disk."""

import shutil

import pytest

from dwin_da.app.api import Emulator
from dwin_da.app.disk.folders import data_folder
from dwin_da.app.disk.loading import load_card
from dwin_da.protocol.families.registry import open_family
from dwin_da.widgets.messages.serve_dialog import ServeDialog
from support.dgus import read_text, write_card
from support.editing import card_files, click, controls, drag, editing, picture
from support.panels import drop

SAVE, DISCARD, CANCEL = 0, 1, None
TAKE_THE_FILES, KEEP_MINE = 0, 1


@pytest.fixture
def desk(open_window, tmp_path):
    """The number has been moved to (120, 60)."""
    desk = open_window("dgus")
    editing(desk, write_card(tmp_path / "oven", card_files()))
    drag(desk, (30, 38), (130, 68))
    return desk


def save_as_source(desk, folder):
    desk.answer(folder)
    desk.keys("Ctrl+S")
    return next((folder / "pages").glob("0*.toml"))


def change(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_saving_and_building_take_the_edits_of_every_panel(desk, tmp_path):
    drop(desk.view.canvas.viewport(), picture(tmp_path / "page.png", "blue"))
    icons = desk.panel("icons")
    icons.stored_menu.actions()[1].trigger()
    desk.settle()
    icons.grid.item(0).setSelected(True)
    desk.answer(picture(tmp_path / "icon.png", "white", (24, 24)))
    desk.press(icons.buttons["replace"])
    desk.panel("settings").form.editors["touch_beep"].box.setFocus()
    desk.keys("Space")
    page = save_as_source(desk, tmp_path / "source")
    assert "at = [120, 60]" in page.read_text(encoding="utf-8")
    assert desk.qt_window.windowTitle() == "source · dgus:320x240 — dwin-da"

    desk.answer(0, tmp_path / "card")
    desk.keys("Ctrl+Shift+B")
    assert "No problems found" in desk.told[-1] and not desk.complaints
    for place in "source", "card":
        screen = Emulator("dgus", project=tmp_path / place).array()
        assert screen[235, 315, 2] > 240 and screen[40, 210].min() > 240
    assert (tmp_path / "card/DWIN_SET/T5LCFG.CFG").read_bytes()[5] == 0x30
    assert {path.name: path.read_bytes() for path in (tmp_path / "oven/DWIN_SET").iterdir()} == card_files()


def test_an_undo_past_a_save_is_saved_too_and_comments_stay(desk, tmp_path):
    page = save_as_source(desk, tmp_path / "source")
    change(page, "[[touch]]", "# ours\n[[touch]]")
    storage = desk.services.projects._storage
    known = storage._source
    desk.wait(lambda: storage._source is not known)
    desk.keys("Ctrl+Z")
    assert desk.services.projects.modified
    desk.keys("Ctrl+S")
    text = page.read_text(encoding="utf-8")
    assert "at = [20, 30]" in text and "# ours" in text and not desk.services.projects.modified


def test_a_failed_save_leaves_the_project_marked_and_the_window_open(desk, tmp_path):
    (tmp_path / "file").write_bytes(b"")
    desk.answer(SAVE, tmp_path / "file" / "source")
    assert not desk.qt_window.close()
    assert desk.complaints and desk.qt_window.windowTitle().startswith("*")


def test_cancel_at_any_question_leaves_every_window_and_every_edit(desk, tmp_path):
    (tmp_path / "capture.bin").write_bytes(bytes.fromhex("5AA5 05 82 1000 0001"))
    for _ in range(2):
        desk.window.open_capture(tmp_path / "capture.bin")
        desk.settle()
    first, second = desk.window.others
    desk.answer(CANCEL)
    assert not desk.qt_window.close() and "oven/DWIN_SET has edits" in desk.asked[-1]
    second.may_close = lambda: False
    desk.answer(DISCARD)
    assert not desk.qt_window.close()
    assert first.isVisible() and second.isVisible() and controls(desk)[0].at == (120, 60)
    assert list(data_folder().glob("recovery/*/project.json"))


def test_opening_another_asks_first_and_recent_lists_both(desk, tmp_path):
    other, projects = write_card(tmp_path / "other", card_files("0001 0002")), desk.services.projects
    for answer, at in (CANCEL, (120, 60)), (DISCARD, (1, 2)):
        desk.answer(other, answer)
        desk.keys("Ctrl+Shift+P")
        assert controls(desk)[0].at == at
    assert not desk.view.undo.isEnabled() and not list(data_folder().glob("recovery/*"))
    menu = desk.window.project_actions.recent
    menu.aboutToShow.emit()
    assert [action.text() for action in menu.actions()] == [str(other), str(tmp_path / "oven/DWIN_SET")]
    menu.actions()[1].trigger()
    desk.settle()
    assert projects.path == tmp_path / "oven/DWIN_SET" and controls(desk)[0].at == (20, 30)


def test_edits_wait_while_another_family_is_chosen(desk):
    desk.choose_model("hmi")
    assert desk.qt_window.windowTitle().startswith("*oven") and not desk.view.canvas.tool
    desk.answer(CANCEL)
    assert not desk.qt_window.close()
    desk.choose_model("dgus:320x240")
    assert read_text(desk.emulator.pixels(), 120, 60, 5) == "205.5"


def test_a_change_on_disk_is_picked_up_and_a_mistake_there_is_only_told(desk, tmp_path):
    page = save_as_source(desk, tmp_path / "source")
    change(page, "[120, 60]", "[7, 8]")
    desk.wait(lambda: controls(desk)[0].at == (7, 8))
    assert not desk.services.projects.modified and not desk.asked[1:]
    change(page, "[7, 8]", "[7]")
    desk.wait(lambda: desk.complaints)
    assert page.name in desk.complaints[0] and controls(desk)[0].at == (7, 8)


@pytest.mark.parametrize(
    ("answer", "shown", "saved"), [(TAKE_THE_FILES, 7, 7), (KEEP_MINE, 121, 121), (CANCEL, 121, 7)]
)
def test_if_both_sides_have_changed_the_user_is_asked(desk, tmp_path, answer, shown, saved):
    page = save_as_source(desk, tmp_path / "source")
    desk.keys("Right")
    desk.answer(answer)
    change(page, "[120, 60]", "[7, 60]")
    desk.wait(lambda: "changed by another program" in desk.asked[-1])
    desk.keys("Ctrl+S")
    assert controls(desk)[0].at == (shown, 60) and f"[{saved}, 60]" in page.read_text(encoding="utf-8")
    assert desk.services.projects.modified == bool(desk.complaints) == (answer is CANCEL)
    if answer == TAKE_THE_FILES:
        desk.keys("Ctrl+Z")
        assert controls(desk)[0].at == (121, 60)


@pytest.mark.parametrize("meanwhile", ["gone", "changed", "copy damaged"])
def test_edits_outlive_a_signal_whatever_has_become_of_the_files(desk, open_window, tmp_path, meanwhile):
    desk.services.projects.edit("", lambda project: project.name_variable(0x1000, "nozzle"))
    desk.close()
    if meanwhile == "gone":
        shutil.rmtree(tmp_path / "oven")
    elif meanwhile == "changed":
        write_card(tmp_path / "oven", card_files("0001 0002"))
        desk.answer(KEEP_MINE)
    else:
        next(path for path in data_folder().glob("recovery/*/*") if not path.suffix).write_bytes(b"?")
    again = open_window("dgus")
    if meanwhile == "copy damaged":
        assert "cannot be read" in again.view.notice.text and list(
            data_folder().glob("recovery/*/damaged.json")
        )
    else:
        assert controls(again)[0].at == (120, 60) and again.services.projects.modified
        assert again.services.projects.current.variables[0].name == "nozzle"
        assert len(again.asked) == (meanwhile == "changed")


def test_an_edit_that_cannot_be_written_is_taken_back(desk):
    click(desk, (40, 200))
    desk.view.stack.current.form.editors["key"].box.set_text("0xFE00")
    desk.settle()
    assert "taken back" in desk.complaints[0] and controls(desk)[4].key == 0
    assert controls(desk)[0].at == (120, 60) and not desk.view.redo.isEnabled()


def test_a_new_project_builds_a_card_that_passes_the_check(open_window, tmp_path):
    desk = open_window("dgus:480x272", panel="pages")
    desk.press(desk.view.stack.current.new_button)
    assert desk.qt_window.windowTitle() == "untitled · dgus:480x272 — dwin-da"
    panel = desk.view.stack.current
    panel.add_menu.aboutToShow.emit()
    next(each for each in panel.add_menu.actions()[0].menu().actions() if each.text() == "Number").trigger()
    save_as_source(desk, tmp_path / "source")
    desk.answer(1, tmp_path / "card.zip")
    desk.keys("Ctrl+Shift+B")
    built = load_card(open_family("dgus"), tmp_path / "card.zip")
    assert (built.size, built.pages[0].displays[0].variable, desk.complaints) == ((480, 272), 0x1000, [])


def test_sending_needs_a_real_port(desk):
    desk.keys("F9")
    assert "already runs the project" in desk.complaints[0]


def test_a_served_emulator_runs_the_edited_project_and_follows_it(desk):
    desk.keys("Ctrl+E")
    dialog = desk.qt_window.findChild(ServeDialog)
    dialog.accept()
    desk.settle()
    server = desk.connection.served.server
    for x in 120, 20:
        with server.lock:
            assert read_text(server.emulator.pixels(), x, 60 if x == 120 else 30, 5) == "205.5"
        desk.keys("Ctrl+Z")
