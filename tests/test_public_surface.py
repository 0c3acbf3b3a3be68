"""Later work may add to the public surface, and never take from it or change it.

Each file in tests/surface is the surface of one release, as `support.surface` lists it. None is ever edited.
"""

import pytest

from support.samples import ROOT
from support.surface import surface

RELEASES = sorted((ROOT / "tests" / "surface").glob("*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_there(release):
    promised = set(release.read_text(encoding="utf-8").splitlines())
    assert len(promised) > 1000
    assert [line for line in promised - set(surface()) if not line.endswith(" | required")] == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_new_is_required_of_old_calls(release):
    promised = set(release.read_text(encoding="utf-8").splitlines())
    owners = {line.split(" | ")[0] for line in promised}
    new = set(surface()) - promised
    assert [line for line in new if line.split(" | ")[0] in owners and line.endswith(" | required")] == []
