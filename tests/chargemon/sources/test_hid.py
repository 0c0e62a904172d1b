"""Our `hid` source on the real hidapi. More of it is tested under `vcharger run`, and a kernel."""

import sys

import pytest

from tests.support.commands import VCHARGER, run

ENUMERATE_BESIDE_FAILING_OPENS = """
import threading
from contextlib import suppress
from chargemon.sources.hid import HidSource
from chargemon.sources.interface import Charger, ChargerError

def look():
    while not done.is_set():
        with suppress(ChargerError):
            HidSource().find()

done, source = threading.Event(), HidSource()
lookers = [threading.Thread(target=look) for _ in range(3)]
for looker in lookers:
    looker.start()
for _ in range(8000):
    with suppress(ChargerError):
        source.open(Charger("", "hid:/no/such/node"))
done.set()
"""


@pytest.mark.needs("umockdev-wrapper")
def test_enumerating_beside_a_failing_open_does_not_abort(tmp_path):
    """Both set hidapi's one error text, as long as no charger is found."""
    (scenario := tmp_path / "out.toml").write_text('[[event]]\nat = "0s"\ndo = "unplug"')
    program = [sys.executable, "-c", ENUMERATE_BESIDE_FAILING_OPENS]
    done = run([*VCHARGER, "run", "--scenario", scenario, "--", *program])
    assert (done.returncode, done.stderr) == (0, "")
