import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from chargemon.skin.store import library
from chargemon.ui.skin.picker import SkinPicker
from tests.support.skins import scene, write_skin, write_zip

OWL = 'format = 1\nname = "<b>Owl</b>"\nauthor = "<i>Me</i>"\nextends = "dark"\n'


@pytest.fixture
def open_picker(qtbot):
    def make(current="classic"):
        picker = SkinPicker(current)
        qtbot.addWidget(picker)
        picker.choices = []
        picker.chosen.connect(picker.choices.append)
        picker.show()
        return picker

    return make


def titles(picker):
    return [picker.cards.item(row).text() for row in range(picker.cards.count())]


def test_a_click_or_an_arrow_key_chooses_at_once(qtbot, open_picker):
    picker = open_picker("Dark")
    cards = picker.cards
    assert titles(picker) == [name.title() for name in library.BUILT_IN]
    assert (cards.currentRow(), picker.choices) == (2, [])
    qtbot.keyClick(cards, Qt.Key_Left)
    qtbot.mouseClick(
        cards.viewport(), Qt.LeftButton, pos=cards.visualItemRect(cards.item(4)).center()
    )
    assert picker.choices == ["light", "contrast"]
    assert not picker.remove_button.isEnabled()


@pytest.mark.slow
@pytest.mark.parametrize("left", [0, 1400])
def test_it_opens_beside_the_monitor(qtbot, monkeypatch, left):
    screen = QRect(0, 0, 1920, 1080)  # the offscreen platform's is too small for both
    monkeypatch.setattr(QScreen, "availableGeometry", lambda self: screen)
    monitor = QWidget(geometry=QRect(left, 700, 424, 300))
    qtbot.addWidget(monitor)
    monitor.show()
    picker = SkinPicker("classic", monitor)
    picker.show()
    assert screen.contains(picker.geometry())
    assert not picker.geometry().intersects(monitor.geometry())


@pytest.mark.slow
def test_the_thumbnails_are_live(open_picker):
    picker = open_picker()
    cards = [picker.cards.item(row) for row in range(5)]
    before = [card.thumbnail for card in cards]
    picker.set_scene(scene())
    assert all(card.thumbnail != old for card, old in zip(cards, before, strict=True))


@pytest.mark.slow
def test_skin_file_installs_and_chooses_and_remove_goes_back(qtbot, open_picker, tmp_path):
    picker = open_picker()
    picker.file_button.click()
    dialog = picker.findChild(QFileDialog)
    path = write_zip(tmp_path / "owl.zip", {"skin.toml": OWL})
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    assert picker.choices == ["b-owl-b"]
    assert picker.cards.currentItem().text() == "<b>Owl</b>"
    assert picker.message.textFormat() == Qt.PlainText
    picker.remove_button.click()
    assert picker.choices[1:] == ["classic"]
    assert (len(titles(picker)), library.installed_skins()) == (len(library.BUILT_IN), {})


def test_a_file_that_is_no_skin_changes_nothing(open_picker, tmp_path):
    (tmp_path / "photo.jpg").write_text("not a skin")
    picker = open_picker()
    picker.install(tmp_path / "photo.jpg")
    assert "not a zip file" in picker.message.text()
    assert (len(titles(picker)), picker.choices) == (len(library.BUILT_IN), [])


@pytest.mark.slow
def test_a_broken_skin_is_listed_with_its_reason_and_never_chosen(open_picker):
    write_skin(library.installed_dir() / "broken", "format = 7")
    picker = open_picker()
    picker.cards.setCurrentRow(len(library.BUILT_IN))
    assert "Upgrade chargemon" in picker.message.text()
    assert picker.choices == []


@pytest.mark.slow
def test_a_skin_given_by_path_is_offered_too(open_picker, tmp_path):
    picker = open_picker(str(write_skin(tmp_path, OWL)))
    assert picker.cards.currentItem().name == str(tmp_path)
