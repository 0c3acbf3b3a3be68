"""Listing ports, and opening one by its name."""

from dataclasses import replace
from typing import get_args

from ...protocol.errors import InputError, LinkError
from ...protocol.families.base.family import Family
from ...protocol.formats.filenames import natural_key
from ...protocol.i18n import tr
from ...protocol.screen.emulator import Emulator
from ...protocol.textfile import one_line
from .base import STOP_BITS, VIRTUAL, Link, Parity, PortSettings, VirtualLink

MIN_BAUD, MAX_BAUD = 50, 16_000_000


def available_ports() -> list[tuple[str, str]]:
    """Name and description of each."""
    from serial.tools import list_ports  # here, so that a port opens even where listing fails, as under Wine

    found = sorted(list_ports.comports(), key=lambda port: natural_key(port.device))
    real = [(port.device, "" if port.description == "n/a" else one_line(port.description)) for port in found]
    return [(VIRTUAL, tr("Built-in emulator")), *real]


def is_virtual(port: str) -> bool:
    return port.strip().lower() == VIRTUAL


def open_link(settings: PortSettings, family: Family, emulator: Emulator | None = None) -> Link:
    """`emulator` is what answers on `virtual`."""
    from .serial_port import SerialLink
    from .sockets import SocketLink

    name, baud = settings.port.strip(), family.baud if settings.baud is None else settings.baud
    if not MIN_BAUD <= baud <= MAX_BAUD:
        problem = tr("{baud} is not a baud rate; give one from {low} to {high}.")
        raise InputError(problem.format(baud=baud, low=MIN_BAUD, high=MAX_BAUD))
    if settings.parity not in (None, *get_args(Parity)):
        problem = tr("“{parity}” is not a parity; give one of {choices}.")
        raise InputError(problem.format(parity=settings.parity, choices=", ".join(get_args(Parity))))
    if settings.stop_bits not in STOP_BITS:
        raise InputError(tr("A byte has 1 or 2 stop bits, not {count}.", count=repr(settings.stop_bits)))
    if is_virtual(name) and emulator:
        return VirtualLink(emulator, baud)
    scheme, separator, rest = name.partition("://")
    # pyserial has handlers that write files (spy://) or load code (alt://), so only ours get through.
    if (
        not name
        or not name.isprintable()
        or is_virtual(name)
        or (separator and scheme.lower() not in ("socket", "rfc2217"))
    ):
        problem = tr(
            "“{port}” is not a port here; give a device name, socket://HOST:PORT or rfc2217://HOST:PORT."
        )
        raise LinkError(problem.format(port=one_line(name)))
    if separator and scheme.lower() == "socket":
        link = SocketLink.connect(f"socket://{rest}", baud)
    else:
        link = SerialLink(replace(settings, port=name), baud, settings.parity_letter(family))
    link.extra_bits = settings.extra_bits(family)
    return link
