"""What the window starts with: the command line's choices, else remembered ones that still make sense."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import cast, get_args

from ....protocol.errors import InputError
from ....protocol.families.base.catalogue import Model
from ....protocol.families.base.family import Family
from ....protocol.families.registry import DEFAULT_MODEL, family_class, find_model, open_family
from ...disk.settings import Settings
from ...links.base import STOP_BITS, VIRTUAL, Flow, Parity, PortSettings
from ...links.ports import MAX_BAUD, MIN_BAUD

_SECTION = "Console"
_MAX_NAME = 500


def family_for(settings: Settings, model: Model, options: Mapping[str, int] | None = None) -> Family:
    """With the options that this family had last time, unless others are given."""
    remembered = {}
    for field in family_class(model.family).option_fields:
        with suppress(InputError):
            remembered[field.name] = field.check(settings.get(f"Options {model.family}", field.name, -1))
    return open_family(model, {**remembered, **(options or {})})


def _last_model(settings: Settings) -> Model:
    try:
        return find_model(settings.get(_SECTION, "model", "")[:_MAX_NAME] or DEFAULT_MODEL)
    except InputError as error:
        settings.problem = settings.problem or f"{settings.path.name}: {error}"
        return find_model(DEFAULT_MODEL)


def starting_family(settings: Settings, name: str | None, options: Mapping[str, int] | None) -> Family:
    return family_for(settings, find_model(name) if name else _last_model(settings), options)


def starting_port(settings: Settings, family: Family, given: PortSettings) -> PortSettings:
    """An empty `given.port` stands for the remembered port, with its other settings. Stop bits of 0
    were not given."""
    baud = settings.get(_SECTION, "baud", 0)
    suits = MIN_BAUD <= baud <= MAX_BAUD and _last_model(settings).family == family.model.family
    baud = given.baud or (baud if suits else family.baud)
    if given.port:
        return replace(given, baud=baud, stop_bits=given.stop_bits or 1)
    port, flow = settings.get(_SECTION, "port", VIRTUAL), settings.get(_SECTION, "flow", "off").lower()
    parity, stop_bits = settings.get(_SECTION, "parity", "").lower(), settings.get(_SECTION, "stop_bits", 1)
    return PortSettings(
        port if port.strip() and port.isprintable() and len(port) <= _MAX_NAME else VIRTUAL,
        baud,
        cast(Flow, flow) if given.flow == "off" and flow in get_args(Flow) else given.flow,
        given.dtr and settings.get(_SECTION, "dtr", True),
        given.rts and settings.get(_SECTION, "rts", True),
        given.parity or (cast(Parity, parity) if parity in get_args(Parity) else None),
        given.stop_bits or (stop_bits if stop_bits in STOP_BITS else 1),
    )


def remember_family(settings: Settings, family: Family) -> None:
    settings.set(_SECTION, "model", family.model.name)
    remember_options(settings, family)


def remember_options(settings: Settings, family: Family) -> None:
    for name, value in family.options.items():
        settings.set(f"Options {family.model.family}", name, int(value))


def remember_port(settings: Settings, port: PortSettings) -> None:
    for key in "port", "baud", "flow", "dtr", "rts", "stop_bits":
        settings.set(_SECTION, key, getattr(port, key))
    settings.set(_SECTION, "parity", port.parity or "")
