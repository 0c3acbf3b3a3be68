"""`ports` and `models`."""

from argparse import Namespace

from ...protocol.families.base.catalogue import catalogue
from ...protocol.families.registry import FAMILIES, open_family
from ...protocol.i18n import tr
from ..links.ports import available_ports
from .output import print_table


def ports(arguments: Namespace) -> int:
    print_table(available_ports())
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
