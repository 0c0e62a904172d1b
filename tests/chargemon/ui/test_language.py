import re
import runpy
import shutil
from xml.etree import ElementTree

import pytest
from PySide6.QtWidgets import QDialogButtonBox

from chargemon.ui.language import TRANSLATIONS, best_language, use_language
from tests.support.commands import ROOT

SCRIPT = runpy.run_path(str(ROOT / "packaging/translations.py"))
CATALOGUES = [TRANSLATIONS / f"chargemon_{code}.ts" for code in ("zh_TW", "zh_CN")]


@pytest.mark.parametrize(
    ("preferred", "language"),
    [
        (["zh-TW"], "zh_TW"),
        (["zh-HK"], "zh_TW"),
        (["zh-Hant-CN"], "zh_TW"),
        (["zh-SG"], "zh_CN"),
        (["zh"], "zh_CN"),
        (["de-DE", "zh-CN", "en"], "zh_CN"),
        (["en-GB", "zh-CN"], "en"),
        (["C"], "en"),
    ],
)
def test_the_system_s_languages_choose_ours(preferred, language):
    assert best_language(preferred) == language


@pytest.mark.parametrize(("language", "cancel"), [("zh_TW", "取消"), ("en", "Cancel")])
def test_qt_s_own_texts_follow(qapp, language, cancel):
    use_language(language)
    try:
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        assert box.buttons()[0].text().startswith(cancel)
    finally:
        use_language("en")


def test_the_catalogues_are_current(tmp_path):
    for catalogue in CATALOGUES:
        shutil.copy(catalogue, tmp_path)
    SCRIPT["update"](tmp_path)
    fresh = sorted(tmp_path.iterdir())
    stale = [
        new.name for new in fresh if new.read_bytes() != (TRANSLATIONS / new.name).read_bytes()
    ]
    assert (len(fresh), stale) == (4, []), "run packaging/translations.py"


@pytest.mark.parametrize("catalogue", CATALOGUES, ids=lambda path: path.name)
def test_every_text_is_translated_with_its_placeholders_and_access_key(catalogue):
    def marks(text):
        return sorted(re.findall(r"\{[^}]*\}|%n|\*\.\w+|&\w", text.lower()))

    assert SCRIPT["untranslated"](catalogue) == []
    for message in ElementTree.parse(catalogue).iter("message"):
        translation = "".join(message.find("translation").itertext())
        assert marks(translation) == marks(message.findtext("source")), translation
