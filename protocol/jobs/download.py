"""A download: which file goes where, checked before a byte is sent, and an account of what became of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..errors import InputError, TerminalError
from ..families.base.family import Family
from ..families.base.features import FontFile
from ..families.base.pictures import Options, Page, Plan
from ..i18n import tr
from ..steps import REPLY_TIME, Delivered, Job, Notice, Pause, share
from .greeting import Answer, greet

_STRAGGLER_TIME = 0.05


def download_pictures(
    family: Family, plans: Iterable[Plan | None], count: int, options: Options
) -> Job[None]:
    greeting = yield from greet(family, REPLY_TIME)
    if greeting.answer is Answer.OTHER_FAMILY:
        raise TerminalError(f"{greeting.text} {tr('Choose that model; no picture was sent.')}")
    if greeting.answer is Answer.FITS:
        # That may have answered a job which was stopped. Ours is then close behind, and must not be
        # taken for the confirmation of a save.
        yield Pause(_STRAGGLER_TIME)
    elif greeting.answer is Answer.SILENT:
        yield Notice(
            tr(
                "The terminal does not answer, so pictures go as plain frames with timed pauses "
                "and nothing is confirmed; check the baud rate and the wiring."
            )
        )
    yield from family.need_pictures().download(plans, count, options, greeting.answer is Answer.FITS)


@dataclass(frozen=True)
class Project:
    pages: Sequence[Page]
    fonts: Sequence[FontFile]
    ignored: Sequence[str] = ()  # names that give no slot, and files that the line cannot carry

    def check(self, family: Family) -> None:
        if not self.pages and not self.fonts:
            family.need_pictures()
            raise InputError(
                tr("The folder holds no numbered picture or font; start each name with its slot.")
            )
        owners: dict[int | None, Page] = {}
        for page in self.pages:
            if (other := owners.setdefault(page.slot, page)) is not page:
                problem = tr("{first} and {second} both go to picture slot {slot}; rename one of them.")
                raise InputError(problem.format(first=other.name, second=page.name, slot=page.slot))
        if self.fonts:
            family.need_fonts().check(self.fonts)

    def download(self, family: Family, plans: Iterable[Plan | None], options: Options) -> Job[None]:
        """Pictures, then fonts. In `Delivered`, the fonts are counted on from the pages."""
        self.check(family)
        # Progress can only guess at the planned size: an eighth of two bytes a pixel is typical.
        pictures = sum(page.pixels.size for page in self.pages) * (2 if options.raw else 0.25)
        fonts = sum(len(file.data) for file in self.fonts)
        if self.pages:
            job = download_pictures(family, plans, len(self.pages), options)
            yield from share(job, 0, pictures, pictures + fonts)
        if self.fonts:
            job = family.need_fonts().download(self.fonts, first_index=len(self.pages))
            yield from share(job, pictures, fonts, pictures + fonts)


def account(delivered: Sequence[Delivered], names: Sequence[str]) -> str:
    """What became of a download of these items, in words that claim no more than the terminal confirmed."""
    done = {item.index for item in delivered}
    stored = [item for item in delivered if item.slot is not None]
    groups = (
        (tr("Saved: {count}, in slots {slots}."), [item for item in stored if item.confirmed]),
        (
            tr("Sent, not confirmed: {count}, for slots {slots}."),
            [item for item in stored if not item.confirmed],
        ),
    )
    parts = [
        text.format(count=len(items), slots=_ranges({item.slot or 0 for item in items}))
        for text, items in groups
        if items
    ]
    for item in delivered:
        if item.slot is None:
            text = (
                tr("Shown, not saved: {name}.")
                if item.confirmed
                else tr("Sent to the screen, not saved: {name}.")
            )
            parts.append(text.format(name=item.name))
    if left := [name for index, name in enumerate(names) if index not in done]:
        listed = ", ".join(left[:8]) + (", …" if len(left) > 8 else "")
        parts.append(tr("Not done: {count} ({names}).", count=len(left), names=listed))
    return " ".join(parts)


def _ranges(numbers: set[int]) -> str:
    starts = sorted(number for number in numbers if number - 1 not in numbers)
    ends = sorted(number for number in numbers if number + 1 not in numbers)
    return ", ".join(
        str(start) if start == end else f"{start}-{end}" for start, end in zip(starts, ends, strict=True)
    )
