"""What is wrong with the fonts of a DGUS project."""

from collections.abc import Iterator

from ....cards.findings import Finding, Places, about
from ....commands.charsets import ASCII, UNICODE
from ....fonts.layout import ASCII_LIBRARY_WIDTHS, ascii_library_start
from ....i18n import tr
from ....textfile import one_line
from ...base.variables import until_end
from .controls.texts import EncodedText
from .file_names import SLOT_FILE
from .project import Project

_QUOTED = 12  # characters
_GREY = b"DGUS_2"  # starts a font that says itself what it holds


def missing_fonts(project: Project) -> Iterator[Finding]:
    fonts: dict[int, Places] = {}
    for page, control in project.controls():
        for font in control.fonts():
            fonts.setdefault(font, Places()).add(page, control)
    for font, where in sorted(fonts.items()):
        if not project.slot_file(font):
            problem = (
                tr("Font {slot}, which page {pages} uses, is not on the card; add it under that number.")
                if font
                else tr(
                    "Font 0 is not on the card, so the screen keeps the one that it has; "
                    "add it to be sure of the face."
                )
            )
            yield where.finding(problem.format(slot=font, pages=where), bool(font))


def short_font_0(project: Project) -> Iterator[Finding]:
    """A doubt only, since the rest of the screen's old font may stay in its flash."""
    font = project.slot_file(0)
    lacking = [width for width in ASCII_LIBRARY_WIDTHS if ascii_library_start(width + 1) > len(font)]
    if font and lacking and not font.startswith(_GREY):
        problem = tr(
            "Font 0 must hold every width from 4 to 64, but this one ends before width {width}, so text may "
            "be blank or garbled; make a whole one with “dwin-da font build --encoding font0”."
        )
        yield from about(project.name(0, SLOT_FILE), [Finding(problem.format(width=lacking[0]), False)])


def two_byte_texts_in_font_0(project: Project) -> Iterator[tuple[int, EncodedText]]:
    """Most projects have these, and show only ASCII in them."""
    for page, text in () if project.slot_file(0).startswith(_GREY) else project.displays():
        if (
            isinstance(text, EncodedText)
            and text.charset is not ASCII
            and not text.font
            and not text.is_hidden
        ):
            yield page, text


def two_byte_first_values(project: Project) -> Iterator[Finding]:
    where, example = Places(), ""
    for page, text in two_byte_texts_in_font_0(project) if project.settings.loads_first_values else ():
        data = until_end(project.first_values.read(text.variable, text.shown().words), text.charset)
        # Editors end a text with a single FF too.
        codes = text.charset.split(data if text.charset is UNICODE else data.partition(b"\xff")[0])
        if any(len(code) == 2 and int.from_bytes(code) > 0x7F for code in codes):
            where.add(page, text)
            example = example or one_line(text.charset.decode_escaped(b"".join(codes[:_QUOTED])))
    if where.pages:
        problem = tr(
            "A text on page {pages} starts as “{example}”, but its font is 0, which has only ASCII; "
            "change that initial value, or give the control a font for its encoding."
        )
        yield where.finding(problem.format(pages=where, example=example), False)
