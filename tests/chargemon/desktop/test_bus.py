import sys

import pytest

from tests.support.commands import run


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the bus")
def test_a_notification_needs_no_file_of_the_installation():
    script = """
import sys
from chargemon.desktop import bus
sys.meta_path.clear()
try:
    bus.notify_before_exit("title", "body")
except bus.BusError as error:
    print(error)
"""
    assert run([sys.executable, "-c", script]).stdout.startswith("no session bus")
