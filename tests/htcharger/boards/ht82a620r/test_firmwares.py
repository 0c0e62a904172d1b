"""The parameters for what Holtek's note leaves open. The bytes are worked out from its table."""

import sys

import pytest

from htcharger import VirtualCharger
from htcharger.scenarios.scenario import Scenario
from tests.support.commands import ROOT, chargemon


def charger_with(**parameters):
    return VirtualCharger(Scenario(parameters={"noise_mv": 0.0, **parameters}), port=None)


@pytest.mark.parametrize(
    ("parameters", "report"),
    [
        ({}, "00000000 00000000"),
        ({"empty_slot": "measured"}, "00ffc000 00ffc000"),
        ({"empty_slot": "last"}, "00434000 00000000"),
        ({"empty_has_size": True}, "01000000 02000000"),
        ({"mode_bit": True}, "10000000 10000000"),
        ({"mode_bit": True, "charging_bit": "bit4"}, "04000000 04000000"),
    ],
)
def test_what_an_empty_slot_sends(parameters, report):
    charger = charger_with(**parameters)
    charger.insert(1, "nimh-aaa")
    charger.remove(1)
    assert charger.status().report.hex(" ", 4) == report


@pytest.mark.parametrize(("bit", "flags"), [("both", 0x16), ("bit4", 0x12), ("bit2", 0x06)])
def test_which_bit_means_charging(bit, flags):
    (charger := charger_with(charging_bit=bit)).insert(1)
    assert charger.status().report[0] == flags


@pytest.mark.parametrize(("reference", "limit_volts"), [(5, 1.5), (4.8, 1.44), (3.3, 1.5)])
def test_the_firmware_knows_a_regulator_but_takes_usb_for_five_volts(reference, limit_volts):
    (charger := charger_with(reference_volts=reference)).insert(1)
    charger.advance_until(1, "complete")
    report = charger.status().report
    assert (report[1] * 4 + report[2] // 64) * reference / 1024 == pytest.approx(
        limit_volts, abs=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "lines",
    [
        'empty_slot = "measured"\nempty_has_size = true\ncharging_bit = "bit4"',
        'empty_slot = "last"\nmode_bit = true',
        'charging_bit = "bit2"\nreference_volts = 3.3',
    ],
)
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_the_demo_plays_a_whole_charge_on_each(tmp_path, monkeypatch, lines):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    demo = (ROOT / "device/htcharger/scenarios/shipped/demo.toml").read_text(encoding="utf-8")
    (path := tmp_path / "firmware.toml").write_text(f"{demo}\n[parameters]\n{lines}\n", "utf-8")
    scale = ["--mv-per-count", 3.223] * ("reference" in lines)
    done = chargemon("--demo", "--scenario", path, "--speed", 6000, *scale)
    assert "estimated" in done.stdout
    assert done.stdout.splitlines()[-1].count("Charge complete") == 2
