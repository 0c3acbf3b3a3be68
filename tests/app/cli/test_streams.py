"""Standard output that is absent, full or in another code page; wildcards; and running out of memory."""

import json
import os
import subprocess
import sys
from unittest.mock import Mock

import pytest
from PIL import Image

from dwin_da.app.cli import main, traffic
from dwin_da.protocol.formats import pictures
from support.cases import CASES
from support.program import DWIN_DA

DECODE = "decode", "--model", "hmi", str(CASES / "captures/ref.bin")


def program(*arguments, env=(), **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | how
    return subprocess.run([*DWIN_DA, *arguments], env=os.environ | dict(env), **how)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [DECODE, ("models",), ("--help",)], ids=lambda words: words[0])
def test_a_full_disk(arguments):
    with open("/dev/full", "wb") as full:
        ended = program(*arguments, stdout=full)
        assert program(*arguments, stdout=full, stderr=full).returncode == 1
    assert (ended.returncode, ended.stderr.decode()) == (
        1,
        "dwin-da: Standard output cannot be written (No space left on device), so it is incomplete.\n",
    )


@pytest.mark.skipif(os.name == "nt", reason="needs preexec_fn")
def test_a_closed_standard_output():
    ended = program(*DECODE, stdout=None, preexec_fn=lambda: os.close(1))
    assert ended.returncode == 1 and ended.stderr.decode().startswith("dwin-da: Standard output is closed")


def test_with_no_streams_at_all_as_under_pythonw(monkeypatch, tmp_path):
    for name in "stdin", "stdout", "stderr":
        monkeypatch.setattr(sys, name, None)
    picture, output = str(CASES / "pictures/masks32.bmp"), tmp_path / "out.bin"
    assert main(["picture", "--model", "hmi:16x16", "-o", str(output), picture]) == 0 and output.exists()
    assert [main(words) for words in (DECODE, ["--help"], ["nonsense"])] == [0, 0, 2]
    assert sys.stdout is None


def test_a_pipe_gets_its_readers_code_page_and_a_file_utf_8(tmp_path):
    (path := tmp_path / "text.bin").write_bytes(b"\xaa\x55\0\0\0\0\xd6\xd0\xce\xc4\xcc\x33\xc3\x3c")
    words, env = ("decode", "--model", "hmi", str(path)), {"PYTHONIOENCODING": "cp936"}
    assert "中文" in program(*words, env=env).stdout.decode("cp936")
    assert "中文" in str(json.loads(program(*words, "--json", env=env).stdout.decode()))
    with open(tmp_path / "out.txt", "wb") as file:
        program(*words, env=env, stdout=file)
    assert "中文" in (tmp_path / "out.txt").read_text(encoding="utf-8")
    assert b"\\u4e2d" in program(*words, env={"PYTHONIOENCODING": "cp1252"}).stdout


@pytest.mark.parametrize(
    "error", [MemoryError(), ImportError("a.so: failed to map segment from shared object")]
)
def test_running_out_of_memory(run, monkeypatch, error):
    monkeypatch.setattr(traffic, "read_file", Mock(side_effect=error))
    assert run(*DECODE)[::2] == (
        1,
        "dwin-da: There is not enough memory; close other programs, or use a smaller file.\n",
    )


def test_no_memory_is_not_blamed_on_the_picture(run, monkeypatch):
    monkeypatch.setattr(pictures, "_flatten", Mock(side_effect=MemoryError))
    status, _, errors = run("picture", "--model", "hmi:16x16", "-o", "out", CASES / "pictures/wide-gamut.png")
    assert status == 1 and errors.startswith("dwin-da: There is not enough memory")


def test_wildcards_that_the_shell_left(run, tmp_path):
    (folder := tmp_path / "pages [v2]").mkdir()
    for name in "10.bmp", "9.bmp", "3.png":
        Image.new("RGB", (16, 16)).save(folder / name)
    words = "picture", "--model", "hmi:16x16", "--port", "virtual"
    assert run(*words, folder / "*.bmp")[1] == "Saved: 2, in slots 9-10.\n"
    status, _, errors = run(*words, folder / "*.jpg")
    assert status == 1 and "No picture matches" in errors
