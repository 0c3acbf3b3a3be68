"""Shortened flags, such as `--fl` for `--flow`, keep the meaning that they had in a release.

argparse accepts any start of a flag that fits only one flag, so each new flag could make an old command line
ambiguous. To prevent that, the short forms of each release are written out before argparse sees them.
Adding a flag needs no change here. Making a release does: add the flags that are new in it.
"""

from collections.abc import Sequence

# The flags that each release added to each command, oldest release first. "" is the program with no command.
_ADDED_FLAGS = {
    "cb51109": {
        "": "baud dtr flow help model option port rts version",
        "decode": "flash help json model option",
        "demo": "help output",
        "emulate": "baud dtr flash flow headless help host load model option port pty rts screenshot tcp",
        "font": "help",
        "font build": "characters encoding face font-size help model offset option output "
        "range size threshold",
        "font send": "baud dtr flow help model option port rts slot yes",
        "models": "help",
        "picture": "baud dither dtr fit flow help model option output port raw rotate rts slot",
        "ports": "help",
        "project": "baud dither dtr fit flow help model option port raw rotate rts",
        "render": "flash help model option output",
        "send": "baud dtr file flow help model option port rts",
    },
    "908271a": {
        "check": "help model option",
        "decode": "baud summary",
        "demo": "model option",
        "emulate": "control forward log no-dim",
        "export": "as help model name option output",
        "font send": "flash",
        "pack": "help model option output",
        "picture": "changes-only flash near-lossless yes",
        "project": "changes-only flash near-lossless yes",
        "render": "no-dim",
        "unpack": "help model option output",
        "variables": "header help json model option",
    },
}
_COMMANDS = {command for added in _ADDED_FLAGS.values() for command in added}


def expand_short_flags(words: Sequence[str]) -> list[str]:
    """Write out each shortened flag that a release accepted. All other words are left to argparse."""
    command = next((name for name in (" ".join(words[:2]), *words[:1]) if name in _COMMANDS), None)
    if command is None:
        if words and not words[0].startswith("-"):
            return list(words)  # a command that no release has
        command = ""
    end = words.index("--") if "--" in words else len(words)  # only file names and the like follow it
    return [*(_expand(command, word) for word in words[:end]), *words[end:]]


def _expand(command: str, word: str) -> str:
    start, equals, value = word.partition("=")
    if not start.startswith("--"):
        return word
    # A start that fitted one flag in any release also fitted only that one in the first release that knew it.
    for added in _ADDED_FLAGS.values():
        flags = [f"--{name}" for name in added.get(command, "").split()]
        if fitting := [flag for flag in flags if flag.startswith(start)]:
            return fitting[0] + equals + value if len(fitting) == 1 else word
    return word
