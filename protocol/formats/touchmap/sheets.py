"""Touch maps and icon tables as CSV, read back however a spreadsheet has saved them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from ...errors import InputError
from ...i18n import tr
from ...textfile import decode_text, parse_number
from .files import MAX_NUMBER, UNUSED_ICON
from .records import NONE, Icon, TouchArea, is_none

MAX_CSV_BYTES = 8 << 20
MAX_ICON_NUMBER = 0xFFFF

AREA_COLUMNS = ("page", "x0", "y0", "x1", "y1", "next_page", "pressed", "code")
ICON_COLUMNS = ("icon", "picture", "x0", "y0", "x1", "y1")

# The guide's own names for the fields (tables 7-1 and 7-3).
_ALIASES = {
    **{"picnow": "page", "picnext": "next_page", "piccut": "pressed", "touchcode": "code"},
    **{"xs": "x0", "ys": "y0", "xe": "x1", "ye": "y1", "iconid": "icon", "picid": "picture"},
    **{"nextpage": "next_page", "keycode": "code"},
}
_NO_VALUE = ("", "-", "none", "无")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_HEADER_WITHIN = 50  # lines


def read_cell(text: str, highest: int = MAX_NUMBER) -> int:
    if (value := parse_number(text)) is None or not 0 <= value <= highest:
        raise InputError(
            tr(
                "{text} is not a whole number from 0 to {highest}; write it like 31 or 0x1F.",
                text=repr(text[:20]),
                highest=highest,
            )
        )
    return value


def parse_optional(text: str) -> int:
    """A picture number or a key code, where an empty cell means none."""
    return NONE if text.strip().lower() in _NO_VALUE else read_cell(text, 0xFFFF)


def parse_code(text: str) -> int:
    if re.fullmatch(r"0[0-9]{3}", text.strip()) and int(text) > 9:
        raise InputError(
            tr("{text} could be hex or decimal; put 0x before it, or drop the zeros.", text=text.strip())
        )
    return parse_optional(text)


def parse_pages(text: str) -> list[int]:
    """A list such as "2, 5-8", in rising order."""
    pages: set[int] = set()
    for part in re.split(
        r"[,;、\s]+", re.sub(r"\s*[-–~]\s*", "-", unicodedata.normalize("NFKC", text)).strip(", ")
    ):
        ends = [read_cell(end) for end in part.split("-", 1)]
        pages.update(range(min(ends), max(ends) + 1))
    return sorted(pages)


def format_optional(word: int, as_hex: bool = False) -> str:
    if word == NONE:
        return ""
    return f"0x{word:04X}" if as_hex or is_none(word) else str(word)


def _write(columns: Sequence[str], rows: Iterable[tuple[Sequence[object], str]]) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow((*columns, "name"))
    for cells, name in rows:
        # A leading apostrophe keeps a spreadsheet from running the name as a formula.
        writer.writerow((*cells, "'" + name if name.lstrip().startswith(_FORMULA_STARTS) else name))
    return out.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads Chinese


def areas_to_csv(areas: Iterable[TouchArea]) -> bytes:
    def cells(area: TouchArea) -> tuple[object, ...]:
        links = format_optional(area.next_page), format_optional(area.pressed)
        return area.page, *area.rect, *links, format_optional(area.code, as_hex=True)

    return _write(AREA_COLUMNS, ((cells(area), area.name) for area in areas))


def icons_to_csv(icons: Iterable[Icon]) -> bytes:
    rows = (
        ((number, *icon.words), icon.name) for number, icon in enumerate(icons) if not is_none(icon.picture)
    )
    return _write(ICON_COLUMNS, rows)


def _column_names(cells: Iterable[str]) -> list[str]:
    names = (re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", cell).lower()) for cell in cells)
    return [_ALIASES.get(name, name) for name in names]


def _find_header(lines: Sequence[str], columns: Sequence[str]) -> tuple[int, str, list[str]]:
    """Its line, the separator and the column names. A title may stand above it."""
    for number, line in enumerate(lines[:_HEADER_WITHIN]):
        for separator in ",;\t|，":
            names = _column_names(line.split(separator))
            if all(names.count(column) == 1 for column in columns):
                return number, separator, names
    raise InputError(
        tr("The CSV file needs a header row with the columns {columns}.", columns=", ".join(columns))
    )


def _on_line(line: int, problem: object) -> InputError:
    return InputError(tr("Line {line} of the CSV file: {problem}", line=line, problem=problem))


def _rows(data: bytes, columns: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    if len(data) > MAX_CSV_BYTES:
        raise InputError(tr("The file is far too large for a touch map or an icon table; choose another."))
    lines = decode_text(data).split("\n")
    header, separator, names = _find_header(lines, columns)
    body = (line.rstrip(" ") + "\n" for line in lines[header + 1 :])
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True)
    needed = max(map(names.index, columns)) + 1
    try:
        for cells in reader:
            line = header + 1 + reader.line_num
            if not "".join(cells).strip("\x1a \t\xa0\u3000") or _column_names(cells) == names:
                continue
            unclosed = cells[-1].endswith("\n")
            if len(cells) < needed or "".join(cells[len(names) :]).strip() or unclosed:
                raise _on_line(
                    line, tr("the cells do not match the header; check the separators and quotes.")
                )
            row = dict(zip(names, cells, strict=False))
            yield line, row | {"name": " ".join(row.get("name", "").split()).removeprefix("'")}
    except csv.Error:
        problem = tr("the cells do not match the header; check the separators and quotes.")
        raise _on_line(header + 1 + reader.line_num, problem) from None


def areas_from_csv(data: bytes) -> tuple[TouchArea, ...]:
    areas = []
    for line, row in _rows(data, AREA_COLUMNS):
        try:
            page, x0, y0, x1, y1 = (read_cell(row[column]) for column in AREA_COLUMNS[:5])
            links = parse_optional(row["next_page"]), parse_optional(row["pressed"])
            areas.append(TouchArea(page, (x0, y0, x1, y1), *links, parse_code(row["code"]), row["name"]))
        except InputError as error:
            raise _on_line(line, error) from None
    return tuple(areas)


def icons_from_csv(data: bytes) -> tuple[Icon, ...]:
    """Rows may come in any order; numbers that none of them has are left unused."""
    icons: dict[int, Icon] = {}
    for line, row in _rows(data, ICON_COLUMNS):
        try:
            number = read_cell(row["icon"], MAX_ICON_NUMBER)
            picture, x0, y0, x1, y1 = (read_cell(row[column]) for column in ICON_COLUMNS[1:])
        except InputError as error:
            raise _on_line(line, error) from None
        if number in icons:
            raise _on_line(
                line, tr("icon {number} is already defined; give each its own number.", number=number)
            )
        icons[number] = Icon(picture, (x0, y0, x1, y1), row["name"])
    return tuple(icons.get(number, UNUSED_ICON) for number in range(max(icons, default=-1) + 1))
