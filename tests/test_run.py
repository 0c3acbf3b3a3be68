"""run.py in a scratch checkout, with a stand-in for pip so that nothing is downloaded."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from support.samples import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts")

PROGRAMS = {
    "python": 'case "$*" in *install*) echo "$*" >> installs; echo noise; test ! -e offline;;\n'
    "*qtcheck) test ! -e no-qt;; esac",
    "dwin-da": 'printf "%s|" "$@"; echo; cat; exit 3',
    "pytest": 'echo "pytest $*"',
}


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "检出 folder"
    (folder / ".venv" / "bin").mkdir(parents=True)
    shutil.copy(ROOT / "run.py", folder)
    (folder / "pyproject.toml").write_bytes(b"# one")
    for name, body in PROGRAMS.items():
        (folder / ".venv" / "bin" / name).write_text(f"#!/bin/sh\n{body}\n", encoding="utf-8")
        (folder / ".venv" / "bin" / name).chmod(0o755)
    return folder


def run(checkout, *arguments):
    command = [sys.executable, checkout / "run.py", *arguments]
    return subprocess.run(command, input="typed", capture_output=True, encoding="utf-8")


def installs(checkout):
    return [line.split()[-1] for line in (checkout / "installs").read_text(encoding="utf-8").splitlines()]


def test_arguments_streams_and_status_pass_through(checkout):
    result = run(checkout, "send", "AA 52")
    assert (result.returncode, result.stdout) == (3, "send|AA 52|\ntyped")


def test_installs_only_when_needed(checkout):
    run(checkout)
    run(checkout)
    assert installs(checkout) == ["."]
    (checkout / "pyproject.toml").write_bytes(b"# two")
    run(checkout)
    moved = checkout.rename(checkout.with_name("moved"))
    run(moved)
    assert installs(moved) == ["."] * 3


def test_a_failed_install_is_tried_again(checkout):
    (checkout / "offline").touch()
    result = run(checkout)
    assert (result.returncode, result.stdout) == (1, "")
    assert "install failed" in result.stderr
    (checkout / "offline").unlink()
    assert run(checkout).returncode == 3
    assert installs(checkout) == [".", "."]


def test_tests(checkout):
    assert run(checkout, "test").stdout == "pytest -n auto\n"
    assert run(checkout, "test", "-k", "hex").stdout == "pytest -k hex\n"
    (checkout / "no-qt").touch()
    assert run(checkout, "test").returncode == 1
    run(checkout)
    assert installs(checkout) == [".[test]"]


def test_sigterm_reaches_the_program(checkout):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, checkout / "run.py"], **pipes) as process:
        process.stdout.readline()
        process.terminate()
        assert process.wait(10) == -signal.SIGTERM


def test_bundle_gets_the_packager_and_takes_no_arguments(checkout):
    assert run(checkout, "bundle", "--onefile").returncode == 2
    assert run(checkout, "bundle").returncode == 0 and installs(checkout) == [".[bundle]"]
