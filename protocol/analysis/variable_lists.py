"""A project's variables as a table, as JSON and as a C header."""

import math
import re
from collections.abc import Iterator
from typing import Any

from ..families.base.variables import NUMBERS, ProjectView, Variable, VariableEmulator
from ..formats.hextext import c_comment, format_hex
from ..i18n import tr
from ..textfile import one_line


def pages_in_words(project: ProjectView, variable: Variable) -> str:
    names = project.page_names()
    return ", ".join(f"{page} {names.get(page, '')}".strip() for page in variable.pages)


def kind_in_words(variable: Variable) -> str:
    if variable.kind not in NUMBERS:
        return f"{variable.kind}[{variable.size}]"
    return variable.kind + (f" ÷{10**variable.decimals}" if variable.decimals and variable.is_integer else "")


def _held(running: VariableEmulator, variable: Variable) -> bytes:
    return running.memory(variable.address, variable.words)


def variable_rows(running: VariableEmulator) -> Iterator[list[str]]:
    for variable in running.running_project.variables:
        value = one_line(variable.show(_held(running, variable)))[:24]
        uses, pages = ", ".join(map(tr, variable.uses)), pages_in_words(running.running_project, variable)
        yield [f"{variable.address:04X}", kind_in_words(variable), value, uses, pages]


def variable_records(running: VariableEmulator) -> Iterator[dict[str, Any]]:
    for variable in running.running_project.variables:
        value = variable.decode(_held(running, variable))
        unfit = isinstance(value, float) and not math.isfinite(value)  # JSON has no such numbers
        yield {
            "address": variable.address,
            "hex": f"{variable.address:04X}",
            "kind": variable.kind,
            "bytes": variable.size,
            "decimals": variable.decimals,
            "value": format_hex(value) if isinstance(value, bytes) else None if unfit else value,
            "controls": variable.uses,
            "pages": variable.pages,
            "descriptions": variable.pointers,
        }


def _name(text: str) -> str:
    return re.sub(r"[^A-Z0-9]+", "_", text.upper()).strip("_")


def variables_header(project: ProjectView) -> str:
    """Every name ends in its number, so that no two are alike."""
    lines = ["/* The pages and variables of a DGUS project, listed by dwin-da. */", "#ifndef DGUS_PROJECT_H"]
    lines += ["#define DGUS_PROJECT_H", ""]
    for page, title in project.page_names().items():
        name = "_".join(filter(None, ["PAGE", _name(title), str(page)]))
        lines.append(f"#define {name} {page}" + (f" {c_comment(title)}" if title else ""))
    lines.append("")
    for variable in project.variables:
        part = _name(variable.kind) if variable.shares_word else ""
        name = "_".join(filter(None, [_name(variable.uses[0]), part, f"{variable.address:04X}"]))
        about = f"{kind_in_words(variable)}; {pages_in_words(project, variable)}"
        lines.append(f"#define VP_{name} 0x{variable.address:04X} {c_comment(about)}")
        if variable.kind not in NUMBERS:
            lines.append(f"#define VP_{name}_BYTES {variable.size}")
        for place, pointer in enumerate(variable.pointers):
            lines.append(f"#define SP_{name}{f'_{place + 1}' if place else ''} 0x{pointer:04X}")
    return "\n".join([*lines, "", "#endif", ""])
