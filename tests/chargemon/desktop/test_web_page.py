import sys

import pytest

from chargemon.desktop.web_page import open_in_browser
from tests.support.commands import wait_for


@pytest.mark.parametrize(("original", "seen"), [("/opt/lib", "/opt/lib"), (None, "unset")])
def test_a_frozen_build_gives_the_browser_the_system_s_libraries(
    qapp, tmp_path, monkeypatch, original, seen
):
    opener, told = tmp_path / "xdg-open", tmp_path / "told"
    opener.write_text(f'#!/bin/sh\necho "$1 ${{LD_LIBRARY_PATH-unset}}" > "{told}"\n')
    opener.chmod(0o755)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("LD_LIBRARY_PATH", "/bundle")
    if original:
        monkeypatch.setenv("LD_LIBRARY_PATH_ORIG", original)
    assert open_in_browser("test:page")
    assert wait_for(lambda: told.exists() and told.read_text(), "xdg-open") == f"test:page {seen}\n"
