"""The fields of the configuration command E3 (DMB32240A manual, sections 2.2, 3.1 and 3.2)."""

from collections.abc import Iterator

from ...commands.fields import Bits, Choice, Field, Flag, Int, Values
from ...errors import InputError
from ...i18n import tr

CLOCK = 3062500
TICKS_PER_MS = 4
# Section 3.1: baud rate -> its word, and the recommended time-out in ms.
RATES = {
    2400: (0xFB04, 10),
    4800: (0xFD82, 5),
    9600: (0xFEC1, 3),
    19200: (0xFF60, 2),
    38400: (0xFFB0, 2),
    57600: (0xFFCB, 1),
    115200: (0xFFE5, 1),
}
_SLOWEST = 300  # PCs do not follow a terminal below this rate


def baud_of(word: int) -> int | None:
    """The rate a host should use for a baud word."""
    exact = round(CLOCK / (65536 - word))
    listed = next((baud for baud, (other, _) in RATES.items() if other == word), None)
    return listed or (exact if exact >= _SLOWEST else None)


class _Checksum(Int):
    """The sum of the bytes of the fields before it. It is worked out, so it is no input."""

    def __init__(self, *fields: Field) -> None:
        super().__init__("checksum", 2)
        self.fields = fields

    def inputs(self) -> Iterator[Field]:
        return iter(())

    def encode(self, values: Values) -> bytes:
        return self.pack(sum(sum(field.encode(values)) for field in self.fields))

    def decode(self, data: bytes, at: int, values: Values) -> int:
        found, end = self.unpack(data, at)
        if found != (expected := sum(data[at - 4 : at])):
            problem = tr("Wrong checksum: it is {found:04X} and should be {expected:04X}.")
            raise InputError(problem.format(found=found, expected=expected))
        return end


class _BaudWord(Int):
    def describe(self, value: int) -> str:
        return f"0x{value:04X} ({baud_of(value) or CLOCK // (65536 - value)} bps)"


PARITY = Choice("parity", {0: "no parity", 1: "even parity"}, default=0)
SWITCHES = Bits(
    (PARITY, 7),
    (Flag("backlight", True), 6),
    (Flag("run_power_on_command", True), 5),
    (Flag("mapped_keys", True), 4),
    (Flag("mapped_touches", True), 3),
)
_SUMMED = (
    _BaudWord("baud_word", 2, default=RATES[9600][0], hexadecimal=True),
    Int("timeout_ticks", default=3 * TICKS_PER_MS),
    SWITCHES,
)
FIELDS = (*_SUMMED, _Checksum(*_SUMMED))
