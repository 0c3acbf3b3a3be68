"""A download panel, for a terminal that may take no such download."""

from typing import Any

from ....protocol.i18n import tr
from ...common.layout import column
from ...common.plain import Note
from ...services import Services
from ..base import Panel


class DownloadPanel(Panel):
    """Without its feature it shows the family's note, and keeps an earlier model's list for the next."""

    def __init__(self, services: Services, available: bool) -> None:
        super().__init__(services)
        self.available = available
        self._kept: object = None
        if available:
            self.build()
        else:
            self.note = Note(tr(services.family.download_note))
            column(self, self.note, None, margin=8)

    def build(self) -> None:
        raise NotImplementedError

    def parts(self) -> dict[str, Any]:
        """Those that have a `state` and a `restore`, by name."""
        raise NotImplementedError

    def state(self) -> object:
        return {name: part.state() for name, part in self.parts().items()} if self.available else self._kept

    def lasting_state(self) -> object:
        """What was delivered, and the trust in a terminal, end with the run."""
        state = self.state()
        return (
            {name: part for name, part in state.items() if name != "box"} if isinstance(state, dict) else None
        )

    def restore(self, state: object) -> None:
        self._kept = state
        if self.available and isinstance(state, dict):
            for name, part in self.parts().items():
                if name in state:
                    part.restore(state[name])
