"""Working out from a capture's bytes which terminal it was meant for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..errors import InputError
from ..families.base.family import Family
from ..families.registry import FAMILIES, open_family
from ..formats.capture import Capture
from ..formats.chunks import Chunk
from ..framing.decoder import read_chunks
from ..i18n import tr
from ..screen.flash import Flash
from .directions import with_directions

_SAMPLE = 64 * 1024  # bytes
_GOOD, _CLEARLY = 0.6, 0.15  # shares of the bytes


@dataclass(frozen=True)
class Fit:
    family: Family
    share: float  # of the bytes, in commands that the family knows
    malformed: int  # frames

    @property
    def arguments(self) -> str:
        """As the command line names it."""
        options = "".join(f" --option {name}=on" for name in self.family.given_options)
        return f"--model {self.family.model.name}{options}"


def _sample(chunks: Sequence[Chunk]) -> list[Chunk]:
    sample, room = [], _SAMPLE
    for chunk in chunks:
        if room <= 0 or len(sample) == 4096:
            break
        sample.append(replace(chunk, data=chunk.data[:room]))
        room -= len(chunk.data)
    return sample


def _has_replies(chunks: Sequence[Chunk]) -> bool:
    return any(chunk.direction == "RX" for chunk in chunks)


def fit(family: Family, chunks: Sequence[Chunk]) -> Fit:
    found = _fit(family, sample := _sample(chunks))
    if found.malformed and not _has_replies(sample):
        directed = with_directions(family, sample)
        return found if directed is sample else _fit(family, directed)
    return found


def _fit(family: Family, sample: Sequence[Chunk]) -> Fit:
    good = total = malformed = 0
    for _, frame in read_chunks(sample, family.decoder(), family.reply_decoder()):
        total += len(frame.raw)
        malformed += frame.error is not None
        # What has no code, such as plain text, would fit any bytes, and counts only after a command.
        if frame.command and not frame.error and (frame.command.code or good):
            # A row with a note is a doubtful one, so a family that is sure of the command wins.
            doubt = 0.5 if frame.notes or not frame.command.code else 0.02 if frame.command.note else 0
            good += len(frame.raw) * (1 - doubt)
    return Fit(family, good / (total or 1), malformed)


def candidates() -> Iterator[Family]:
    """Every family, and again with its CRC on if it has one."""
    for name in FAMILIES:
        yield (family := open_family(name))
        if "crc" in family.options:
            yield open_family(name, {"crc": 1})


def _overshoots(family: Family, chunks: Sequence[Chunk]) -> int:
    emulator, count = family.emulator(Flash()), 0
    for _, frame in read_chunks(chunks, family.decoder()):
        emulator.run([frame])
        count += emulator.screen.clipped > 1
    return count


def _sized(family: Family, chunks: Sequence[Chunk]) -> Family:
    """The usual size, or else the smallest larger one that holds nearly all of the drawing."""
    sample = _sample(chunks)
    if not family.sizes or (usual := _overshoots(family, sample)) < 3:
        return family
    for size in sorted(size for size in family.sizes if size > family.size):
        other = open_family("{}:{}x{}".format(family.model.family, *size), family.given_options)
        if _overshoots(other, sample) <= usual // 10:
            return other
    return family


def guess(chunks: Sequence[Chunk], instead_of: Family | None = None) -> Fit | None:
    """The family that fits best, if it fits well, and clearly better than `instead_of`."""
    own = instead_of and fit(instead_of, chunks)
    least = max(_GOOD, own.share + _CLEARLY if own else 0)
    if least > 1:
        return None
    best = max((fit(family, chunks) for family in candidates()), key=lambda each: each.share)
    return replace(best, family=_sized(best.family, chunks)) if best.share >= least else None


def turned_round(chunks: Sequence[Chunk]) -> list[Chunk]:
    return [replace(chunk, direction="RX" if chunk.direction == "TX" else "TX") for chunk in chunks]


@dataclass(frozen=True)
class Reading:
    chunks: list[Chunk]
    family: Family
    remarks: list[str]  # what was decided, for the user
    better: Fit | None = None  # than the family that was given
    marked: bool = True  # the capture itself says which way its bytes went


def interpret(capture: Capture, family: Family | None) -> Reading:
    """Decide what a capture leaves open: the family, if none is given, and which way its bytes went."""
    reading = _with_family(capture, family)
    if capture.marked:
        return reading
    chunks = with_directions(reading.family, reading.chunks)
    remark = tr("No directions are marked, so replies are told by their shape and by what came before.")
    remarks = reading.remarks + [remark] * (chunks is not reading.chunks)
    return replace(reading, chunks=chunks, remarks=remarks, marked=False)


def _with_family(capture: Capture, family: Family | None) -> Reading:
    chunks, remarks = (
        capture.chunks,
        [tr("Read as {layout}.", layout=capture.layout)] if capture.layout else [],
    )
    if capture.layout and _has_replies(chunks):
        # A tool that listens to the firmware logs its commands as received.
        turned = turned_round(chunks)
        fits = [fit(family, each) if family else guess(each) for each in (chunks, turned)]
        straight, other = (each.share if each else 0 for each in fits)
        if other >= max(straight + _CLEARLY, _GOOD):
            chunks = turned
            remarks.append(tr("What the file marks as received are commands, so its directions are swapped."))
    if capture.as_text and (family is None or fit(family, chunks).malformed):
        raise capture.as_text
    if family:
        return Reading(chunks, family, remarks, guess(chunks, family))
    if not (best := guess(chunks)):
        raise InputError(tr("The traffic fits no terminal well enough to tell which; give its model."))
    text = tr("It looks like {title} traffic, and is read with {arguments}.")
    return Reading(
        chunks, best.family, [*remarks, text.format(title=tr(best.family.title), arguments=best.arguments)]
    )


def suggestion(better: Fit) -> str:
    text = tr("The traffic does not fit this model, but looks like {title}; try {arguments}.")
    return text.format(title=tr(better.family.title), arguments=better.arguments)
