"""Writes docs/commands/ from the families' tables. A test checks that it is current."""

from pathlib import Path

from dwin_da.protocol.commands.fields import Blob, Choice, Colour, Field, Flag, Group, Int, Repeat, Text
from dwin_da.protocol.commands.table import Command, Table
from dwin_da.protocol.families.registry import FAMILIES, open_family

FOLDER = Path(__file__).parent / "commands"

_NOTATION = """\
Generated from the family's table by `docs/make_reference.py`. Framing and assumptions are on the
[terminal's page](../terminals/{name}.md); the names are those of the [Python API](../python.md).
In a layout, `name:2` is two bytes, `[name@7]` a value from bit 7 up, `( )*` repeats and `…` runs on.
"""


def _takes(field: Field) -> str:
    if isinstance(field, Choice):
        return ", ".join(f"{number} {text}" for number, text in field.options.items())
    if isinstance(field, Flag):
        return "true or false"
    if isinstance(field, Colour):
        return f"{field.palette.name} colour"
    if isinstance(field, Int):
        return f"{field.low} to {field.high}"
    if isinstance(field, Group):
        parts = (part.name if part.axis else f"{part.name}: {_takes(part)}" for part in field.parts)
        return f"({', '.join(parts)})"
    if isinstance(field, Repeat):
        return f"list of {field.least} to {field.most or 'any number of'} × {_takes(field.item)}"
    limit = f", at most {field.most} bytes" if isinstance(field, Blob) and field.most else ""
    return ("text" if isinstance(field, Text) else "bytes") + limit


def _row(command: Command) -> str:
    layout = " ".join([command.code.hex(" ").upper(), *(field.layout() for field in command.fields)]).strip()
    values = [
        f"`{field.name}` {_takes(field)}" + ("" if field.default is None else f" (default {field.default})")
        for field in command.inputs
    ]
    remarks = [f"{command.title}.", command.note, f"Reply: `{command.reply}`." if command.reply else ""]
    cells = f"`{command.name}`", f"`{layout}`", "<br>".join(values), " ".join(filter(None, remarks))
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"


def _section(title: str, table: Table) -> str:
    rows = "".join(map(_row, table))
    return rows and f"\n## {title}\n\n| Name | Layout | Values | Meaning |\n|---|---|---|---|\n{rows}"


def page(name: str) -> str:
    family = open_family(name)
    sections = _section("Host to terminal", family.commands) + _section("Terminal to host", family.replies)
    return f"# {family.title}: commands\n\n{_NOTATION.format(name=name)}{sections}"


if __name__ == "__main__":
    for family_name in FAMILIES:
        (FOLDER / f"{family_name}.md").write_text(page(family_name), encoding="utf-8", newline="\n")
