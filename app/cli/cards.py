"""`check`, `pack`, `unpack`, `variables` and `diff`."""

import json
from argparse import Namespace
from pathlib import Path

from ...protocol.analysis.variable_lists import variable_records, variable_rows, variables_header
from ...protocol.cards.findings import verdict
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from ...protocol.textfile import naming
from ..disk import cards
from ..disk.card_check import check_path, likely_family
from ..disk.card_loader import family_for, load_project
from ..disk.files import read_file, shown, write_file, writing
from .arguments import family_of, tell_problems
from .output import print_file, print_table, warn


def check(arguments: Namespace) -> int:
    arguments.model = arguments.model or likely_family(arguments.folder).model.name
    _, summary, findings = check_path(family_of(arguments), arguments.folder)
    print(*summary, "", sep="\n")
    for finding in findings:
        print(finding.words)
    print(verdict(findings))
    return int(any(finding.fault for finding in findings))


def pack(arguments: Namespace) -> int:
    family, output = family_of(arguments), Path(arguments.output)
    libraries = cards.library_format(family, output)
    pictures, unnumbered = cards.numbered_pictures(arguments.folder)
    for name in unnumbered:
        warn(tr("{name} is left out, as its name does not start with a slot number.", name=name))
    data = libraries.pack(pictures, cards.library_room(family, libraries, output), quality=arguments.quality)
    write_file(output, data)
    slots = -(-len(data) // libraries.slots.size)
    text = tr("Wrote {path}. Pictures: {count}. Bytes: {size}. Slots needed: {slots}.")
    print(text.format(path=shown(output), count=len(pictures), size=len(data), slots=slots))
    return 0


def unpack(arguments: Namespace) -> int:
    libraries, folder = cards.library_format(family_of(arguments), arguments.library), Path(arguments.output)
    data = read_file(arguments.library)
    with naming(arguments.library):
        files = {
            folder / f"{number}{libraries.picture_suffix}": icon
            for number, icon in libraries.read(data).items()
        }
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    if edited := [path for path, icon in files.items() if path.exists() and read_file(path) != icon]:
        raise InputError(
            tr(
                "{path} is there already and differs, so nothing was written; choose an empty folder.",
                path=shown(edited[0]),
            )
        )
    for path, icon in files.items():
        write_file(path, icon)
    print(tr("Saved {count} icons in {path}.", count=len(files), path=shown(folder)))
    return 0


def _families(arguments: Namespace, *paths: str) -> list[Family]:
    """For each project: that of --model, or else the one that its files or the other project's show."""
    if arguments.model:
        return [family_of(arguments) for _ in paths]
    found = [family_for(path) for path in paths]
    if (usual := next(filter(None, found), None)) is None:
        problem = tr(
            "{path} does not show which screen it is for; name its DWIN_SET folder, or give --model."
        )
        raise InputError(problem.format(path=shown(paths[0])))
    models = [(each or usual).model.name for each in found]
    return [family_of(Namespace(model=model, option=arguments.option)) for model in models]


def variables(arguments: Namespace) -> int:
    (family,) = _families(arguments, arguments.folder)
    if family.variables is None:
        raise InputError(tr("This terminal has no variables; they belong to DGUS screens."))
    flash = family.flash_from(load_project(family, arguments.folder))
    family = family.for_flash(flash)
    assert family.variables
    running = family.variables.running(family.emulator(flash))
    tell_problems(flash)
    if arguments.header:
        print_file(variables_header(running.running_project))
    elif arguments.json:
        print_file("".join(json.dumps(record) + "\n" for record in variable_records(running)))
    else:
        print_table(list(variable_rows(running)))
    return 0


def diff(arguments: Namespace) -> int:
    paths = arguments.old, arguments.new
    families = _families(arguments, *paths)
    old, new = map(load_project, families, paths)
    # Only source folders hold names, so a folder never differs from what it builds.
    with_names = all(Path(path, "screen.toml").is_file() for path in paths)
    differs = False
    for line in families[0].differences(old, new, with_names):
        print(line)
        differs = True
    for path, project in zip(paths, (old, new), strict=True):
        for problem in project.problems.take():
            warn(f"{shown(path)}: {problem}")
    return int(differs)
