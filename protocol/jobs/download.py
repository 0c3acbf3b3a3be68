"""A download: which file goes where, checked before a byte is sent, and an account of what became of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..commands.table import Frame
from ..errors import InputError, TerminalError
from ..families.base.family import Family
from ..families.base.features import FontFile
from ..families.base.pictures import Options, Page, Plan
from ..i18n import mark, tr
from ..screen.flash import Flash
from ..steps import REPLY_TIME, Delivered, Job, Notice, Pause, share
from .greeting import Answer, greet

_STRAGGLER_TIME = 0.05


def _meet(family: Family, pictures: bool, options: Options) -> Job[Frame | None]:
    """Make sure of the family before anything is overwritten. Returns the reply to the handshake."""
    greeting = yield from greet(family, REPLY_TIME)
    if greeting.answer is Answer.SILENT and family.fonts and (yield from family.fonts.wake(options)):
        greeting = yield from greet(family, REPLY_TIME)
    if greeting.answer is Answer.OTHER_FAMILY:
        raise TerminalError(f"{greeting.text} {tr('Choose that model; nothing was sent.')}")
    if greeting.answer is Answer.FITS:
        # That may have answered a job which was stopped. Ours is then close behind, and must not be
        # taken for the confirmation of a save.
        yield Pause(_STRAGGLER_TIME)
    elif greeting.answer is Answer.SILENT and family.variables:  # it could not be told to write its flash
        raise TerminalError(greeting.text)
    elif greeting.answer is Answer.SILENT:
        yield Notice(
            tr(
                "The terminal does not answer, so pictures go as plain frames with timed pauses "
                "and nothing is confirmed; check the baud rate and the wiring."
            )
            if pictures
            else tr(
                "The terminal does not answer, so the file may be lost; check the baud rate and the wiring."
            )
        )
    return greeting.reply


@dataclass(frozen=True)
class DownloadSet:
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

    def check_options(self, family: Family, options: Options) -> None:
        """Raises Refused for what is known beforehand to do harm."""
        if family.fonts and family.fonts.patches:
            family.fonts.check_options(self.fonts, options)
        elif options.boost is not None:
            raise InputError(tr("Only a T5L can raise its baud rate for a download."))

    @property
    def names(self) -> list[str]:
        return [item.name for item in (*self.pages, *self.fonts)]

    def destroys(self, family: Family, flash: Flash) -> list[str]:
        """What the download would overwrite, other than pictures. `flash` is what is known to be there."""
        slots = {page.slot for page in self.pages if page.slot is not None}
        found = family.need_pictures().destroys(slots, flash) if slots else []
        found += [text for file in self.fonts for text in family.need_fonts().destroys(file, flash)]
        return found + (family.need_fonts().caution() if self.fonts else [])

    def against(self, family: Family, flash: Flash) -> "DownloadSet":
        """The same, with an estimate for a terminal that holds what `flash` does."""
        return replace(
            self,
            fonts=[replace(file, held=family.need_fonts().held(flash, file.slot)) for file in self.fonts],
        )

    def download(
        self, family: Family, plans: Iterable[Plan | None] = (), options: Options | None = None
    ) -> Job[None]:
        """Pictures, then fonts. In `Delivered`, the fonts are counted on from the pages."""
        options = options or Options()
        if self.fonts:
            family.need_fonts().check(self.fonts)
        self.check_options(family, options)
        reply = yield from _meet(family, bool(self.pages), options)
        # Progress can only guess at the planned size: an eighth of two bytes a pixel is typical.
        pictures = sum(page.pixels.size for page in self.pages) * (2 if options.raw else 0.25)
        fonts = sum(len(file.data) for file in self.fonts)
        if self.pages:
            job = family.need_pictures().download(plans, len(self.pages), options, reply)
            yield from share(job, 0, pictures, pictures + fonts)
        if self.fonts:
            job = family.need_fonts().download(self.fonts, len(self.pages), options)
            yield from share(job, pictures, fonts, pictures + fonts)


def account(delivered: Sequence[Delivered], names: Sequence[str], for_scripts: bool = True) -> str:
    """What became of a download of these items, in words that claim no more than the terminal confirmed."""
    done = {item.index for item in delivered}
    stored = [item for item in delivered if item.slot is not None]
    parts = []
    for text, slots in (
        (
            mark("Saved and verified: {count}, in {many:slot|slots} {slots}."),
            [i.slot or 0 for i in stored if i.verified],
        ),
        (
            mark("Saved: {count}, in {many:slot|slots} {slots}."),
            [i.slot or 0 for i in stored if i.confirmed and not i.verified],
        ),
        (
            mark("Sent, not confirmed: {count}, for {many:slot|slots} {slots}."),
            [i.slot or 0 for i in stored if not i.confirmed],
        ),
    ):
        if slots:  # scripts read this line, so for them its words never change
            parts.append(
                tr(
                    text,
                    count=len(slots),
                    many=0 if for_scripts else len(set(slots)),
                    slots=_ranges(set(slots)),
                )
            )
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
