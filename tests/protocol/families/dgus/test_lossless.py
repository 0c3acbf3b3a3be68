"""A project gives back its files byte for byte from its parts, and an edit changes only its own bytes."""

import random

import pytest

from dwin_da.app.disk.card_loader import load_card
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.dgus.project.controls.catalogue import (
    DISPLAYS,
    TOUCHES,
    read_display,
    read_touch,
    touch_record,
)
from dwin_da.protocol.families.dgus.project.controls.texts import Number
from dwin_da.protocol.families.dgus.project.controls.touches import ReturnKey
from dwin_da.protocol.families.dgus.project.first_values import FirstValues
from dwin_da.protocol.families.dgus.project.project import Page, Project
from dwin_da.protocol.families.registry import open_family
from support.dgus import show, small_project, touch
from support.random_dgus import random_display, random_project, random_touch, sparse
from support.samples import SAMPLES, needs_samples


def remade(record):
    """From its named values and its unnamed bytes alone."""
    other = type(record)(**record.values())
    other.unnamed = dict(record.unnamed)
    return other


def from_runs(runs, length):
    values = FirstValues(bytearray(length))
    for address, data in runs.items():
        values.write(address, data)
    return values


def differences(old, new):
    assert len(old) == len(new)
    return {at: new[at] for at in range(len(old)) if old[at] != new[at]}


def written(project):
    for _, slot in list(project.names):
        project.library(slot)  # or it would only be copied
    return dict(project.write())


def test_random_records_come_back_from_their_fields():
    rng, seen = random.Random(1), set()
    for _ in range(1500):
        record = random_display(rng)
        display = read_display(record)
        assert remade(display).to_bytes() == record
        record = random_touch(rng, 300)
        page, control, end = read_touch(record)
        assert (page, end, touch_record(page, remade(control))) == (300, len(record), record)
        seen |= {type(display), type(control)}
    assert seen == {*DISPLAYS, *TOUCHES}


@pytest.mark.parametrize("kind", [*DISPLAYS, *TOUCHES], ids=lambda kind: kind.__name__)
def test_setting_one_field_leaves_the_others(kind):
    rng = random.Random(kind.__name__)
    for name in [*kind.fields] * 4:
        control, other = (kind.from_bytes(sparse(rng, kind.length)) for _ in range(2))
        if name == "key" and other.key >> 8 in (0xFD, 0xFE):
            continue
        expected = {**control.values(), name: getattr(other, name)}
        setattr(control, name, expected[name])
        assert kind.from_bytes(control.to_bytes()).values() == expected


@pytest.mark.parametrize("seed", range(30))
def test_random_and_damaged_files_come_back(seed):
    rng, first_generation = random.Random(seed), seed % 3 == 0
    files, displays = random_project(rng, seed % 3)
    project = Project(files, first_generation)
    assert [len(project.page(page).displays) for page in displays] == [len(own) for own in displays.values()]
    assert written(project) == files
    for name, data in files.items():
        at = rng.randrange(len(data) + 1)
        for spoilt in data[:at], data[:at] + sparse(rng, 9) + data[at + 9 :], data + b"more":
            changed = {**files, name: spoilt}
            assert written(Project(changed, first_generation)) == changed, name


def test_an_edit_changes_only_its_own_bytes():
    files = small_project()
    project = Project(files)
    project.pages[0].displays[0].at = (0x130, 0x10)
    project.pages[0].touches[0].uploads = False
    project.settings.baud = 9600
    project.first_values.write(0x1000, b"\x08\x08")
    new = written(project)
    assert {name: differences(files[name], new[name]) for name in files if files[name] != new[name]} == {
        "13.bin": {0x0E: 0xFD},
        "14.bin": {0x4008: 0x01, 0x4009: 0x30},
        "22.bin": {0x2001: 0x08},
        "T5LCFG.CFG": {0x0A: 0x01, 0x0B: 0x50},
    }
    assert dict(project.files) == files


def test_new_controls_get_the_usual_values_and_a_usual_file():
    project = Project({})
    project.pages[2] = Page(displays=[Number(variable=0x1000, at=(1, 2))])
    project.pages[1] = Page(touches=[ReturnKey(box=(1, 2, 3, 4), variable=0x2000, next_page=2)])
    project.pages[7] = Page()
    files = project.write()
    assert (
        files["13TouchFile.bin"] == touch((1, 2, 3, 4), "FE05", "FE 2000 00 0001", page=1, to=2) + b"\xff\xff"
    )
    index = bytes.fromhex("00004000 00004000 01004000") + bytes.fromhex("00004020") * 4089
    record = show("10", "1000 0001 0002 FFFF 00 10 00 03")
    assert files["14ShowFile.bin"] == b"\x14DGUS_2\x10\0\7" + bytes(6) + index + record + b"\xff" * 32
    assert len(files) == 2


