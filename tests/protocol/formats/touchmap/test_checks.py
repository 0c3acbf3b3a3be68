import random

from dwin_da.protocol.formats.touchmap.checks import check_areas, check_icons
from dwin_da.protocol.formats.touchmap.files import UNUSED_ICON
from dwin_da.protocol.formats.touchmap.records import Icon, TouchArea, find_area

SCREEN = (480, 272)


def texts(problems):
    return [problem.text for problem in problems]


def test_each_slip_in_a_touch_map():
    areas = [
        TouchArea(0, (0, 0, 100, 100), next_page=1),
        TouchArea(0, (100, 0, 480, 272)),
        TouchArea(0, (50, 50, 90, 90)),
        TouchArea(1, (50, 50, 481, 90), pressed=7),
        TouchArea(1, (40, 9, 30, 20)),
    ]
    assert texts(check_areas(areas, SCREEN, {0, 1})) == [
        "Area 2 overlaps area 0, which comes first and wins.",
        "Area 3 runs off the screen.",
        "Area 3 refers to page 7, which has no picture.",
        "Area 4 has no inside to touch; check its corners.",
    ]


def test_overlap_means_that_some_touch_hits_both():
    chance = random.Random(5)
    for _ in range(300):
        areas = [TouchArea(0, tuple(chance.randrange(n, n + 6) for n in (0, 0, 3, 3))) for _ in range(2)]
        shared = any(all(find_area([a], 0, x, y) for a in areas) for x in range(9) for y in range(9))
        assert any("overlaps" in text for text in texts(check_areas(areas, SCREEN, None))) == shared


def test_too_many_records():
    areas = [TouchArea(page, (0, 0, 9, 9)) for page in range(8193)]
    assert check_areas(areas[:-1], SCREEN, None) == []
    assert "takes 8192" in check_areas(areas, SCREEN, None)[0].text
    assert "takes 13107" in check_icons([Icon(0, (0, 0, 9, 9))] * 13108, SCREEN, None)[0].text


def test_each_slip_in_an_icon_table():
    icons = [Icon(0, (0, 0, 479, 271)), UNUSED_ICON, Icon(0, (0, 0, 480, 9)), Icon(5, (9, 9, 0, 0))]
    assert texts(check_icons(icons, SCREEN, {0})) == [
        "Icon 2 runs off the screen.",
        "Icon 3 has its corners swapped.",
        "Icon 3 refers to page 5, which has no picture.",
    ]
