"""`ports`, `probe` and `models`."""

from argparse import Namespace

from ...protocol.families.base.catalogue import catalogue
from ...protocol.families.registry import FAMILIES, open_family
from ...protocol.i18n import tr
from ...protocol.steps import Event, Progress
from ..host.probing import probe_port
from ..links.ports import available_ports
from .arguments import family_of, port_settings
from .output import Bars, print_table, stop_on_signal
from .parser import UsageError


def ports(arguments: Namespace) -> int:
    print_table(available_ports())
    return 0


def probe(arguments: Namespace) -> int:
    if arguments.option and not arguments.model:
        raise UsageError(tr("An option needs its model; give --model too."))
    family = family_of(arguments) if arguments.model else None

    def show(event: Event) -> None:
        if isinstance(event, Progress) and event.done:
            bars.show(arguments.port, event.done, event.total)

    with stop_on_signal() as stop, Bars([arguments.port]) as bars:
        found = probe_port(port_settings(arguments, arguments.port), family, show, stop)
    words = [f"--model {found.model}", *[f"--baud {found.baud}"] * bool(found.baud)]
    words += [f"--option {name}={'on' if name == 'crc' else value}" for name, value in found.options.items()]
    print_table([*found.facts(), (tr("Use it with"), " ".join(words))])
    return 0


def models(arguments: Namespace) -> int:
    rows = []
    for name in FAMILIES:
        for family in map(open_family, [name, *(model for model in catalogue() if model.family == name)]):
            model, remarks = family.model, []
            if (colours := family.screen_palette.count) < 1 << 16:
                remarks.append(tr("{count} colours", count=colours) if colours > 2 else tr("monochrome"))
            if model.series.isalpha():  # a number there is the count of colours again
                remarks.append(tr("series {series}", series=model.series))
            if family.pictures and family.pictures.slots:
                remarks.append(tr("{count} picture slots", count=len(family.pictures.slots)))
            if model.name == name and family.sizes:
                remarks.append(tr("any size, as {name}:WxH", name=name))
            if model.name == name and family.option_fields:
                remarks.append(
                    tr("options: {names}", names=" ".join(field.name for field in family.option_fields))
                )
            rows.append((model.name, f"{model.width}x{model.height}", tr(family.title), ", ".join(remarks)))
    print_table(rows)
    return 0
