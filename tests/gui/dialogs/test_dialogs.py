from collections import Counter

import pytest
from driving import PLANE_AND_CONE, TWO_LINES, Hand
from PIL import Image
from PySide6.QtWidgets import QApplication, QDialog, QTextBrowser

import drviz
from drviz.gui.dialogs.export_dialog import FORMATS
from drviz.scene.catalogue import catalogue
from drviz.scene.lesson import load_lesson


def dialog_of(hand, command):
    hand.choose(command)
    return next(dialog for dialog in hand.window.findChildren(QDialog) if dialog.isVisible())


def presenting(hand, qtbot):
    presenter = hand.window.dialogs.presenter
    qtbot.waitUntil(presenter.isActiveWindow)
    return Hand(presenter, qtbot)


def test_no_two_commands_share_a_key(opened, qtbot):
    hand = opened(TWO_LINES)
    sheet = dialog_of(hand, "shortcuts")
    assert "Ctrl+E" in sheet.findChild(QTextBrowser).toPlainText()
    sheet.close()
    hand.choose("present")
    for window in (hand.window, presenting(hand, qtbot).window):
        keys = Counter(
            key.toString() for action in window.commands.actions.values() for key in action.shortcuts()
        )
        assert max(keys.values()) == 1 and "" not in keys


def test_every_format_from_the_dialog(opened, qtbot, tmp_path):
    hand = opened(PLANE_AND_CONE)
    dialog = dialog_of(hand, "export")
    qtbot.waitUntil(lambda: not dialog.picture.pixmap().isNull(), timeout=20_000)
    dialog.pixels.setCurrentText("321x240")
    dialog.last.setValue(1)
    dialog.frames.setValue(3)
    for index, (name, (suffix, _)) in enumerate(FORMATS.items()):
        dialog.format.setCurrentText(name)
        dialog.export(tmp_path / f"{index}-out{suffix}")
        qtbot.waitUntil(lambda: not dialog.writer.busy, timeout=20_000)
        assert dialog.status.text().startswith("Wrote"), name
        assert len(list(tmp_path.glob(f"{index}-out*"))) == (3 if "Numbered" in name else 1)
    with Image.open(tmp_path / "4-out.gif") as animation:
        assert (animation.size, animation.n_frames) == ((321, 240), 3)


def test_cancelling_an_export_harms_nothing(opened, qtbot, tmp_path):
    (target := tmp_path / "out" / "talk.mp4").parent.mkdir()
    target.write_text("old")
    dialog = dialog_of(opened(PLANE_AND_CONE), "export")
    dialog.format.setCurrentText("MP4 animation")
    dialog.frames.setValue(50_000)
    dialog.export(target)
    qtbot.waitUntil(lambda: dialog.progress.value() > 1, timeout=20_000)
    dialog.leave.click()
    dialog.leave.click()
    assert list(target.parent.iterdir()) == [target] and target.read_text() == "old"


@pytest.mark.parametrize(("command", "extra"), [("copy", 0), ("copy-all", 700)])
def test_copying_the_picture(opened, qtbot, command, extra):
    hand = opened(TWO_LINES)
    QApplication.clipboard().clear()
    hand.choose(command)
    qtbot.waitUntil(lambda: not QApplication.clipboard().image().isNull(), timeout=20_000)
    assert QApplication.clipboard().image().width() == 2 * hand.canvas.width() + extra
    QApplication.clipboard().clear()


def test_the_gallery(opened, qtbot):
    hand = opened(TWO_LINES)
    gallery = dialog_of(hand, "gallery")
    qtbot.waitUntil(lambda: not gallery.worker.busy, timeout=120_000)
    assert not any(card.picture.pixmap().isNull() for card in gallery.cards.values())
    gallery.cards[catalogue()[3].path].click()
    assert hand.scene.title == catalogue()[3].title


def test_generating_and_pasting_a_subspace(opened, answers):
    hand = opened(TWO_LINES)
    dialog = dialog_of(hand, "generate")
    for spin, value in zip(dialog.numbers, (200, 120, 500, 7), strict=True):
        spin.setValue(value)
    dialog.ok.click()
    assert "1 to 199" in dialog.problem.text()
    dialog.numbers[2].setValue(40)
    dialog.ok.click()
    hand.settle()
    assert "primal (120)" in hand.panel("supports") and "dual (80)" in hand.panel("supports")
    dialog = dialog_of(hand, "generate")
    dialog.tabs.setCurrentIndex(1)
    dialog.matrix.setPlainText("[1 2 0 0; 0 0 1 -1]")
    answers.coming = ["Discard"]
    dialog.ok.click()
    assert drviz.report(hand.scene)["supports"]["primal"] == [1, 2]


def test_editing_as_text(opened):
    hand = opened(TWO_LINES)
    dialog = dialog_of(hand, "text")
    text = dialog.editor.toPlainText()
    dialog.editor.setPlainText(text.replace("span", "spam", 1))
    dialog.ok.click()
    assert dialog.isVisible() and "spam" in dialog.problem.text()
    dialog.editor.setPlainText("# kept\n" + text.replace("[3, 4]", "[5, 12]"))
    dialog.ok.click()
    assert hand.scene.g.numbers["span"].tolist() == [[5, 12]] and hand.scene.source.startswith("# kept")


