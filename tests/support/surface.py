"""The public surface as lines of `owner | fact`. `python -m support.surface` prints it for a release."""

import argparse
import dataclasses
import inspect

from dwin_da.app import api
from dwin_da.app.cli.parser import build_parser
from dwin_da.protocol.families.base.catalogue import catalogue
from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.fonts.build import BuiltFont, build_font_file

# Of these classes, the docs offer only some members.
MEMBERS = {
    api.Frame: ["raw", "offset", "name", "values", "error", "notes", "words"],
    api.Delivered: ["index", "name", "slot", "confirmed"],
    api.Touch: ["x", "y", "down"],
    api.DwinError: ["delivered"],
    BuiltFont: ["data", "missing", "notes"],
}


def _facts(owner, fact, required):
    yield f"{owner} | {fact}"
    if required:
        yield f"{owner} | {fact} | required"


def _function(owner, function):
    yield f"{owner} | callable"
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        positional = each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        many = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        default = "" if each.default is each.empty else f" = {each.default!r}"
        fact = f"{each.kind.description} {place if positional else '-'} {each.name}{default}"
        yield from _facts(owner, fact, not default and not many)


def _python():
    yield from _function("build_font_file", build_font_file)
    for kind, members in MEMBERS.items():
        fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
        yield from (f"{kind.__name__} | {name}" for name in members if name in fields or hasattr(kind, name))
    for name in api.__all__:
        thing = getattr(api, name)
        if inspect.isfunction(thing):
            yield from _function(name, thing)
        elif issubclass(thing, Exception):
            yield from (f"{name} | is a {base.__name__}" for base in thing.__mro__)
        elif thing not in MEMBERS:
            if thing is api.Emulator:
                yield from _function(name, thing)
            for member, function in inspect.getmembers(thing, inspect.isfunction):
                if not member.startswith("_"):
                    yield from _function(f"{name}.{member}", function)


def _tables():
    for model in catalogue():
        yield f"model {model.name} | {model.family} {model.width}x{model.height}"
    for name in FAMILIES:
        family = open_family(name)
        yield "model {} | {}x{}".format(name, *family.size)
        for option in family.option_fields:
            yield f"model {name} | option {option.name} = {option.default}"
        for side, table in ("command", family.commands), ("reply", family.replies):
            for row in table:
                owner = f"{name} {side} {row.name}"
                yield f"{owner} | code {row.code.hex()}"
                for field in row.inputs:
                    default = "" if field.default is None else f" = {field.default}"
                    yield from _facts(owner, field.name + default, not default)


def _command_line(parser):
    yield f"{parser.prog} | exists"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from _command_line(command)
            continue
        for flag in action.option_strings or [action.dest]:
            yield from _facts(parser.prog, f"{flag} takes {action.nargs}", action.required)
            yield from (f"{parser.prog} | {flag} {choice}" for choice in action.choices or ())


def surface():
    lines = [*_python(), *_tables(), *_command_line(build_parser())]
    return sorted(set(lines))


if __name__ == "__main__":
    print("\n".join(surface()))
