"""Reading and writing variables over the line (T5L_DGUSII Application Development Guide v1.0, 6.3)."""

from ....commands.table import Message
from ....steps import Job
from ...base.family import Family
from ...base.variables import Variables
from .tables import MAX_READ, MAX_WRITE, READ, WRITE


class DgusVariables(Variables):
    def __init__(self, family: Family, last_address: int = 0xFFFF) -> None:
        self.family, self.addresses = family, range(last_address + 1)

    def read_words(self, address: int, words: int) -> Job[bytes]:
        data = b""
        for start in range(address, address + words, MAX_READ):
            reply = yield from self.family.exchange(
                READ(address=start, words=min(MAX_READ, address + words - start))
            )
            assert reply
            data += reply["data"]
        return data

    def write_words(self, address: int, data: bytes) -> Job[None]:
        for at in range(0, len(data), MAX_WRITE):
            yield from self.family.exchange(WRITE(address=address + at // 2, data=data[at : at + MAX_WRITE]))

    def show_page(self, page: int) -> Message:
        return self.family.commands["show_page"](page=page)

    def ask_page(self) -> Message:
        return self.family.commands["read_page"]()
