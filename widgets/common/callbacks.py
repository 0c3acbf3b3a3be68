"""Work that ends after it was asked for, when the panel may have moved on or gone."""

from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, TypeVar

import shiboken6
from PySide6.QtCore import QObject

from ...protocol.errors import DwinError
from ..services import BackgroundService, Report, Services, Task

P = ParamSpec("P")
T = TypeVar("T")


def while_alive(owner: QObject, callback: Callable[P, object]) -> Callable[P, None]:
    """A callback that does nothing once `owner` is deleted, as a panel is when the model changes."""

    def call(*args: P.args, **kwargs: P.kwargs) -> None:
        if shiboken6.isValid(owner):
            callback(*args, **kwargs)

    return call


class Latest:
    """Background work of which only the newest counts: starting again cancels what went before."""

    def __init__(self, owner: QObject, services: Services) -> None:
        self._owner, self._services = owner, services
        self._task: Task | None = None
        self._round = 0

    @property
    def running(self) -> bool:
        return self._task is not None

    def cancel(self) -> None:
        task, self._task = self._task, None
        self._round += 1
        if task:
            task.cancel()

    def start(
        self,
        work: Callable[[Report], T],
        done: Callable[[T], object],
        failed: Callable[[DwinError], object] | None = None,
    ) -> None:
        self.cancel()
        started = self._round

        def ending(callback: Callable[[Any], object]) -> Callable[[Any], None]:
            def end(result: Any) -> None:
                if started == self._round:
                    self._task = None
                    callback(result)

            return while_alive(self._owner, end)

        self._task = self._services.background.start(
            work, ending(done), ending(failed or self._services.complain)
        )


def may_leave(
    services: Services,
    names: Sequence[str],
    save: Callable[[], object],
    edited: Callable[[], bool],
    background: BackgroundService | None = None,
) -> bool:
    """Ask about unsaved edits. True if they were saved, or may be dropped. `background` runs the save."""
    if not edited() or (saving := services.dialogs.save_or_discard(names)) is False:
        return True
    if saving:
        with (background or services.background).awaited():
            save()
    return not edited()
