"""The fuzz targets, which hold the assertions, on their first inputs and on all the fuzzer has found."""

from pathlib import Path

import pytest

from support.fuzz_targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_target(name):
    target, seeds = TARGETS[name]
    inputs = [*seeds(), *(path.read_bytes() for path in (Path(__file__).parent / "found").glob(f"{name}-*"))]
    assert inputs
    for data in inputs:
        target(data)
