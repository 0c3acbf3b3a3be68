"""The handshake on opening a port: who answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from ..commands.table import Frame
from ..families.base.family import Family
from ..families.registry import FAMILIES, family_class
from ..i18n import tr
from ..steps import Expect, Job, Send

_PROBE_TIME = 0.25  # seconds; the slowest screen looks at its input five times a second


class Answer(Enum):
    FITS = "fits"
    OTHER_FAMILY = "other family"
    SILENT = "silent"
    NOT_ASKED = "not asked"  # the family has no handshake


@dataclass(frozen=True)
class Greeting:
    answer: Answer
    text: str
    families: tuple[str, ...] = ()  # those that the reply fits, when the chosen one does not
    reply: Frame | None = None  # when it does
    options: Mapping[str, int] = field(default_factory=dict)  # that those families need


def _families_for(reply: bytes) -> tuple[str, ...]:
    return tuple(name for name in FAMILIES if family_class(name).recognises(reply))


def _probe(family: Family) -> Job[Frame | None]:
    """Ask in the framing of the families that would not have noticed the handshake."""
    for probe in dict.fromkeys(probe for name in reversed(FAMILIES) for probe in family_class(name).probes()):
        yield Send(probe)
        if reply := (yield Expect(lambda frame: bool(_families_for(frame.raw)), _PROBE_TIME)):
            return reply
    return None


def greet(family: Family, timeout: float = 0.6, probe: bool = True) -> Job[Greeting]:
    """Sends the handshake, and after silence other families' if `probe`. None of them changes anything."""
    if not family.hello():
        return Greeting(
            Answer.NOT_ASKED, tr("This terminal has no handshake, so the link cannot be checked.")
        )
    heard: list[Frame] = []

    def answers(frame: Frame) -> bool:
        heard.append(frame)
        return frame.is_a("handshake") or bool(_families_for(frame.raw))

    yield from family.transmit(family.hello())
    reply = (yield Expect(answers, timeout)) or ((yield from _probe(family)) if probe else None)
    if reply is None:
        hint = (
            tr("No reply to the handshake: check the baud rate, the address, and the A and B wires.")
            if family.bus
            else tr(
                "No reply to the handshake: check the baud rate and the wiring; TX and RX must be crossed."
            )
        )
        return Greeting(Answer.SILENT, " ".join([hint, *(heard[0].problems() if heard else ())]))
    if reply.is_a("handshake"):
        return Greeting(Answer.FITS, reply.summary(), reply=reply)
    names = _families_for(reply.raw)
    options = family_class(names[0]).options_in(reply.raw)
    if family.model.family in names and options.items() <= family.options.items():
        return Greeting(Answer.SILENT, reply.words())  # the right family with a wrong option, such as the CRC
    titles = " / ".join(tr(family_class(name).title) for name in names)
    text = tr("The reply is that of a {titles} terminal.", titles=titles)
    if family.model.family in names or any(options.values()):
        settings = ", ".join(f"{name}={'on' if value else 'off'}" for name, value in options.items())
        text += " " + tr("It needs the option {options}.", options=settings)
    return Greeting(Answer.OTHER_FAMILY, text, names, options=options)
