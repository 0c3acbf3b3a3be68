"""Replies that a log may leave out."""

from .table import Command, Frame


class Acknowledgement(Command):
    """A reply that only says that a command has arrived."""


def only_acknowledges(frame: Frame) -> bool:
    return isinstance(frame.command, Acknowledgement) and not frame.error and not frame.notes
