"""What must hold for every family in the registry. A new family gets these tests for nothing."""

import random
from contextlib import suppress

import numpy as np
import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.jobs.greeting import Answer, greet
from dwin_da.protocol.screen.flash import Flash
from support.random_messages import lacks_its_data, random_message, random_values
from support.terminals import decode, play, serving, text_messages, virtual_line


@pytest.fixture(params=FAMILIES)
def family(request):
    return open_family(request.param)


def hostile_stream(family, rng, frames):
    """Good frames, damaged ones and plain noise."""
    commands, stream = list(family.commands), bytearray()
    for _ in range(frames):
        data = bytearray(random_message(rng.choice(commands), rng, family.encode)[1][:600])
        if (damage := rng.random()) < 0.2:
            data[rng.randrange(len(data))] = rng.randrange(256)
        elif damage < 0.3:
            del data[rng.randrange(len(data)) :]
        elif damage < 0.4:
            data = rng.randbytes(rng.randint(1, 300))
        stream += data
    return bytes(stream)


def feed_in_pieces(reader, stream, rng, pauses):
    frames, at = [], 0
    while at < len(stream):
        size = rng.choice([1, 2, 7, 50, 700])
        frames += reader.feed(stream[at : at + size])
        if rng.random() < pauses:
            frames += reader.pause(0.1)
        at += size
    return frames + reader.finish()


@pytest.mark.parametrize("replies", [False, True])
def test_every_command_survives_a_round_trip(family, replies):
    rng = random.Random(1)
    encode, decoder = (
        (family.encode_reply, family.reply_decoder) if replies else (family.encode, family.decoder)
    )
    for command in family.replies if replies else family.commands:
        for _ in range(8):
            message, data = random_message(command, rng, encode)
            table = family.replies if replies else family.commands
            if any(len(command.code) < len(row.code) and message.body.startswith(row.code) for row in table):
                continue  # these values spell a command that has a name of its own
            bytewise = decoder()
            pieces = [data[i : i + 1] for i in range(len(data))] if len(data) < 300 else [data]
            for frames in (
                decode(decoder(), data),
                [f for p in pieces for f in bytewise.feed(p)] + bytewise.finish(),
            ):
                assert [(frame.name, bool(frame.error), frame.raw) for frame in frames] == [
                    (command.name, lacks_its_data(message), data)
                ]
                assert {name: frames[0][name] for name in message.values} == message.values
                assert frames[0].words()


@pytest.mark.parametrize("seed", range(3))
def test_any_bytes_come_out_once_and_in_order(family, seed):
    rng = random.Random(seed)
    stream = hostile_stream(family, rng, 200)
    for decoder in family.decoder(), family.reply_decoder():
        frames = feed_in_pieces(decoder, stream, rng, pauses=0.1)
        assert b"".join(frame.raw for frame in frames) == stream
        assert all(stream.startswith(frame.raw, frame.offset) for frame in frames)
        assert all(frame.words() and "\n" not in frame.words() for frame in frames)


@pytest.mark.parametrize("seed", range(3))
def test_any_bytes_leave_the_emulator_standing(family, seed):
    rng = random.Random(seed)
    emulator = family.emulator(Flash())
    stream = hostile_stream(family, rng, 250)
    assert sum(len(frame.raw) for frame in feed_in_pieces(emulator, stream, rng, pauses=0.3)) == len(stream)
    emulator.advance(5)
    emulator.touch(3, 3, True)
    emulator.touch(3, 3, False)
    assert sorted(emulator.image().shape) == sorted([*family.size, 3])


@pytest.mark.parametrize("filler", [b"\xaa", b"\x1b", b"\x00", b"A", b"\xaa\x51", b"\x1b\x45"])
def test_a_frame_that_never_ends_is_not_kept(family, filler):
    for decoder in family.decoder(), family.reply_decoder():
        for _ in range(20):
            decoder.feed(filler * 1000)
        assert len(decoder.buffer) < 10000


def test_every_action_draws_the_same_on_both_ends(family):
    rng = random.Random(2)
    terminal, mirror = family.emulator(Flash()), family.emulator(Flash())
    before = mirror.pixels().copy()
    for action in *family.display_actions, *family.graphics_actions, *family.text_actions:
        messages = None
        for _ in range(300):
            with suppress(InputError):
                messages = action.messages(random_values(action.inputs, rng))
                break
        assert messages, action.title
        frames = play(family.emulator(Flash()), *map(family.encode, messages))
        assert not [frame.error for frame in frames if frame.error], action.title

    with serving(terminal) as server, Line.open(family, PortSettings(server.address), mirror) as line:
        run_job(line, family.send(text_messages(family)))
    assert np.array_equal(terminal.pixels(), mirror.pixels())
    assert not np.array_equal(mirror.pixels(), before)


def test_the_virtual_terminal_answers_its_own_handshake(family):
    expected = Answer.FITS if "handshake" in family.commands else Answer.NOT_ASKED
    assert run_job(virtual_line(family), greet(family)).answer is expected
