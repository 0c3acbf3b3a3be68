# PyInstaller's recipe: one folder with the command line and the window; on macOS both are in an app.
# build.py lays out its input.
import shutil
import sys
from importlib import metadata
from pathlib import Path

from noto_cjk_sans_otc import FONT_PATH

sys.path.insert(0, SPECPATH)
from gather_licences import write_licences

stage = Path(workpath).parent / "source"
package = stage / "dwin_da"
icon = {"win32": str(stage.parent / "icon.ico"), "darwin": str(stage.parent / "icon.icns")}.get(sys.platform)
# Families, panels and commands are imported by name.
modules = [".".join(path.relative_to(stage).with_suffix("").parts) for path in package.rglob("*.py")]
data = [path for path in stage.rglob("*") if path.is_file() and path.suffix not in (".py", ".pyc")]

found = Analysis(
    [str(Path(SPECPATH, "start.py"))],
    pathex=[str(stage)],
    hiddenimports=[name.removesuffix(".__init__") for name in modules]
    + ["serial.urlhandler.protocol_rfc2217", "PySide6.QtSvg"]
    + ["PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"],  # pyqtgraph imports these by name
    datas=[(str(path), str(path.parent.relative_to(stage))) for path in data]
    + [(str(FONT_PATH), "noto_cjk_sans_otc")],
    # readline is under the GPL, and nothing here needs it or the others.
    excludes=["readline", "tkinter", "setuptools", "pytest", "pygments", "PySide6.QtNetwork"],
)
code = PYZ(found.pure)
programs = [
    EXE(code, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("dwin-da", True), ("dwin-da-window", False))
]
collected = COLLECT(*programs, found.binaries, found.datas, name="dwin-da")
folder = Path(collected.name)
if sys.platform == "darwin":
    app = BUNDLE(
        collected,
        name="dwin-da.app",
        icon=icon,
        version=next(metadata.distributions(path=[str(stage)])).version,
        # Finder must start the window. Left alone, PyInstaller takes the first program, which is the command line.
        info_plist={"CFBundleExecutable": "dwin-da-window", "LSBackgroundOnly": False},
    )
    # The app holds a copy of everything that was collected. Nothing may be added to it, or its signature breaks.
    shutil.rmtree(folder)
    folder.mkdir()
    Path(app.name).rename(folder / "dwin-da.app")
    (folder / "dwin-da").symlink_to("dwin-da.app/Contents/MacOS/dwin-da")
write_licences([entry[1] for entry in (*found.pure, *found.binaries, *found.datas)], folder / "licences")
