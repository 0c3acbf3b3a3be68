"""Random valid values for any row of any table, worked out from its field types."""

from dwin_da.protocol.commands.fields import Blob, Choice, Group, Int, Repeat, Text
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.lr040.commands import payload
from dwin_da.protocol.framing.batches import Batch, InnerFrame
from dwin_da.protocol.framing.by_silence import wrap


def random_value(field, values, rng):
    if isinstance(field, Choice):
        return rng.choice(list(field.options))
    if isinstance(field, Int):
        small = rng.randint(field.low, min(field.high, field.low + 40))
        return rng.choice([small, small, field.low, field.high, rng.randint(field.low, field.high)])
    if isinstance(field, Group):
        return tuple(random_value(part, values, rng) for part in field.parts)
    if isinstance(field, Repeat):
        count = rng.randint(field.least, min(field.most or 6, field.least + 5))
        return tuple(random_value(field.item, values, rng) for _ in range(count))
    if isinstance(field, Text):
        charset = field.charset(values)
        usable = [char for char in "AZQ中文１" if _survives(charset, char)]
        return "".join(rng.choices(usable, k=rng.randint(1, 5)))
    if isinstance(field, InnerFrame):
        rows = [row for row in field.table() if not any(isinstance(part, InnerFrame) for part in row.fields)]
        frames = [random_message(row, rng, lambda m: wrap(m.body))[1] for row in rng.choices(rows, k=2)]
        return b"".join(bytes([len(f)]) + f for f in frames) if isinstance(field, Batch) else frames[0]
    assert isinstance(field, Blob), f"no random values for {type(field).__name__}"
    if field.size:
        if field.size(values) > 70000:
            raise InputError("too large for a quick test")
        return rng.randbytes(field.size(values))
    most = min(field.most or 64, field.least + 64)
    return rng.randbytes(field.unit * rng.randint(-(-field.least // field.unit), most // field.unit))


def _survives(charset, char):
    try:
        return charset.decode(charset.encode(char)) == char
    except InputError:
        return False


def random_values(inputs, rng):
    values = {}
    for field in inputs:
        values[field.name] = random_value(field, values, rng)
    return values


def lacks_its_data(message):
    """Data that would come in frames of its own is left out of a random message."""
    field = payload(message.command)
    return bool(field) and field.length(message.values) > len(message.values[field.name])


def random_message(command, rng, encode):
    """Returns a message and its frame; values that a rule refuses are drawn again."""
    for _ in range(500):
        try:
            message = command(**random_values(command.inputs, rng))
            return message, encode(message)
        except InputError:
            continue
    raise AssertionError(f"no valid values found for {command.name}")
