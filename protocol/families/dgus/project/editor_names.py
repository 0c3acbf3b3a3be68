"""Names of variables from the files that DWIN's editor keeps beside a DWIN_SET, as real files have them."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ....errors import InputError
from ....formats.filenames import leading_number
from ....formats.nrbf import read_objects
from ....i18n import tr
from ....textfile import naming, parse_number
from ...base.variables import Variable

DISPLAY_SHEET, TOUCH_SHEET, PAGE_SUFFIX = "displayconfig.xls", "touchconfig.xls", ".tft"
NAME_FILES = f"tft/*{PAGE_SUFFIX}", DISPLAY_SHEET, TOUCH_SHEET

# The editor names a new control for its type. A name made only of such words says nothing of the variable.
_TYPE_WORDS = (
    "adjust|adjustment|analog|analogue|animation|art|artistic|ascii|bar|basic|bit|button|clock|code|config|"
    "configuration|control|curve|data|dial|display|drag|dynamic|gbk|graphic|graphics|hardware|hex|icon|image|"
    "incremental|input|key|menu|parameter|picture|popup|process|qr|return|roll|roller|rolling|rotation|rtc|"
    "scroll|show|slider|synchrodata|table|text|touch|trend|var|variable|variables|word|"
    "数据|变量|显示|图标|文本|按键|键值|值|返回|录入|增量|调节|拖动|弹出|菜单|基础|基本|触控|触摸|动画|滑动|滑块|"
    "刻度|艺术字|位|图片|旋转|转动|指示|滚动|滚字轴|时钟|表盘|实时|动态|曲线|图形|列表|二维码|进度条|同步|按压|控件"
)
_ONLY_TYPE_WORDS = re.compile(
    rf"(?:{'|'.join(sorted(_TYPE_WORDS.split('|'), key=len, reverse=True))}|[\d_])*+"
)
_LONGEST = 48  # characters
_MOST_SHARERS = 2  # a name on more addresses than this was copied along with its control


class _Named(NamedTuple):
    name: str
    address: int
    is_display: bool
    page: int | None  # None if it need not be checked


def _in_page(data: bytes) -> Iterator[_Named]:
    for members in read_objects(data):
        name = members.get("Var_Name", members.get("VarName"))
        address = members.get("Var_Point", members.get("VarPoint"))
        if isinstance(name, str) and isinstance(address, int):
            yield _Named(name, address & 0xFFFF, "Var_Name" in members, None)


def _in_sheet(data: bytes, is_display: bool) -> Iterator[_Named]:
    import xlrd

    try:
        sheet = xlrd.open_workbook(file_contents=data or b"\0", logfile=io.StringIO()).sheet_by_index(0)
        rows = [[str(cell) for cell in sheet.row_values(row)] + [""] * 4 for row in range(1, sheet.nrows)]
    except MemoryError:
        raise
    except Exception as error:  # xlrd lets errors of many kinds through
        raise InputError(tr("The file is damaged, or was not saved by DWIN's editor.")) from error
    for page, name, address, *others in rows:
        type_title = others[1 if is_display else 0]
        if (number := parse_number(address)) is not None and name != type_title:
            yield _Named(name, number, is_display, leading_number(page))


def _as_key(name: str) -> str:
    """Nozzle Temp and NozzleTemp both give nozzle_temp. "" for a name that says nothing."""
    key = re.sub(r"[\W_]+", "_", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name)).lower()[:_LONGEST].strip("_")
    if _ONLY_TYPE_WORDS.fullmatch(key):
        return ""
    return f"vp_{key}" if key[0].isdigit() else key


def _choose(found: Iterable[_Named]) -> dict[int, str]:
    """By address. Buttons that share a variable are named for what each does, and so do not name it."""
    keyed = [each._replace(name=key) for each in found if (key := _as_key(each.name))]
    sharers = Counter(name for name, _ in {(each.name, each.address) for each in keyed})
    groups: dict[int, list[_Named]] = {}
    for each in keyed:
        if sharers[each.name] <= _MOST_SHARERS:
            groups.setdefault(each.address, []).append(each)
    chosen = {}
    for address, group in groups.items():
        if shown := Counter(each.name for each in group if each.is_display):
            chosen[address] = shown.most_common(1)[0][0]
        elif len({each.name for each in group}) == 1:
            chosen[address] = group[0].name
    return chosen


def editor_names(
    files: Mapping[str, bytes], variables: Iterable[Variable]
) -> tuple[dict[str, int], list[str]]:
    """The address of each name, for variables that the project has, and why any file could not be read."""
    in_pages: list[_Named] = []
    in_sheets: list[_Named] = []
    problems = []
    for file in files:
        try:
            with naming(file):
                if file.lower().endswith(PAGE_SUFFIX):
                    in_pages += _in_page(files[file])
                elif file.lower() in (DISPLAY_SHEET, TOUCH_SHEET):
                    in_sheets += _in_sheet(files[file], file.lower() == DISPLAY_SHEET)
        except InputError as error:
            problems.append(f"{error} {tr('No names are taken from it.')}")
    # A plain button has the address 0 in these files. The sheets are exported by hand, and may be stale.
    places = {(each.address, page) for each in variables if each.address for page in (*each.pages, None)}
    chosen: dict[int, str] = {}
    for found in in_sheets, in_pages:
        chosen |= _choose(each for each in found if (each.address, each.page) in places)
    counts = Counter(chosen.values())
    names = {name if counts[name] == 1 else f"{name}_{at:04x}": at for at, name in sorted(chosen.items())}
    return names, problems
