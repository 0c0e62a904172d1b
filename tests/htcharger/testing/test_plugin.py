import gc
import runpy
import sys
import time
from contextlib import closing
from functools import partial
from importlib import import_module, util

import hid
import pytest
from hid import enumerate as imported_by_name

from htcharger import VirtualCharger
from htcharger.protocol.report import decode
from htcharger.testing.hid import plugged_in
from tests.support.commands import HID_MODULE, run
from tests.support.hid_checks import CHECKS, IDS, PATIENCE_MS, opened


@pytest.mark.slow
@pytest.mark.parametrize("module", sorted({"hid", HID_MODULE}))
@pytest.mark.virtual_charger("default", beat_s=0.05)
@pytest.mark.virtual_hid(backlog=True)
def test_the_stand_in_behaves_as_the_real_module(virtual_hid, module):
    for check in CHECKS:
        check(import_module(module), virtual_hid.apply)


def is_ours(function):
    return function.__module__.startswith("htcharger")


@pytest.mark.slow
def test_every_method_of_the_real_device_is_replaced_and_comes_back():
    def methods():
        return [method for name, method in vars(hid.device).items() if name[0] != "_"]

    with VirtualCharger() as charger, plugged_in(charger.url):
        assert all(map(is_ours, [*methods(), hid.enumerate]))
    assert not any(map(is_ours, [*methods(), hid.enumerate]))


class Subclass(hid.device):
    __hash__ = None

    def open(self, *ids):
        super().open(*ids)

    def open_path(self, path):
        raise AssertionError("hidapi's open does not call this")


class Holder:
    make, listing, static = hid.device, [hid.enumerate], staticmethod(hid.enumerate)
    plain, made = hid.enumerate, hid.device()

    def __init__(self):
        self.find = hid.enumerate


def with_defaults(make=hid.device, find=hid.enumerate, *, also=hid.enumerate):
    return make, find, also


def enclosing(find):
    return lambda: find()


HOLDER, PARTIAL, CLOSURE = Holder(), partial(hid.enumerate, *IDS), enclosing(hid.enumerate)


@pytest.mark.slow
def test_code_that_took_the_real_class_before_the_test_reaches_the_virtual_charger(virtual_hid):
    virtual_hid.apply("report", hex="11" * 8)
    for device in (Subclass(), Holder.make(), Holder.made, with_defaults()[0]()):
        with closing(device):
            device.open(*IDS)
            assert device.read(8, PATIENCE_MS) == [0x11] * 8


class Aliased(hid.device):
    connect = hid.device.open


BOUND = Holder.made.open


@pytest.mark.slow
def test_an_open_method_that_was_kept_by_itself_opens_the_virtual_charger(virtual_hid):
    with closing(Aliased()) as aliased, closing(Holder.made) as made:
        aliased.connect(*IDS)
        BOUND(*IDS)
        assert aliased.read(8, PATIENCE_MS) == made.read(8, PATIENCE_MS) == [0] * 8


@pytest.mark.slow
def test_code_that_took_the_real_enumerate_before_the_test_lists_the_virtual_charger(virtual_hid):
    kept = [*Holder.listing, Holder.static, Holder.plain, HOLDER.find, *with_defaults()[1:]]
    for find in (*kept, imported_by_name, PARTIAL, CLOSURE):
        assert [each["path"] for each in find()] == [virtual_hid.url.encode()]


@pytest.mark.slow
def test_a_real_path_does_not_open_and_the_cause_names_the_fixture(virtual_hid):
    with pytest.raises(OSError, match="open failed") as caught:
        hid.device().open_path(b"/dev/hidraw0")
    assert "virtual_hid" in str(caught.value.__cause__)


@pytest.mark.slow
def test_a_module_first_imported_in_a_test_gets_the_real_functions_afterwards(tmp_path):
    (path := tmp_path / "late.py").write_text("from hid import *\nfixed = (enumerate,)")
    with VirtualCharger() as charger, plugged_in(charger.url):
        late = runpy.run_path(path)
    assert (late["device"], late["enumerate"]) == (hid.device, hid.enumerate)
    assert late["fixed"][0]() == hid.enumerate()


