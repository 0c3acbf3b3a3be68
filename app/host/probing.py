"""Opening a port to find what is on it."""

import threading

from ...protocol.analysis.probe import Found, probe
from ...protocol.families.base.family import Family
from ...protocol.families.registry import DEFAULT_MODEL, open_family
from ..links.base import PortSettings
from ..links.ports import is_virtual
from .line import Line
from .runner import OnEvent, run_job


def probe_port(
    settings: PortSettings,
    family: Family | None,
    on_event: OnEvent | None = None,
    cancel: threading.Event | None = None,
) -> Found:
    with Line.open(family or open_family(DEFAULT_MODEL), settings) as line:
        return run_job(line, probe(family, has_rate(settings.port)), on_event, cancel)


def has_rate(port: str) -> bool:
    """Whether the baud rate can be set from here."""
    return not is_virtual(port) and not port.strip().lower().startswith("socket://")
