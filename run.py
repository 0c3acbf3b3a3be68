#!/usr/bin/env python3
"""Run dwin-da from a checkout, setting up .venv first if need be.

python run.py [ARGUMENTS]        dwin-da with those arguments; try `demo`
python run.py test [ARGUMENTS]   the tests; the arguments go to pytest
python run.py bundle             a zipped folder in dist/ for this system, which needs no Python
"""

# Only the standard library, and only syntax that an old Python 3 can read as far as the version check.
import contextlib
import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"dwin-da needs Python 3.11 or newer, and this is {sys.version.split()[0]}; "
        "install a newer one and start run.py with it."
    )

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
STAMP = VENV / "dwin-da-installed.txt"  # a fingerprint, then the extras; written only after a whole install


def program(name: str) -> str:
    return str(PROGRAMS / (name + ".exe" if os.name == "nt" else name))


def succeeds(*command: str, quiet: bool = False) -> bool:
    """Run a set-up step, leaving standard input and output to dwin-da."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=ROOT) == 0
    except OSError:
        return False


def install(extras: set[str]) -> None:
    print("Setting up dwin-da in .venv; the first time takes a minute or two.", file=sys.stderr, flush=True)
    STAMP.unlink(missing_ok=True)
    pip = (program("python"), "-m", "pip", "--disable-pip-version-check")
    # A .venv that merely lacks pip may be the user's own, so only one whose Python is gone is emptied.
    clear = [] if succeeds(program("python"), "--version", quiet=True) else ["--clear"]
    usable = succeeds(*pip, "--version", quiet=True)
    if not usable and not succeeds(sys.executable, "-m", "venv", *clear, str(VENV)):
        sys.exit(
            f"{VENV} could not be made; check that the folder can be written and, "
            "on Debian or Ubuntu, run: sudo apt install python3-venv"
        )
    project = f".[{','.join(sorted(extras))}]" if extras else "."
    if not succeeds(*pip, "install", "--quiet", "--editable", project):
        sys.exit("The install failed for the reason above; check the network connection and run this again.")


def prepare(*extras: str) -> None:
    """Install the project with these extras, unless that is already done for this folder and this recipe."""
    with open(ROOT / "pyproject.toml", "rb") as recipe:
        if sys.platform != "win32":
            import fcntl

            # The two ends of a pipe start together, and only one of them should install.
            with contextlib.suppress(OSError):
                fcntl.flock(recipe, fcntl.LOCK_EX)
        fingerprint = hashlib.sha256(os.fsencode(ROOT) + recipe.read()).hexdigest()
        stamp = STAMP.read_text(encoding="ascii", errors="replace").split() if STAMP.exists() else []
        whole = all(os.path.exists(program(name)) for name in ("python", "dwin-da"))
        if whole and stamp[:1] == [fingerprint] and set(extras) <= set(stamp[1:]):
            return
        wanted = {*extras, *(stamp[1:] if stamp[:1] == [fingerprint] else ())}
        install(wanted)
        STAMP.write_text(" ".join([fingerprint, *sorted(wanted)]), encoding="ascii")


def hand_over(command: list[str]) -> int:
    """Become the program, so that its signals, streams and exit status are ours."""
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no real exec. Ctrl-C reaches the whole console, so just outlast it.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["bundle"]:
        if arguments[1:]:
            print("bundle takes no arguments; it makes a zipped folder in dist/.", file=sys.stderr)
            return 2
        prepare("bundle")
        if not succeeds(program("python"), "-m", "dwin_da.app.qtcheck"):
            return 1
        return hand_over([program("python"), str(ROOT / ".ci" / "bundle" / "build.py")])
    if arguments[:1] != ["test"]:
        prepare()
        return hand_over([program("dwin-da"), *arguments])
    prepare("test")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    if not succeeds(program("python"), "-m", "dwin_da.app.qtcheck"):
        return 1
    os.chdir(ROOT)
    return hand_over([program("pytest"), *(arguments[1:] or ["-n", "auto"])])


if __name__ == "__main__":
    # Leaving by an exception also stops a running install.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except OSError as error:
        sys.exit(f"dwin-da could not be started ({error}); delete {VENV} and run this again.")
