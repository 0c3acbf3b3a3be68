"""Writing TOML, and changing it so that the user's comments, order and spelling stay.

tomllib reads, since it is many times faster. tomlkit changes a table, and is loaded only for that.
"""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

Changes = Mapping[str, str | None]  # by key: the value as TOML text; None takes the key out

_KEY = r"""(?:[A-Za-z0-9_-]+|"(?:[^"\\]|\\.)*"|'[^']*')"""
_HEADER = re.compile(rf"\s*\[\[?\s*({_KEY})\s*(?:\.\s*{_KEY}\s*)*\]\]?\s*(?:#.*)?$")


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def key_text(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else quoted(key)


def value_text(value: object) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    return str(value).lower()


def parse_value(text: str) -> Any:
    return tomllib.loads(f"value = {text}")["value"]


def key_lines(values: Changes) -> str:
    return "".join(f"{key_text(key)} = {text}\n" for key, text in values.items() if text is not None)


def dump(values: Mapping[str, Any], path: str = "") -> str:
    """A whole file that no person edits. What is None or an empty table is left out."""
    tables = {key: value for key, value in values.items() if isinstance(value, Mapping)}
    own = key_lines({k: value_text(v) for k, v in values.items() if k not in tables and v is not None})
    inner = (dump(table, f"{path}.{key_text(key)}".lstrip(".")) for key, table in tables.items())
    return (f"\n[{path}]\n{own}" if path and own else own) + "".join(inner)


def change(text: str, table: str, changes: Changes) -> str:
    """`table` is "" for the keys at the top. Of an array of tables, the first is changed."""
    if not changes:
        return text
    import tomlkit

    document = tomlkit.parse(text)
    target: Any = document.setdefault(table, tomlkit.table()) if table else document
    target = target[0] if isinstance(target, list) else target
    for key, value in changes.items():
        if value is None:
            target.pop(key, None)
        else:
            target[key] = tomlkit.value(value)
    return tomlkit.dumps(document)


@dataclass(frozen=True)
class Block:
    """One table of a file, with the comments above it."""

    name: str  # "" for what comes before the first table
    text: str
    line: int = 0  # of the file, where `text` starts; 0 for a new table

    @classmethod
    def new(cls, name: str, values: Changes, in_array: bool = False) -> "Block":
        header = f"[[{key_text(name)}]]" if in_array else f"[{key_text(name)}]"
        return cls(name, f"{header}\n{key_lines(values)}")

    def changed(self, changes: Changes) -> "Block":
        if not changes:
            return self
        body = self.text.rstrip() + "\n"
        return replace(self, text=change(body, self.name, changes) + self.text[len(body) :])

    def renamed(self, name: str) -> "Block":
        lines = self.text.split("\n")
        at, header = next((at, found) for at, line in enumerate(lines) if (found := _HEADER.match(line)))
        lines[at] = lines[at][: header.start(1)] + key_text(name) + lines[at][header.end(1) :]
        return replace(self, name=name, text="\n".join(lines))

    def line_of(self, key: str = "") -> int | None:
        """Of a key, or else of the header."""
        pattern = re.compile(rf"""\s*["']?{re.escape(key)}["']?\s*[=.]""") if key else _HEADER
        lines = enumerate(self.text.split("\n"), self.line)
        return next((number for number, line in lines if pattern.match(line)), None)


def split(text: str) -> Iterator[Block]:
    lines, start, name = text.split("\n"), 0, ""
    for at, line in enumerate(lines):
        if header := _HEADER.match(line):
            first = at
            while first > start and lines[first - 1].lstrip().startswith("#"):
                first -= 1
            first = first or at  # a comment at the very top is about the whole file
            yield Block(name, "".join(each + "\n" for each in lines[start:first]), start + 1)
            start, name = first, header[1] if header[1][0] not in "\"'" else _unquoted(header[1])
    yield Block(name, "\n".join(lines[start:]), start + 1)


def _unquoted(key: str) -> str:
    try:
        return parse_value(key)
    except tomllib.TOMLDecodeError:  # a line inside a string that only looks like a header
        return key


def plain_blocks(text: str, count: int) -> list[Block]:
    """The top of a file and its `count` tables.

    Where a table is written inline or in pieces, it cannot be moved as a block. Then the result is only
    a top with the file's comments, and the caller writes each table anew.
    """
    top, *tables = split(text)
    if len(tables) == count and not re.search(r"^\s*[^#\s]", top.text, re.MULTILINE):
        return [top, *tables]
    comments = re.findall(r"""^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*(#.*)""", text, re.MULTILINE)
    return [Block("", "".join(comment + "\n" for comment in comments))]


def join(blocks: list[Block], old_text: str = "") -> str:
    """A blank line parts two tables, unless they lay together in `old_text`."""
    parts: list[str] = []
    neighbours = {(one.line, other.line) for one, other in pairwise(split(old_text))}
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        text = block.text if block.text.endswith("\n") or not block.text else block.text + "\n"
        if following is None:
            text = text.rstrip("\n") + "\n" if text.strip() else ""
        elif text and not text.endswith("\n\n") and (block.line, following.line) not in neighbours:
            text += "\n"
        parts.append(text)
    return "".join(parts)
