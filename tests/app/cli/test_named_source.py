"""Names and diff on a source folder."""

import pytest

from dwin_da.app.api import connect
from dwin_da.protocol.errors import InputError
from support.dgus import small_project, write_card


@pytest.fixture
def source(run, tmp_path):
    assert run("extract", write_card(tmp_path / "card", small_project()), "-o", "source")[0] == 0
    with open(tmp_path / "source/variables.toml", "a", encoding="utf-8") as file:
        file.write("\n[status]\naddress = 0x1010\n")
    return tmp_path / "source"


def test_the_api_takes_names(source):
    with connect(model="dgus", project=source) as terminal:
        terminal.write_variable("status", "Hot")
        assert terminal.read_variable(0x1010) == terminal.screen.read_variable("status") == "Hot"
        with pytest.raises(InputError, match="the nearest is “status”"):
            terminal.read_variable("statsu")


def test_a_folder_differs_from_its_card_only_by_its_edits(run, source):
    assert run("diff", "card", source)[:2] == (0, "")
    (page,) = source.glob("pages/0*.toml")
    page.write_text(page.read_text("utf-8").replace("at = [0, 16]", "at = [9, 16]"), "utf-8")
    assert run("diff", "card", source)[:2] == (1, "page 0: number 1000 moved from 0, 16 to 9, 16\n")
