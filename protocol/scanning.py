"""What a bus scan reports on its way, so that a cancelled one keeps what it has found."""

from dataclasses import dataclass

from .jobs import Notice


@dataclass(frozen=True)
class Found(Notice):
    address: int
