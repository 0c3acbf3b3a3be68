"""Slips in a touch map or an icon table that the terminal would accept without a word."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...i18n import tr
from .records import MAX_AREAS, MAX_ICONS, Icon, TouchArea, is_none


class Problem(NamedTuple):
    row: int  # of the record, from 0
    text: str


def _overlaps(areas: Sequence[TouchArea]) -> Iterator[tuple[int, int]]:
    """Each area that shares a touchable dot with an earlier one, and the first such. Borders are outside."""
    pages: dict[int, list[int]] = defaultdict(list)
    for row, area in enumerate(areas[:MAX_AREAS]):
        x0, y0, x1, y1 = area.rect
        if x1 - x0 > 1 and y1 - y0 > 1:
            pages[area.page].append(row)
    for rows in pages.values():
        left, top, right, bottom = np.array([areas[row].rect for row in rows], np.int32).T.copy()
        for n, row in enumerate(rows):
            x0, y0, x1, y1 = areas[row].rect
            hits = (left[:n] < x1 - 1) & (right[:n] > x0 + 1) & (top[:n] < y1 - 1) & (bottom[:n] > y0 + 1)
            if hits.any():
                yield row, rows[hits.argmax()]


def too_many(count: int, limit: int) -> list[Problem]:
    text = tr(
        "There are {count} records and the terminal takes {limit}; delete some.", count=count, limit=limit
    )
    return [Problem(limit, text)] if count > limit else []


def check_areas(
    areas: Sequence[TouchArea], size: tuple[int, int], pages: Container[int] | None
) -> list[Problem]:
    """`pages` are the pictures that exist, or None if that is not known."""
    problems = [
        Problem(
            row, tr("Area {row} overlaps area {other}, which comes first and wins.", row=row, other=other)
        )
        for row, other in _overlaps(areas)
    ]
    for row, area in enumerate(areas):
        x0, y0, x1, y1 = area.rect
        if x1 - x0 < 2 or y1 - y0 < 2:
            problems.append(
                Problem(row, tr("Area {row} has no inside to touch; check its corners.", row=row))
            )
        if max(x0, x1) > size[0] or max(y0, y1) > size[1]:
            problems.append(Problem(row, tr("Area {row} runs off the screen.", row=row)))
        for picture in dict.fromkeys((area.page, area.next_page, area.pressed)):
            if pages is not None and not is_none(picture) and picture not in pages:
                text = tr("Area {row} refers to page {page}, which has no picture.", row=row, page=picture)
                problems.append(Problem(row, text))
    return too_many(len(areas), MAX_AREAS) + sorted(problems, key=lambda problem: problem.row)


def check_icons(icons: Sequence[Icon], size: tuple[int, int], pages: Container[int] | None) -> list[Problem]:
    problems = too_many(len(icons), MAX_ICONS)
    for row, icon in enumerate(icons):
        if is_none(icon.picture):
            continue
        x0, y0, x1, y1 = icon.rect
        if x1 < x0 or y1 < y0:
            problems.append(Problem(row, tr("Icon {row} has its corners swapped.", row=row)))
        if max(x0, x1) >= size[0] or max(y0, y1) >= size[1]:
            problems.append(Problem(row, tr("Icon {row} runs off the screen.", row=row)))
        if pages is not None and icon.picture not in pages:
            text = tr("Icon {row} refers to page {page}, which has no picture.", row=row, page=icon.picture)
            problems.append(Problem(row, text))
    return problems
