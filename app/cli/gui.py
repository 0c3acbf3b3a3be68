"""The window, and `demo`."""

import gc
import os
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from ..qtcheck import check_qt, has_display
from .parser import UsageError

DEMO_PICTURE = "dwin-da-demo.png"


def window(arguments: Namespace) -> int:
    options = None
    if arguments.model or arguments.option:
        from .arguments import family_of

        family = family_of(arguments)
        options = family.options if arguments.option else None
    if not has_display():
        raise DwinError(
            tr("There is no display to open the window on; “dwin-da --help” lists what works without one.")
        )
    gc.disable()  # while so much is loaded it finds nothing; the window's loop takes over
    try:
        return _open_window(arguments, options)
    finally:
        gc.enable()


def _open_window(arguments: Namespace, options: Mapping[str, int] | None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start a spinning thread for each core
    check_qt()
    from ..window.start import run_window

    lines = {"flow": arguments.flow or "off", "dtr": arguments.dtr != "off", "rts": arguments.rts != "off"}
    lines |= {"parity": arguments.parity, "stop_bits": arguments.stop_bits or 0}
    return run_window(arguments.model, arguments.port, arguments.baud, options, path=arguments.path, **lines)


def demo(arguments: Namespace) -> int:
    from .arguments import family_of

    family = family_of(arguments) if arguments.model else None
    if family and not family.demo_card and not (family.pictures and family.pictures.slots):
        raise UsageError(
            tr("There is no demo for this model; try it without --model, or with a DGUS II one.")
        )
    # Nobody could see or close a window on these platforms.
    if has_display() and not os.environ.get("QT_QPA_PLATFORM", "").startswith(("offscreen", "minimal")):
        check_qt()
        from ..window.start import run_window

        return run_window(
            arguments.model, demo=True, screenshot=Path(arguments.output) if arguments.output else None
        )
    from ...protocol.families.registry import DEFAULT_MODEL
    from ...protocol.formats.pictures import encode_png
    from ...resources.demo import demo_pages
    from ..api import connect
    from ..disk.files import shown, write_file

    output = arguments.output or DEMO_PICTURE
    if family and family.demo_card:
        flash = family.flash_from(family.demo_card())
        write_file(output, encode_png(family.for_flash(flash).emulator(flash).image()))
        print(
            tr(
                "There is no display, so the demo project ran without a window; its screen is in {path}.",
                path=shown(output),
            )
        )
        return 0
    with connect(model=arguments.model or DEFAULT_MODEL) as terminal:
        saved = terminal.download_pictures(
            [page for _, page in demo_pages(terminal.size)],
            slot=family.need_pictures().slots[0] if family else 0,
        )
        write_file(output, encode_png(terminal.screen.array()))
    text = tr(
        "There is no display, so {count} demo pages went to the emulator without a window; "
        "its screen is in {path}."
    )
    print(text.format(count=len(saved), path=shown(output)))
    return 0
