"""The two packages show their API, and refuse a wrong argument before they act."""

import pickle

import pytest

import chargemon
import htcharger
from chargemon.reading import CellPast, Estimate, Outage, PastPoint, Reading
from htcharger import Slot
from tests.support.commands import ROOT


@pytest.mark.parametrize("package", [chargemon, htcharger], ids=lambda one: one.__name__)
def test_dir_shows_what_the_manual_calls_public(package):
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    [row] = [line for line in page.splitlines() if line.startswith(f"| `{package.__name__}` |")]
    assert sorted(row.split("`")[3::2]) == dir(package)
    assert all(getattr(package, name) for name in dir(package))


@pytest.mark.parametrize("slot", ["1", 0, 3, None])
def test_a_wrong_slot_inserts_nothing(slot):
    charger = htcharger.VirtualCharger(port=None)
    with pytest.raises(htcharger.UserError, match="slot"):
        charger.insert(slot)
    assert [each.cell for each in charger.status().slots] == [None, None]


@pytest.mark.parametrize("scale", [-1, 0, float("nan"), 1e9, None])
def test_an_impossible_scale_opens_nothing(scale):
    with htcharger.VirtualCharger() as charger:
        with pytest.raises(chargemon.UserError, match="mv_per_count"):
            chargemon.open_charger(charger.url, mv_per_count=scale)
        with chargemon.open_charger(charger.url) as readings:
            assert next(readings).slots[0].state is chargemon.State.EMPTY


def test_public_tuples_keep_their_length():
    lengths = {Estimate: 2, Reading: 10, Slot: 7, Outage: 3, CellPast: 2, PastPoint: 3}
    assert {kind: len(kind._fields) for kind in lengths} == lengths


def test_an_estimates_range_is_kept_and_compared_but_not_unpacked():
    estimate = Estimate(40.0, 600.0, (500.0, 800.0))
    assert estimate == (40.0, 600.0) == tuple(estimate)
    assert estimate != Estimate(40.0, 600.0, (100.0, 800.0))
    assert estimate._replace(percent=41.0) == Estimate(41.0, 600.0, (500.0, 800.0))
    assert estimate._replace(remaining_low_s=1.0) == Estimate(40.0, 600.0, (1.0, 800.0))
    assert pickle.loads(pickle.dumps(estimate)) == estimate
    assert hash(estimate) == hash((40.0, 600.0))
