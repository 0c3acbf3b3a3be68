import random
import shutil
import struct

import pytest

from dwin_da.app.disk.card_loader import load_project
from dwin_da.app.disk.editor_names import add_editor_names
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.formats.nrbf import read_objects
from support.dgus import show, shows, small_project, write_card


def string(text):
    data = text.encode()
    return bytes([len(data)]) + data


def tft(controls, members=("Var_Name", "Var_Point")):
    """As [MS-NRBF] lays it out: a class with a string and a UInt16, and then more objects of that class."""
    data = b"\0" + struct.pack("<4i", 1, -1, 1, 0) + b"\x0c" + struct.pack("<i", 2) + string("BizDraw")
    strings = {}
    for number, (name, address) in enumerate(controls, 10):
        if number == 10:
            data += b"\5" + struct.pack("<i", 10) + string("BizDraw.ConfigShow.Any") + struct.pack("<i", 2)
            data += b"".join(map(string, members)) + bytes([1, 0, 14]) + struct.pack("<i", 2)
        else:
            data += b"\1" + struct.pack("<2i", number, 10)
        if name in strings:
            data += b"\x09" + struct.pack("<i", strings[name])
        else:
            data += b"\6" + struct.pack("<i", strings.setdefault(name, 1000 + number)) + string(name)
        data += struct.pack("<H", address)
    return data + b"\x0b"


def xls(rows):
    """A bare BIFF2 sheet of text cells (OpenOffice.org's Documentation of the Excel File Format)."""
    records = [(0x09, struct.pack("<2H", 2, 0x10)), (0x42, struct.pack("<H", 1252))]
    for y, row in enumerate([["Image ID", "Name", "Var Pointer"], *rows]):
        records += [(0x04, struct.pack("<2H3x", y, x) + string(cell)) for x, cell in enumerate(row)]
    return b"".join(struct.pack("<2H", code, len(data)) + data for code, data in [*records, (0x0A, b"")])


def names_from(folder, beside, zipped=False):
    numbers = [show("10", f"{address:04X} 0000 0010 FFFF 00 08") for address in range(0x1000, 0x1008)]
    path = write_card(folder / "editor", small_project() | {"14.bin": shows({0: numbers})})
    for name, data in beside.items():
        (path.parent / name).parent.mkdir(exist_ok=True)
        (path.parent / name).write_bytes(data)
    if zipped:
        path = shutil.make_archive(str(folder / "all"), "zip", folder, "editor")
    project = load_project(open_family("dgus"), path)
    assert not project.variable_names
    add_editor_names(project, path)
    assert {each.name for each in project.variables} - {""} == set(project.variable_names)
    return project.variable_names, project.problems.take()


@pytest.mark.parametrize("zipped", [False, True])
def test_only_names_that_mean_something_are_taken(tmp_path, zipped):
    displays = [("NozzleTemp", 0x1000), ("喷嘴温度", 0x1001), ("Animation icon 2", 0x1002), ("gone", 0x3000)]
    displays += [("copied", address) for address in (0x1003, 0x1004, 0x1005)] + [("数据变量显示", 0x1002)]
    displays += [("Fan %", 0x1006), ("Fan %", 0x1007)]
    touches = [("Set it", 0x1000), ("Home X", 0x1100), ("Home Y", 0x1100)]
    files = {"TFT/0.bmp.tft": tft(displays), "TFT/1.BMP.TFT": tft(touches, ("VarName", "VarPoint"))}
    expected = {"nozzle_temp": 0x1000, "喷嘴温度": 0x1001, "fan_1006": 0x1006, "fan_1007": 0x1007}
    assert names_from(tmp_path, files, zipped) == (expected, [])


def test_a_sheet_fills_in_unless_it_is_stale(tmp_path):
    rows = [["0", "old", "0x1000"], ["0", "Bed", "0x1001"], ["7", "other page", "0x1002"]]
    rows += [["0", "Gauge", "0x1003", "0xFFFF", "Gauge"]]
    files = {
        "TFT/0.tft": tft([("new", 0x1000)]),
        "DisplayConfig.xls": xls(rows),
        "TouchConfig.xls": xls([["0", "2nd start", "0x1100"]]),
    }
    assert names_from(tmp_path, files) == ({"new": 0x1000, "bed": 0x1001, "vp_2nd_start": 0x1100}, [])


def test_a_damaged_file_is_told_and_the_others_count(tmp_path):
    good = tft([("bed", 0x1001)])
    files = {
        "TFT/0.tft": good,
        "TFT/1.tft": good[:-4],
        "TouchConfig.xls": b"",
        "DisplayConfig.xls": b"x" * 99,
    }
    names, problems = names_from(tmp_path, files)
    assert names == {"bed": 0x1001} and len(problems) == 3 and any("1.tft" in each for each in problems)


def test_spoiled_bytes_raise_only_our_own_error():
    good, chance, refused = tft([("a", 1), ("b", 2), ("a", 3)]), random.Random(1), 0
    assert [each["Var_Name"] for each in read_objects(good)] == ["a", "b", "a"]
    for _ in range(2000):
        data = bytearray(good)
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice([*range(20), 0xFF])
        try:
            read_objects(bytes(data))
        except InputError:
            refused += 1
    assert refused > 500