def test_the_editors_order_of_pages_is_kept_when_a_control_is_added():
    records = {page: touch((0, 0, 1, 1), "0000", page=page) for page in (1, 10, 2)}
    project = Project({"13.bin": b"".join(records.values()) + b"\xff\xff"})
    project.pages[10].touches.append(project.pages[10].touches[0].copy())
    assert project.write()["13.bin"] == records[1] + records[10] * 2 + records[2] + b"\xff\xff"


def test_nothing_is_added_to_a_file_that_was_not_read_whole():
    project = Project({"13.bin": touch((0, 0, 1, 1), "0000") + b"\0\0\0"})
    project.pages[0].touches[0].next_page = 1
    assert project.write()["13.bin"] == touch((0, 0, 1, 1), "0000", to=1) + b"\0\0\0"
    project.pages[0].touches.clear()
    with pytest.raises(InputError, match=r"13\.bin: Some of it could not be read"):
        project.write()


def test_a_full_page_is_refused():
    project = Project({}, first_generation=True)
    project.pages[0] = Page(displays=[Number() for _ in range(65)])
    with pytest.raises(InputError, match="with 64 displays each"):
        project.write()
    project.settings.has_128_controls = True
    files = project.write()
    assert len(files["14ShowFile.bin"]) == 4096 and b"RC=10\r\n" in files["CONFIG.txt"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"digits": 256}, "digits: 256 does not fit; use a whole number from 0 to 255"),
        ({"at": (1, 2, 3)}, "a list of 2 numbers"),
        ({"at": (40000, 0)}, "from -32768 to 32767"),
        ({"align": "middle"}, "one of: left, right, centre"),
        ({"leading_zeros": 1}, "true or false"),
        ({"unit": "℃"}, "one byte each"),
        ({"color": 0}, "the nearest is “colour”"),
    ],
)
def test_a_value_that_does_not_fit_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        Number(**values)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16", "utf-16-be"])
def test_only_a_values_digits_change_in_config_txt(encoding):
    text = "r1 = 0c   ;rate\r\nSTOP_DWIN_OS;\nR2=29"
    project = Project({"config.txt": text.encode(encoding)}, first_generation=True)
    assert (project.settings.baud, project.settings.standby, project.settings.crc) == (250000, True, False)
    project.settings.baud, project.settings.crc, project.settings.header_high = 230400, True, 0xA5
    expected = "r1 = 0d   ;rate\r\nSTOP_DWIN_OS;\nR2=39\r\nR3=A5\r\n"
    assert project.write()["config.txt"] == expected.encode(encoding)


def test_a_settings_file_grows_only_for_a_field_past_its_end():
    project = Project(files := small_project())
    project.settings.sets_buzzer = True
    assert project.write()["T5LCFG.CFG"] == (files["T5LCFG.CFG"].ljust(0x27, b"\0") + b"\x5a").ljust(
        48, b"\0"
    )
    with pytest.raises(InputError, match="the nearest rate is 806400"):
        project.settings.baud = 921600


def test_first_values_as_runs():
    values = FirstValues(bytearray.fromhex("0000 0001 0200 0000 0000 0300 04"))
    assert values.runs() == {1: bytes.fromhex("0001 0200"), 5: bytes.fromhex("0300 04")}
    assert from_runs(values.runs(), 13) == values


@needs_samples
@pytest.mark.parametrize("card", sorted(SAMPLES.glob("dgus/*/DWIN_SET")), ids=lambda path: path.parent.name)
def test_each_sample_comes_back(card):
    project = load_card(open_family("dgus1" if "dgus1" in card.parent.name else "dgus"), card)
    for page in project.pages.values():
        page.displays, page.touches = [*map(remade, page.displays)], [*map(remade, page.touches)]
    project.first_values = from_runs(project.first_values.runs(), len(project.first_values.memory))
    assert project.touch_file.rest is project.display_file.rest is None  # no copy of either is used
    files = written(project)
    assert [path.name for path in card.iterdir() if files[path.name] != path.read_bytes()] == []
    assert not any(library.faults for _, slot in project.names if (library := project.library(slot)))
