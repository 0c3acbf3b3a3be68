"""How `variables` and `diff` grow with ten times the controls, in processor time within one run.

Run: python tests/benchmarks/variables.py
"""

import contextlib
import io
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from dwin_da.app.cli import main
from support.dgus import pages, show, shows, write_card

ON_A_PAGE = 20


def project(folder, page_count, x=0):
    """Each number has a variable of its own, and each page a name."""
    numbers = {
        page: [
            show("10", f"{0x1000 + page * ON_A_PAGE + n:04X} {x:04X} {n:04X} FFFF 00 08 00 03")
            for n in range(ON_A_PAGE)
        ]
        for page in range(page_count)
    }
    names = "[IMG]\n" + "".join(f"{page}={page}_page.bmp\n" for page in numbers)
    files = {"14.bin": shows(numbers), "32.icl": pages("black"), "DWprj.hmi": names.encode()}
    return str(write_card(Path(folder, f"{page_count}-{x}"), files))


def seconds(*arguments):
    times = []
    for _ in range(3):
        start = time.process_time()
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            main(arguments)
        times.append(time.process_time() - start)
    return min(times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sizes = [(project(folder, count), project(folder, count, 1)) for count in (50, 500)]
        for command in "variables", "variables --json", "variables --header", "diff":
            small, large = (
                seconds(*command.split(), "--model", "dgus", *pair[: 1 + (command == "diff")])
                for pair in sizes
            )
            print(f"{command}: 1,000 controls {small:.2f} s, 10,000 {large:.2f} s: {large / small:.1f} times")
