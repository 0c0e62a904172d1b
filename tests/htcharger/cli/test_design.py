"""Holtek's worked examples and tables, through `vcharger design`."""

import json

import pytest

from htcharger.cli.main import main


@pytest.fixture
def design(capsys):
    def run(*words):
        assert main(["design", *map(str, words), "--json"]) == 0
        result = json.loads(capsys.readouterr().out)
        return {
            **result["values"],
            "notes": " ".join(result["notes"]),
            "e96": result["nearest_e96"],
        }

    return run


def test_the_worked_examples_are_the_defaults(capsys):
    assert main(["design", "ht45f85x0"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "500 mV is 1 A" in lines
    assert "2500 mV is 10 A" in lines
    assert "R19 of 20 kΩ sets 98.039 mV" in lines
    assert "R19 of 20 kΩ trips at 19.608 A" in lines
    assert "40 A needs OCP_SET 200 mV" in lines
    assert "40 A needs R19 41.667 kΩ nearest 1 % part: 41.2 kΩ" in lines


def test_the_short_circuit_formula_runs_both_ways(design):
    r19 = design("ht45f85x0", "--short-amps", 33, "--r14", "2m")["needed_r19_ohms"]
    assert design("ht45f85x0", "--r19", r19, "--r14", "2m")["trip_amps"] == pytest.approx(33)


def test_a_range_sets_the_gain_and_its_resistors(design):
    values = design("ht45f85x0", "--discharge-amps", 40, "--charge-gain", 20)
    assert (values["discharge_gain"], values["discharge_r2_ohms"]) == (25, 250_000)
    assert (values["discharge_amps"], values["discharge_range_amps"]) == (20, 40)
    assert (values["charge_amps"], values["charge_range_amps"]) == (0.5, 5)


def test_the_charger_divider_fills_the_adc(design):
    assert design("ht45f85x0", "--charger-volts", 30, "--r47", "20k")["r46_ohms"] == 100_000


@pytest.mark.parametrize(
    ("cells", "r10", "jumpers"),
    [
        (3, 18, "CON2 CON3 CON4 CON5 CON6"),
        (4, 100, "CON2 CON3 CON4 CON5"),
        (5, 180, "CON2 CON3 CON4"),
        (6, 270, "CON2 CON3"),
        (7, 360, "CON2"),
        (8, 430, ""),
    ],
)
def test_r10_and_the_jumpers(design, cells, r10, jumpers):
    values = design("ht45f85x0", "--cells", cells)
    assert (values["r10_ohms"], values["jumpers"]) == (r10, jumpers.split())


@pytest.mark.parametrize(
    ("cells", "vcc", "r1", "r2"),
    [
        (3, 3.3, 2100, 3300),
        (3, 4.4, 7500, 33000),
        (3, 5.0, 2400, 30000),
        (4, 3.3, 3900, 3300),
        (4, 4.4, 21000, 33000),
        (4, 5.0, 13200, 30000),
        (5, 3.3, 5700, 3300),
        (5, 4.4, 34500, 33000),
        (5, 5.0, 24000, 30000),
        (6, 3.3, 7500, 3300),
        (6, 4.4, 48000, 33000),
        (6, 5.0, 34800, 30000),
    ],
)
def test_the_divider_formula_gives_the_table(design, cells, vcc, r1, r2):
    values = design("cradle", "--cells", cells, "--vcc", vcc)
    assert (values["r1_ohms"], values["r2_ohms"], values["table_r1_ohms"]) == (r1, r2, r1)
    assert "inference" not in values["notes"]


@pytest.mark.parametrize(
    ("cells", "vcc", "r1", "r2"),
    [
        (3, 3.3, 2000, 3300),
        (3, 4.4, 3000, 15000),
        (3, 5.0, 1800, 30000),
        (6, 3.3, 7240, 3300),
        (6, 4.4, 21000, 15000),
        (6, 5.0, 33200, 30000),
    ],
)
def test_4_1_volts_gets_the_tables_own_divider(design, cells, vcc, r1, r2):
    values = design("cradle", "--cells", cells, "--vcc", vcc, "--li-ion-volts", 4.1)
    assert (values["r1_ohms"], values["r2_ohms"]) == (r1, r2)
    assert "our inference" in values["notes"]
    assert "--r1" not in values["notes"]


@pytest.mark.parametrize("more", [(), ("--r2", "10k")])
@pytest.mark.parametrize("vcc", [3.3, 4.0, 4.4, 5.0])
@pytest.mark.parametrize("cell_volts", [4.1, 4.2])
@pytest.mark.parametrize("cells", [3, 6])
def test_a_full_li_ion_battery_always_reads_the_same(design, cells, cell_volts, vcc, more):
    values = design("cradle", "--cells", cells, "--vcc", vcc, "--li-ion-volts", cell_volts, *more)
    at_pin = cells / 3 * cell_volts / (1 + values["r1_ohms"] / values["r2_ohms"])
    assert at_pin / vcc == pytest.approx(0.777, abs=0.004)


@pytest.mark.parametrize(
    ("words", "says"),
    [
        ("cradle --li-ion-volts 4.1 --r1 2k4", "taken as full at 4.20 V, not 4.1 V"),
        ("cradle --li-ion-volts 4.1 --rv1 2k5", "cells of 4.1 V need 4.12 V"),
        ("cradle --cells 4 --li-ion-volts 4.1", "--li-ion-volts is not used"),
        ("cradle --cells 4 --r1 10k", "short of the 7.2 V"),
        ("ht45f85x0 --short-amps 40", "--discharge-amps 40 gives it the range"),
        ("ht45f85x0 --cells 8 --charger-volts 33.6", "more than 35.2 V"),
        ("ht45f85x0 --discharge-gain 25 --discharge-amps 40", ""),
    ],
)
def test_an_option_that_does_not_suit_the_others_gets_a_note(design, words, says):
    assert says in design(*words.split())["notes"]


@pytest.mark.parametrize(
    ("words", "load_amps", "state"),
    [
        ("--short-amps 40 --discharge-amps 40", 25, "discharging"),
        ("--short-amps 40 --discharge-amps 40", 31, "fault"),
        (
            "--r14 1m --short-amps 100 --discharge-amps 100 --r8 1 --charger-volts 20",
            70,
            "discharging",
        ),
    ],
)
def test_what_it_prints_can_be_simulated(capsys, tmp_path, words, load_amps, state):
    main(["design", "ht45f85x0", *words.split()])
    (tmp_path / "mine.toml").write_text(
        'board = "ht45f85x0"\nduration = "9s"\nevent = ['
        '{at = "0s", do = "insert", slot = 1, cell = "li-ion-power", capacity_mah = 20000},'
        f'{{at = "0s", do = "set", name = "load1_amps", value = {load_amps}}}]\n'
        + "".join(capsys.readouterr().out.partition("[parameters]")[1:])
    )
    assert main(["simulate", str(tmp_path / "mine.toml"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["slots"][0]["state"] == state


@pytest.mark.parametrize(
    ("ntc", "rth"), [("103AT", 4300), ("104CT", 43000), ("473ct", 20200), ("502AT", 2150)]
)
def test_the_resistor_for_each_ntc(design, ntc, rth):
    values = design("cradle", "--ntc", ntc)
    assert values["rth_ohms"] == pytest.approx(rth, rel=0.001)
    assert ("50 kΩ" in values["notes"]) == (ntc == "502AT")


def test_the_ntc_voltages_follow_the_supply(design):
    keys = [f"vtsn_{temp_c}c_volts" for temp_c in (5, 40, 45, 50, 55, 60)]
    values = design("cradle")
    assert [values[key] for key in keys] == [4.2, 2.88, 2.67, 2.46, 2.26, 2.06]
    assert design("cradle", "--vcc", 3.3)["vtsn_5c_volts"] == 2.772


@pytest.mark.parametrize(
    ("cells", "cell_volts", "volts"),
    [(3, 4.1, 4.12), (3, 4.2, 4.22), (6, 4.1, 8.22), (6, 4.2, 8.42)],
)
def test_the_constant_voltage_points(design, cells, cell_volts, volts):
    values = design("cradle", "--cells", cells, "--li-ion-volts", cell_volts)
    rv1, rv2, r1, r2 = (values[f"{name}_ohms"] for name in ("rv1", "rv2", "r1", "r2"))
    assert 5 * rv2 / (rv1 + rv2) * (r1 + r2) / r2 == pytest.approx(volts)
    assert values["cv_volts"] == volts
    assert ("over Holtek's limit" in values["notes"]) == (cell_volts == 4.2)


def test_chosen_resistors_give_their_points(design):
    values = design("cradle", "--rv1", "2k5", "--full-r1", "49k", "--rs", "0R5")
    assert (values["cv_volts"], values["vfull_mv"], values["full_ma"]) == (4.32, 100, 200)


def test_the_phone_full_point_gives_its_resistor(design):
    values = design("cradle", "--full-ma", 50, "--rs", 2)
    assert (values["full_r1_ohms"], values["e96"]["full_r1_ohms"]) == (49000, 48700)


def test_a_nickel_only_slot_has_no_constant_voltage(design):
    assert "cv_volts" not in design("cradle", "--cells", 4)


@pytest.mark.parametrize("text", ["20000", "20k", "20K", "20 kΩ", "0.02M", "2e4", "20k0", "20kOhm"])
def test_resistors_as_people_write_them(design, text):
    assert design("ht45f85x0", "--r19", text)["trip_amps"] == pytest.approx(19.608, abs=5e-4)


@pytest.mark.parametrize(
    ("words", "status", "says"),
    [
        ("", 2, "cradle or ht45f85x0"),
        ("ht46r47", 2, "no design formulas"),
        ("ht45f85x0 --cells 2", 2, "from 3 to 8"),
        ("ht45f85x0 --cells 9", 2, "from 3 to 8"),
        ("ht45f85x0 --r19 nan", 2, "--r19"),
        ("ht45f85x0 --r19 0", 2, "--r19"),
        ("ht45f85x0 --r19 4,7k", 2, "with a point"),
        ("ht45f85x0 --r14 5M", 2, "--r14"),
        ("ht45f85x0 --short-amps 1000", 1, "Lower --short-amps"),
        ("ht45f85x0 --cells 8 --charger-volts 24", 1, "need a charger of 33.6 V"),
        ("ht45f85x0 --charge-gain 20 --charge-amps 2", 2, "--charge-amps makes it 50"),
        ("ht45f85x0 --discharge-amps 40 --discharge-gain 50", 2, "Give only one"),
        ("cradle --full-ma 80 --full-r1 49k", 2, "--full-r1 makes it 100 mA"),
        ("cradle --li-ion-volts 4.15", 1, "4.1 or 4.2"),
        ("cradle --varef 2.5", 1, "Raise --varef"),
        ("cradle --rs 100", 1, "Lower --full-ma"),
    ],
)
def test_bad_input_says_what_to_change(refused, words, status, says):
    ended_with, message = refused("design", *words.split())
    assert ended_with == status
    assert says in message
