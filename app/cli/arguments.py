"""From parsed options to the things they name."""

from argparse import Namespace
from contextlib import suppress

from ...protocol.commands.fields import Choice
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.registry import DEFAULT_MODEL, open_family
from ...protocol.i18n import tr
from ...protocol.screen.flash import Flash
from ..disk.card_loader import load_project
from ..disk.flash_folder import load_folder, open_flash
from ..links.base import PortSettings
from .options.common import number
from .output import warn
from .parser import UsageError

_SWITCHES = {"on": 1, "yes": 1, "true": 1, "off": 0, "no": 0, "false": 0}


def _option(family: Family, text: str) -> tuple[str, int]:
    name, _, value = (part.strip().lower() for part in text.partition("="))
    words = dict(_SWITCHES)
    for field in family.option_fields:
        if field.name == name and isinstance(field, Choice):
            words |= {label.lower(): key for key, label in field.options.items()}
    with suppress(ValueError):
        return name, words[value] if value in words else number(value)
    raise InputError(tr("“{text}” is not an option; write it as address=5 or crc=on.", text=text))


def family_of(arguments: Namespace) -> Family:
    try:
        family = open_family(arguments.model or DEFAULT_MODEL)
        if arguments.option:
            family = open_family(family.model, dict(_option(family, text) for text in arguments.option))
    except InputError as error:
        raise UsageError(str(error)) from None
    if family.model.note:
        warn(family.model.note)
    return family


def port_settings(arguments: Namespace, port: str) -> PortSettings:
    lines = arguments.flow or "off", arguments.dtr != "off", arguments.rts != "off"
    return PortSettings(port, arguments.baud, *lines, arguments.parity, arguments.stop_bits or 1)


def terminal_of(
    arguments: Namespace, writable: bool = True, family: Family | None = None
) -> tuple[Family, Flash]:
    """The flash that --project and --flash give, and the model with what its files set."""
    family = family or family_of(arguments)
    path = getattr(arguments, "project", None)
    project = None if path is None else load_project(family, path)
    flash = open_flash(family, arguments.flash or None, project, writable)
    if folder := getattr(arguments, "load", None):
        for problem in load_folder(flash, family, folder)[1]:
            warn(problem)
    return family.for_flash(flash), flash


def tell_problems(flash: Flash) -> None:
    for problem in flash.take_problems():
        warn(problem)
