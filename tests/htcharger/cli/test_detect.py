"""Logs are drawn through figures read from measured ones, and then roughened."""

import json
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest

from htcharger.cli.main import main
from htcharger.support.durations import clock_time
from tests.support.commands import vcharger
from tests.support.measured import AA, AAA, PACK_AT_0_3C, PACK_AT_C_20

CHARGES = {"AA": AA.charge, "AAA": AAA.charge, "0.3C": PACK_AT_0_3C, "C/20": PACK_AT_C_20}


def drawn(charge, *, step_s=10, pace=1, noise_mv=0, lsb_mv=1, offset_mv=0, from_share=0):
    times = np.arange(from_share * charge.peak_s, charge.times[-1], step_s * pace)
    mv = charge.volts(times) * 1000 + offset_mv
    mv += np.random.default_rng(1).normal(0, noise_mv, len(mv))
    return (times - times[0]) / pace, np.round(mv / lsb_mv) * lsb_mv / 1000


def lines(volts_by_s, step_s=5):
    times = np.arange(0, max(volts_by_s) + 1, step_s)
    return times, np.interp(times, *zip(*volts_by_s.items(), strict=True))


def joined(first, second):
    return np.append(first[0], second[0] + first[0][-1] + 5), np.append(first[1], second[1])


@pytest.fixture
def save(tmp_path):
    def save(log):
        path, header = tmp_path / "log.csv", ",".join(["t_s", "volts", "amps"][: len(log)])
        np.savetxt(path, np.transpose(log), "%.4f", ",", header=header, comments="")
        return str(path)

    return save


@pytest.fixture
def detect(save, capsys):
    def detect(log, *options):
        assert main(["detect", save(log), "--json", *options]) == 0
        printed = capsys.readouterr()
        return {**json.loads(printed.out), "notes": printed.err}

    return detect


@pytest.fixture
def refusal(save, refused):
    def refusal(log, *options):
        status, message = refused("detect", save(log), "--json", *options)
        assert status == 1
        return message

    return refusal


def under_current(log, drop_mv=120):
    """The first sample is still at rest."""
    times, volts = log
    return times, volts + (times > 0) * drop_mv / 1000


def assert_ends_near(verdict, peak_s, start_s=0):
    assert verdict["state"] == "complete"
    assert 0.85 <= (verdict["t_s"] - start_s) / peak_s <= 1.1


@pytest.mark.parametrize(
    ("name", "reason"),
    list(zip(CHARGES, ["max-voltage", "max-voltage", "negative-delta", "zero-delta"], strict=True)),
)
def test_each_measured_shape_ends_near_its_peak(detect, name, reason):
    verdict = detect(drawn(CHARGES[name]))
    assert_ends_near(verdict, CHARGES[name].peak_s)
    assert (verdict["reason"], verdict["notes"]) == (reason, "")


LOGGERS = [
    {"step_s": 120},
    {"pace": 3},
    {"pace": 0.7},
    {"noise_mv": 3},
    {"noise_mv": 1, "step_s": 60},
    {"lsb_mv": 10},
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "change"),
    # Faster than the firmware reads: once for the limit, and once for the delta rules.
    [*product(CHARGES, LOGGERS), ("AAA", {"step_s": 2}), ("0.3C", {"step_s": 2})],
    ids=str,
)
def test_the_logger_and_the_rate_do_not_matter(detect, name, change):
    peak_s = CHARGES[name].peak_s / change.get("pace", 1)
    assert_ends_near(detect(drawn(CHARGES[name], **change)), peak_s)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "offset_mv"), [("0.3C", -80), ("C/20", -50), ("C/20", 35)])
def test_a_pack_that_runs_higher_or_lower_ends_near_its_peak(detect, name, offset_mv):
    assert_ends_near(detect(drawn(CHARGES[name], offset_mv=offset_mv)), CHARGES[name].peak_s)


