"""A project's variables as a table, as JSON and as a C header."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from ..families.base.variables import NUMBERS, ProjectView, Variable, VariableEmulator
from ..formats.hextext import c_comment, format_hex
from ..i18n import tr
from ..textfile import one_line


def pages_in_words(names: Mapping[int, str], variable: Variable) -> str:
    return ", ".join(f"{page} {names.get(page, '')}".strip() for page in variable.pages)


def kind_in_words(variable: Variable) -> str:
    if variable.kind not in NUMBERS:
        return f"{variable.kind}[{variable.size}]"
    return variable.kind + (f" ÷{10**variable.decimals}" if variable.decimals and variable.is_integer else "")


def _held(running: VariableEmulator, variable: Variable) -> bytes:
    return running.memory(variable.address, variable.words)


def variable_rows(running: VariableEmulator) -> Iterator[list[str]]:
    """The titles come first. There is a column of names only if the project has any."""
    project = running.running_project
    page_names, has_names = project.page_names(), bool(project.variable_names)
    yield [tr("Address"), *[tr("Name")] * has_names, tr("Kind"), tr("At start"), tr("Used by"), tr("Pages")]
    for variable in project.listed_variables():
        value = one_line(variable.show(_held(running, variable)))[:24]
        uses, pages = ", ".join(map(tr, variable.uses)), pages_in_words(page_names, variable)
        name = [one_line(variable.name)] * has_names
        yield [f"{variable.address:04X}", *name, kind_in_words(variable), value, uses, pages]


def variable_records(running: VariableEmulator) -> Iterator[dict[str, Any]]:
    project = running.running_project
    for variable in project.listed_variables():
        value = variable.decode(_held(running, variable))
        unfit = isinstance(value, float) and not math.isfinite(value)  # JSON has no such numbers
        yield {
            "address": variable.address,
            "hex": f"{variable.address:04X}",
            **({"name": variable.name or None} if project.variable_names else {}),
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


def _macro_names(variables: list[Variable]) -> list[str]:
    """The user's name where C can spell it and no other is like it. Any other name ends in its address."""
    numbered, plain = [], []
    for variable in variables:
        own = _name(variable.name) if variable.name.isascii() else ""
        part = _name(variable.kind) if variable.shares_word else ""
        use = _name(variable.uses[0]) if variable.uses else ""
        numbered.append("_".join(filter(None, [own or use, part, f"{variable.address:04X}"])))
        plain.append("_".join(filter(None, [own, part])) if own else "")
    taken = Counter(plain + numbered)
    for variable, *names in zip(variables, plain, numbered, strict=True):
        taken.update(f"{name}_BYTES" for name in names if variable.kind not in NUMBERS)
        taken.update(f"{name}_{place + 1}" for name in names for place in range(1, len(variable.pointers)))
    return [own if own and taken[own] == 1 else other for own, other in zip(plain, numbered, strict=True)]


def variables_header(project: ProjectView) -> str:
    page_names, variables = project.page_names(), project.listed_variables()
    lines = ["/* The pages and variables of a DGUS project, listed by dwin-da. */", "#ifndef DGUS_PROJECT_H"]
    lines += ["#define DGUS_PROJECT_H", ""]
    for page, title in page_names.items():
        name = "_".join(filter(None, ["PAGE", _name(title), str(page)]))
        lines.append(f"#define {name} {page}" + (f" {c_comment(title)}" if title else ""))
    lines.append("")
    for variable, name in zip(variables, _macro_names(variables), strict=True):
        own = variable.name if _name(variable.name) != name else ""
        about = "; ".join(filter(None, [own, kind_in_words(variable), pages_in_words(page_names, variable)]))
        lines.append(f"#define VP_{name} 0x{variable.address:04X} {c_comment(about)}")
        if variable.kind not in NUMBERS:
            lines.append(f"#define VP_{name}_BYTES {variable.size}")
        for place, pointer in enumerate(variable.pointers):
            lines.append(f"#define SP_{name}{f'_{place + 1}' if place else ''} 0x{pointer:04X}")
    return "\n".join([*lines, "", "#endif", ""])
