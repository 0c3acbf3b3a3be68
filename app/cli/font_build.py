"""`font build`."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from ...protocol.errors import InputError
from ...protocol.families.base.features import Fonts
from ...protocol.fonts.build import build_font_file, missing_note
from ...protocol.fonts.layout import ALL_ASCII_SIZES
from ...protocol.formats.filenames import leading_number
from ...protocol.i18n import tr
from ..disk.files import read_file, shown, write_file
from .arguments import family_of
from .output import Bars, warn
from .parser import UsageError


def _slot(fonts: Fonts, path: str, size: int) -> int:
    """The number that starts the file's name is its slot, if the font fits there."""
    with suppress(InputError):
        if (slot := leading_number(Path(path).name)) is not None and fonts.span(slot, size):
            return slot
    return fonts.suggest_slot(size)


def build(arguments: Namespace) -> int:
    family = family_of(arguments)
    fonts, encoding, size = family.need_fonts(), arguments.encoding or "unicode", arguments.size
    if encoding == ALL_ASCII_SIZES:
        size = 12, 24  # it has every size
    elif size is None:
        raise UsageError(tr("Give the size of one character with --size, such as 24x24."))
    # With no model named, the advice is for the default one, and only where it applies.
    advise = bool(arguments.model) or bool(arguments.encoding) == bool(fonts.encodings)
    if encoding == ALL_ASCII_SIZES and encoding not in fonts.encodings:
        advise = False
    if advise:
        try:
            fonts.check_size(encoding, *size)
        except InputError as error:
            if arguments.model:
                raise
            warn(str(error))
            advise = False
    source = None if arguments.font.lower() in ("builtin", "built-in") else read_file(arguments.font)
    with Bars([encoding]) as bars:
        built = build_font_file(
            source,
            fonts.layout(encoding),
            *size,
            face=arguments.face,
            code_range=arguments.range,
            font_size=arguments.font_size,
            offset=arguments.offset,
            threshold=arguments.threshold,
            characters=arguments.characters,
            progress=lambda done, total: bars.show(encoding, done, total),
        )
    write_file(arguments.output, built.data)
    for note in built.notes:
        warn(note)
    if built.missing:
        warn(missing_note(built.missing))
    print(tr("Wrote {count} bytes to {path}.", count=len(built.data), path=shown(arguments.output)))
    if advise:
        slot = _slot(fonts, arguments.output, len(built.data))
        title, values = fonts.text_settings(slot, encoding, *size)
        if not values:
            print(title)
            return 0
        settings = family.describe_text_settings(title, values)
        advice = tr("Slots needed from slot {slot}: {count}. Show it with “{title}”: {settings}.")
        count = len(fonts.span(slot, len(built.data)))
        print(advice.format(slot=slot, count=count, title=tr(title), settings=settings))
    return 0
