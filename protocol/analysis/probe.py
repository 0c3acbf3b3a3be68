"""Finding what is on a port. Only handshakes and reads are sent."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from ..commands.table import Command, Frame
from ..errors import InputError, TerminalError
from ..families.base.family import Family, Identity
from ..families.registry import FAMILIES, open_family
from ..formats.hextext import format_hex
from ..framing.text_lines import is_text
from ..i18n import mark, tr
from ..steps import Job, Observation, Observe, Pause, Progress, Send, SetBaud
from ..textfile import one_line
from .diagnosis import what_to_check

_ANSWER_TIME = 0.25  # seconds; the slowest screen looks at its input five times a second
_BETWEEN = 0.015  # seconds between two handshakes
_COMMON_RATES = 115200, 9600
_SHOWN_BYTES = 16
_OTHER_HANDSHAKE = Command("probe", b"", mark("Handshake for another kind of terminal"))


@dataclass(frozen=True)
class Found:
    """A terminal that has answered. What it does not report is "" or None."""

    families: tuple[str, ...]  # several if they answer alike
    baud: int | None  # None on a port that has no rate
    options: Mapping[str, int] = field(default_factory=dict)  # those that differ from the family's own
    generation: str = ""
    version: str = ""
    size: tuple[int, int] | None = None

    @property
    def model(self) -> str:
        return self.families[0] + (":{}x{}".format(*self.size) if self.size else "")

    @property
    def crc(self) -> bool:
        return bool(self.options.get("crc"))

    def fits(self, family: Family) -> bool:
        """Whether a host that takes it for `family` can talk to it."""
        return family.model.family in self.families and self.crc == bool(family.options.get("crc"))

    def facts(self) -> list[tuple[str, str]]:
        """Each with its name, in words."""
        kinds, unknown = [open_family(name) for name in self.families], tr("not reported")
        facts = [
            (tr("Family"), " / ".join(tr(kind.title) for kind in kinds)),
            (tr("Generation"), self.generation or unknown * bool(kinds[0].variables)),
            (tr("Baud rate"), str(self.baud or "")),
            ("CRC", (tr("on") if self.crc else tr("off")) if "crc" in kinds[0].options else ""),
            (tr("Kernel version"), self.version or unknown),
            (tr("Size"), "{}×{}".format(*self.size) if self.size else unknown),
        ]
        return [(name, value) for name, value in facts if value]


def _candidates(chosen: Family | None) -> Iterator[Family]:
    if chosen:
        yield chosen
        if "crc" in chosen.options:
            yield open_family(chosen.model, {**chosen.given_options, "crc": not chosen.options["crc"]})
    for name in FAMILIES:
        if (family := open_family(name)).hello():
            yield family
            if "crc" in family.options:
                yield open_family(name, {"crc": 1})


def as_probe(frame: Frame) -> Frame:
    """For the log. To the chosen family it is malformed, but it was sent on purpose."""
    return Frame(frame.raw, frame.offset, _OTHER_HANDSHAKE, {})


@cache
def _handshakes() -> re.Pattern[bytes]:
    hellos = sorted({family.hello() for family in _candidates(None)}, key=len, reverse=True)
    return re.compile(b"(?:%b)+" % b"|".join(map(re.escape, hellos)))


def is_probe(frame: Frame) -> bool:
    """Whether a malformed frame is nothing but other families' handshakes."""
    return bool(frame.error and _handshakes().fullmatch(frame.raw))


def _rounds(chosen: Family | None, first: int, has_rate: bool) -> list[tuple[int, list[Family]]]:
    """Each rate with the families to ask at it.

    Where silence ends a frame, a handshake has no tail, and another terminal would join it to the next
    frame. So those families are asked apart: last, or alone if one of them is chosen.
    """
    families = list(_candidates(chosen))
    groups = [[each for each in families if not each.gap], [each for each in families if each.gap]]
    if chosen:
        groups = [[chosen]] if chosen.gap else groups[:1]
    rounds = []
    for group in groups:
        usual = sorted(group[0].bauds, reverse=True)
        others = sorted({rate for each in group for rate in each.bauds}, reverse=True)
        for rate in dict.fromkeys([first, *_COMMON_RATES, *usual, *others] if has_rate else [first]):
            if asked := [each for each in group if rate in each.bauds or rate == first]:
                rounds.append((rate, asked))
    return rounds


def _pieces(heard: Observation) -> list[bytes]:
    return [*(frame.raw for frame in heard.frames), heard.unfinished]


