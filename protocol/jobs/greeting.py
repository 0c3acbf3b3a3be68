"""The handshake on opening a port: who answers, and at what rate."""

from dataclasses import dataclass
from enum import Enum

from ..commands.table import Frame
from ..errors import InputError
from ..families.base.family import Family
from ..families.registry import FAMILIES, family_class
from ..i18n import tr
from ..steps import Expect, Job, Progress, SetBaud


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


def _families_for(reply: bytes) -> tuple[str, ...]:
    return tuple(name for name in FAMILIES if family_class(name).recognises(reply))


def greet(family: Family, timeout: float = 0.6) -> Job[Greeting]:
    """Sends the handshake and nothing else."""
    if not family.hello():
        return Greeting(
            Answer.NOT_ASKED, tr("This terminal has no handshake, so the link cannot be checked.")
        )
    heard: list[Frame] = []

    def answers(frame: Frame) -> bool:
        heard.append(frame)
        return frame.is_a("handshake") or bool(_families_for(frame.raw))

    yield from family.transmit(family.hello())
    reply = yield Expect(answers, timeout)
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
    if family.model.family in names:  # the right family with a wrong option, such as the CRC
        return Greeting(Answer.SILENT, reply.words())
    titles = " / ".join(tr(family_class(name).title) for name in names)
    return Greeting(
        Answer.OTHER_FAMILY, tr("The reply is that of a {titles} terminal.", titles=titles), names
    )


def find_baud(family: Family, current: int) -> Job[int | None]:
    """Try the handshake at each rate. The link is left at the one that answered, or else at `current`."""
    if not family.hello():
        raise InputError(tr("This terminal has no handshake, so its baud rate cannot be found."))
    rates = list(dict.fromkeys([current, family.baud, *reversed(family.bauds)]))
    for done, rate in enumerate(rates):
        yield Progress(done, len(rates), str(rate))
        yield SetBaud(rate)
        # Twice: the first may only end what the terminal made of the wrong rates.
        for _ in range(2):
            if (yield from greet(family, 0.2)).answer is not Answer.SILENT:
                return rate
    yield SetBaud(current)
    return None
