import sys
from contextlib import closing

import hid
import pytest
from hid import enumerate as imported_by_name

from htcharger import VirtualCharger
from htcharger.testing.hid import plugged_in
from tests.support.commands import run
from tests.support.hid_checks import CHECKS, IDS, PATIENCE_MS, opened


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
@pytest.mark.virtual_charger("default", beat_s=0.05)
def test_the_stand_in_behaves_as_the_real_module(virtual_hid, check):
    check(hid, virtual_hid.apply)


def test_every_member_of_the_real_device_is_there_and_the_real_one_comes_back():
    real = hid.device
    with VirtualCharger() as charger, plugged_in(charger.url):
        assert hid.device is not real
        assert {name for name in dir(real) if name[0] != "_"} <= set(dir(hid.device))
        assert [each["path"] for each in imported_by_name()] == [charger.url.encode()]
    assert (hid.device, imported_by_name) == (real, hid.enumerate)
    assert "htcharger" not in hid.enumerate.__module__


@pytest.mark.virtual_charger(beat_s=0.01)
def test_two_readers_each_get_every_report_and_a_replug_needs_a_new_opening(virtual_hid):
    with opened(hid) as first, opened(hid) as second:
        virtual_hid.apply("fault", kind="garble", count=3)
        spoilt = [
            [next(filter(any, iter(lambda one=one: one.read(8), None))) for _ in range(3)]
            for one in (first, second)
        ]
        assert spoilt[0] == spoilt[1]
        virtual_hid.apply("replug")
        with closing(hid.device()) as third:
            third.open(*IDS)
            with pytest.raises(OSError, match="read error"):
                first.read(8)
            first.close()
            assert third.read(8, PATIENCE_MS) == [0] * 8


@pytest.mark.virtual_charger("default", speed=7)
def test_the_mark_gives_the_chargers_arguments(virtual_charger):
    assert (virtual_charger.speed, virtual_charger.status().slots[0].state) == (7, "charging")


def test_the_plugin_loads_no_charger_until_a_fixture_is_used():
    code = "import sys, htcharger.testing.plugin; print(*sys.modules)"
    loaded = set(run([sys.executable, "-c", code]).stdout.split())
    assert "htcharger.testing.plugin" in loaded
    assert not loaded & {"htcharger.live", "htcharger.cells", "usbip", "hid", "chargemon"}
