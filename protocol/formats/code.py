"""Frames as a C function or a Python script that sends them."""

import keyword
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..i18n import tr
from ..textfile import one_line
from .hextext import c_comment, format_c_array, format_hex

# C's own words, and the names that the code itself uses.
_TAKEN = frozenset(
    """auto break case char const continue default do double else enum extern float for goto if inline
    int long register restrict return short signed sizeof static struct switch typedef union unsigned
    void volatile while asm bool true false typeof main send size_t uint8_t NULL
    baud bytes len port serial sys time""".split()  # noqa: SIM905
)
_BYTES_PER_LINE = 24


@dataclass(frozen=True)
class Statement:
    data: bytes
    meaning: str
    pause: float = 0.0  # seconds of silence that must follow


def check_name(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,62}", name) or name in _TAKEN or keyword.iskeyword(name):
        problem = tr("“{name}” cannot name a function; use letters, digits and _, and no reserved word.")
        raise InputError(problem.format(name=name))


def _wait(seconds: float) -> str:
    return tr("Once it has left the line, wait {time:g} ms.", time=round(1000 * seconds, 1))


def c_function(statements: Sequence[Statement], name: str, heading: Sequence[str]) -> str:
    body = []
    for number, each in enumerate(statements, 1):
        body += [
            *format_c_array(each.data, each.meaning, f"frame_{number}", "static const uint8_t").split("\n"),
            f"send(frame_{number}, sizeof frame_{number});",
            *[c_comment(_wait(each.pause))] * bool(each.pause),
            "",
        ]
    return "\n".join(
        [
            *map(c_comment, heading),
            "#include <stddef.h>\n#include <stdint.h>\n",
            f"void {name}(void (*send)(const uint8_t *, size_t))\n{{",
            *(line and f"    {line}" for line in body[:-1] or ["(void)send;"]),
            "}\n",
        ]
    )


def python_script(
    statements: Sequence[Statement], name: str, heading: Sequence[str], baud: int, parity: str, gap: float
) -> str:
    """`gap` is the silence after every frame, which `send` must keep."""
    body = []
    for each in statements:
        rows = [
            f'"{format_hex(each.data[at : at + _BYTES_PER_LINE])} "'
            for at in range(0, len(each.data), _BYTES_PER_LINE)
        ]
        digits = "\n        ".join(["", *rows]) + "\n    " if len(rows) > 1 else rows[0].replace(' "', '"')
        body += [f"    # {one_line(each.meaning)}", f"    send(bytes.fromhex({digits}))"]
        body += [f"    time.sleep({each.pause:.4g})"] * bool(each.pause)
    return "\n".join(
        [
            *(f"# {one_line(line)}" for line in heading),
            f"import sys\nimport time\n\n\ndef {name}(send):",
            *(body or ["    pass"]),
            f'''

if __name__ == "__main__":
    import serial  # pyserial

    if len(sys.argv) < 2:
        sys.exit(f"usage: {{sys.argv[0]}} PORT [BAUD]")
    baud = int(sys.argv[2]) if sys.argv[2:] else {baud}
    with serial.serial_for_url(sys.argv[1], baud, parity="{parity}") as port:

        def send(data):
            port.write(data)
            time.sleep(len(data) * 11 / baud + {gap:.4g})

        {name}(send)
''',
        ]
    )
