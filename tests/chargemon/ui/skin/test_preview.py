import pytest

from chargemon.ui.skin.preview import SkinPreview
from tests.support.skins import png, with_image, write_skin

LIGHT = 'format = 1\nextends = "light"\n'


@pytest.fixture
def preview_of(qtbot):
    def make(folder):
        preview = SkinPreview(str(folder))
        qtbot.addWidget(preview)
        preview.show()
        return preview

    return make


def sheet(preview):
    return preview.picture.pixmap().toImage()


def save_by_renaming(path, data):
    draft = path.with_name(".draft~")
    draft.write_bytes(data)
    draft.replace(path)


def test_it_reloads_after_each_save_by_renaming(qtbot, preview_of, tmp_path):
    preview = preview_of(write_skin(tmp_path, with_image("art/a.png"), {"art/a.png": png()}))
    for file, data in [
        ("art/a.png", png((0, 0, 255, 255))),
        ("art/a.png", png((0, 255, 0, 255))),
        ("skin.toml", LIGHT.encode()),
    ]:
        before = sheet(preview)
        save_by_renaming(tmp_path / file, data)
        qtbot.waitUntil(lambda before=before: sheet(preview) != before, timeout=30_000)
    assert not preview.problems.isVisible()


def test_a_mistake_keeps_the_last_good_picture_and_shows_the_error(preview_of, tmp_path):
    preview = preview_of(write_skin(tmp_path, LIGHT))
    preview.resize(3000, 2000)
    good = sheet(preview)
    write_skin(tmp_path, LIGHT + "[colours]")
    preview.reload_if_changed()
    assert sheet(preview) == good
    assert preview.problems.isVisible()
    assert 'colours: unknown key. Did you mean "colors"?' in preview.problems.toPlainText()
    write_skin(tmp_path, LIGHT + '[colors]\nmuted = "#ddd"')
    preview.reload_if_changed()
    assert sheet(preview) != good
    assert "WCAG AA" in preview.problems.toPlainText()


def test_it_opens_on_a_broken_skin(preview_of, tmp_path):
    preview = preview_of(write_skin(tmp_path, "format ="))
    assert preview.status.text() == "It cannot be loaded."
    assert "skin.toml" in preview.problems.toPlainText()
