"""The licence of everything that went into a bundle, found from the files that were packed."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
_WORDS = "licen", "copying", "notice", "spdx"
# Their wheels hold no licence text.
_SUPPLIED = {"pyserial": "pyserial", "pyside6_essentials": "pyside6", "shiboken6": "pyside6"}
_ABOUT = """dwin-da is under the MIT licence. The licences of what is packed with it are in these folders.
Qt and PySide6 are used under the LGPL 3: their libraries lie unchanged in _internal (on macOS, in the app's
Contents/Frameworks), where you may replace them, and The Qt Company publishes their source.

"""


def _copy(files: Iterable[Path], target: Path) -> None:
    found = [path for path in files if path.is_file()]
    if not found:
        sys.exit(f"No licence text was found for {target.name}; add one under {HERE / 'licences'}.")
    target.mkdir(parents=True, exist_ok=True)
    for number, path in enumerate(found):
        shutil.copyfile(
            path, target / (f"{number}-{path.name}" if (target / path.name).exists() else path.name)
        )


def _debian_owners(paths: Iterable[Path]) -> set[str]:
    if not shutil.which("dpkg-query"):
        return set()
    patterns = [f"*/{path.parent.name}/{path.name}" for path in paths]  # /lib and /usr/lib are one folder
    listed = subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, encoding="utf-8").stdout
    return {line.partition(":")[0] for line in listed.splitlines() if not line.startswith("diversion")}


def _conda_owners(paths: Iterable[Path]) -> Iterator[dict[str, Any]]:
    names = {path.name.lower() for path in paths}
    for record in sorted(Path(sys.base_prefix, "conda-meta").glob("*.json")):
        package = json.loads(record.read_bytes())
        if any(Path(file).name.lower() in names for file in package["files"]):
            yield package


def write_licences(sources: Iterable[str | None], target: Path) -> None:
    packed, lines = (
        {Path(os.path.realpath(source)) for source in sources if source and os.path.isabs(source)},
        [],
    )
    for package in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        name = package.name.lower().replace("-", "_")
        files = {
            Path(os.path.realpath(str(file.locate()))): str(file).lower() for file in package.files or ()
        }
        if name == "dwin_da" or not (packed & files.keys() or name == "pyinstaller"):  # its starter is packed
            continue
        packed -= files.keys()
        texts = [
            path for path, file in files.items() if ".dist-info" in file and any(w in file for w in _WORDS)
        ]
        supplied = sorted((HERE / "licences" / _SUPPLIED[name]).iterdir()) if name in _SUPPLIED else []
        _copy([*supplied, *texts], target / name)
        lines.append(f"{name} {package.version}")
    homes = Path(sys.base_prefix), Path(sysconfig.get_path("stdlib"))
    _copy((path for home in homes for path in home.glob("LICENSE*")), target / "python")
    _copy([HERE.parents[1] / "LICENSE"], target / "dwin-da")
    lines.append(f"python {sys.version.split()[0]}")
    libraries = sorted(path for path in packed if path.suffix in (".dll", ".dylib") or ".so." in path.name)
    for owner in sorted(_debian_owners(libraries)):
        _copy([Path("/usr/share/doc", owner, "copyright")], target / "system" / owner)
    for package in _conda_owners(libraries):
        lines.append(f"{package['name']} {package['version']}: {package.get('license', '')}")
        # Joined to the prefix for its drive. The texts are gone once conda's cache has been cleaned.
        folder = Path(sys.base_prefix, package.get("extracted_package_dir", ""), "info", "licenses")
        if texts := [path for path in folder.rglob("*") if path.is_file()]:
            _copy(texts, target / "system" / package["name"])
    lines += ["", "Libraries that came with Python or the system:", *(path.name for path in libraries)]
    (target / "README.txt").write_text(_ABOUT + "\n".join(lines) + "\n", encoding="utf-8")
