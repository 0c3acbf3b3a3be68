"""Writes docs/source-keys.md from the classes of the controls and settings. A test compares the two."""

import inspect
import re
from pathlib import Path

from dwin_da.protocol.cards import fields as f
from dwin_da.protocol.cards.record import Record
from dwin_da.protocol.cards.source.records import Wording
from dwin_da.protocol.families.dgus.project.controls.base import CodedTouch, Display, Touch
from dwin_da.protocol.families.dgus.project.controls.catalogue import DGUS2_ONLY
from dwin_da.protocol.families.dgus.project.project import SETTINGS_FILES
from dwin_da.protocol.families.dgus.source.pages import DISPLAY, TOUCH, TYPES

PAGE = Path(__file__).with_name("source-keys.md")

_TOP = """\
# Keys of a source folder

Generated from the classes by `docs/make_source_reference.py`. [Source folders](source-folders.md) explains
the files and how values are written. An offset is the field's place in its record, in hex.
"""
_ROLES = {
    "address": "a variable",
    "colour": "a colour",
    "page": "a page",
    "library": "a library",
    "font": "a font",
    "icon": "an icon's number",
}
_SHAPES = {"point": "[x, y]", "size": "[width, height]", "box": "[left, top, right, bottom]"}
_WORKED_OUT = {
    "at": "the corner of `box`",
    "keys_at": "the corner of `keys_box`",
    "font_height": "twice `font_width`",
    "limited": "whether `low` or `high` is set",
}


def _takes(field: f.Field) -> str:
    if isinstance(field, f.Choice):
        words = ", ".join(f"`{word}`" for word in field.words.values())
        return re.sub("`bit1`.*`bit14`", "…", words)
    if isinstance(field, f.Flag | f.Marker):
        return "true or false"
    if isinstance(field, f.Coordinates):
        return _SHAPES[field.shape]
    if isinstance(field, f.Data):
        return f"{'text' if isinstance(field, f.Text) else 'hex'}, at most {field.size} bytes"
    if isinstance(field, f.Baud) or not isinstance(field, f.Integer | f.Bits):
        return "bits a second"
    return _ROLES.get(field.role) or "{} to {}".format(*field.limits)


def _remark(kind: type[Record], name: str) -> str:
    """The comment on the line that declares the field."""
    for owner in kind.__mro__[:-1]:
        if name in vars(owner) and (
            found := re.search(rf"^    {name}:.*?  # (.*)", _source(owner), re.MULTILINE)
        ):
            return "" if "pyright" in found[1] else found[1]
    return ""


_sources: dict[type, str] = {}


def _source(kind: type) -> str:
    if kind not in _sources:
        module = Path(inspect.getfile(kind)).read_text(encoding="utf-8")
        _sources[kind] = module.partition(f"\nclass {kind.__name__}")[2].partition("\n\n\n")[0]
    return _sources[kind]


def _default(kind: type[Record], name: str) -> str:
    probes = {"box": (1, 2, 3, 4), "keys_box": (1, 2, 3, 4), "font_width": 5, "high": 7}
    probe = kind(**{key: value for key, value in probes.items() if key in kind.fields})
    if probe.defaults()[name] != kind.fields[name].default:
        return _WORKED_OUT.get(name, "worked out")
    return f"`{Wording().text(kind.fields[name], kind.fields[name].default)}`"


def _table(kind: type[Record], shared: type[Record] = Record) -> str:
    rows = [
        f"| `{name}` | {_takes(field)} | {_default(kind, name)} | {field.offset:02X} "
        f"| {_remark(kind, name)} |\n"
        for name, field in kind.fields.items()
        if shared.fields.get(name) is not field
    ]
    return "\n| Key | Takes | Default | Offset | Note |\n|---|---|---|---|---|\n" * bool(rows) + "".join(rows)


def _controls(group: str) -> str:
    text = ""
    for name, kind in TYPES[group].items():
        shared = next(each for each in (Display, CodedTouch, Touch) if issubclass(kind, each))
        notes = [
            f"Type {kind.code:02X}." if hasattr(kind, "code") else "",
            " ".join((kind.__doc__ or "").split()),
        ]
        notes += ["DGUS II only." * (kind in DGUS2_ONLY), "The emulator does not run it." * (not kind.runs)]
        text += f"\n### `{name}`\n\n{' '.join(filter(None, notes))}\n{_table(kind, shared)}"
    return text


def page() -> str:
    text = (
        f"{_TOP}\n## Displays\n\nEvery `[[display]]` has these keys.\n{_table(Display)}{_controls(DISPLAY)}"
    )
    text += "\n## Touch controls\n\nEvery `[[touch]]` has these keys, but a `button` has no `uploads`.\n"
    text += f"{_table(CodedTouch)}{_controls(TOUCH)}\n## Settings\n"
    for generation, (_, kind, name) in SETTINGS_FILES.items():
        text += f"\n### {generation}\n\nThe file is `{name}`.\n{_table(kind)}"
    return text


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
