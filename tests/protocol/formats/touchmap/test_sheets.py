import random

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.formats.touchmap.files import UNUSED_ICON
from dwin_da.protocol.formats.touchmap.records import Icon, TouchArea
from dwin_da.protocol.formats.touchmap.sheets import (
    areas_from_csv,
    areas_to_csv,
    icons_from_csv,
    icons_to_csv,
)
from support.samples import ROOT

SAVED = (ROOT / "tests/formats/touchmap/touch.csv").read_bytes()
SAVED_ICONS = (ROOT / "tests/formats/touchmap/icons.csv").read_bytes()
TEXT = SAVED.decode("utf-8-sig")
AREAS = (
    TouchArea(19, (654, 195, 792, 292), 20, 2, 0x31, "next digit"),
    TouchArea(20, (10, 10, 110, 60), 0xFF00, 0xFFFF, 0x8F00, "返回"),
)
ICONS = (Icon(3, (0, 0, 31, 31), "pump on"), Icon(3, (32, 0, 63, 15), "电池"))


def test_saved_examples():
    assert (areas_from_csv(SAVED), icons_from_csv(SAVED_ICONS)) == (AREAS, ICONS)
    assert (areas_to_csv(AREAS), icons_to_csv(ICONS)) == (SAVED, SAVED_ICONS)


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("gbk"),
        TEXT.replace(",", "\t").encode("utf-16"),
        ("sep=;\n" + TEXT.replace(",", ";")).encode(),
        ("Oven, second draft\n\n" + TEXT + ",,,,,,,,\n\n").encode(),
        TEXT.replace("\r\n", "\r").encode(),
        TEXT.replace(",", " , ").encode(),
        TEXT.replace("page,x0,y0", "Pic_Now,Xs,YS").replace("0x0031", "31H").replace("654", "654.0").encode(),
        "\n".join(",".join(reversed(line.split(","))) for line in TEXT.splitlines()).encode(),
    ],
    ids=["gbk", "unicode text", "semicolons", "title", "cr", "spaces", "spellings", "column order"],
)
def test_as_spreadsheets_save_it(data):
    assert areas_from_csv(data) == AREAS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("x1,", "", "header row"),
        ("654", "-1", "Line 2.*'-1'"),
        ("654", "65.4", "Line 2.*whole number"),
        ("0x8F00", "70000", "Line 3.*65535"),
        ("0x0031", "0031", "hex or decimal"),
        (",,0xFFFF,0x8F00,返回", "", "Line 3.*cells"),
        ("next digit", '"next digit', "cells"),
    ],
)
def test_mistakes_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        areas_from_csv(TEXT.replace(old, new).encode())


def test_names_are_never_formulas_and_read_back():
    chance = random.Random(4)
    names = ["".join(chance.choices("=+-@'\",;#a中", k=chance.randrange(5))) for _ in range(300)]
    areas = tuple(TouchArea(1, (2, 3, 4, 5), code=chance.randrange(0x10000), name=name) for name in names)
    assert areas_from_csv(areas_to_csv(areas)) == areas
    assert areas_to_csv([TouchArea(1, (2, 3, 4, 5), name="=1+1")]).endswith(b",'=1+1\r\n")


def test_icons_keep_their_numbers():
    icons = (UNUSED_ICON, *ICONS)
    assert icons_from_csv(icons_to_csv(icons)) == icons
    with pytest.raises(InputError, match=r"Line 4.*icon 1 is already"):
        icons_from_csv(SAVED_ICONS + b"1,0,0,0,5,5\n")


def test_a_spreadsheet_error_is_not_passed_over():
    with pytest.raises(InputError, match=r"Line 2.*#REF!"):
        areas_from_csv(TEXT.replace("19,", "#REF!,").encode())
