import io
import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from dwin_da.app.api import decode
from dwin_da.protocol.commands.table import Frame
from dwin_da.protocol.formats.capture import read_capture
from dwin_da.widgets.log.model import DATA, WORDS, Filter, LogModel
from dwin_da.widgets.log.store import BLOCK, LogStore
from dwin_da.widgets.log.view import LogView


class FullDisk(io.BytesIO):
    def write(self, data):
        if self.tell():
            raise OSError(28, "No space left on device")
        return super().write(data)


def add(store, *numbers, direction="TX", error=None):
    for number in numbers:
        store.add(direction, Frame(number.to_bytes(3), error=error))


def lines(model):
    while model.catch_up():
        pass
    return [model.index(line, DATA).data() for line in range(model.rowCount())]


@pytest.mark.parametrize("spill", [lambda: None, io.BytesIO, FullDisk])
def test_saving_loses_no_row_wherever_the_blocks_are(spill):
    store, count = LogStore(spill), 12 * BLOCK + 5
    add(store, *range(count), error="two\nlines")
    rows = store.rows
    store.clear()
    text = b"".join(rows.as_log(count))
    assert [int.from_bytes(chunk.data) for chunk in read_capture(text)] == list(range(count))
    assert text.count(b"\n") == count and store.rows.count == 0


def test_acknowledgements_can_be_hidden_and_downloads_stay_folded(qtbot):
    store, [written] = LogStore(), decode("dgus", bytes.fromhex("5A A5 03 82 4F 4B"), replies=True)
    for number in range(3):
        if number == 1:
            store.begin_fold("Download")
        add(store, number)
        store.add("RX", written)
        store.end_fold()
    qtbot.addWidget(view := LogView(store))
    assert len(lines(view.model)) == 5
    view.kinds.setCurrentText("No acknowledgements")
    assert lines(view.model) == ["00 00 00", "▸ 2 frames, 9 bytes", "00 00 02"]


def test_a_fold_is_one_line_that_expands_and_grows():
    store = LogStore()
    model = LogModel(store)
    add(store, 1)
    store.begin_fold("Download")
    add(store, 2, 3)
    assert lines(model) == ["00 00 01", "▸ 2 frames, 6 bytes"]
    model.toggle(1)
    add(store, 4, error="bad")
    store.end_fold()
    add(store, 5)
    assert lines(model) == ["00 00 01", "▾ 3 frames, 9 bytes", "00 00 02", "00 00 03", "00 00 04", "00 00 05"]
    assert list(model.indices([(1, 2), (5, 5)])) == [1, 2, 3, 4]
    model.toggle(1)
    assert lines(model) == ["00 00 01", "▸ 3 frames, 9 bytes", "00 00 05"]
    assert model.index(1, WORDS).data() == "Download — with remarks: 1"


@pytest.mark.parametrize("seed", range(10))
def test_any_mix_of_adding_folding_and_toggling_shows_each_row_once(seed):
    chance, store, count = random.Random(seed), LogStore(), 0
    model = LogModel(store)
    for _ in range(200):
        more = chance.choice([0, 1, 3, 100])
        add(store, *range(count, count := count + more))
        chance.choice([store.end_fold, lambda: store.begin_fold("job"), model.catch_up, model.catch_up])()
        model.toggle(chance.randrange(model.rowCount() + 1))
    for line, text in reversed(list(enumerate(lines(model)))):
        if text.startswith("▸"):
            model.toggle(line)
    assert [int(text.replace(" ", ""), 16) for text in lines(model) if text[0] != "▾"] == list(range(count))


def test_a_filter_looks_at_hex_words_direction_and_problems_inside_folds_too():
    store = LogStore()
    store.begin_fold("job")
    add(store, 0xAA52, *range(2 * BLOCK))
    add(store, 0xBB0001, direction="RX")
    add(store, 0xBB0002, error="Missing Tail")
    model = LogModel(store)
    for wanted, expected in (
        (Filter("aa 52"), ["00 AA 52"]),
        (Filter("AA5"), ["00 AA 52"]),
        (Filter("missing t"), ["BB 00 02"]),
        (Filter("", "RX"), ["BB 00 01"]),
        (Filter("bb", "problems"), ["BB 00 02"]),
    ):
        model.set_filter(wanted)
        assert lines(model) == expected


def test_pause_copy_and_clear(qtbot):
    store = LogStore()
    qtbot.addWidget(view := LogView(store))
    add(store, 1, 2, error="<b>*/")
    view.refresh()
    view.pause.trigger()
    add(store, 3)
    view.refresh()
    view.table.selectAll()
    view.copy_hex.trigger()
    assert QApplication.clipboard().text() == "00 00 01\n00 00 02"
    view.choose_line(1)
    view.copy_array.trigger()
    assert (
        QApplication.clipboard().text() == "/* <b>* / */\nconst unsigned char frame[] = {0x00, 0x00, 0x02};"
    )
    assert "<b>" not in view.model.index(0, WORDS).data(Qt.ItemDataRole.ToolTipRole)
    view.pause.trigger()
    view.refresh()
    assert view.model.rowCount() == 3
    view.clear_action.trigger()
    assert view.model.rowCount() == 0 and not view.copy_hex.isEnabled()


def test_it_follows_new_rows_unless_scrolled_back(qtbot):
    store = LogStore()
    qtbot.addWidget(view := LogView(store))
    view.show()
    bar = view.table.verticalScrollBar()
    for _ in range(3):
        add(store, *range(100))
        view.refresh()
    assert bar.value() == bar.maximum() > 200
    bar.setValue(7)
    add(store, *range(100))
    view.refresh()
    assert bar.value() == 7
