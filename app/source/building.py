"""Writing a project as a DWIN_SET, a zip or a card image. A build replaces only what a build has made."""

import io
import json
import os
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ...protocol.cards.card import Card
from ...protocol.cards.findings import Finding
from ...protocol.cards.source.folder import FOLDERS, LAYOUT, Mistakes, Source, digest, is_plain_name
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from ..disk.card_images import write_card_image
from ..disk.files import StrPath, list_folder, read_file, shown, write_file, writing
from .faults import findings_of, new_faults
from .reading import check_inside, is_source

_ZIP_COMMENT = b"Built by dwin-da"
_ZIP_TIME = 1980, 1, 1, 0, 0, 0  # the earliest, so that builds are the same
_IMAGE_HEAD = 1 << 20  # bytes


@dataclass
class Built:
    path: Path
    count: int  # of files
    findings: list[Finding]  # doubts, and the faults that did not stop it
    notes: list[str] = field(default_factory=list)


def build_card(family: Family, project: Card, target: StrPath, force: bool = False) -> Built:
    """Raises Mistakes, and writes nothing, if the project has a fault that it did not come with."""
    if not family.card_folder:
        raise InputError(tr("This terminal takes no SD card."))
    written = project.write()
    files = {name: written[name] for name in written}
    findings = findings_of(family, files)
    if not force and (faults := new_faults(family, project, findings)):
        raise Mistakes([*(each.words for each in faults), tr("Nothing was written.")])
    files = {name: data for name, data in files.items() if name not in family.beside_card}
    path = Path(os.path.abspath(target))
    _refuse_source(path, project.source)
    built = Built(Path(target), len(files), findings)
    with writing(target):
        path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() == ".zip":
        _write_zip(path, {f"{family.card_folder}/{name}": data for name, data in files.items()})
    elif path.suffix.lower() == ".img":
        _write_image(family, path, files)
    else:
        if os.path.ismount(path) or os.path.isdir(path / family.card_folder):
            path, built.path = path / family.card_folder, built.path / family.card_folder
        strays = [name for name in _write_folder(path, files) if family.classify(name)]
        note = tr("{path} is no part of this project, but the screen will read it; it was left there.")
        built.notes += [note.format(path=shown(built.path / name)) for name in strays]
    if project.source:
        built.notes += _note_places(project.source)
    return built


def _refuse_source(path: Path, source: Source | None) -> None:
    real = Path(os.path.realpath(path))
    inner = [Path(source.path, folder) for folder in FOLDERS] if source and source.path else []
    if (path.is_dir() and is_source(path)) or any(map(real.is_relative_to, inner)):
        raise InputError(tr("{path} belongs to a source folder; choose another place.", path=shown(path)))


def _note_places(source: Source) -> list[str]:
    """So that the next build leaves each picture where this one put it."""
    path, old = Path(source.path, LAYOUT), source.files.get(LAYOUT, b"")
    if not source.path or source.layout_text.split() == old.decode("utf-8-sig", "replace").split():
        return []
    try:
        check_inside(Path(source.path), LAYOUT)
        if (read_file(path) if path.exists() else b"") == old:
            write_file(path, source.layout_text.encode())
    except InputError as error:
        return [f"{error} {tr('The next build may move pictures that this one placed.')}"]
    return []


def _not_ours(path: Path) -> str:
    problem = tr("{path} was not made by a build, or was changed since; move it, or choose another place.")
    return problem.format(path=shown(path))


class _Record:
    """What builds have put in one place. It lies beside the output, so that it stays off the card."""

    def __init__(self, output: Path) -> None:
        self._path = output.with_name(f".{output.name}.dwin-da")
        self.made: dict[str, list[str]] = {}  # by name: the digests that a file of ours may have
        with suppress(InputError, ValueError, AttributeError, TypeError):
            stored = json.loads(read_file(self._path))["made"] if self._path.exists() else {}
            self.made = {name: list(digests) for name, digests in stored.items() if is_plain_name(name)}

    def has(self, name: str, file_digest: str) -> bool:
        return file_digest in self.made.get(name, ())

    def save(self, made: Mapping[str, list[str]]) -> None:
        if made != self.made:
            write_file(
                self._path, json.dumps({"version": 1, "made": made}, indent=1, sort_keys=True).encode()
            )
            self.made = dict(made)


def _write_folder(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Returns the names of the files there that are not the project's."""
    record, wanted = _Record(folder), {name: digest(data) for name, data in files.items()}
    lowered = {name.lower() for name in files}
    names = [path.name for path in list_folder(folder)] if os.path.lexists(folder) else []
    held = {n: digest(read_file(folder / n)) for n in names if n.lower() in lowered or n in record.made}
    ours = [name for name in held if record.has(name, held[name]) and not os.path.islink(folder / name)]
    same = {name for name in held if held[name] == wanted.get(name)}
    if blocking := [name for name in held if name.lower() in lowered and name not in {*ours, *same}]:
        raise Mistakes([*(_not_ours(folder / name) for name in blocking[:10]), tr("Nothing was written.")])
    made = {name: [wanted[name]] for name in files if name in ours or name not in held}
    # Until it is done, both old and new count as ours, so that a build that was cut off can be run again.
    record.save(made | {name: sorted({held[name], *made.get(name, ())}) for name in ours})
    with writing(folder):
        folder.mkdir(exist_ok=True)
    for name in (name for name in ours if name not in files):
        with writing(folder / name):
            (folder / name).unlink()
    for name in (name for name in files if name not in same):
        write_file(folder / name, files[name])
    record.save(made)
    return [name for name in names if name not in files and name not in ours]


def _write_zip(path: Path, files: Mapping[str, bytes]) -> None:
    if os.path.lexists(path) and (old := read_file(path)) and not old.endswith(_ZIP_COMMENT):
        raise InputError(_not_ours(path))
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.comment = _ZIP_COMMENT
        for name in sorted(files):
            entry = zipfile.ZipInfo(name, _ZIP_TIME)
            entry.create_system, entry.external_attr = 0, 0x20  # DOS and its archive bit, on every system
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    write_file(path, data.getvalue())


def _image_mark(path: Path) -> str:
    """An image is too large to read at each build."""
    with writing(path), open(path, "rb") as file:
        return f"{digest(file.read(_IMAGE_HEAD))} {os.path.getsize(path)}"


def _write_image(family: Family, path: Path, files: Mapping[str, bytes]) -> None:
    record = _Record(path)
    if os.path.isfile(path) and os.path.getsize(path) and not record.has(path.name, _image_mark(path)):
        raise InputError(_not_ours(path))
    write_card_image(family, files, path)
    record.save({path.name: [_image_mark(path)]})
