"""The options of `diff`."""

from typing import Any

from ....protocol.i18n import tr
from .common import add_command, add_model


def add_commands(commands: Any) -> None:
    text = tr("say what differs between two projects; the exit status is 1 if anything does")
    diff = add_command(commands, "diff", "cards.diff", text, needs_model=False)
    add_model(diff)
    diff.add_argument(
        "old", metavar="OLD", help=tr("the old project: a DWIN_SET, source folder, zip or card image")
    )
    diff.add_argument("new", metavar="NEW", help=tr("the new project, in any of those forms"))
