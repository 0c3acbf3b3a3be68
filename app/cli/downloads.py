"""`picture`, `font send` and `project`."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...protocol.errors import Cancelled, DwinError, InputError, Refused
from ...protocol.families.base.family import Family
from ...protocol.families.base.pictures import Options
from ...protocol.formats.pictures import Conversion
from ...protocol.i18n import tr
from ...protocol.jobs.download import DownloadSet, account
from ...protocol.screen.flash import Flash, Overlay
from ...protocol.steps import Delivered, Event, Job, Notice, Progress, Saving
from ..disk.card_loader import load_card
from ..disk.files import shown, write_file
from ..disk.loading import assign_slots, download_of, load_font, load_page
from ..downloads.fanout import run_on_ports
from ..downloads.ledger import Ledger, trusted_pictures
from ..downloads.planning import Planning
from ..host.line import Line
from ..host.runner import run_job
from ..links.base import VIRTUAL
from ..links.ports import is_virtual
from .arguments import port_settings, tell_problems, terminal_of
from .output import Bars, stop_on_signal, warn
from .parser import UsageError
from .streams import can_ask


def _conversion(arguments: Namespace) -> Conversion:
    return Conversion(arguments.rotate, arguments.fit, arguments.dither)


def _knows_contents(arguments: Namespace) -> bool:
    return bool(arguments.flash or getattr(arguments, "project", None))


def _agree(arguments: Namespace, losses: Sequence[str]) -> None:
    """Say what will be overwritten. A script cannot be asked, and has named the slots on purpose."""
    for text in losses:
        warn(text)
    if losses and not arguments.yes and can_ask():
        print(tr("Go ahead? [y/N] "), end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().lower() not in ("y", "yes", "是"):
            raise Cancelled(tr("Cancelled."))


def _words(error: DwinError) -> str:
    return f"{error} {tr('--force goes ahead anyway.')}" if isinstance(error, Refused) else str(error)


def _file_options(arguments: Namespace, family: Family, items: DownloadSet, flash: Flash) -> Options:
    """What pictures and fonts share. Whatever can be refused before a port is opened is refused here."""
    options = Options(known=flash, force=arguments.force, boost=arguments.boost)
    if arguments.boost is not None and getattr(arguments, "output", None):
        raise UsageError(tr("--boost needs a port, so it cannot go with -o."))
    try:
        items.check_options(family, options)
    except Refused as error:
        raise Refused(_words(error)) from None
    except InputError as error:
        raise UsageError(str(error)) from None
    return options


def _options(arguments: Namespace, family: Family, items: DownloadSet, flash: Flash) -> Options:
    can_be_asked = family.fonts and family.fonts.patches
    if arguments.changes_only and not can_be_asked and not _knows_contents(arguments):
        raise UsageError(tr("--changes-only needs --flash, the folder with what the terminal holds."))
    if arguments.raw and (arguments.near_lossless or arguments.changes_only):
        raise UsageError(
            tr("--raw sends every pixel as it is, so it cannot go with --near-lossless or --changes-only.")
        )
    uses_previous = arguments.changes_only and family.pictures and family.pictures.plans
    slots = [page.slot for page in items.pages] if uses_previous else []
    on_virtual = bool(arguments.port) and all(map(is_virtual, arguments.port))
    return replace(
        _file_options(arguments, family, items, flash),
        raw=arguments.raw,
        previous=trusted_pictures(flash, slots, vouched=True, is_terminal=on_virtual),
        near_lossless=arguments.near_lossless,
        changes_only=arguments.changes_only,
    )


def _send_items(arguments: Namespace, family: Family, flash: Flash, items: DownloadSet) -> int:
    options, pictures = _options(arguments, family, items, flash), family.need_pictures()
    if not pictures.plans and (arguments.near_lossless or (arguments.changes_only and not pictures.patches)):
        warn(tr("This terminal takes only whole pictures, so they are sent as usual."))
    losses = items.destroys(family, flash)
    tell_problems(flash)
    with Planning(family, items.pages, options) as planning:
        if pictures.patches:  # all pages make one file, which may be refused
            planning.finished.wait()
            if planning.error:
                raise planning.error
        if getattr(arguments, "output", None):
            return _write_stream(arguments, family, planning.download(), flash, losses)
        _agree(arguments, losses)
        return _download(arguments, family, lambda: planning.download(items.fonts), items.names, flash)


def _download(
    arguments: Namespace,
    family: Family,
    make_job: Callable[[], Job[None]],
    names: Sequence[str],
    flash: Flash,
) -> int:
    ports = arguments.port
    ledger = Ledger(flash, None if all(map(is_virtual, ports)) else len(ports))
    if twice := [port for port, count in Counter(ports).items() if count > 1]:
        raise UsageError(tr("{port} is given twice.", port=twice[0]))

    def about(port: str, text: str) -> str:
        return f"{port}: {text}" if len(ports) > 1 else text

    def on_event(port: str, event: Event) -> None:
        if isinstance(event, Progress):
            bars.show(port, event.done, event.total, event.label)
        elif isinstance(event, Notice):
            warn(about(port, event.text))
        else:
            ledger.note(event)
            if isinstance(event, Saving):
                flash.sync()  # before the save goes out, so that the folder is true however this ends

    with stop_on_signal() as stop, Bars(ports) as bars:
        settings = [port_settings(arguments, port) for port in ports]
        outcomes = run_on_ports(
            family, settings, make_job, on_event, stop, flash if _knows_contents(arguments) else None
        )
    for outcome in outcomes:
        if outcome.error:
            warn(about(outcome.port, _words(outcome.error)))
        print(about(outcome.port, account(outcome.delivered, names)))
    flash.sync()
    return int(any(outcome.error for outcome in outcomes))


def _write_stream(
    arguments: Namespace, family: Family, job: Job[None], flash: Flash, losses: Sequence[str]
) -> int:
    """The bytes are those that an answering terminal gets, so the emulator plays it."""
    frames: list[bytes] = []
    # The stream may or may not be sent, so the slots that it changes are no longer trusted as they are.
    ledger = Ledger(flash)

    def on_event(event: Event) -> None:
        if isinstance(event, Notice):
            warn(event.text)
        else:
            ledger.note(replace(event, record=None) if isinstance(event, Delivered) else event)

    for text in losses:
        warn(text)
    with Line.open(family, port_settings(arguments, VIRTUAL), family.emulator(Overlay(flash))) as line:
        line.listener = lambda direction, frame: frames.append(frame.raw) if direction == "TX" else None
        run_job(line, job, on_event)
    write_file(arguments.output, frames)
    flash.sync()
    warn(tr("Wrote {count} bytes to {path}.", count=sum(map(len, frames)), path=shown(arguments.output)))
    if arguments.flash:
        warn(tr("After you send this file to a terminal, run “render --flash” on it to update the folder."))
    return 0


def picture(arguments: Namespace) -> int:
    family, flash = terminal_of(arguments)
    entries, skipped = assign_slots(family, arguments.files, arguments.slot)
    for path in skipped:
        warn(tr("{name} is left out, as its name does not start with a slot number.", name=shown(path.name)))
    for slot, count in Counter(slot for slot, _ in entries if slot is not None).items():
        if count > 1:
            warn(tr("{count} pictures go to slot {slot}; the last one stays.", count=count, slot=slot))
    pages = [load_page(family, path, slot, _conversion(arguments)) for slot, path in entries]
    return _send_items(arguments, family, flash, DownloadSet(pages, ()))


def font_send(arguments: Namespace) -> int:
    family, flash = terminal_of(arguments)
    items = DownloadSet((), [load_font(family, arguments.file, arguments.slot)])
    items.check(family)
    options = _file_options(arguments, family, items, flash)
    _agree(arguments, items.destroys(family, flash))
    return _download(arguments, family, lambda: items.download(family, (), options), items.names, flash)


def project(arguments: Namespace) -> int:
    family, flash = terminal_of(arguments)
    card = load_card(family, arguments.folder)
    found = download_of(family, card, _conversion(arguments))
    if family.variables and not arguments.flash:  # the screen most likely has this project's settings
        family = family.for_flash(family.flash_from(card))
    found.check(family)
    for name in found.ignored:
        text = (
            tr("{name} is left out, as it cannot be sent over the line.")
            if family.classify(name)
            else tr("{name} is left out, as its name does not start with a slot number.")
        )
        warn(text.format(name=name))
    for page in found.pages:
        print(tr("picture {slot}: {name}", slot=page.slot, name=page.name))
    for file in found.fonts:
        span = family.need_fonts().span(file.slot, len(file.data))
        print(
            (tr("slot {slots}: {name}") if family.variables else tr("font {slots}: {name}")).format(
                slots=", ".join(map(str, span)), name=file.name
            )
        )
    return _send_items(arguments, family, flash, found)
