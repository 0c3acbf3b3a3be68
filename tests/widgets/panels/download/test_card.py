from support.jpegs import jpeg


def listed(desk, button, *answers):
    desk.answer(*answers)
    button.click()
    desk.settle()
    problems = desk.panel("card").problems
    return [problems.item(row).text() for row in range(problems.count())]


def test_problems_are_listed_until_they_are_mended(open_window, tmp_path):
    (folder := tmp_path / "DWIN_SET").mkdir()
    (folder / "0.jpg").write_bytes(jpeg("red", (480, 272), progressive=True))
    desk = open_window("t5uic1")
    panel = desk.panel("card")
    (problem,) = listed(desk, panel.choose_button, tmp_path)
    assert problem.startswith("fault: 0.jpg: It is a progressive JPEG")
    (folder / "0.jpg").write_bytes(jpeg("red", (480, 272)))
    assert listed(desk, panel.again_button) == []
    assert panel.verdict.text() == "No problems found."
    assert panel.summary.toPlainText().startswith(
        "This card is for a T5UIC1 screen of 480×272.\nPictures: 1."
    )

    folder.rename(tmp_path / "copy")
    assert listed(desk, panel.choose_button, tmp_path / "copy") == [
        "doubt: On the card, the folder must be named DWIN_SET."
    ]
    assert listed(desk, panel.choose_button, folder) == []
    assert "does not exist" in panel.verdict.text() and not panel.summary.toPlainText()
