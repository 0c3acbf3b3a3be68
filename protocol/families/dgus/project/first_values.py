"""File 22: an image of variable memory, which the screen loads at power-on.

T5L_DGUSII Application Development Guide v1.0, section 3.3.
"""

import re
from dataclasses import dataclass, field

FIRST_VALUES_SLOT = 22
DGUS2_LENGTH, DGUS1_LENGTH = 131_076, 57_348  # bytes, as DWIN's editor writes it
_WORDS_NOT_ZERO = re.compile(rb"(?:\0\0)*+((?:(?!\0\0)..?)+)", re.DOTALL)


@dataclass
class FirstValues:
    """Real files have many lengths, and each keeps its own."""

    memory: bytearray = field(default_factory=bytearray)

    def runs(self) -> dict[int, bytes]:
        """By address: each stretch of words that are not zero."""
        runs, at = {}, 0
        while found := _WORDS_NOT_ZERO.match(self.memory, at):
            runs[found.start(1) // 2], at = bytes(found[1]), found.end()
        return runs

    def read(self, address: int, words: int) -> bytes:
        return bytes(self.memory[2 * address : 2 * (address + words)]).ljust(2 * words, b"\0")

    def write(self, address: int, data: bytes) -> None:
        self.memory += bytes(max(2 * address + len(data) - len(self.memory), 0))
        self.memory[2 * address : 2 * address + len(data)] = data

    def to_bytes(self) -> bytes:
        return bytes(self.memory)
