import pytest
from PySide6.QtSvg import QSvgRenderer

from dwin_da.resources import FOLDER
from dwin_da.resources.demo import demo_pages


@pytest.mark.parametrize("size", [(480, 272), (272, 480), (192, 64), (1024, 768)])
def test_pages_differ_and_fit_the_screen(size):
    pages = demo_pages(size)
    assert {(image.mode, image.size) for _, image in pages} == {("RGB", size)}
    assert len({image.tobytes() for _, image in pages}) == 6
    assert pages[-1][0] == "dashboard"


def test_qt_can_read_the_icon(qapp):
    assert QSvgRenderer(str(FOLDER / "icon.svg")).isValid()
