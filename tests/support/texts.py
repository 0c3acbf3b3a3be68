"""Finds the English texts that need a translation: literals in the source, and the words in the tables."""

import ast
import re

from dwin_da.protocol.commands.fields import Choice, Group, Repeat
from dwin_da.protocol.families.registry import open_family


def source_texts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "mark") and node.args:
            first = node.args[0]
            assert not isinstance(first, ast.JoinedStr), (
                f"{path}:{node.lineno}: an f-string cannot be translated"
            )
            for option in (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,):
                if isinstance(option, ast.Constant):
                    assert (
                        node.keywords
                        or node.func.id == "mark"
                        or not re.search(r"{\w+:[^}]*\|", option.value)
                    ), f"{path}:{node.lineno}: only tr itself can fill in a plural"
                    yield option.value


def _field_texts(field):
    yield field.name.replace("_", " ")
    if isinstance(field, Choice):
        yield from field.options.values()
    for part in (
        field.parts if isinstance(field, Group) else [field.item] if isinstance(field, Repeat) else []
    ):
        yield from _field_texts(part)


def _record_texts(family):
    """The forms of controls and settings are labelled with their fields' names and words."""
    projects = [family.open_card(files) for files in ({}, {"0.bmp": b""})]  # of each generation
    for kind in [*(type(each.settings) for each in projects), *projects[0].control_types()]:
        for name, field in kind.fields.items():
            yield from (word.replace("_", " ") for word in (name, *getattr(field, "words", {}).values()))


def family_texts(name):
    family = open_family(name)
    actions = [*family.text_actions, *family.graphics_actions, *family.display_actions]
    texts = [family.title, family.download_note, family.pacing, *(action.group for action in actions)]
    for row in *family.commands, *family.replies, *actions:
        texts += [
            row.title,
            row.note,
            getattr(row, "words", ""),
            *(text for field in row.inputs for text in _field_texts(field)),
        ]
    texts += [text for field in family.option_fields for text in _field_texts(field)]
    texts += _record_texts(family) if family.variables else []
    # Sizes, numbers and the names of encodings read the same in every language.
    return {text for text in texts if re.search("[a-z]{2}", text) and text not in ("Unicode", "Shift-JIS")}
