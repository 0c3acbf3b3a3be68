"""A logic analyser's export: a heading, and then a byte or a frame in each row."""

import csv
import re
from collections.abc import Iterator, Sequence

from .chunks import Direction
from .dump_lines import DumpLine, after_start, direction_in, read_line

_VALUE_NAME = re.compile(r"value|data|byte|hex|数据|数值|uart|^[rt]xd?\b", re.IGNORECASE)
_TIME_NAME = re.compile(r"time|时间", re.IGNORECASE)
_UNIT = re.compile(r"[\[(_ ]([mµun]s)\b", re.IGNORECASE)


def _direction(text: str) -> Direction | None:
    return None if re.search("rx.*tx|tx.*rx", text, re.IGNORECASE) else direction_in(text)[0]


def read_table(lines: Sequence[str], start: int) -> Iterator[DumpLine]:
    """Nothing if line `start` is no heading. A row that is not understood has a slip and no numbers."""
    heading = lines[start]
    reader = csv.reader(lines[start:], delimiter=max(",;\t", key=heading.count), skipinitialspace=True)
    try:
        names = [name.strip() for name in next(reader)]
        columns = [at for at, name in enumerate(names) if _VALUE_NAME.search(name) and len(name) < 32]
        is_data = re.search(r"0x|\b[0-9A-F]{2}\b|\d{3}", heading) or (
            len(names) == 1 and not names[0].isalpha()
        )
        if (
            is_data
            or not columns
            or lines[(start + 1) % len(lines)].count(reader.dialect.delimiter) < len(names) - 1
        ):
            return
        if not all(_direction(names[at]) for at in columns):  # unless each direction has its own
            columns = [next((at for at in columns if "hex" in names[at].lower()), columns[-1])]
        clock = next((at for at, name in enumerate(names) if _TIME_NAME.search(name)), None)
        unit = None if clock is None else _UNIT.search(names[clock])
        for row in (row for row in reader if "".join(row).strip()):
            time = None if clock is None else row[clock]
            time = time and (
                read_line(time).time
                if ":" in time
                else after_start(float(time.replace(",", ".")), unit and unit[1])
            )
            others: list[Direction | None] = [
                _direction(cell) for at, cell in enumerate(row) if at not in (*columns, clock)
            ]
            for at in (at for at in columns if row[at].strip() or len(columns) == 1):
                cell = row[at].rpartition("(")[2].strip(" )")  # as in 'A' (0x41)
                line = read_line(cell, start + reader.line_num - 1)
                line.time, line.direction = (
                    time or None,
                    _direction(names[at]) or ("RX" if "RX" in others else "TX" if any(others) else None),
                )
                line.has_slip |= line.has_words or not line.numbers or bool(line.label)
                if "hex" in names[at].lower():
                    line.numbers = [f"0x{each}" if each.isdigit() else each for each in line.numbers]
                yield line
    except (csv.Error, ValueError, IndexError, OverflowError, OSError):
        yield DumpLine(start + reader.line_num - 1, has_slip=True)