@pytest.mark.parametrize("name", ["0.3C", "C/20"])
def test_a_log_that_begins_during_the_charge(detect, name):
    verdict = detect(drawn(CHARGES[name], from_share=0.4, noise_mv=1))
    assert_ends_near(verdict, 0.6 * CHARGES[name].peak_s)
    assert verdict["notes"] == ""


@pytest.mark.parametrize(
    "top_up",
    [
        {0: 1.332, 560: 1.503, 905: 1.548},
        {0: 1.419, 120: 1.5, 360: 1.558},
        {0: 1.447, 60: 1.5, 295: 1.564},
        {0: 1.52, 60: 1.56, 300: 1.57},
        {0: 1.33, 5: 1.49, 60: 1.55, 300: 1.7, 480: 1.7},  # logged under a high current
    ],
)
def test_a_top_up_is_complete_and_not_bad(detect, top_up):
    assert detect(lines(top_up))["state"] == "complete"


@pytest.mark.parametrize("alkaline", [{0: 1.609, 300: 1.75}, {0: 1.333, 60: 1.6, 300: 1.75}])
def test_an_alkaline_cell_is_bad(detect, alkaline):
    assert detect(lines(alkaline))["state"] == "bad"


@pytest.mark.slow
@pytest.mark.parametrize(
    "before",
    [
        {0: 1.235, 20_000: 1.235},
        {0: 1.46, 1500: 1.25, 12_000: 1.16, 13_000: 1.0},
        {0: 1.53, 600: 1.46, 4000: 1.45, 5000: 1.25, 15_000: 1.0, 15_300: 1.17, 18_000: 1.2},
    ],
    ids=["rest", "discharge", "both"],
)
def test_a_rest_or_a_discharge_first_is_passed_over(detect, before):
    verdict = detect(joined(lines(before, step_s=20), drawn(PACK_AT_C_20, step_s=30)))
    assert_ends_near(verdict, PACK_AT_C_20.peak_s, start_s=max(before))
    assert "judging from there" in verdict["notes"]


def test_a_full_cells_rest_is_not_taken_for_a_flat_top(detect):
    verdict = detect(joined(lines({0: 1.44, 7200: 1.44}), lines({0: 1.45, 60: 1.5, 300: 1.56})))
    assert verdict["t_s"] == pytest.approx(7290, abs=15)


@pytest.mark.slow
def test_start_chooses_a_later_charge(detect):
    log = joined(lines({0: 1.44, 300: 1.56, 900: 1.4, 9000: 1.0}), drawn(AA.charge))
    assert detect(log)["t_s"] < 300
    assert_ends_near(detect(log, "--start", "1h"), AA.charge.peak_s, start_s=9000)


@pytest.mark.parametrize(("at", "volts"), [(0, 1.9), (3, 2.0), (200, 2.0), (200, 0.5), (200, 0)])
def test_one_wild_sample_changes_nothing(detect, at, volts):
    log = drawn(PACK_AT_0_3C, step_s=60)
    calm = detect(log)
    log[1][at] = volts
    assert detect(log)["t_s"] == pytest.approx(calm["t_s"], abs=60)


def test_a_log_that_ends_first_is_still_charging(detect):
    verdict = detect(lines({0: 1.2, 600: 1.35, 3000: 1.39}))
    assert verdict == {"state": "charging", "reason": None, "t_s": 3000, "notes": ""}


DISCHARGES = {
    "plain": {0: 1.46, 900: 1.25, 9000: 1.0},
    "from above the limit": {0: 1.54, 600: 1.5, 7200: 1.0},
    "with a rebound": {0: 1.3, 900: 1.24, 8000: 1.18, 9000: 1.0, 9100: 1.2, 12_000: 1.26},
    "with a dead tail": {0: 1.3, 3000: 1.15, 3100: 0.2, 20_000: 0.2},
    "cut short": {0: 1.25, 1500: 1.23},
}


