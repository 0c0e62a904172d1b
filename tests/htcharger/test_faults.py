"""What a host sees of each fault, on the wire."""

import pytest

from htcharger import UserError, VirtualCharger
from htcharger.protocol.faults import Fault, FaultInjector, FaultKind
from htcharger.scenarios.load import parse_scenario
from htcharger.scenarios.scenario import Scenario
from htcharger.usb.address import Address
from htcharger.usb.client import ChargerConnection, NoSuchBusIdError, list_chargers
from tests.support.usbip_host import STALL, Host, control, submit

pytestmark = pytest.mark.virtual_charger("charging", beat_s=0.001)
CLEAR_HALT = control(2, 0x02, 1, 0, 0x81)


@pytest.fixture
def charger(virtual_charger):
    return virtual_charger


def packets(charger, count):
    with Host(charger.port) as host:
        return [host.ask(submit(1)).data for _ in range(count)]


@pytest.mark.parametrize(
    ("out", "back"),
    [
        ({"action": "unplug"}, {"action": "plug"}),
        ({"action": "unplug"}, {"action": "replug"}),
        ({"action": "vbus", "volts": 0}, {"action": "vbus", "volts": 5}),
    ],
)
def test_with_no_power_it_is_off_the_bus_and_its_cells_rest(charger, out, back):
    def do(action, **keys):
        charger.apply(action, **keys)

    charger.insert(2, "nimh-aaa")
    charger.apply("discharge", slot=2)
    charger.advance("10m")
    with Host(charger.port) as host:
        do(**out)
        assert host.read_to_end() == b""
    charger.advance(1)
    before = charger.status().slots
    charger.advance("2h")
    after = charger.status()
    assert [(one.in_mah, one.out_mah) for one in after.slots] == [
        (one.in_mah, one.out_mah) for one in before
    ]
    assert after.slots[0].volts < before[0].volts
    assert (after.led, after.is_connected) == ("off", False)
    assert list_chargers(Address(port=charger.port)) == []
    with pytest.raises(NoSuchBusIdError, match="unplugged"):
        ChargerConnection(Address(port=charger.port, busid="1-1"))

    do(**back)
    charger.advance(10)
    assert [slot.state for slot in charger.status().slots] == ["charging", "discharging"]
    assert packets(charger, 1) == [charger.status().report]


def test_a_supply_set_while_unplugged_waits_for_the_plug_and_a_second_plug_does_nothing(charger):
    charger.apply("unplug")
    charger.apply("vbus", volts=4.8)
    charger.advance(10)
    assert charger.status().slots[0].current_ma == 0
    charger.apply("plug")
    charger.apply("plug")
    assert (charger.status().plug_count, charger.status().vbus_volts) == (2, 4.8)


@pytest.mark.parametrize("kind", ["short", "garble"])
def test_a_seed_spoils_the_same_reports_at_about_the_rate(charger, kind):
    runs = []
    for seed in (7, 7, 8):
        charger.apply("fault", kind=kind, rate=0.25, seed=seed)
        runs.append(packets(charger, 100))
    assert runs[0] == runs[1] != runs[2]
    sound = charger.status().report
    spoilt = [packet for packet in runs[0] if packet != sound]
    assert 12 < len(spoilt) < 38
    assert all(
        0 < len(one) < 8 and sound.startswith(one) if kind == "short" else len(one) == 8
        for one in spoilt
    )


@pytest.mark.parametrize(("kind", "share"), [(FaultKind.DROP, 0.5), (FaultKind.SILENCE, 1)])
def test_a_lost_report_is_not_sent(kind, share):
    injector = FaultInjector(Fault(kind), 1)
    sent = [injector.spoil(bytes(8)) for _ in range(2000)]
    assert set(sent) <= {None, bytes(8)}
    assert sent.count(None) / 2000 == pytest.approx(share, abs=0.04)


def test_a_count_ends_the_fault(charger):
    charger.apply("fault", kind="garble", count=1)
    assert [one == charger.status().report for one in packets(charger, 4)] == [False] + [True] * 3


def test_a_stall_lasts_until_the_host_clears_it(charger):
    charger.apply("fault", kind="stall", count=1)
    with Host(charger.port) as host:
        assert [host.ask(submit(1)).status for _ in range(2)] == [STALL, STALL]
        assert host.ask(CLEAR_HALT).status == 0
        assert host.report() == charger.status().report


@pytest.mark.slow
@pytest.mark.parametrize("written", ["00 FF 0a 04 00 00 00 01", "0x00ff0a0400000001"])
def test_any_bytes_go_out_while_the_firmware_charges_on(charger, written):
    charger.apply("report", hex=written)
    charger.advance_until(1, "complete")
    assert packets(charger, 1) == [bytes.fromhex("00ff0a0400000001")]
    charger.apply("report", hex="None")
    assert packets(charger, 1) == [charger.status().report]


def test_a_scenario_gives_a_fault_its_own_seed_or_the_files():
    event = '[[event]]\nat = "0s"\ndo = "fault"\nkind = "garble"\n'
    runs = []
    for text in (f"seed = 5\n{event}", f"{event}seed = 5", event):
        with VirtualCharger(parse_scenario(text)) as charger:
            runs.append(packets(charger, 1))
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize(
    ("action", "keys", "message"),
    [
        ("fault", {"kind": "grable"}, 'Did you mean "garble"'),
        ("fault", {"kind": "drop", "rate": 10}, "from 0 to 1"),
        ("fault", {"kind": "drop", "count": 0}, "from 1 to"),
        ("report", {"hex": "1644"}, "8 bytes in hex"),
        ("report", {"hex": 1644857309300000}, "quotes"),
    ],
)
def test_a_bad_fault_is_refused(action, keys, message):
    with pytest.raises(UserError, match=message):
        VirtualCharger().apply(action, **keys)


def test_a_board_with_no_usb_and_an_impossible_beat_are_refused():
    with pytest.raises(UserError, match="has no USB"):
        VirtualCharger(Scenario("cradle")).apply("unplug")
    with pytest.raises(UserError, match="beat_s"):
        VirtualCharger(beat_s=0)
