import random

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from support.monochrome import dots
from support.random_messages import random_message
from support.terminals import decode, emulator_for, play

FAMILY = open_family("dmb32240a")
BATCH, CLEAR = FAMILY.commands["batch"], FAMILY.commands["clear"]()
EXAMPLE = bytes.fromhex("AA 80 02 AA 52 08 AA 53 00 00 00 31 32 33")


@pytest.mark.parametrize(
    "frames",
    [
        [CLEAR, FAMILY.commands["text_8x12"](at=(0, 0), text="123")],
        [b"\xaa\x52", b"\xaa\x53\0\0\x00123"],
        b"\xaa\x52\xaa\x53\0\0\x00123",
        EXAMPLE[2:],
    ],
)
def test_the_manuals_batch_from_every_form_of_value(frames):
    assert FAMILY.encode(BATCH(frames=frames)) == EXAMPLE


def test_the_manuals_batch_clears_and_then_writes():
    batched, plain = emulator_for("dmb32240a"), emulator_for("dmb32240a")
    frame = play(batched, "AA 51 00 80 80", EXAMPLE)[1]
    play(plain, "AA 53 00 00 00 31 32 33")
    assert dots(batched) == dots(plain) != set()
    assert frame.words() == "Batch of commands: Clear screen; 8×12 ASCII text: at (0, 0), “123”"


@pytest.mark.parametrize("model", ["dmb32240a", "dmb19264c"])
def test_random_batches_survive_a_round_trip(model):
    family, rng = open_family(model), random.Random(4)
    rows = [row for row in family.commands if row.name not in ("batch", "set_power_on")]
    batch = family.commands["batch"]
    for _ in range(100):
        inner = [random_message(rng.choice(rows), rng, family.encode)[0] for _ in range(rng.randint(1, 3))]
        data = family.encode(batch(frames=inner))
        first, second = decode(family.decoder(), data + data)
        assert first.raw == second.raw == data
        assert [frame.raw[1:] for frame in batch.fields[0].frames(first["frames"])] == [m.body for m in inner]


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        ([CLEAR] * 17, "at most 16 frames"),
        ([b"\x52"], "start with AA"),
        ([b"\xaa\x99"], "Unknown command 99"),
    ],
)
def test_bad_batches_are_refused(frames, words):
    with pytest.raises(InputError, match=words):
        BATCH(frames=frames)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("AA 80 02 AA 52 05 AA 52", "Inner frame 2 does not fit"),
        ("AA 80 02 AA 52 02 AA 70", "Inner frame 2: Wrong length"),
        ("AA 80 01 52 01 52", "Inner frame 1 does not fit"),
    ],
)
def test_nothing_in_a_bad_batch_runs(data, words):
    emulator = emulator_for("dmb32240a")
    _, frame = play(emulator, "AA 51 00 01 01", data)
    assert words in frame.error
    assert dots(emulator) == {(1, 1)}


@pytest.mark.parametrize("command", ["AA 51 00 01 02", "51 00 01 02", "80 05 AA 51 00 01 02"])
def test_the_power_on_command_is_read_with_or_without_its_head(command):
    flash = Flash()
    stored, following = play(FAMILY.emulator(flash), f"AA E6 {command} AA 5F")
    assert stored.is_a("set_power_on") and following.is_a("backlight_on")
    assert dots(FAMILY.emulator(flash)) == {(1, 2)}


@pytest.mark.parametrize("command", ["99", "AA", "AA 99", "70", "80 01 52", "E6 " * 250 + "52"])
def test_a_power_on_command_that_is_none_is_malformed(command):
    (frame,) = decode(FAMILY.decoder(), f"AA E6 {command}")
    assert (frame.name, frame.values) == ("set_power_on", None) and frame.error


def test_nesting_is_limited():
    message = FAMILY.commands["invert_areas"](rects=[(0, 0, 0, 0)])
    for _ in range(4):
        message = BATCH(frames=[message])
    with pytest.raises(InputError, match="more than 4 deep"):
        BATCH(frames=[message])
    emulator = emulator_for("dmb32240a")
    frames = play(emulator, FAMILY.encode(message), b"\xaa\xe6" * 126 + b"\xaa\x52")
    assert dots(emulator) == {(0, 0)}
    assert "more than 4 deep" in frames[1].error
    assert all(frame.error for frame in play(emulator, b"\xaa\xe6" * 1000))
