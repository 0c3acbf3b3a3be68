import re

from dwin_da.protocol.formats.touchmap.header import c_header
from dwin_da.protocol.formats.touchmap.records import TouchArea
from dwin_da.protocol.formats.touchmap.sheets import areas_from_csv, icons_from_csv
from support.samples import ROOT

FORMATS = ROOT / "tests/formats/touchmap"


def test_saved_example():
    areas = areas_from_csv((FORMATS / "touch.csv").read_bytes())
    icons = icons_from_csv((FORMATS / "icons.csv").read_bytes())
    assert c_header(areas, icons) == (FORMATS / "keys.h").read_text(encoding="utf-8")


def test_names_stay_in_their_comments_and_macros_are_unique():
    names = ["ok", "OK!", "*/ int x; /*", "a\n#error", "*\\\n/", "??/"]
    areas = [TouchArea(0, (0, 0, 9, 9), code=code, name=name) for code, name in enumerate(names)]
    code = re.sub(r"(?s)/\*.*?\*/", "", c_header([*areas, TouchArea(0, (0, 0, 9, 9))], []))
    lines = [line.strip() for line in code.splitlines() if line][2:-1]
    macros = dict(re.fullmatch(r"#define (\w+) +0x(\w+)u", line).groups() for line in lines)
    assert list(macros.values()) == ["0000", "0001", "0002", "0003", "0004", "0005"]
