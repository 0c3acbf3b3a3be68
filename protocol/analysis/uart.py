"""What a UART makes of 8N1 bytes that come at another rate or upside down, and the way back."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

# Bits that a sender may leave between two bytes. Ten stands for any longer pause.
IDLE_BITS = 0, 1, 2, 10
_KEPT_GUESSES = 4
_LONGEST_GUESS = 64  # bytes
_LEAST_RATIO = 1.4  # nearer rates can give almost any byte
_EXPLAINED = 0.9  # share of the bytes
_STOP = 9  # the bit of a character after its start bit and eight data bits

# A receiver between two bits: which byte it is at, which bit of it (0 while it waits), and the last level.
_Receiver = tuple[int, int, int]


def _bits(byte: int, idle: int) -> list[int]:
    return [0, *(byte >> place & 1 for place in range(8)), 1, *[1] * idle]


def _received(bits: Sequence[int], ratio: float) -> Iterator[int]:
    """From a receiver whose rate is `ratio` times the sender's. It samples in the middle of its own bits."""

    def level(time: float) -> int:
        return bits[int(time)] if time < len(bits) else 1

    ready = 0.0
    for edge, bit in enumerate(bits):
        if edge >= ready and not bit and (edge == 0 or bits[edge - 1]):
            yield sum(level(edge + (place + 1.5) / ratio) << place for place in range(8))
            ready = edge + 9.5 / ratio


@cache
def _chances(ratio: float) -> dict[int, float]:
    """How often each byte arrives from a slower sender, whose clock may be a little off."""
    dice, counts = random.Random(0), Counter[int]()
    for error in 0.97, 1, 1.03:
        sent = [dice.choice((0, dice.randrange(16), dice.randrange(256))) for _ in range(400)]
        bits = [bit for byte in sent for bit in _bits(byte, dice.choice((0, 0, 0, *IDLE_BITS)))]
        counts.update(_received(bits, ratio * error))
    return {byte: count / counts.total() for byte, count in counts.items()}


def slower_rate(data: bytes, baud: int, rates: Iterable[int]) -> int | None:
    """The one of `rates` that best explains `data`, read at `baud`; the fastest of those that do equally.

    Each bit of a slower sender is read several times, so only a few byte values can arrive.
    """
    best, best_score = None, -math.inf
    for rate in sorted((rate for rate in rates if baud / rate >= _LEAST_RATIO), reverse=True):
        chances = _chances(min(baud / rate, 12))  # from here on, only zeros arrive
        if sum(byte in chances for byte in data) >= _EXPLAINED * len(data):
            score = sum(math.log(chances.get(byte, 0) + 1e-4) for byte in data)
            best, best_score = (rate, score) if score > best_score else (best, best_score)
    return best


class _InvertedLine:
    """Follows the sender's bits through a receiver that is known to have made `heard` of them."""

    def __init__(self, heard: bytes, idle: int) -> None:
        self._heard, self._idle = heard, idle
        self._next: dict[_Receiver, list[tuple[int, _Receiver]]] = {}

    def after(self, receiver: _Receiver, bits: Iterable[int]) -> _Receiver | None:
        """None if these bits would have given other bytes."""
        index, place, last = receiver
        for bit in bits:
            level = 1 - bit
            if place == _STOP:
                index, place = index + 1, 0
            elif place:
                if index == len(self._heard) or level != self._heard[index] >> (place - 1) & 1:
                    return None
                place += 1
            elif last and not level:
                place = 1
            last = level
        return index, place, last

    def next_bytes(self, receiver: _Receiver) -> list[tuple[int, _Receiver]]:
        if receiver not in self._next:
            tried = ((byte, self.after(receiver, _bits(byte, self._idle))) for byte in range(256))
            self._next[receiver] = [(byte, after) for byte, after in tried if after]
        return self._next[receiver]


@dataclass(frozen=True)
class Shape:
    """What a family's frames have in common."""

    head: bytes
    tail: bytes
    code_at: int  # where the command's code lies
    codes: Mapping[int, float]  # what each costs; a rare one costs more


def _cost(byte: int) -> float:
    """How unusual a byte is in a command, where zeros, small numbers and text abound."""
    return min(byte.bit_length() / 2 + byte.bit_count(), 6 if chr(byte).isalnum() or byte == 0xFF else 9)


_COSTS = [_cost(byte) for byte in range(256)]


def before_inversion(heard: bytes, shape: Shape, idle: int) -> list[tuple[bytes, int]]:
    """Bytes that an inverted line turns into the start of `heard`, each with how much of it they explain.

    The receiver takes a data bit for the start bit and misses some bits, so there are many answers.
    The likeliest come first.
    """
    line = _InvertedLine(heard, idle)
    ending = [bit for byte in shape.tail for bit in _bits(byte, idle)] + [1] * 10
    start = line.after((0, 0, 0), [bit for byte in shape.head for bit in _bits(byte, idle)])
    # Guesses compete only with those that have the same length byte and code, and end in the same state.
    guesses = {(shape.head, start): [(0.0, shape.head)]} if start else {}
    found = []
    for place in range(len(shape.head), _LONGEST_GUESS):
        longer = defaultdict[tuple[bytes, _Receiver], list[tuple[float, bytes]]](list)
        for (opening, receiver), rivals in guesses.items():
            for byte, after in line.next_bytes(receiver):
                more = shape.codes.get(byte) if place == shape.code_at else _COSTS[byte]
                if more is not None:
                    last = bytes([byte])
                    key = opening + last if place <= shape.code_at else opening, after
                    longer[key] += [(cost + more, sent + last) for cost, sent in rivals]
        guesses = {key: sorted(rivals)[:_KEPT_GUESSES] for key, rivals in longer.items()}
        for (_, receiver), rivals in guesses.items():
            if end := line.after(receiver, ending):
                found += [(cost, sent + shape.tail, end[0]) for cost, sent in rivals]
    return [(sent, used) for _, sent, used in sorted(found)]