def test_the_whole_lesson_on_a_clicker(opened, qtbot):
    hand = opened(TWO_LINES)
    hand.keys("X")
    mine, stops = hand.scene, load_lesson("lesson-the-paper").stops
    hand.keys("Shift+F5")
    show = presenting(hand, qtbot)
    show.keys("M", "3", "4")
    captions = []
    for _ in range(600):
        if show.window.stop.caption not in captions:
            show.settle()
            captions.append(show.window.stop.caption)
            label = show.window.caption
            assert label.heightForWidth(label.width()) <= label.height()
        show.keys("PgDown")
    assert captions == [stop.caption for stop in stops]
    show.keys("Shift+N")
    assert (show.window.index, show.workspace.playback.step) == (len(stops) - 2, stops[-2].first)
    show.keys("Esc")
    assert hand.scene is mine and hand.window.dialogs.presenter is None


def test_handles_still_drag_while_presenting(opened, qtbot):
    hand = opened(TWO_LINES)
    hand.keys("F5")
    show = presenting(hand, qtbot)
    show.drag((3, 4), (4, 3))
    show.keys("Esc")
    assert hand.scene.g.numbers["span"].tolist() == [[4, 3]]


def test_making_a_lesson(opened, tmp_path):
    hand = opened(PLANE_AND_CONE)
    hand.choose("look:From Above")
    hand.choose("layer:pieces")
    editor = dialog_of(hand, "add-stop")
    editor.caption.setPlainText("<b>first</b>")
    editor.last.setValue(2)
    hand.window.filing.open(catalogue()[1].path)
    hand.choose("add-stop")
    assert editor.save(tmp_path / "lesson.toml")
    first, second = load_lesson(tmp_path / "lesson.toml").stops
    assert (first.caption, first.last, first.scene.view.elevation) == ("<b>first</b>", 2, 90)
    assert "pieces" in first.scene.view.layers and second.scene.title == catalogue()[1].title


def test_a_preset_fills_the_dialog_and_the_next_window_remembers_it(opened, qtbot):
    dialog = dialog_of(opened(PLANE_AND_CONE), "export")
    dialog.preset.textActivated.emit("A paper's column")
    dialog.content.setCurrentText("One plot: residual")
    dialog.reject()
    dialog = dialog_of(opened(PLANE_AND_CONE), "export")
    options = dialog.options()
    assert (dialog.format.currentText(), options.bare, options.panel) == ("PDF picture", True, "residual")
    assert round(options.width / 72 * 2.54, 6) == 8.5
    assert dialog.preset.currentText() == "A paper's column"
    qtbot.waitUntil(lambda: not dialog.picture.pixmap().isNull(), timeout=20_000)
    dialog.preset.textActivated.emit("A slide")
    options = dialog.options()
    assert (options.size, options.width, options.bare) == ((1920, 1080), None, False)
    dialog.reject()


def test_a_film_of_a_parameter_from_the_dialog(opened, qtbot, tmp_path):
    hand = opened({**TWO_LINES, "start": ["a", 1], "parameters": {"a": {"value": 2, "min": 1, "max": 5}}})
    dialog = dialog_of(hand, "export")
    dialog.format.setCurrentText("Numbered PNG frames")
    dialog.pixels.setCurrentText("320x240")
    dialog.vary.name.setCurrentText("a")
    dialog.frames.setValue(3)
    dialog.export(tmp_path / "film.png")
    qtbot.waitUntil(lambda: not dialog.writer.busy, timeout=20_000)
    assert [drviz.load(file).start[0] for file in sorted(tmp_path.glob("film-*"))] == [1, 3, 5]


def test_a_web_page_tells_what_it_cannot_do_and_opens_again(opened, qtbot, tmp_path):
    hand = opened(TWO_LINES | {"steps": 5000})
    dialog = dialog_of(hand, "export")
    dialog.format.setCurrentText("Web page")
    dialog.export(page := tmp_path / "x.html")
    qtbot.waitUntil(lambda: not dialog.writer.busy, timeout=60_000)
    assert "The page holds the first" in dialog.status.text()
    assert dialog.step.isVisible() and not dialog.pixels.isVisible()
    dialog.close()
    hand.window.filing.new(3)
    hand.window.filing.open(page)
    assert (hand.scene.steps, hand.scene.dimension) == (5000, 2)


def test_a_lesson_is_exported_from_its_editor_and_opens_again(opened, qtbot, tmp_path, answers):
    hand = opened(TWO_LINES)
    editor = hand.window.dialogs.editor()
    editor.add()
    editor.caption.setPlainText("Watch this.")
    editor.export(page := tmp_path / "x.html")
    assert editor.status.text() == f"Wrote {page}"
    answers.coming = ["Discard"]
    hand.window.filing.open(page)
    assert presenting(hand, qtbot).window.stop.caption == "Watch this."


def test_a_name_of_another_format_is_not_written_with_two_extensions(opened, qtbot, tmp_path):
    dialog = dialog_of(opened(TWO_LINES), "export")
    dialog.export(target := tmp_path / "drawing.html.png")
    qtbot.wait(300)
    assert "For drawing.html, choose the format “Web page”" in dialog.status.text() and not target.exists()
    dialog.close()
