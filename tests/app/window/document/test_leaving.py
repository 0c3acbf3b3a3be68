"""Leaving the window just after a save."""

from dwin_da.app.api import open_project
from support.dgus import write_card
from support.editing import card_files, drag, editing, picture


def test_quitting_waits_for_a_save_that_is_under_way(open_window, tmp_path):
    editing(desk := open_window("dgus"), write_card(tmp_path / "oven", card_files()))
    drag(desk, (30, 38), (130, 68))
    desk.answer(tmp_path / "source")
    desk.services.projects.save()
    assert desk.qt_window.close() and len(desk.asked) == 1
    assert open_project(tmp_path / "source").pages[0].displays[0].at == (120, 60)


def test_pictures_beside_the_library_do_not_make_a_saved_project_look_changed(open_window, tmp_path):
    card = write_card(tmp_path / "oven", card_files())
    picture(card / "0.bmp", "black")
    editing(desk := open_window("dgus"), card)
    desk.answer(tmp_path / "source")
    desk.keys("Ctrl+S")
    drag(desk, (30, 38), (130, 68))
    desk.close()
    again = open_window("dgus")
    assert again.services.projects.modified and len(again.asked) == 1
