"""Taking the names of variables from the editor's files that lie beside a DWIN_SET."""

from ...protocol.cards.card import Card
from ...protocol.errors import InputError
from ...protocol.families.base.variables import ProjectView
from .card_loader import find_card
from .files import StrPath


def add_editor_names(project: Card, path: StrPath) -> None:
    """`path` is where the project was loaded from. A file that cannot be read is among its `problems`."""
    if isinstance(project, ProjectView):
        try:
            project.take_names(find_card(path, project.name_files).files)
        except InputError as error:
            project.problems.report(str(error))