@pytest.mark.slow
@pytest.mark.parametrize("cells", [1, 4])
@pytest.mark.parametrize("name", DISCHARGES)
def test_a_discharge_gets_no_verdict_and_no_advice_on_series(refusal, name, cells):
    times, volts = lines(DISCHARGES[name], step_s=20)
    message = refusal((times, volts * cells))
    assert "looks like a discharge" in message
    assert "--series" not in message


def test_the_voltage_tells_a_discharge_whatever_the_sign_of_the_current(refusal, detect):
    times, volts = lines({0: 1.22, 600: 1.22})
    assert "discharge" in refusal((times, volts, times * 0 - 0.5))
    assert detect((times, volts + times / 6000, times * 0 - 0.5))["state"] == "charging"


def test_a_rest_gets_no_verdict(refusal):
    assert "never rises" in refusal(lines({0: 1.45, 7200: 1.44}))


@pytest.mark.slow
@pytest.mark.parametrize(("cells", "series"), [(1, 1), (1, 2), (1, 3), (2, 1), (2, 6), (3, 9)])
def test_lithium_is_named(refusal, cells, series):
    times, volts = lines({0: 3.3, 360: 3.7, 7000: 4.2, 10_000: 4.2}, step_s=20)
    assert "may be lithium" in refusal((times, volts * cells), "--series", str(series))


@pytest.mark.slow
@pytest.mark.parametrize("drop_mv", [0, 120])
@pytest.mark.parametrize("cells", range(2, 13))
def test_the_advice_on_series_is_never_a_wrong_number(refusal, cells, drop_mv):
    times, volts = under_current(drawn(AA.charge, step_s=60), drop_mv)
    advice = refusal((times, volts * cells)).partition("--series")[2]
    assert advice in (".\n", f" {cells}.\n")


def test_too_few_cells_are_refused_and_not_called_bad(refusal):
    times, volts = drawn(AA.charge)
    assert "--series 4" in refusal((times, volts * 4), "--series", "3")


@pytest.mark.slow
@pytest.mark.parametrize("step_s", [5, 120])
def test_a_charge_under_current_ends_where_it_would_with_it_off(detect, step_s):
    log = drawn(AA.charge, step_s=step_s, noise_mv=2)
    end_s = detect(log)["t_s"]
    for drop_mv, first in product([80, 120, 250], [0, 1]):  # from rest, and begun late
        verdict = detect([each[first:] for each in under_current(log, drop_mv)])
        assert verdict["t_s"] == pytest.approx(end_s, rel=0.04), (drop_mv, first)
        assert (verdict["state"], "under current" in verdict["notes"]) == ("complete", True)


@pytest.mark.parametrize("drop_mv", [120, 250])
@pytest.mark.parametrize("first", [0, 1], ids=["from rest", "begun late"])
@pytest.mark.parametrize("rest", [1.39, 1.49])
def test_a_top_up_under_current_is_not_bad(detect, rest, first, drop_mv):
    log = under_current(lines({0: rest, 120: 1.51, 300: 1.545, 600: 1.545}), drop_mv)
    verdict = detect([each[first:] for each in log])
    assert (verdict["state"], "under current" in verdict["notes"]) == ("complete", True)


@pytest.mark.slow
@pytest.mark.parametrize("first", [0, 1], ids=["from rest", "begun late"])
def test_a_plateau_under_current_is_not_complete(detect, first):
    log = under_current(lines({0: 1.2, 600: 1.33, 3000: 1.37, 9000: 1.4}))
    assert detect([each[first:] for each in log])["state"] == "charging"


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
def test_pauses_in_a_current_column_give_the_drop(detect, sign):
    times, volts = drawn(PACK_AT_0_3C)
    is_on = times % 600 >= 20
    verdict = detect((times, volts + is_on * 0.13, is_on * 0.5 * sign))
    assert verdict["reason"] == "negative-delta"
    assert "130 mV" in verdict["notes"]


