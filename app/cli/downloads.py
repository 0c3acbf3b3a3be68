"""`picture`, `font send` and `project`."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Sequence

from ...protocol.errors import Cancelled
from ...protocol.families.base.family import Family
from ...protocol.families.base.pictures import Options
from ...protocol.formats.pictures import Conversion
from ...protocol.i18n import tr
from ...protocol.jobs.download import account
from ...protocol.steps import Event, Job, Notice, Progress
from ..disk.files import shown, write_file
from ..disk.loading import assign_slots, load_font, load_page, load_project
from ..fanout import run_on_ports
from ..line import Line
from ..links.base import PortSettings
from ..planning import Planning
from ..runner import run_job
from .arguments import family_of, port_settings
from .output import Bars, stop_on_signal, warn
from .parser import UsageError


def _conversion(arguments: Namespace) -> Conversion:
    return Conversion(arguments.rotate, arguments.fit, arguments.dither)


def _download(
    arguments: Namespace, family: Family, make_job: Callable[[], Job[None]], names: Sequence[str]
) -> int:
    ports = arguments.port
    if twice := [port for port, count in Counter(ports).items() if count > 1]:
        raise UsageError(tr("{port} is given twice.", port=twice[0]))

    def about(port: str, text: str) -> str:
        return f"{port}: {text}" if len(ports) > 1 else text

    def on_event(port: str, event: Event) -> None:
        if isinstance(event, Progress):
            bars.show(port, event.done, event.total, event.label)
        elif isinstance(event, Notice):
            warn(about(port, event.text))

    with stop_on_signal() as stop, Bars(ports) as bars:
        outcomes = run_on_ports(
            family, [port_settings(arguments, port) for port in ports], make_job, on_event, stop
        )
    for outcome in outcomes:
        if outcome.error:
            warn(about(outcome.port, str(outcome.error)))
        print(about(outcome.port, account(outcome.delivered, names)))
    return int(any(outcome.error for outcome in outcomes))


def _write_stream(family: Family, job: Job[None], output: str) -> None:
    """The bytes are those that an answering terminal gets, so the emulator plays it."""
    frames: list[bytes] = []
    with Line.open(family, PortSettings()) as line:
        line.listener = lambda direction, frame: frames.append(frame.raw) if direction == "TX" else None
        run_job(line, job, lambda event: warn(event.text) if isinstance(event, Notice) else None)
    write_file(output, frames)
    warn(tr("Wrote {count} bytes to {path}.", count=sum(map(len, frames)), path=shown(output)))


def picture(arguments: Namespace) -> int:
    family = family_of(arguments)
    entries, skipped = assign_slots(family, arguments.files, arguments.slot)
    for path in skipped:
        warn(tr("{name} is left out, as its name gives no slot.", name=shown(path.name)))
    for slot, count in Counter(slot for slot, _ in entries if slot is not None).items():
        if count > 1:
            warn(tr("{count} pictures go to slot {slot}; the last one stays.", count=count, slot=slot))
    pages = [load_page(family, path, slot, _conversion(arguments)) for slot, path in entries]
    with Planning(family, pages, Options(raw=arguments.raw)) as planning:
        if not arguments.output:
            return _download(arguments, family, planning.download, [page.name for page in pages])
        _write_stream(family, planning.download(), arguments.output)
        return 0


def font_send(arguments: Namespace) -> int:
    family = family_of(arguments)
    fonts, file = family.need_fonts(), load_font(arguments.file, arguments.slot)
    if further := fonts.span(file.slot, len(file.data))[1:]:
        text = tr("{name} is too large for slot {slot} and also overwrites {slots}.")
        warn(text.format(name=file.name, slot=file.slot, slots=", ".join(map(str, further))))
        # A script cannot be asked, and has named the slot on purpose.
        if not arguments.yes and sys.stdin and sys.stdin.isatty():
            print(tr("Go ahead? [y/N] "), end="", file=sys.stderr, flush=True)
            if sys.stdin.readline().strip().lower() not in ("y", "yes", "是"):
                raise Cancelled(tr("Cancelled."))
    return _download(arguments, family, lambda: fonts.download([file]), [file.name])


def project(arguments: Namespace) -> int:
    family = family_of(arguments)
    found = load_project(family, arguments.folder, _conversion(arguments))
    found.check(family)
    for name in found.ignored:
        text = (
            tr("{name} is left out, as it cannot be sent over the line.")
            if family.classify(name)
            else tr("{name} is left out, as its name gives no slot.")
        )
        warn(text.format(name=name))
    for page in found.pages:
        print(tr("picture {slot}: {name}", slot=page.slot, name=page.name))
    for file in found.fonts:
        span = family.need_fonts().span(file.slot, len(file.data))
        print(tr("font {slots}: {name}", slots=", ".join(map(str, span)), name=file.name))
    with Planning(family, found.pages, Options(raw=arguments.raw)) as planning:
        names = [item.name for item in (*found.pages, *found.fonts)]
        return _download(
            arguments, family, lambda: found.download(family, planning.plans(), planning.options), names
        )
