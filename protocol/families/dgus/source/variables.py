"""variables.toml: the names of variables, and the first values that make file 22."""

import re
import struct
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ....cards.source import toml_text
from ....cards.source.folder import VARIABLES, SourceFolder, Table, number_in, one_of
from ....cards.source.records import hex_bytes
from ....cards.source.toml_text import Block, Changes, parse_value, quoted, value_text
from ....commands.charsets import ASCII, GBK, Charset
from ....errors import InputError
from ....formats.hextext import format_hex
from ....i18n import tr
from ...base.variables import NUMBERS, Variable, until_end
from ..project.controls.base import CHARSETS
from ..project.first_values import FirstValues

KEYS = "address", "value", "kind", "encoding", "end"
KINDS = [kind for kind in NUMBERS if not kind.endswith("_byte")]
_WORDS_A_LINE = 8


@dataclass
class Entry:
    name: str  # "" if the table is headed by its address
    address: int
    table: Table


def read_entries(folder: SourceFolder, words: int, last_address: int) -> list[Entry]:
    """`words` is how many file 22 may hold. Some hold tables that lie past the last variable."""
    top, entries = folder.toml(VARIABLES), []
    for name in top.values:
        table = top.table(name)
        if re.fullmatch(r"0[xX][0-9A-Fa-f]{1,8}", name):
            table.allow(KEYS[1:])
            with table.noting():
                entries.append(Entry("", number_in(0, words - 1)(int(name, 16)), table))
            continue
        table.allow(KEYS)
        if table.values is top.values[name]:
            table.require("address")
        # The name counts even with a wrong address, so that its users are not listed as mistakes too.
        entries.append(Entry(name, table.get("address", number_in(0, last_address), -1), table))
    return entries


class Shapes:
    """How a first value is stored: as the controls on its address read it, unless its table says."""

    def __init__(self, variables: Iterable[Variable], eight_bit: Charset) -> None:
        self.used = {variable.address: variable for variable in variables}
        self._eight_bit = eight_bit

    def kind(self, address: int) -> str:
        kind = self.used[address].kind if address in self.used else ""
        return kind if kind in KINDS else "int16"

    def text_at(self, address: int) -> Variable | None:
        return found if (found := self.used.get(address)) and found.kind == "text" else None

    def charset(self, address: int, encoding: str = "") -> Charset:
        if encoding:
            return self._eight_bit if CHARSETS[encoding] is ASCII else CHARSETS[encoding]
        if text := self.text_at(address):
            return text.charset
        return GBK if self._eight_bit is ASCII else self._eight_bit

    def stored(self, address: int, values: Mapping[str, Any]) -> bytes:
        """Whole words. Raises InputError if the value does not fit."""
        value = values.get("value", [])
        if isinstance(value, list):
            return b"".join((number_in(-0x8000, 0xFFFF)(word) % 0x10000).to_bytes(2) for word in value)
        if isinstance(value, str):
            if address in self.used and self.used[address].kind in NUMBERS and "encoding" not in values:
                raise InputError(tr("Its controls read a number; write that without quotes."))
            data = self.charset(address, values.get("encoding", "")).encode_escaped(value)
            room = text.size if (text := self.text_at(address)) else None
            if room is not None and len(data) > room:
                problem = tr("Variable {address:04X} takes at most {most} bytes, not {count}.")
                raise InputError(problem.format(address=address, most=room, count=len(data)))
            data += hex_bytes(values.get("end", ""))  # DWIN's editor leaves zeros, which end a text too
            return data + bytes(len(data) % 2)
        kind = values.get("kind") or self.kind(address)
        if kind in ("float", "double") and type(value) in (int, float):
            return Variable(address, kind).encode(value)
        if type(value) is float:
            raise InputError(tr("Give the value as it is stored, without the point: 2055 for 205.5."))
        size = struct.calcsize(NUMBERS[kind])
        count = 256**size
        # A word that holds bits or a key code is as often written without a sign.
        low, high = 0 if kind.startswith("u") else -count // 2, count - 1
        return (number_in(low, high)(value) % count).to_bytes(size)


