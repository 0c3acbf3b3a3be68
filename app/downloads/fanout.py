"""One download to several ports at once. A port that fails does not stop the others."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from ...protocol.errors import DwinError
from ...protocol.families.base.family import Family
from ...protocol.screen.flash import Flash, Overlay
from ...protocol.steps import Delivered, Event, Job
from ..host.line import Line
from ..host.runner import run_job
from ..links.base import PortSettings


@dataclass
class Outcome:
    port: str
    delivered: list[Delivered] = field(default_factory=list)
    error: DwinError | None = None


def run_on_port(
    family: Family,
    settings: PortSettings,
    job: Job[None],
    on_event: Callable[[str, Event], None],
    cancel: threading.Event,
    flash: Flash | None = None,
) -> Outcome:
    """Open, run and close. `on_event` gets the port's name with each event. `flash` follows what is sent."""
    outcome = Outcome(settings.port)

    def note(event: Event) -> None:
        if isinstance(event, Delivered):
            outcome.delivered.append(event)
        on_event(settings.port, event)

    try:
        with Line.open(family, settings, flash and family.emulator(flash)) as line:
            run_job(line, job, note, cancel)
    except DwinError as error:
        outcome.error = error
    return outcome


def run_on_ports(
    family: Family,
    ports: Sequence[PortSettings],
    make_job: Callable[[], Job[None]],
    on_event: Callable[[str, Event], None],
    cancel: threading.Event,
    flash: Flash | None = None,
) -> list[Outcome]:
    """Returns when all have ended. `on_event` is called from one thread a port. `flash` follows the first."""
    with ThreadPoolExecutor(max(len(ports), 1)) as pool:
        flashes = [flash, *(flash and Overlay(flash) for _ in ports[1:])]
        running = [
            pool.submit(run_on_port, family, port, make_job(), on_event, cancel, own)
            for port, own in zip(ports, flashes, strict=True)
        ]
        # In short waits, because Windows does not deliver Ctrl-C during a long one.
        while wait(running, 0.1).not_done:
            pass
        return [future.result() for future in running]
