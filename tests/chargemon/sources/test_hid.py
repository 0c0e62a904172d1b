"""Our `hid` source on the real hidapi. More of it is tested under `vcharger run`, and a kernel."""

import sys
from types import SimpleNamespace

import pytest

from chargemon.sources import hid
from chargemon.sources.interface import ChargerError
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


@pytest.mark.parametrize(
    ("good_reads", "stays", "trouble", "cause"),
    [
        (0, True, "no-permission", "Another program probably has it open"),
        (0, False, "no-charger", "unplugged"),
        (1, True, "no-charger", "unplugged"),
    ],
)
def test_on_windows_a_charger_that_opens_but_never_reads_is_held_by_another_program(
    monkeypatch, good_reads, stays, trouble, cause
):
    """hidapi is a stand-in here, because Wine lets any number of programs open a device."""
    listed, reads = [{"path": b"charger"}], [[]] * good_reads

    def read(size, timeout_ms):
        if not reads:
            raise OSError("read error")
        return reads.pop()

    device = SimpleNamespace(open_path=lambda path: None, read=read)
    hidapi = SimpleNamespace(device=lambda: device, enumerate=lambda *ids: listed)
    monkeypatch.setattr(hid, "load_hidapi", lambda: hidapi)
    monkeypatch.setattr(hid, "sys", SimpleNamespace(platform="win32"))
    source = hid.HidSource()
    link = source.open(*source.find())
    if not stays:
        listed.clear()
    for _ in range(good_reads):
        link.read(1)
    with pytest.raises(ChargerError, match=cause) as caught:
        link.read(1)
    assert caught.value.trouble == trouble