def read_values(entries: Iterable[Entry], shapes: Shapes, words: int) -> FirstValues:
    memory, owners = FirstValues(), {}
    for entry in entries:
        table = entry.table
        checks = {"kind": one_of(KINDS), "encoding": one_of(list(CHARSETS)), "end": hex_bytes}
        wrong = [k for k, check in checks.items() if k in table.values and table.get(k, check, None) is None]
        if wrong or entry.address < 0:
            continue
        with table.noting("value"):
            data = shapes.stored(entry.address, table.values)
            span = range(entry.address, entry.address + len(data) // 2)
            if span.stop > words:
                problem = tr("Variable {address:04X} does not fit: the addresses end at {last:04X}.")
                raise InputError(problem.format(address=entry.address, last=words - 1))
            if other := next((owners[at] for at in span if at in owners), None):
                problem = tr("It lies over the value of “{name}”; move one of them.")
                raise InputError(problem.format(name=other))
            owners |= dict.fromkeys(span, table.name)
            if data:
                memory.write(entry.address, data)
    return memory


def _word_list(data: bytes) -> str:
    words = [f"0x{word:04X}" for (word,) in struct.iter_unpack(">H", data)]
    if len(words) <= _WORDS_A_LINE:
        return f"[{', '.join(words)}]"
    rows = (", ".join(words[at : at + _WORDS_A_LINE]) for at in range(0, len(words), _WORDS_A_LINE))
    return "[\n" + "".join(f"    {row},\n" for row in rows) + "]"


def _spell(address: int, data: bytes, shapes: Shapes, old: Mapping[str, Any]) -> dict[str, str]:
    """The plainest keys that store these words."""
    kind, trials = old.get("kind") or shapes.kind(address), list[dict[str, str]]()
    if shapes.text_at(address) or isinstance(old.get("value"), str):
        charset = shapes.charset(address, old.get("encoding", ""))
        raw = until_end(data, charset)
        text, end = quoted(charset.decode_escaped(raw)), data[len(raw) :].rstrip(b"\0")
        if raw and len(end) <= 4:
            trials += [{"value": text}, {"value": text, "end": quoted(format_hex(end))}]
    elif len(data) <= struct.calcsize(NUMBERS[kind]):
        (number,) = struct.unpack_from(NUMBERS[kind], data.ljust(8, b"\0"))
        short = [float(f"{number:.7g}")] if kind == "float" else []
        trials += [{"value": value_text(each)} for each in (*short, number)]
    kept = {key: old[key] for key in ("kind", "encoding") if key in old}
    for trial in trials:
        with suppress(ValueError):
            stored = shapes.stored(address, kept | {key: parse_value(text) for key, text in trial.items()})
            if stored == data.ljust(len(stored), b"\0"):
                return trial
    return {"value": _word_list(data)}


def write_variables(
    names: Mapping[str, int], values: FirstValues, shapes: Shapes, old_text: str, old: list[Entry]
) -> str:
    """A table of the old text stays as it is for as long as it holds true."""
    left = replace(values, memory=values.memory + bytes(len(values.memory) % 2))
    top, *blocks = toml_text.plain_blocks(old_text, len(old))
    new_names = {name: address for name, address in names.items() if name not in {each.name for each in old}}
    tables: list[tuple[Block, int, Mapping[str, Any]]] = []
    open_tables: dict[int, int] = {}  # by address: the table that may take a value
    for block, entry in zip(blocks, old, strict=False):
        name = entry.name
        if name not in names:
            name = next((each for each, address in new_names.items() if address == entry.address), "")
        address, given = names.get(name, entry.address), entry.table.values
        changes: dict[str, str | None] = {}
        if name != entry.name:
            new_names.pop(name, None)
            block = block.renamed(name or f"0x{address:04X}")
        if given.get("address") != (address if name else None):
            changes["address"] = f"0x{address:04X}" if name else None
        if _holds(address, given, shapes, left):
            left.write(address, bytes(len(shapes.stored(address, given))))
        else:
            open_tables[address] = len(tables) if "value" in given else open_tables.get(address, len(tables))
        tables.append((block.changed(changes), address, given))
    for name, address in sorted((new_names if blocks else names).items(), key=lambda item: item[1]):
        open_tables.setdefault(address, len(tables))
        tables.append((Block.new(name, {"address": f"0x{address:04X}"}), address, {}))

    stretches = _stretches(left, shapes, open_tables.keys())
    written: list[tuple[int, Block]] = []
    for index, (block, address, given) in enumerate(tables):
        if open_tables.get(address) == index and (address in stretches or "value" in given):
            keys: Changes = {"value": None, "end": None}
            if address in stretches:
                keys = {**keys, **_spell(address, stretches.pop(address), shapes, given)}
            if not given:
                block = replace(block, text=block.text + toml_text.key_lines(keys))
            elif keys["value"] or block.name in names or "#" in block.text:
                block = block.changed(keys)
            else:
                continue
        written.append((-1 if index < len(blocks) else address, block))
    for address, data in stretches.items():
        written.append((address, Block.new(f"0x{address:04X}", _spell(address, data, shapes, {}))))
    return toml_text.join([top, *(block for _, block in sorted(written, key=lambda item: item[0]))], old_text)


def _holds(address: int, given: Mapping[str, Any], shapes: Shapes, values: FirstValues) -> bool:
    with suppress(InputError):
        stored = shapes.stored(address, given)
        held = values.read(address, len(stored) // 2 + 1)
        goes_on = isinstance(given.get("value"), str) and "end" not in given and any(held[len(stored) :])
        return (
            bool(stored)
            and held.startswith(stored)
            and not (goes_on and address + len(stored) // 2 not in shapes.used)
        )
    return False


def _stretches(values: FirstValues, shapes: Shapes, named: Iterable[int]) -> dict[int, bytes]:
    """By address: all words that are not zero, cut where a variable starts or ends."""
    starts = sorted({*shapes.used, *named})
    spans: dict[int, int] = {}
    for start, data in values.runs().items():
        at, stop = start, start + len(data) // 2
        while at < stop:
            index = bisect_right(starts, at)
            end, owner = min([stop, *starts[index : index + 1]]), starts[index - 1] if index else at
            variable = shapes.used.get(owner)
            is_number = variable is not None and variable.kind in KINDS
            if variable and is_number and at < owner + variable.words:  # its first word may be zero
                spans[owner] = at = min(end, owner + variable.words)
            else:
                spans[at] = at = end
    return {start: values.read(start, end - start) for start, end in spans.items()}
