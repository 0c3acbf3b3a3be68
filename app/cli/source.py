"""`new`, `extract` and `build`."""

from argparse import Namespace
from pathlib import Path

from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from ...resources import DEMO_PROJECT
from ..disk.files import shown
from ..source.building import build_card
from ..source.opened import open_to_edit, open_with_family
from ..source.reading import source_files
from ..source.saving import save_source, write_source_files
from .arguments import family_of
from .output import warn


def _chosen(arguments: Namespace) -> Family | None:
    return family_of(arguments) if arguments.model else None


def new(arguments: Namespace) -> int:
    write_source_files(Path(arguments.folder), files := source_files(DEMO_PROJECT), {})
    print(tr("Wrote {path}. Files: {count}.", path=shown(arguments.folder), count=len(files)))
    return 0


def extract(arguments: Namespace) -> int:
    family, project = open_to_edit(arguments.folder, _chosen(arguments))
    source = save_source(family, project, arguments.output)
    for problem in project.problems.take():
        warn(problem)
    print(tr("Wrote {path}. Files: {count}.", path=shown(arguments.output), count=len(source.files)))
    return 0


def build(arguments: Namespace) -> int:
    family, project = open_with_family(arguments.folder, _chosen(arguments), arguments.tight)
    if arguments.tight and not (project.source and project.source.path):
        raise InputError(tr("--tight works only on a source folder; run “dwin-da extract” first."))
    built = build_card(family, project, arguments.output, arguments.force)
    for line in *(finding.words for finding in built.findings), *built.notes:
        warn(line)
    print(tr("Wrote {path}. Files: {count}.", path=shown(built.path), count=built.count))
    return 0