def _replies(family: Family, heard: Observation) -> list[Frame]:
    """The line has cut what it heard by its own family's rules, so the bytes are read again."""
    decoder = family.reply_decoder()
    frames = decoder.feed(b"".join(_pieces(heard))) + decoder.finish()
    return [frame for frame in frames if not frame.error and frame.raw != family.hello()]


def _is_loose(reply: Frame) -> bool:
    return reply.command is not None and reply.command.opaque


def _answering(families: Sequence[Family], heard: Observation) -> list[tuple[Family, Frame]]:
    answers = [
        (family, reply)
        for family in families
        for reply in _replies(family, heard)
        if reply.is_a("handshake") and not reply.notes
    ]
    # A reply that one family knows for its own is not another's, however loosely that one reads.
    answers = [pair for pair in answers if pair[0].recognises(pair[1].raw)] or answers
    answers = [pair for pair in answers if not _is_loose(pair[1])] or answers
    # A family that builds on another answers that one's handshake too, and its own tells them apart.
    return [
        (family, reply)
        for family, reply in answers
        if not any(
            type(other) is not type(family) and isinstance(other, type(family)) and its.raw != reply.raw
            for other, its in answers
        )
    ]


def _ask(families: Sequence[Family]) -> Job[Observation]:
    # Where no silence does it, the first handshake may only end what the terminal made of the wrong rates.
    for hello in (1 if families[0].gap else 2) * list(dict.fromkeys(family.hello() for family in families)):
        yield Send(hello)
        yield Pause(max(_BETWEEN, *(family.gap for family in families)))
    yield Pause(_ANSWER_TIME)
    return (yield Observe())


def _identify(family: Family, handshake: Frame) -> Job[Identity]:
    replies = [handshake]
    for message in family.identity_reads():
        yield Send(family.encode(message))
        yield Pause(_ANSWER_TIME)
        replies += _replies(family, (yield Observe()))
    return family.identity(replies)


def _nothing_found(chosen: Family | None, heard: Mapping[int, list[bytes]], echoed: bool, rates: int) -> str:
    from .garbage import cause_of

    parts = [tr("No terminal answered at {count} baud {count:rate|rates}.", count=rates)]
    if echoed:
        parts.append(tr("What was sent came back: TX is joined to RX, or the adapter echoes."))
    if heard:
        causes = {rate: cause_of(bursts, chosen, rate) for rate, bursts in heard.items()}
        texts = [rate for rate, bursts in heard.items() if is_text(b"".join(bursts))]
        explained = [rate for rate, cause in causes.items() if cause and cause.is_certain]
        rate = [*explained, *texts, *heard][0]
        data, cause = b"".join(heard[rate]), causes[rate]
        shown = format_hex(data[:_SHOWN_BYTES]) + " …" * (len(data) > _SHOWN_BYTES)
        if rate in texts and rate not in explained:
            shown, cause = "“{}”".format(one_line(data[:60].decode("utf-8", "replace")).strip()), None
        parts.append(tr("At {baud} baud this was heard: {bytes}.", baud=rate, bytes=shown))
        parts += [cause.text] if cause and cause.fits else []
    elif not echoed:
        parts.append(tr("Not one byte was heard."))
    return " ".join([*parts, tr("Check these in turn:"), what_to_check(chosen)])


def probe(chosen: Family | None, has_rate: bool = True) -> Job[Found]:
    """Starts at the line's rate, and leaves the line at the one that answered, or else as it was."""
    if chosen and not chosen.hello():
        raise InputError(tr("This terminal has no handshake, so its baud rate cannot be found."))
    first = (yield Observe()).baud
    rounds, echoed = _rounds(chosen, first, has_rate), False
    heard: dict[int, list[bytes]] = {}
    for done, (rate, families) in enumerate(rounds):
        yield Progress(done, len(rounds), str(rate))
        yield SetBaud(rate)
        observation: Observation = yield from _ask(families)
        if answers := _answering(families, observation):
            family, reply = answers[0]
            names = tuple(dict.fromkeys(each.model.family for each, _ in answers))
            usual = open_family(names[0]).options
            options = {name: int(value) for name, value in family.options.items() if value != usual[name]}
            return Found(names, rate if has_rate else None, options, *(yield from _identify(family, reply)))
        echoed |= observation.echoed
        if observation.frames:
            heard.setdefault(rate, []).extend(frame.raw for frame in observation.frames)
    yield SetBaud(first)
    raise TerminalError(_nothing_found(chosen, heard, echoed, len({rate for rate, _ in rounds})))
