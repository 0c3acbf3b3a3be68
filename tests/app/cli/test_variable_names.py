import re

import pytest

from dwin_da.app.api import Emulator
from dwin_da.protocol.analysis.variable_lists import variable_records, variable_rows, variables_header
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from support.dgus import frame, shows, small_project, write_card

NAMES = {"nozzle": 0x1000, "status": 0x1010, "spare": 0x3000}


def running(names):
    family = open_family("dgus")
    project = family.open_card(small_project())
    project.variable_names = names
    flash = family.flash_from(project)
    return family.for_flash(flash).emulator(flash)


def test_names_in_the_log():
    used, spare = running(NAMES).feed(frame("82 1000 0807") + frame("82 3000 0005"))
    assert "1000 nozzle = 205.5 (number, page 0)" in used.words()
    assert spare.words().endswith("3000 spare = 5")


def test_names_in_the_lists():
    named, plain = running(NAMES), running({})
    assert [row[1] for row in variable_rows(named)] == ["Name", "nozzle", "status", "", "", "spare"]
    assert [each["name"] for each in variable_records(named)] == ["nozzle", "status", None, None, "spare"]
    assert next(variable_rows(plain))[1] == "Kind" and "name" not in next(variable_records(plain))
    header = variables_header(named.running_project)
    for line in "VP_NOZZLE 0x1000", "VP_STATUS 0x1010", "VP_STATUS_BYTES 6", "VP_SPARE 0x3000":
        assert f"#define {line}" in header


def test_no_two_macros_are_alike():
    names = {"a b": 0x1000, "A_B": 0x1013, "status": 0x1010, "status_bytes": 0x1100, "温度": 0x3000}
    macros = re.findall(r"#define (\S+)", variables_header(running(names).running_project))
    assert len(set(macros)) == len(macros) and all(re.fullmatch(r"\w+", each, re.ASCII) for each in macros)
    assert {"VP_A_B_1000", "VP_A_B_1013", "VP_STATUS", "VP_3000"} <= set(macros)


def test_a_name_needs_a_project_that_has_names(tmp_path):
    screen = Emulator("dgus", project=write_card(tmp_path, small_project()))
    with pytest.raises(InputError, match="has no names"):
        screen.read_variable("nozzle")


def test_variables_needs_no_model_and_no_controls(run, tmp_path):
    card = write_card(tmp_path, small_project())
    assert run("variables", card) == run("variables", "--model", "dgus", card)
    write_card(tmp_path, {"13.bin": b"\xff\xff", "14.bin": shows({0: []})})
    assert run("variables", "--json", card) == (0, "", "")
    assert run("variables", card)[1].count("\n") == 1
