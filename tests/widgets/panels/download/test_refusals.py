"""A download that is known to do harm goes ahead only if the user overrules the refusal."""

import pytest

from dwin_da.protocol.families.dgus.flash import read_flash
from support.panels import add_files, download


@pytest.mark.parametrize("overrule", [False, True])
def test_a_font_for_the_pages_slot_is_asked_about(open_window, tmp_path, overrule):
    desk = open_window("dgus", panel="fonts")
    (path := tmp_path / "32.hzk").write_bytes(b"a font" * 20)
    add_files(desk, panel := desk.panel("fonts"), [path])
    said = download(desk, panel, True, overrule)
    assert "would overwrite the pages' library in slot 32" in desk.asked[-1]
    assert ("Saved and verified" in said) == overrule
    assert (read_flash(desk.services.flash, 32 << 18, 6) == b"a font") == overrule