@pytest.mark.parametrize(
    ("curve", "note"),
    [
        ({0: 1.3, 20: 1.36, 900: 1.55, 4000: 1.6, 5000: 1.7, 5400: 1.7}, "160 mV per cell"),
        ({0: 1.2, 20: 1.5, 3000: 1.5}, "200 mV per cell"),
        ({0: 1.52, 20: 1.55, 6000: 1.61}, "only a guess"),
    ],
    ids=["a step far under the drop", "an empty cell's step", "a step that is noise"],
)
def test_a_step_at_the_start_is_not_always_the_drop(detect, curve, note):
    assert note in detect(lines(curve, step_s=20))["notes"]


def test_a_top_up_cut_short_under_current_is_still_charging(detect):
    assert detect(lines({0: 1.33, 5: 1.49, 60: 1.55, 300: 1.58}))["state"] == "charging"


@pytest.mark.slow
@pytest.mark.parametrize(("leap_s", "pace"), [(20, 1), (200, 1), (200, 0.3)])
def test_a_complete_that_a_long_rise_follows_is_not_left_unsaid(detect, leap_s, pace):
    log = lines({0: 1.21, leap_s: 1.505, 4000 / pace: 1.53, 5000 / pace: 1.57})
    verdict = detect(log)
    assert (verdict["state"], "under current" in verdict["notes"]) == ("charging", True)
    verdict = detect(log, "--read", "off")
    assert (verdict["state"], "probably not full" in verdict["notes"]) == ("complete", True)


@pytest.mark.slow
def test_a_delta_rule_that_stops_on_the_plateau_gets_a_note(detect):
    verdict = detect(lines({0: 1.4, 900: 1.43, 6000: 1.43, 12_000: 1.49}))
    assert (verdict["reason"], "probably not full" in verdict["notes"]) == ("zero-delta", True)


def test_a_second_top_up_is_no_long_rise(detect):
    log = lines({0: 1.44, 300: 1.52, 600: 1.47, 9000: 1.46, 9300: 1.55, 12_000: 1.55})
    assert detect(log)["notes"] == ""


@pytest.mark.slow
@pytest.mark.parametrize("low_rows", [1, 3])
@pytest.mark.parametrize("name", ["plain", "from above the limit", "cut short"])
def test_low_first_rows_do_not_make_a_discharge_a_charge(refusal, name, low_rows):
    times, volts = lines(DISCHARGES[name])
    volts[:low_rows] -= 0.07
    assert "a discharge" in refusal((times, volts))


def test_an_early_hump_is_still_charging_and_gets_a_note(detect):
    verdict = detect(lines({0: 0.9, 200: 1.39, 900: 1.31, 3000: 1.36}))
    assert (verdict["state"], "highest near the start" in verdict["notes"]) == ("charging", True)


@pytest.mark.slow
@pytest.mark.parametrize("open_volts", [1.47, 1.65, 2.0, 2.8, 5.0])
@pytest.mark.parametrize(("out_s", "noise_mv"), [(60, 0), (60, 2), (6000, 2)])
def test_a_jump_to_a_constant_is_the_cell_being_taken_out(detect, open_volts, out_s, noise_mv):
    times, volts = joined(lines({0: 1.3, 3000: 1.4}), lines({0: open_volts, out_s: open_volts}))
    verdict = detect(
        (times, volts + np.random.default_rng(1).normal(0, noise_mv / 1000, len(volts)))
    )
    assert (verdict["state"], verdict["t_s"]) == ("charging", pytest.approx(3000, abs=5))
    assert "taken out" in verdict["notes"]


def test_the_step_after_a_noisy_rest_is_not_the_cell_being_taken_out(detect):
    times, volts = lines({0: 1.44, 600: 1.44, 605: 1.55, 900: 1.552})
    verdict = detect((times, volts + np.resize([0.003, -0.003, 0], len(volts))), "--read", "off")
    assert (verdict["state"], "taken out" in verdict["notes"]) == ("complete", False)


@pytest.mark.slow
def test_a_cell_that_is_put_back_is_judged_on(detect):
    log = drawn(AA.charge)
    calm = detect(log)
    log[1][200:220] = 1.8
    assert detect(log)["t_s"] == calm["t_s"]


