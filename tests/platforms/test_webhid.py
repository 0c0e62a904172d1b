"""The guide's WebHID page in Debian's Chromium, under `vcharger run`. It needs root."""

import sys
import tempfile
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint

from tests.htcharger.testing.test_guide import block
from tests.platforms.wine import LOOPBACK_ONLY
from tests.support.commands import wait_for
from tests.support.unprivileged import AS_NOBODY
from tests.system.desktop import desktop, needs_desktop  # noqa: F401

# In the browser's window: the page's button, the chooser's first row, and its Connect button.
CLICKS = (QPoint(50, 160), QPoint(350, 150), QPoint(540, 487))


@needs_desktop
@pytest.mark.needs("chromium", "umockdev-wrapper", "unshare", "ip")
@pytest.mark.timeout(600)
def test_the_page_shows_the_first_cells_voltage(desktop):  # noqa: F811
    def connect():
        for point in CLICKS:
            desktop.click(desktop.geometry(window).topLeft() + point)
            time.sleep(2)  # the chooser ignores clicks just after it opens
        return desktop.run("xdotool", "search", "--name", r"^1\.[23][0-9] V - Chromium").stdout

    with tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as folder:
        Path(folder).chmod(0o777)
        Path(folder, "volts.html").write_text(block("html"))
        env = {"DISPLAY": desktop.env["DISPLAY"], "HOME": folder, "TMPDIR": folder}
        env["PATH"] = f"{Path(sys.executable).parent}:/usr/bin:/usr/sbin"
        command = [*LOOPBACK_ONLY, *AS_NOBODY, "sh", "-c", block("console").replace("$", "exec", 1)]
        browser = desktop.start(*command, env=env, cwd=folder)
        window, *_ = wait_for(lambda: desktop.windows("No charger - Chromium"), "the page", 120)
        wait_for(connect, "a voltage in the title", 120)
        browser.terminate()
        browser.wait()
