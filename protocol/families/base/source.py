"""For families whose projects can be kept as a source folder of TOML and pictures."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ...cards.card import Card

if TYPE_CHECKING:
    from ...cards.source.folder import Source, SourceFolder


class SourceFormat(ABC):
    @abstractmethod
    def read(self, folder: "SourceFolder", tight: bool = False) -> Card:
        """Raises Mistakes with all that is wrong. `tight` closes the gaps in libraries."""

    @abstractmethod
    def write(self, project: Card, source: "Source | None", known_faults: list[str]) -> dict[str, bytes]:
        """Every file of the folder. Those of `source` change as little as they can."""

    @abstractmethod
    def changed_files(self, project: Card, read_back: Card) -> list[str]:
        """The files that the screen reads of one, and that the other does not give again."""

    @abstractmethod
    def new_control(self, project: Card, keys: Mapping[str, Any]) -> Any:
        """From the keys and values of the text."""
