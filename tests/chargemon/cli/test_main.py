import os
import sys

import pytest

from chargemon.folders import data_dir
from tests.support.commands import chargemon

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems always use Unicode")
def test_names_and_paths_keep_their_accents_under_an_ascii_locale(tmp_path):
    def printed(*words):
        done = chargemon(*words, cwd=tmp_path, env=os.environ | ASCII_LOCALE, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    (tmp_path / "thé").mkdir()
    (tmp_path / "thé/skin.toml").write_text('format = 1\nname = "Café"\nextends = "dark"', "utf-8")
    printed("skin", "install", "thé")
    assert (data_dir() / "skins/café.zip").exists()
    printed("cells", "add", "Zoé")
    assert "Zoé" in printed("cells", "list")
