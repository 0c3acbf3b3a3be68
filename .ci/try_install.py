"""Try an installed or bundled dwin-da in an empty folder, where only what was installed can answer."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PNG_START = b"\x89PNG"


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def try_program(program: Path, folder: Path, window: bool) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["DWIN_DA_HOME"] = str(folder / "home")
    if not window:
        environment["QT_QPA_PLATFORM"] = "offscreen"

    def run(line: str) -> None:
        print("dwin-da", line, flush=True)
        if status := subprocess.call([program, *line.split()], cwd=folder, env=environment, timeout=300):
            sys.exit(f"That command ended with status {status}.")

    run("--version")
    for line in "demo -o hmi.png", "demo --model dgus -o dgus.png":
        run(line)
        if not (folder / line.split()[-1]).read_bytes().startswith(PNG_START):
            sys.exit("The demo did not write a picture.")
    run("new oven")
    run("build oven -o first/DWIN_SET")
    run("extract first/DWIN_SET -o extracted")
    run("build extracted -o second/DWIN_SET")
    first, second = (contents(folder / name / "DWIN_SET") for name in ("first", "second"))
    if not first or first != second:
        sys.exit("The extracted project did not build to the files that it came from.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the dwin-da program to try")
    parser.add_argument("--window", action="store_true", help="open the demos in the window; needs a display")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        try_program(arguments.program.absolute(), Path(folder), arguments.window)


if __name__ == "__main__":
    main()
