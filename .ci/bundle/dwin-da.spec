# PyInstaller's recipe: one folder, and in it the command line and the window. build.py lays out its input.
import sys
from pathlib import Path

from noto_cjk_sans_otc import FONT_PATH

sys.path.insert(0, SPECPATH)
from gather_licences import write_licences

stage = Path(workpath).parent / "source"
package = stage / "dwin_da"
# Families, panels and commands are imported by name.
modules = [".".join(path.relative_to(stage).with_suffix("").parts) for path in package.rglob("*.py")]
data = [path for path in stage.rglob("*") if path.is_file() and path.suffix not in (".py", ".pyc", ".ico")]

found = Analysis(
    [str(Path(SPECPATH, "start.py"))],
    pathex=[str(stage)],
    hiddenimports=[name.removesuffix(".__init__") for name in modules]
    + ["serial.urlhandler.protocol_rfc2217", "PySide6.QtSvg"],
    datas=[(str(path), str(path.parent.relative_to(stage))) for path in data]
    + [(str(FONT_PATH), "noto_cjk_sans_otc")],
    # readline is under the GPL, and nothing here needs it or the others.
    excludes=["readline", "tkinter", "setuptools", "pytest", "pygments", "PySide6.QtNetwork"],
)
code = PYZ(found.pure)
icon = str(stage / "icon.ico") if sys.platform == "win32" else None
programs = [
    EXE(code, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("dwin-da", True), ("dwin-da-window", False))
]
folder = COLLECT(*programs, found.binaries, found.datas, name="dwin-da")
write_licences([entry[1] for entry in (*found.pure, *found.binaries, *found.datas)], Path(folder.name, "licences"))
