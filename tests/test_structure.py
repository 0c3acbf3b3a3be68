"""Rules about the tree as a whole."""

import ast
import json
import re
import string
import tomllib
from collections import Counter
from graphlib import CycleError, TopologicalSorter

import pytest

from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.i18n import load_catalogue
from dwin_da.protocol.screen.flash import Flash
from support.samples import ROOT
from support.texts import family_texts, source_texts

LAYERS = ["resources", "protocol", "widgets", "app"]
SOURCES = [path for layer in LAYERS for path in sorted((ROOT / layer).rglob("*.py"))]
EXTENDS = {"ta": "hmi", "dgus1": "dgus"}
# Each may import those before it, and itself.
ORDERS = {
    ("protocol",): (
        "i18n errors log_events textfile palette commands steps formats framing fonts cards screen "
        "families jobs analysis"
    ),
    ("protocol", "families"): " ".join(["base", *FAMILIES, "registry"]),
    ("protocol", "families", "dgus"): "wire project source flash device emulator family",
    ("app", "window"): "common document services side main start",
}
MAX_FILES = 16


def parts(path):
    return path.relative_to(ROOT).with_suffix("").parts


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    """The dotted names that a file imports, ours starting with their layer."""
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = (
                *(parts(path)[: -node.level] if node.level else ()),
                *filter(None, (node.module or "").split(".")),
            )
            yield from ((*base, alias.name) for alias in node.names)


def test_imports_run_one_way():
    for path in SOURCES:
        above = [*LAYERS[LAYERS.index(parts(path)[0]) + 1 :], "dwin_da"]
        assert not [name for name in imports(path) if name[0] in above], path


@pytest.mark.parametrize("folder", ORDERS, ids="/".join)
def test_imports_run_one_way_inside(folder):
    order, depth = ORDERS[folder].split(), len(folder)
    for path in SOURCES:
        if parts(path)[:depth] == folder and (own := parts(path)[depth]) != "__init__":
            used = {name[depth] for name in imports(path) if name[:depth] == folder}
            assert used <= set(order[: order.index(own) + 1]), path


def test_no_imports_form_a_circle():
    """Imports under TYPE_CHECKING and inside functions count too."""
    modules = {parts(path.parent if path.stem == "__init__" else path): path for path in SOURCES}
    graph = {module: set() for module in modules}
    for module, path in modules.items():
        for name in imports(path):
            # An import also runs the __init__.py of each package on its way, unless we are inside that one.
            loaded = [name[:end] for end in range(1, len(name) + 1) if name[:end] in modules]
            graph[module].update(loaded[-1:], (other for other in loaded if module[: len(other)] != other))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(".".join(module) for module in reversed(error.args[1])))


@pytest.mark.parametrize("name", FAMILIES)
def test_no_part_of_an_emulator_holds_the_whole_emulator(name):
    emulator = open_family(name).emulator(Flash())
    for part in *emulator.parts, *vars(emulator).values():
        assert not any(value is emulator for value in getattr(part, "__dict__", {}).values()), part


def test_a_project_knows_no_flash_and_no_emulator():
    for path in (ROOT / "protocol/families/dgus/project").rglob("*.py"):
        assert not [name for name in imports(path) if name[:2] == ("protocol", "screen")], path


def test_no_folder_is_a_drawer():
    counts = Counter(path.parent for path in SOURCES if path.stem != "__init__")
    assert {folder: count for folder, count in counts.items() if count > MAX_FILES} == {}


def test_only_the_window_has_qt_and_only_app_has_ports_clocks_and_threads():
    for path in SOURCES:
        layer, used = parts(path)[0], {name[0] for name in imports(path)}
        if layer != "widgets" and parts(path)[:2] != ("app", "window"):
            assert "PySide6" not in used, path
        if layer != "app":
            assert not used & {"serial", "socket", "select", "subprocess"}, path
        if layer == "protocol":
            assert not used & {"time", "os"}, path


def test_nothing_outside_a_family_knows_it():
    for path in SOURCES:
        own = parts(path)[2] if parts(path)[:2] == ("protocol", "families") else None
        others = set(FAMILIES) - {own, EXTENDS.get(own)}
        assert not [name for name in imports(path) if name[1:2] == ("families",) and name[2] in others], path
        if own != "registry":
            texts = {
                node.value
                for node in nodes(path)
                if isinstance(node, ast.Constant) and isinstance(node.value, str)
            }
            assert not {text.partition(":")[0] for text in texts} & others, path


def test_every_package_is_listed_for_installing():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"][
        "packages"
    ]
    assert sorted(listed) == sorted({".".join(("dwin_da", *parts(path)[:-1])) for path in SOURCES})


@pytest.fixture(scope="module")
def texts():
    found = {text for path in SOURCES for text in source_texts(path)}
    return found.union(*map(family_texts, FAMILIES))


def test_every_text_has_its_chinese_with_the_same_placeholders(texts):
    def placeholders(text):
        return {name for _, name, spec, _ in string.Formatter().parse(text) if name and "|" not in spec}

    chinese = load_catalogue("zh_CN")
    assert sorted(texts - set(chinese)) == []
    assert [text for text in texts if placeholders(text) != placeholders(chinese[text])] == []


def test_no_translation_is_left_over_or_given_twice(texts):
    files = (ROOT / "resources/locale/zh_CN").glob("*.json")
    keys = [key for path in files for key in json.loads(path.read_text(encoding="utf-8"))]
    assert sorted(set(keys) - texts) == []
    assert len(keys) == len(set(keys))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_in_the_docs_lead_somewhere():
    broken = []
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []
