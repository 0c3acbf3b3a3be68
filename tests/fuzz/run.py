"""Coverage-guided fuzzing of one target in support/fuzz_targets.py. Needs `pip install atheris`.

Run: python tests/fuzz/run.py TARGET SECONDS
An input that crashes or hangs it lands in tests/fuzz/found, where the tests pick it up.
"""

import sys
import tempfile
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.fuzz_targets import PAUSE, TARGETS


def instrument(module):
    """Our functions and methods. The import hook does not reach an editable install."""
    owners = [module, *(item for item in vars(module).values() if isinstance(item, type))]
    for item in (item for owner in owners for item in list(vars(owner).values())):
        if getattr(item, "__module__", None) == module.__name__ and hasattr(item, "__code__"):
            atheris.instrument_func(item)


def main(name, seconds):
    target, seeds = TARGETS[name]
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith("dwin_da."):
            instrument(module)
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate([*seeds(), PAUSE]):
            Path(corpus, str(number)).write_bytes(seed)
        found = Path(__file__).parent / "found"
        found.mkdir(exist_ok=True)
        options = [f"-max_total_time={seconds}", "-max_len=6000", "-timeout=10"]
        # The process grows under instrumentation, though not on the same inputs without it.
        options += ["-rss_limit_mb=8000", f"-artifact_prefix={found / name}-"]
        atheris.Setup([sys.argv[0], corpus, *options], target)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
