"""Every shortened flag that a release accepted keeps its meaning. The flags come from tests/surface."""

import argparse
import re

import pytest

from dwin_da.app.cli import parser
from dwin_da.app.cli.parser import UsageError, build_parser, parse
from support.samples import ROOT

RELEASES = sorted((ROOT / "tests" / "surface").glob("*.txt"))


def short_forms(release):
    """(command, short form, flag) for each start of a flag that fitted no other flag of its command."""
    flags = {}
    for command, flag in re.findall(
        r"(?m)^dwin-da(.*) \| (--\S+) takes", release.read_text(encoding="utf-8")
    ):
        flags.setdefault(tuple(command.split()), set()).add(flag)
    return [
        (command, flag[:length], flag)
        for command, known in flags.items()
        for flag in known
        for length in range(3, len(flag) + 1)
        if length == len(flag) or sum(other.startswith(flag[:length]) for other in known) == 1
    ]


def parsers(top):
    yield top
    for action in top._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from parsers(command)


class Chosen(Exception):
    """Carries the command and the flags of the option that argparse chose."""


def stop_at_the_first_flag(top):
    for each in parsers(top):

        def get_values(action, words, each=each, usual=each._get_values):
            if action.option_strings:
                raise Chosen(tuple(each.prog.split()[1:]), action.option_strings)
            return usual(action, words)

        each._get_values = get_values


@pytest.mark.parametrize("more_flags", [False, True], ids=["today", "with more flags"])
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_short_form_of_a_release_keeps_its_meaning(release, more_flags, monkeypatch):
    forms, top = short_forms(release), build_parser()
    assert len(forms) > 300
    if more_flags:  # every command gets a flag that starts like each flag of any command
        for each in parsers(top):
            each.add_argument(*{f"{flag}-later" for _, _, flag in forms}, dest="later")
    stop_at_the_first_flag(top)
    monkeypatch.setattr(parser, "build_parser", lambda: top)
    for command, short, flag in forms:
        with pytest.raises(Chosen) as chosen:
            parse([*command, short, "1"])
        assert chosen.value.args[0] == command and flag in chosen.value.args[1], (command, short)


def test_the_short_forms_that_later_flags_made_ambiguous():
    assert parse(["picture", "--m", "hmi", "--p=virtual", "--fl=dsr", "a.png"]).flow == "dsr"
    assert parse(["demo", "--o", "a=b.png"]).output == "a=b.png"
    assert parse(["emulate", "--model", "hmi", "--tcp", "0", "--lo=a=b"]).load == "a=b"


def test_a_start_that_was_always_ambiguous_is_refused():
    with pytest.raises(UsageError, match="--port"):
        parse(["emulate", "--model", "hmi", "--p", "virtual"])


def test_words_that_are_no_flags_are_left_alone():
    assert parse(["render", "--m", "hmi", "-o", "a.png", "--", "--fl"]).file == "--fl"
    assert parse(["render", "--m", "hmi", "-o", "a.png", "-"]).file == "-"


def test_a_new_flag_or_command_can_be_shortened_too(monkeypatch):
    top = build_parser()
    top.add_argument("--priority")
    commands = next(each for each in top._actions if isinstance(each, argparse._SubParsersAction))
    later = commands.add_parser("later")
    later.add_argument("--mirror")
    later.set_defaults(handler="later")
    monkeypatch.setattr(parser, "build_parser", lambda: top)
    arguments = parse(["--p", "virtual", "--pri", "1"])
    assert (arguments.port, arguments.priority) == ("virtual", "1")
    assert parse(["later", "--m", "1"]).mirror == "1"
