"""Real files that are not ours to ship. Tests that use them are skipped where they are absent."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SAMPLES = Path(os.environ.get("DWIN_DA_SAMPLES", ROOT.parent / "shared" / "samples"))

needs_samples = pytest.mark.skipif(
    not SAMPLES.is_dir(), reason="set DWIN_DA_SAMPLES to the real sample files"
)
