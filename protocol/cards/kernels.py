"""Kernels and other code on a card. They are scrambled, so only a file's name tells what it is.

T5L_DGUSII Application Development Guide v1.0, section 3.3; T5UID2 Development Guide v2.2, chapter 4.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from itertools import combinations

from ..i18n import mark, tr
from ..textfile import one_line
from .findings import Finding, about

_MAX_8051_BYTES = 64 * 1024


class Role(Enum):
    DISPLAY = mark("{name} is a display kernel for a {chip}{details}. It replaces the screen's own.")
    OS = mark("{name} is an OS kernel for a {chip}{details}. It replaces the screen's own.")
    PROGRAM_8051 = mark(
        "{name} is 8051 code for a {chip}{details}. It replaces the OS kernel, "
        "so this program decides the serial protocol and the baud rate."
    )
    OS_PROGRAM = mark("{name} is a DWIN OS program{details}. It replaces the one in the screen.")
    HARDWARE = mark("{name} sets up the panel or the touch chip of a {chip}{details}.")
    CHECKSUMS = mark("{name} holds checksums of the other files.")


# The first that matches counts. No chip means that it suits several.
_NAMES = (
    (r"t5l_ui.*\.bin", "T5L", Role.DISPLAY),
    (r"t5l_os.*\.bin", "T5L", Role.OS),
    (r"t5l51.*\.bin", "T5L", Role.PROGRAM_8051),
    (r"t5l.*\.bin|ctpcfg.*\.cfg", "T5L", Role.HARDWARE),
    *((rf"t5uid{number}.*\.bin", f"T5UID{number}", Role.DISPLAY) for number in ("1", "2", "3", "")),
    (r"t5os.*\.bin", "T5UID", Role.OS),
    (r"t5uic1.*\.bin", "T5UIC1", Role.DISPLAY),
    (r"dgus_v.*\.bin", "DGUS I", Role.DISPLAY),
    (r"dwinos.*\.bin", "", Role.OS_PROGRAM),
    (r"t5.*\.crc", "", Role.CHECKSUMS),
)


@dataclass(frozen=True)
class Kernel:
    name: str
    chip: str
    role: Role

    def _has(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.name, re.IGNORECASE)

    @property
    def command_set(self) -> str:
        """Of a T5L's kernel, where its name says so."""
        if self.chip != "T5L" or self.role not in (Role.DISPLAY, Role.OS):
            return ""
        return "DGUS" if self._has("DGUS") else "TA" if self._has("(?<![a-z])ta(?![a-z])") else ""

    def suits(self, chip: str) -> bool:
        """T5UID stands for any of T5UID1, T5UID2 and T5UID3."""
        return self.chip.startswith(chip) or chip.startswith(self.chip)

    def words(self) -> str:
        details = [self.command_set]
        if version := self._has(r"(?<![a-z])v(\d)\.?(\d{1,2})(?!\d)"):
            details.append(tr("version {version}", version=".".join(version.groups())))
        elif self.role in (Role.DISPLAY, Role.OS):
            details.append(tr("its name gives no version"))
        if date := self._has(r"(?<!\d)(20\d\d)(0\d|1[0-2])([0-3]\d)(?!\d)"):
            details.append("-".join(date.groups()))
        if self._has(r"no[ _]?(ack|response)|无应答"):
            details.append(tr("sends no OK"))
        listed = ", ".join(filter(None, details))
        return one_line(
            tr(self.role.value, name=self.name, chip=self.chip, details=listed and f" ({listed})")
        )


def kernels_in(names: Iterable[str]) -> list[Kernel]:
    found = (
        next((Kernel(name, *kind) for pattern, *kind in _NAMES if re.fullmatch(pattern, name.lower())), None)  # pyright: ignore[reportArgumentType]
        for name in names
    )
    return [kernel for kernel in found if kernel]


def describe_kernels(names: Iterable[str], chip: str) -> Iterator[str]:
    """Those for another chip are findings instead."""
    own = [kernel for kernel in kernels_in(names) if kernel.suits(chip)]
    yield from (kernel.words() for kernel in own)
    if any(kernel.role in (Role.DISPLAY, Role.OS) for kernel in own):
        yield tr(
            "Flash a kernel only if you need it, and keep the power on until the end: a cut can kill the "
            "screen. After a change of version, the touch screen may need calibrating again."
        )
    elif not any(kernel.role is Role.PROGRAM_8051 for kernel in own):
        yield tr("The screen keeps its own kernels.")


def kernel_findings(files: Mapping[str, bytes], chip: str, command_set: str = "") -> Iterator[Finding]:
    kernels = kernels_in(files)
    own = [kernel for kernel in kernels if kernel.suits(chip)]
    for kernel in kernels:
        yield from about(kernel.name, _alone(kernel, len(files[kernel.name]), own, chip, command_set))
    for one, other in combinations(own, 2):
        roles = {one.role, other.role}
        if roles == {Role.OS, Role.PROGRAM_8051}:
            problem = tr(
                "{first} and {second} are for the same core, and 8051 code replaces the OS kernel; "
                "make sure that this is meant."
            )
        elif len(roles) == 1 and not roles & {Role.HARDWARE, Role.CHECKSUMS}:
            problem = tr("{first} and {second} are for the same core; keep only the one that is meant.")
        else:
            continue
        yield Finding(one_line(problem.format(first=one.name, second=other.name)), False)


def _alone(kernel: Kernel, length: int, own: list[Kernel], chip: str, command_set: str) -> Iterator[Finding]:
    if kernel not in own:
        problem = tr(
            "It is code for a {other}, but this card is for a {chip}; take the one made for your screen, "
            "or none. Never rename a kernel."
        )
        # With one for each, the card is meant for both screens.
        has_own = any(each.role is kernel.role for each in own)
        yield Finding(problem.format(other=kernel.chip, chip=chip), not has_own)
    elif not length:
        yield Finding(tr("It is empty; copy it again from its source."))
    elif kernel.role is Role.PROGRAM_8051 and length > _MAX_8051_BYTES:
        problem = tr("It has {count} bytes, over the limit of {most}; make it smaller.")
        yield Finding(problem.format(count=length, most=_MAX_8051_BYTES))
    elif command_set and kernel.command_set not in ("", command_set):
        problem = tr(
            "It makes the screen a {other} screen, which does not know the commands of {own}; "
            "take a {own} kernel unless that is meant."
        )
        yield Finding(problem.format(other=kernel.command_set, own=command_set), False)
