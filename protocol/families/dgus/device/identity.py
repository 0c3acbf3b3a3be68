"""What a screen says of itself (T5L_DGUSII Application Development Guide v1.0, section 5.1)."""

import re
import struct
from collections.abc import Sequence

from ....commands.table import Frame
from ....i18n import tr
from ...base.catalogue import MAX_SIDE, MIN_SIDE
from ...base.family import Identity
from ..wire.addresses import SIZE
from ..wire.tables import READ

# A T5L has its width and height here. A T5UID has the name of its SD folder in the four words after them.
IDENTITY_READ = READ(address=SIZE, words=6)
_FOLDER_NAME = re.compile(rb"[!-~]{8}")


def _dotted(version: int) -> str:
    return f"{version >> 4:X}.{version & 15:X}"


def is_t5uid(words: bytes) -> bool:
    """`words` answer IDENTITY_READ."""
    return bool(_FOLDER_NAME.fullmatch(words[4:]))


def t5l_size(words: bytes) -> tuple[int, int] | None:
    size = struct.unpack_from(">HH", words)
    return size if min(size) >= MIN_SIDE and max(size) <= MAX_SIDE else None


def identity_in(replies: Sequence[Frame], first_generation: bool) -> Identity:
    handshake = replies[0]
    if first_generation:
        return Identity("DGUS I", _dotted(handshake["version"]))
    version = f"GUI {_dotted(handshake['display'])}, OS {_dotted(handshake['system'])}"
    for reply in replies:
        if reply.is_a("variables") and reply.raw.startswith(IDENTITY_READ.body, 3):
            if is_t5uid(reply["data"]):
                return Identity(tr("probably {name}", name="T5UID"), version)
            if size := t5l_size(reply["data"]):
                return Identity("T5L", version, size)
    return Identity(version=version)
