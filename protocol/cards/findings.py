"""What is checked of an SD card's folder, and how a finding is told."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PIL import Image

from ..errors import InputError
from ..formats.filenames import leading_number
from ..formats.pictures import decode_picture, transparent_parts
from ..i18n import tr
from ..palette import Rgb
from ..textfile import one_line

if TYPE_CHECKING:
    from .record import Record

_LISTED = 6
_EDITED = 48  # by how much, of 255, an 8×8 patch must differ for it not to be JPEG's doing


@dataclass(frozen=True)
class Finding:
    """A fault makes the screen show wrongly or not start; anything else is a doubt."""

    text: str
    fault: bool = True
    page: int | None = None  # where it is, if it is on a page; of several places, the first
    control: "Record | None" = field(default=None, compare=False)  # the very object in the checked project

    @property
    def words(self) -> str:
        return (tr("fault: {text}") if self.fault else tr("doubt: {text}")).format(text=self.text)


class CardReport(NamedTuple):
    path: Path  # of the folder that was checked
    summary: list[str]  # what the card is and will do
    findings: list[Finding]  # the faults, and then the doubts

    @classmethod
    def of(cls, path: Path, summary: Iterable[str], findings: Iterable[Finding]) -> "CardReport":
        return cls(path, list(summary), sorted(findings, key=lambda finding: not finding.fault))


def listed(items: Sequence[object]) -> str:
    return ", ".join(map(str, items[:_LISTED])) + ", …" * (len(items) > _LISTED)


class Places:
    """The controls that have one problem in common. In a message, it is the list of their pages."""

    def __init__(self) -> None:
        self.pages: dict[int, Record] = {}  # the first such control of each

    def add(self, page: int, control: "Record") -> None:
        self.pages.setdefault(page, control)

    def __str__(self) -> str:
        return listed(sorted(self.pages))

    def finding(self, text: str, fault: object = True) -> Finding:
        return Finding(text, bool(fault), first := min(self.pages), self.pages[first])


def describe_contents(
    screen: str, size: tuple[int, int] | None, counts: Mapping[str, int] | None
) -> Iterator[str]:
    """There are no `counts` if the card holds no file for the screen's flash."""
    if size:
        yield tr("This card is for a {screen} screen of {0}×{1}.").format(*size, screen=screen)
    else:
        yield tr("This card is for a {screen} screen; its files do not show the size.", screen=screen)
    if counts is None:
        yield tr("It has no pages, libraries or fonts.")
    else:
        yield " ".join(tr(what, count=count) for what, count in counts.items())


def nothing_to_flash() -> Finding:
    return Finding(tr("The folder holds nothing that the screen takes; choose the DWIN_SET folder."))


def verdict(findings: Sequence[Finding]) -> str:
    faults = sum(finding.fault for finding in findings)
    counts = tr("Faults: {faults}. Doubts: {doubts}.", faults=faults, doubts=len(findings) - faults)
    return counts if findings else tr("No problems found.")


def about(name: str, findings: Iterable[Finding]) -> Iterator[Finding]:
    return (replace(finding, text=one_line(f"{name}: {finding.text}")) for finding in findings)


def clashes(
    spans: Mapping[str, range],
    files: Mapping[str, bytes],
    fixed: Collection[int] = (),
    unused: Collection[int] = (),
) -> Iterator[Finding]:
    """Files that need the same slot. Firmware and controls ask for a file by its number.

    A file in a `fixed` slot can have no other number, and nothing is known to ask for an `unused` one.
    """
    for (first, one), (second, other) in combinations(
        sorted(spans.items(), key=lambda item: item[1].start), 2
    ):
        if other.start not in one:
            continue
        is_fault, movable = True, first if other.start in fixed else second
        if one.start == other.start and files[first] == files[second]:
            problem = tr("{first} and {second} are both for slot {slot}, with the same bytes; one is enough.")
            is_fault = False
        elif one.start == other.start:
            problem = tr("{first} and {second} are both for slot {slot}; keep only the one that is meant.")
        elif one.start in unused and other.start in unused:
            problem = tr(
                "{first} runs on into slot {slot}, where {second} lies. No control or setting names either; "
                "make {first} smaller if firmware asks for it."
            )
            is_fault = False
        elif one.start in fixed and other.start in fixed:
            problem = tr("{first} runs on into slot {slot}, where {second} lies; make {first} smaller.")
        else:
            problem = tr(
                "{first} runs on into slot {slot}, where {second} lies; make {first} smaller, "
                "or give {movable} free slots and change everything that asks for it."
            )
        text = problem.format(first=first, second=second, slot=other.start, movable=movable)
        yield Finding(one_line(text), is_fault)


def beyond(span: range, slots: range) -> Iterator[Finding]:
    if span[-1] not in slots:
        problem = tr(
            "It needs slot {slot}, but the last is {last}; make it smaller, "
            "or renumber it and everything that asks for it."
        )
        yield Finding(problem.format(slot=span[-1], last=slots[-1]))


def _differs(source: bytes, built: Rgb) -> bool:
    rgb = decode_picture(source)
    if max(abs(one - other) for one, other in zip(rgb.shape, built.shape, strict=True)) > 16:
        return True
    height, width = min(len(rgb), len(built)), min(rgb.shape[1], built.shape[1])
    errors = rgb[:height, :width].astype(np.float32) - built[:height, :width]
    errors[transparent_parts(source)[:height, :width]] = 0
    patches = [np.asarray(Image.fromarray(errors[..., channel]).reduce(8)) for channel in range(3)]
    return bool(np.abs(patches).max() > _EDITED)


def is_stale(number: int, built: Rgb, sources: Mapping[str, bytes]) -> str:
    """The picture that was edited after its library was built. Of several with its number, one may match."""
    named = [name for name in sources if leading_number(name) == number]
    with suppress(InputError):
        if named and all(_differs(sources[name], built) for name in named):
            return named[0]
    return ""


def stale(names: Sequence[str], on_card: bool) -> Iterator[Finding]:
    """Pictures in a folder beside the card's are only guessed to be the library's sources."""
    if names:
        problem = tr("It differs from its source {names}, and the screen shows the library; build it again.")
        yield Finding(problem.format(names=listed(names)), on_card)
