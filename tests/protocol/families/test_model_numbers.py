"""DWIN's model numbers (T5L_DGUSII Application Development Guide v1.0, section 1.2)."""

import pytest

from dwin_da.app.api import Emulator
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import find_model
from support.dgus import pages, write_card


@pytest.mark.parametrize(
    ("number", "meaning"),
    [
        ("DMG80480C070_03WTC", ("dgus", 800, 480, "T5L")),
        (" dmg48270c043-04wtr ", ("dgus", 480, 272, "T5L")),
        ("DMG10600T070_A5WTC", ("dgus", 1024, 600, "T5L")),
        ("DMG19108C215_05WTCZ01", ("dgus", 1920, 1080, "T5L")),
        ("DMG85480C050", ("dgus", 854, 480, "T5L")),
        ("DMT48270C043_06WT", ("dgus", 480, 272, "T5UID1")),
        ("DMT80480C070_07WT", ("dgus", 800, 480, "T5UID2")),
        ("DMT48270C043_04WN", ("t5uic1", 480, 272, "T5UIC1")),
        ("DMT48270M043_05WT", ("dgus1", 480, 272, "DGUS I")),
        ("DMT80480S070_02W", ("hmi", 800, 480, "")),
    ],
)
def test_a_number_gives_the_family_and_the_size(number, meaning):
    model = find_model(number)
    assert (model.family, model.width, model.height, model.chip) == meaning
    assert find_model(model.name) == model


@pytest.mark.parametrize(
    ("number", "words"),
    [
        ("DMT80480T070_15WT", "800x480, but not the protocol"),
        ("DMT10600T102_18WT", "1024x600, but not the protocol"),
        ("DMG99480C070_03W", "does not give a size"),
        ("DMG80480", "does not give a size"),
    ],
)
def test_a_number_that_cannot_tell_says_so(number, words):
    with pytest.raises(InputError, match=words):
        find_model(number)


def test_the_pages_say_which_way_up_the_panel_is(tmp_path):
    card = write_card(tmp_path, {"32.icl": pages("red", size=(272, 480))})
    assert Emulator("DMG48270C043_03WTC", project=card).image().size == (272, 480)
