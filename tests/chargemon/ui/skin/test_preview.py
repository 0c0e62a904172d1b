import pytest
from PySide6.QtCore import Qt

from chargemon.ui.skin.preview import SkinPreview
from tests.support.skins import BLANK, TEMPLATE, png, with_image, write_skin


@pytest.fixture
def preview_of(qtbot):
    def make(folder):
        preview = SkinPreview(str(folder))
        qtbot.addWidget(preview)
        preview.show()
        return preview

    return make


def sheet(preview):
    return preview.grid.tiles["charging"].image


def save_by_renaming(path, data):
    draft = path.with_name(".draft~")
    draft.write_bytes(data)
    draft.replace(path)


@pytest.mark.slow
def test_it_reloads_after_each_save_by_renaming(qtbot, preview_of, tmp_path):
    preview = preview_of(write_skin(tmp_path, with_image("art/a.png"), {"art/a.png": png()}))
    for file, data in [
        ("art/a.png", png((0, 0, 255, 255))),
        ("art/a.png", png((0, 255, 0, 255))),
        ("skin.toml", TEMPLATE.encode()),
    ]:
        before = sheet(preview)
        save_by_renaming(tmp_path / file, data)
        qtbot.waitUntil(lambda before=before: sheet(preview) != before, timeout=30_000)
    assert not preview.problems.isVisible()


@pytest.mark.slow
def test_a_mistake_keeps_the_last_good_picture_and_shows_the_error(preview_of, tmp_path):
    preview = preview_of(write_skin(tmp_path, TEMPLATE))
    good = sheet(preview)
    write_skin(tmp_path, TEMPLATE + "[colours]")
    preview.reload_if_changed()
    assert sheet(preview) == good
    assert preview.problems.isVisible()
    assert 'colours: unknown key. Did you mean "colors"?' in preview.problems.toPlainText()
    write_skin(tmp_path, TEMPLATE.replace("#26221c", "#ddd"))
    preview.reload_if_changed()
    assert sheet(preview) != good
    assert "WCAG AA" in preview.problems.toPlainText()


def test_it_opens_on_a_broken_skin(preview_of, tmp_path):
    preview = preview_of(write_skin(tmp_path, "format ="))
    assert preview.status.text() == "It cannot be loaded."
    assert "skin.toml" in preview.problems.toPlainText()


def sized(width, height):
    manifest = BLANK.replace("width = 100", f"width = {width}")
    return manifest.replace("height = 100", f"height = {height}")


@pytest.mark.slow
@pytest.mark.parametrize("size", [(120, 520), (300, 700), (664, 100), (100, 100)])
def test_the_states_fill_the_window_whatever_the_skins_shape(qapp, preview_of, tmp_path, size):
    preview = preview_of(write_skin(tmp_path, sized(*size)))
    preview.resize(1600, 900)
    qapp.processEvents()
    room, tiles = preview.grid.viewport().rect(), preview.grid.tiles.values()
    assert 0.85 * room.width() < preview.grid.widget().width() <= room.width()
    assert sum(t.width() * t.height() for t in tiles) > room.width() * room.height() / 2
    assert preview.grid.tiles["bad"].width() >= 0.6 * size[0]


def test_a_click_shows_one_state_at_full_size_through_a_reload(qtbot, preview_of, tmp_path):
    preview = preview_of(write_skin(tmp_path, sized(300, 700)))

    def widths():
        return {name: tile.width() for name, tile in preview.grid.tiles.items() if tile.isVisible()}

    every_state = widths()
    assert every_state["bad"] < 300
    qtbot.mouseClick(preview.grid.tiles["bad"], Qt.MouseButton.LeftButton)
    assert widths() == {"bad": 300}
    write_skin(tmp_path, sized(310, 700))
    preview.reload_if_changed()
    assert widths() == {"bad": 310}
    qtbot.keyClick(preview.grid.tiles["bad"], Qt.Key.Key_Escape)
    assert widths().keys() == every_state.keys()
