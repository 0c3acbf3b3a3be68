"""The words of rows that were logged in another language."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from ...protocol.commands.table import Frame
from ...protocol.families.base.family import Family
from ...protocol.i18n import retranslate, tr


@dataclass(eq=False)
class Origin:
    """What the rows from `start` on were made with."""

    start: int
    language: str
    family: Family | None
    explain: Callable[[Frame], str] | None = None


@lru_cache(maxsize=2048)
def reworded(
    origin: Origin, target: str, direction: str, data: bytes, title: str, problems: tuple[str, ...]
) -> str:
    """The command is decoded again. Remarks depend on what came before, so their text is translated."""
    summary = tr(title)
    if title and origin.family:
        decoder = origin.family.decoder() if direction == "TX" else origin.family.reply_decoder()
        frame = (decoder.feed(data) + decoder.finish())[0]
        if frame.raw == data and frame.command and frame.command.title == title:
            frame.explain = origin.explain
            summary = frame.summary()
    remarks = " ".join(retranslate(text, origin.language, target) for text in problems)
    return " — ".join(filter(None, [summary, remarks]))
