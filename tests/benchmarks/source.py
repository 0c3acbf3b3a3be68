"""What a user waits for when building a source folder, as ratios of processor time within one run.

Run: python tests/benchmarks/source.py [FOLDER WITH PROJECTS]
"""

import os
import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from dwin_da.app.api import open_project
from support.samples import SAMPLES
from support.source import PAGE, example, png, put

ROUNDS, CONTROLS_A_PAGE = 2, 20


def seconds(*arguments):
    """Of the whole program, from its start. Windows does not count a child's processor time."""
    clock = time.perf_counter if os.name == "nt" else lambda: sum(os.times()[2:4])
    start = clock()
    subprocess.run(
        [sys.executable, "-m", "dwin_da.app.cli", *map(str, arguments)], check=True, capture_output=True
    )
    return clock() - start


def after_one_edit(card, folder):
    source, output = folder / card.parent.name, folder / f"{card.parent.name}-card"
    seconds("extract", card, "-o", source)
    seconds("build", source, "-o", output)
    page = next(path for path in sorted(source.glob("pages/*.toml")) if b"\nat = [" in path.read_bytes())
    models, builds = [], []
    for x in range(ROUNDS):
        page.write_bytes(re.sub(rb"\nat = \[\d+", b"\nat = [%d" % (x + 1), page.read_bytes(), count=1))
        models.append(seconds("models"))
        builds.append(seconds("build", source, "-o", output))
    print(f"{card.parent.name:22} {min(builds):.2f} s, {min(builds) / min(models):.1f} times `models`")


def growth(folder, count):
    """Seconds and peak bytes of reading and building so many controls, each with a variable of its own."""
    source, picture, pairs = example(folder / str(count)), png("black"), CONTROLS_A_PAGE // 2
    names = [f"[v{number}]\naddress = {0x3000 + number}\nvalue = 1\n" for number in range(count // 2)]
    put(source, {"variables.toml": "[nozzle]\naddress = 0x1000\n" + "".join(names)})
    for page in range(count // CONTROLS_A_PAGE):
        text = "".join(PAGE.replace("nozzle", f"v{page * pairs + each}") for each in range(pairs))
        put(source, {f"pages/{page + 2}.toml": text, f"pages/{page + 2}.png": picture})
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        open_project(source).build(folder / f"{count}-card")
        times.append(time.process_time() - start)
    tracemalloc.start()
    open_project(source).build(folder / f"{count}-card")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"{count:6} controls: {min(times):.2f} s, {peak / 1e6:.1f} MB")
    return min(times), peak


def size_of(pattern, card):
    return sum(path.stat().st_size for path in card.glob(pattern))


def main():
    cards = sorted(Path(sys.argv[1] if len(sys.argv) > 1 else SAMPLES / "dgus").glob("*/DWIN_SET"))
    # The largest by all its bytes, by its JPEG libraries, and by its touch controls.
    largest = [max(cards, key=partial(size_of, pattern), default=None) for pattern in ("*", "*.icl", "13*")]
    with tempfile.TemporaryDirectory() as name:
        os.environ["DWIN_DA_HOME"] = name
        for card in dict.fromkeys(filter(None, largest)):
            after_one_edit(card, Path(name))
        (small_time, small_peak), (time_taken, peak) = (growth(Path(name), count) for count in (300, 3000))
    print(f"Ten times the controls: {time_taken / small_time:.1f}× the time, {peak / small_peak:.1f}× memory")


if __name__ == "__main__":
    main()