@pytest.mark.slow
def test_read_settles_it(detect):
    small = under_current(lines({0: 1.3, 6000: 1.4, 7200: 1.51}), 30)
    assert detect(small, "--read", "on")["t_s"] > detect(small)["t_s"] + 200
    large = under_current(drawn(AA.charge))
    assert detect(large, "--read", "off")["t_s"] < 0.8 * detect(large)["t_s"]


@pytest.mark.parametrize("at", [slice(200, 201), slice(200, 203), slice(-1, None)], ids=str)
def test_a_spike_is_not_the_peak(save, capsys, at):
    log = drawn(PACK_AT_0_3C, step_s=60)
    log[1][at] = 2.2
    main(["detect", save(log)])
    assert "peaks at 1.496 V" in capsys.readouterr().out


def test_the_plot_marks_the_peak_and_the_stop(detect, tmp_path):
    log = under_current(lines({0: 1.4, 600: 1.52, 900: 1.54, 1200: 1.53}))
    stop = clock_time(detect(log, "--plot", str(tmp_path / "a.svg"))["t_s"])
    picture = ElementTree.parse(tmp_path / "a.svg").getroot()
    words = set(picture.itertext())
    assert {"Peak 1.660 V at 0:15:00", f"Firmware stops at {stop}", "As logged"} <= words
    assert len(picture.findall("{*}polyline")) == 2


@pytest.mark.slow
def test_series_divides_a_packs_voltage(detect):
    times, volts = drawn(PACK_AT_0_3C)
    assert detect((times, volts * 5), "--series", "5") == detect((times, volts))


@pytest.mark.slow
def test_it_agrees_with_the_firmware_on_the_firmwares_own_charge(tmp_path, capsys):
    path = str(tmp_path / "simulated.csv")
    main(["simulate", "max-voltage", "--json", "--csv", path])
    simulated = json.loads(capsys.readouterr().out)["events"][-1]
    main(["detect", path, "--slot", "1", "--json"])
    verdict = json.loads(capsys.readouterr().out)
    assert verdict == {key: pytest.approx(simulated[key], abs=15) for key in verdict}


@pytest.mark.slow
def test_the_command_prints_a_verdict_or_json(save, capsys):
    path = save(lines({0: 1.3, 3000: 1.4, 3600: 1.56}))
    assert vcharger("detect", path).stdout == (
        "complete at 0:56:30: the voltage passed 1.5 V (max-voltage)\n"
        "The log peaks at 1.560 V a cell at 1:00:00, and ends at 1:00:00.\n"
    )
    expected = '{"state": "complete", "reason": "max-voltage", "t_s": 3390.0}\n'
    assert (main(["detect", path, "--json"]), capsys.readouterr().out) == (0, expected)


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--series", "0"], 2, "from 1 to 100"),
        (["--series", "4"], 1, "--series 1"),
        (["--plot", "a.png"], 2, "only SVG"),
        (["--start", "soon"], 2, "is not a time"),
        (["--start", "2h"], 1, "ends at 0:10:00"),
    ],
)
def test_bad_options_are_explained(save, refused, options, status, message):
    ended_with, said = refused("detect", save(lines({0: 1.3, 600: 1.4})), *options)
    assert ended_with == status
    assert message in said


def test_a_missing_log_is_explained(tmp_path, capsys):
    assert main(["detect", str(tmp_path / "none.csv")]) == 1
    assert "Cannot read" in capsys.readouterr().err


def test_a_slot_that_the_log_lacks_is_named(tmp_path, capsys):
    rows = (f"{t_s},{slot},1.3" for t_s in range(20) for slot in (1, 2))
    (path := tmp_path / "log.csv").write_text("\n".join(["t_s,slot,volts", *rows]))
    assert main(["detect", str(path), "--slot", "3"]) == 1
    assert "has no rows for slot 3, only for '1', '2'" in capsys.readouterr().err
