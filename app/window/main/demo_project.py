"""The demo of a terminal that runs projects."""

from collections.abc import Callable

from ....protocol.cards.card import Card
from ....protocol.errors import DwinError
from ....protocol.i18n import tr
from ..services.window_services import WindowServices


def run_demo_project(
    services: WindowServices,
    done: Callable[[], None] = lambda: None,
    failed: Callable[[DwinError], None] | None = None,
) -> None:
    def run(card: Card) -> None:
        services.projects.open_demo(card)
        services.tell(tr("A demo project is running: touch its screen, or change a variable."))
        done()

    read = services.family.demo_card
    assert read
    services.own_work.start(lambda report: read(), run, failed)
