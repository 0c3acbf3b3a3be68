"""`python run.py bundle`: a zipped folder for this system that needs no Python."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
ICON_SIDE = 1024  # the largest that macOS shows


def write_icons(folder: Path) -> None:
    """For Windows and for macOS."""
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(ICON_SIDE, ICON_SIDE, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources/icon.svg")).render(painter)
    icon = Image.frombytes("RGBA", (ICON_SIDE, ICON_SIDE), bytes(image.constBits()))
    for name in "icon.ico", "icon.icns":
        icon.save(folder / name)


def lay_out(stage: Path, version: str) -> None:
    """As an ordinary install would, since PyInstaller cannot follow an editable one."""
    for name in "app", "protocol", "resources", "widgets":
        shutil.copytree(ROOT / name, stage / "dwin_da" / name, ignore=shutil.ignore_patterns("__pycache__"))
    (stage / "dwin_da/__init__.py").touch()
    (about := stage / f"dwin_da-{version}.dist-info").mkdir()
    (about / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: dwin-da\nVersion: {version}\n", encoding="utf-8"
    )


def write_zip(folder: Path, target: Path) -> None:
    target.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(
        partial := target.with_suffix(".part"), "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as archive:
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder.parent).as_posix()
            if path.is_symlink():  # or each of Qt's libraries would be packed twice
                link = zipfile.ZipInfo(name)
                link.create_system, link.external_attr = 3, path.lstat().st_mode << 16
                archive.writestr(link, os.readlink(path))
            else:
                archive.write(path, name)
    partial.replace(target)


def main() -> int:
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    with tempfile.TemporaryDirectory() as scratch:
        lay_out(Path(scratch, "source"), version)
        write_icons(Path(scratch))
        places = "--workpath", scratch, "--distpath", str(Path(scratch, "made"))
        packager = [
            sys.executable,
            "-m",
            "PyInstaller",
            "--log-level",
            "ERROR",
            *places,
            str(HERE / "dwin-da.spec"),
        ]
        if subprocess.call(packager, stdout=sys.stderr, cwd=scratch):
            sys.exit("PyInstaller failed for the reason above.")
        folder = Path(scratch, "made", "dwin-da")
        shutil.copytree(ROOT / "docs", folder / "docs", ignore=shutil.ignore_patterns("*.py", "__pycache__"))
        for page in ROOT.glob("README*.md"):
            shutil.copy(page, folder)
        target = ROOT / "dist" / f"dwin-da-{version}-{platform.system()}-{platform.machine()}.zip".lower()
        write_zip(folder, target)
    print(target)
    return 0


if __name__ == "__main__":
    sys.exit(main())
