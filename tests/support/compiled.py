"""Running exported C."""

import shutil
import subprocess

import pytest

needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="there is no gcc")
_MAIN = """
#include <stdio.h>
#include "%s"
static void show(const uint8_t *data, size_t size) { while (size--) printf("%%02x", *data++); puts(""); }
int main(void) { %s(show); return 0; }
"""


def sent_by_c(path, name="draw_screen"):
    main, program = path.with_name("main.c"), path.with_name("main.exe")
    main.write_text(_MAIN % (path.name, name), encoding="utf-8")
    subprocess.run(["gcc", "-std=c99", "-Wall", "-Wextra", "-Werror", main, "-o", program], check=True)
    return [bytes.fromhex(line) for line in subprocess.check_output([program], encoding="ascii").split()]
