"""Which keys type a value on one of a project's keyboards."""

import numbers
from collections.abc import Collection
from decimal import Decimal

from ....errors import InputError
from ....i18n import tr
from ...base.variables import Value
from ..project.controls.keyboards import Keyboard, NumberEntry, TextEntry
from .touch.entry import BACKSPACE, CAPS_LOCK, ENTER

_KEY_NAMES = {ENTER: "Enter (F1)", BACKSPACE: "Backspace (F2)", CAPS_LOCK: "Caps Lock (F4)"}


def keys_for(control: Keyboard, value: Value, keys: Collection[int], to_erase: int) -> list[int]:
    """Out of `keys`, the codes that the keyboard has. `to_erase` characters are in it when it opens."""
    if isinstance(control, NumberEntry):
        return [_key(char, keys) for char in (*_digits(control, value), ENTER)]
    if isinstance(control, TextEntry):
        erasing = [_key(BACKSPACE, keys) for _ in range(to_erase)]
        return [*erasing, *_letters(control, value, keys), _key(ENTER, keys)]
    if not isinstance(value, int) or value not in keys:
        listed = ", ".join(map(str, sorted(keys)))
        raise InputError(tr("The menu has no key {value}; it has {keys}.", value=repr(value), keys=listed))
    return [value]


def _key(char: int, keys: Collection[int]) -> int:
    """A key types its low byte."""
    if (key := next((key for key in keys if key % 256 == char), None)) is None:
        raise InputError(tr("The keyboard has no key “{key}”.", key=_KEY_NAMES.get(char, chr(char))))
    return key


def _digits(control: NumberEntry, value: Value) -> bytes:
    if isinstance(value, numbers.Real):
        # Fifteen digits hide the error of a sum such as 0.1 + 0.2.
        exact = str(int(value)) if isinstance(value, numbers.Integral) else f"{float(value):.15g}"
        typed = format(Decimal(exact), "f").encode()
    else:
        typed = value.encode() if isinstance(value, str) else b""
    if not control.digits:
        typed = typed.replace(b"0.", b".", 1) if typed.lstrip(b"-").startswith(b"0.") else typed
    if not typed.strip(b"-.") or not control.takes(typed):
        problem = tr("The keyboard takes {digits} digits and {decimals} decimal places, so not {value}.")
        raise InputError(problem.format(digits=control.digits, decimals=control.decimals, value=repr(value)))
    if control.result_for(typed, bytes(2)) is None:
        low, high = (Decimal(limit).scaleb(-control.decimals) for limit in (control.low, control.high))
        problem = tr("The keyboard takes {low} to {high}, so not {value}.")
        raise InputError(problem.format(low=low, high=high, value=value))
    return typed


def _letters(control: TextEntry, value: Value, keys: Collection[int]) -> list[int]:
    """With Caps Lock on, a key types its high byte if it has one."""
    text = value.decode("latin-1") if isinstance(value, bytes) else str(value)
    if len(text) > 2 * control.max_words:
        problem = tr("The keyboard takes at most {most} characters, not {count}.")
        raise InputError(problem.format(most=2 * control.max_words, count=len(text)))
    printing = [key for key in keys if key % 256 not in _KEY_NAMES]
    layers = {key % 256: key for key in printing}, {key >> 8 or key: key for key in printing}
    typed, capitals = [], False
    for char in map(ord, text):
        if char not in layers[capitals]:
            if char not in layers[not capitals]:
                raise InputError(tr("The keyboard has no key “{key}”.", key=chr(char)))
            typed.append(_key(CAPS_LOCK, keys))
            capitals = not capitals
        typed.append(layers[capitals][char])
    return typed
