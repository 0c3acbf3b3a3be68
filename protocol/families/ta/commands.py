"""What the TA instruction set keeps of the HMI one, and what it adds.

DWIN T5L_TA Instruction Set Development Guide.
"""

from ...cards.slots import T5L_SLOTS
from ...commands.fields import Blob, Const, Int
from ...commands.table import Command, Table
from ..hmi import commands as hmi
from ..hmi import replies

SLOTS, SLOT_SIZE = len(T5L_SLOTS.numbers), T5L_SLOTS.size

_KEPT = bytes.fromhex("00 40 41 42 43 50 51 52 54 55 56 59 5A 5B 5C 5D 5E 5F 69 6E 6F 70 71 79 97 98 C0 C2")
_SLOT, _QUARTER = Int("slot", high=SLOTS - 1), Int("quarter", high=3)

COMMANDS = Table(
    *(command.without_note() for command in hmi.COMMANDS if command.code[0] in _KEPT),
    Command(
        "set_palette_24",
        0x40,
        "Set palette in 24 bits",
        Int("foreground_rgb", 3, hexadecimal=True),
        Int("background_rgb", 3, hexadecimal=True),
    ),
    Command("transition", 0x7D, "Change picture with a transition", Int("mode", high=8), Int("picture", 2)),
    Command("qr_code", 0x96, "Draw QR code", hmi.AT, Int("scale", 1, 1, 15, default=3), Blob("data", 1, 243)),
    Command(
        "store_buffer", b"\xc1\x0f", "Write the buffer to flash", hmi.KEY, _SLOT, _QUARTER, reply="stored"
    ),
)

REPLIES = Table(
    *replies.REPLIES.only(["handshake", "released", "touched", "touch_code", "press_code", "buffer"]),
    Command("stored", 0x0F, "Buffer written to flash", Const(b"\x4b"), _SLOT, _QUARTER),
)
