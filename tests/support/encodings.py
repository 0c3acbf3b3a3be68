"""Runs a test once for each way that a text file may have been saved."""

import pytest


def _saver(encoding, mark="", line_end="\n"):
    name = f"{encoding}{'+mark' if mark else ''}-{line_end.encode().hex()}"
    return pytest.param(lambda text: (mark + text).replace("\n", line_end).encode(encoding), id=name)


each_encoding = pytest.mark.parametrize(
    "encode",
    [
        _saver("utf-8"),
        _saver("utf-8", line_end="\r"),
        _saver("utf-8", line_end="\r\r\n"),
        _saver("utf-8", "\ufeff", "\r\n"),
        _saver("gbk", line_end="\r\n"),
        _saver("utf-16-le", "\ufeff", "\r\n"),
        _saver("utf-16-be", "\ufeff"),
        _saver("utf-16-le"),
        _saver("utf-16-be"),
        _saver("utf-32-le", "\ufeff"),
        _saver("utf-32-be", "\ufeff"),
    ],
)
