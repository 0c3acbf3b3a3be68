"""What the window can do to a project's files, from Python."""

from PIL import Image

from dwin_da.app.api import Emulator, open_project
from support.dgus import frame, small_project, write_card


def test_pages_icons_and_files_are_edited_saved_and_built(tmp_path):
    Image.new("RGB", (8, 8), "white").save(tmp_path / "icon.png")
    (tmp_path / "24_new.hzk").write_bytes(b"font")
    project = open_project(write_card(tmp_path, small_project()))
    assert project.copy_page(0) == 2
    project.set_picture(2, Image.new("RGB", (5, 5), "blue"), fit="stretch")
    project.set_icon(40, 0, tmp_path / "icon.png")
    project.add_file(tmp_path / "24_new.hzk")
    project.save(tmp_path / "source")
    project = open_project(tmp_path / "source")
    project.build(tmp_path / "with")
    project.remove_file("24_new.hzk")
    project.build(tmp_path / "without")
    assert (tmp_path / "with/24_new.hzk").read_bytes() == b"font" and not list(tmp_path.glob("without/24*"))
    screen = Emulator("dgus", project=tmp_path / "with")
    screen.feed(frame("82 0084 5A01 0002"))
    assert screen.array()[4, 52].min() > 240 and screen.array()[4, 4, 2] > 240