@pytest.mark.slow
def test_it_works_after_the_program_has_frozen_the_garbage_collector():
    gc.freeze()
    with VirtualCharger() as charger, plugged_in(charger.url):
        assert [each["path"] for each in hid.enumerate()] == [charger.url.encode()]


@pytest.mark.slow
def test_it_sets_off_no_lazy_import(tmp_path, monkeypatch):
    (path := tmp_path / "lazy.py").write_text("raise AssertionError('it was loaded')")
    spec = util.spec_from_file_location("lazy", path)
    monkeypatch.setitem(sys.modules, "lazy", lazy := util.module_from_spec(spec))
    util.LazyLoader(spec.loader).exec_module(lazy)
    with VirtualCharger() as charger, plugged_in(charger.url):
        assert hid.enumerate()


@pytest.mark.slow
def test_the_ctypes_package_is_pointed_to_vcharger_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    (tmp_path / "hid.py").write_text("class Device: ...\ndef enumerate(): ...")
    (tmp_path / "test_it.py").write_text("def test_it(virtual_hid): ...")
    done = run([sys.executable, "-m", "pytest", "-p", "vcharger"], cwd=tmp_path)
    assert "vcharger run -- pytest" in done.stdout


@pytest.mark.slow
@pytest.mark.virtual_charger(beat_s=0.001)
def test_the_next_read_shows_the_result_of_each_call(virtual_hid):
    def state():
        return decode(bytes(device.read(8, PATIENCE_MS)))[0].state

    with opened(hid) as device:
        for number in range(40):
            time.sleep(number % 4 / 1000)  # reports pile up, and one may be on its way
            virtual_hid.insert(1)
            assert state() == "charging"
            virtual_hid.apply("report", hex=f"{number:016x}")
            assert device.read(8, PATIENCE_MS)[-1] == number
            virtual_hid.apply("report", hex="none")
            virtual_hid.remove(1)
            assert state() == "empty"
        virtual_hid.insert(1, charge_pct=90)
        virtual_hid.advance_until(1, "complete")
        assert state() == "complete"
        device.set_nonblocking(True)
        virtual_hid.apply("fault", kind="silence")
        assert device.read(8) == []
        virtual_hid.apply("unplug")
        with pytest.raises(OSError, match="read error"):
            device.read(8)


def test_a_test_sees_what_its_program_wrote(virtual_hid):
    with opened(hid) as device:
        device.write([0, *range(8)])
        device.write([0, 1])  # refused
        device.write(bytes(9))
        device.send_feature_report([0, 7, 9])
    virtual_hid.apply("replug")
    assert virtual_hid.output_reports == [bytes(range(8)), bytes(8)]
    assert virtual_hid.feature_reports == [bytes([7, 9])]


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_plugin_loads_no_charger_until_a_fixture_is_used():
    code = "import sys, htcharger.testing.plugin; print(*sys.modules)"
    loaded = set(run([sys.executable, "-c", code]).stdout.split())
    assert "htcharger.testing.plugin" in loaded
    assert not loaded & {"htcharger.live", "htcharger.cells", "usbip", "hid", "chargemon"}


@pytest.mark.slow
def test_a_mark_finds_a_scenario_beside_the_test_and_explains_a_wrong_key(tmp_path):
    (folder := tmp_path / "tests").mkdir()
    (folder / "mine.toml").write_text('board = "ht46r47"')
    (folder / "demo").write_text("a shipped name wins")
    (folder / "test_mine.py").write_text("""
from pathlib import Path
from pytest import mark

@mark.virtual_charger("mine.toml")
def test_text(virtual_charger): assert virtual_charger.board_class.name == "ht46r47"

@mark.virtual_charger(scenario=Path("mine.toml"))
def test_path(virtual_charger): assert virtual_charger.board_class.name == "ht46r47"

@mark.virtual_charger("demo")
def test_shipped(virtual_charger): pass

@mark.virtual_hid(speed=100)
def test_wrong_mark(virtual_hid): pass
""")
    options = ["-pno:pytest-qt", "-pno:hypothesispytest"]
    output = run([sys.executable, "-m", "pytest", *options], cwd=tmp_path).stdout
    assert "3 passed, 1 error" in output, output
    assert "belong in the virtual_charger mark" in output
