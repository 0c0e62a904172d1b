"""What the tracker tells the estimate, and how the estimate treats Holtek's charger."""

import pytest

from chargemon.estimate import ChargerEstimator
from chargemon.estimate.cell_current import estimated_amps
from chargemon.estimate.learning import CurvePoint, lesson_of
from chargemon.reading import CellPast, PastPoint
from chargemon.tracking.earlier import EarlierCharge, lessons_for, scale_that_fits
from chargemon.tracking.stay import NamedCell
from htcharger.protocol.report import MV_PER_COUNT, Size
from tests.support.charges import EMPTY, cell, reading
from tests.support.measured_charges import LARGE, USUAL, at_500_ma
from tests.support.stories import Account, Story

LOW = cell("charging", 1.25)


def figures(estimate):
    return (*estimate, estimate.remaining_low_s, estimate.remaining_high_s)


def first(*cells, **options):
    return ChargerEstimator().update(0, reading(0, *cells).slots, **options)


def shown(story):
    return figures(story.now.event.estimates[0])


def restored(volts, past=CellPast(), **options):  # noqa: B008
    estimator, slots = ChargerEstimator(), reading(0, cell("charging", volts)).slots
    estimator.restore(0, slots[0], past, **options)
    return figures(estimator.update(0, slots)[0])


@pytest.mark.parametrize(
    ("own", "other", "amps"),
    [
        *((LOW, EMPTY, 0.5), (LOW, LOW, 0.25), (cell("complete", 1.4), LOW, 0)),
        *((cell("discharging", 1.25), LOW, -0.95 / 6), (cell("discharging", 0.2), LOW, 0)),
    ],
)
def test_the_current_follows_holteks_rules(own, other, amps):
    assert estimated_amps(*reading(0, own, other).slots) == pytest.approx(amps)


def test_a_lone_cell_gets_the_whole_current_in_either_slot():
    assert first(EMPTY, LOW) == first(LOW, EMPTY)[::-1]
    assert first(LOW, LOW)[0].remaining_s == pytest.approx(2 * first(LOW)[0].remaining_s, rel=0.05)


def test_a_cell_that_takes_longer_than_expected_keeps_its_time_within_the_range():
    estimator = ChargerEstimator()
    for t_s in range(0, 20_000, 1000):
        ours = estimator.update(t_s, reading(0, cell("charging", 1.3)).slots)[0]
        assert ours.remaining_low_s + 120 < ours.remaining_s < ours.remaining_high_s


def test_the_slower_cell_gets_the_whole_current_once_the_other_is_done():
    small = cell("charging", 1.25, Size.AAA)
    large_alone, small_alone = (figures(first(each, each)[0]) for each in (LOW, small))
    halfway = [(one + two) / 2 for one, two in zip(large_alone, small_alone, strict=True)]
    slow, quick = map(figures, first(LOW, small))
    assert (slow, quick) == (pytest.approx((large_alone[0], *halfway[1:])), small_alone)
    assert quick[2] < quick[1] < quick[3]
    assert quick[1] < large_alone[1] / 2
    assert tuple(map(figures, first(small, LOW))) == (quick, slow)


def test_the_charger_has_the_last_word_on_when_it_is_done():
    estimator = ChargerEstimator()
    for t_s in range(0, 20_000, 500):
        last = estimator.update(t_s, reading(0, cell("charging", min(1.3 + t_s / 5e4, 1.6))).slots)
    assert figures(last[0]) == (99, 60, 0, pytest.approx(180, abs=5))


def after_two_hours(t_s, then, slot=1, **options):
    estimator, place = ChargerEstimator(), slice(None, None, 1 if slot == 1 else -1)
    for before_s in range(0, 7201, 1800):
        estimator.update(before_s, reading(0, *(cell("charging", 1.38), EMPTY)[place]).slots)
    slots = reading(0, *(then, EMPTY)[place]).slots
    return figures(estimator.update(t_s, slots, **options)[slot - 1])


@pytest.mark.parametrize(("t_s", "volts"), [(7210, 1.27), (7000, 1.38)])
def test_a_fall_of_the_voltage_or_the_time_starts_anew_from_a_charge_under_way(t_s, volts):
    assert after_two_hours(t_s, cell("charging", volts)) == restored(volts, from_rest=False)


def test_a_small_fall_goes_on_and_another_size_starts_from_rest():
    goes_on = after_two_hours(7200, cell("charging", 1.38))
    assert after_two_hours(7200, cell("charging", 1.29)) == pytest.approx(goes_on)
    small = cell("charging", 1.38, Size.AAA)
    assert after_two_hours(7210, small) == figures(first(small)[0])


@pytest.mark.parametrize("slot", [1, 2])
@pytest.mark.parametrize(("silent_s", "is_doubted"), [(1800, False), (1801, True)])
def test_after_half_an_hour_of_silence_the_charger_may_have_had_no_power(
    slot, silent_s, is_doubted
):
    plain, powered, unwatched = (
        after_two_hours(7200 + silent_s, cell("charging", 1.39), slot, **options)
        for options in ({}, {"powered": True}, {"unwatched": True})
    )
    assert unwatched[3] > powered[3]
    assert plain == (unwatched if is_doubted else powered)


def test_a_cell_that_is_first_seen_after_a_gap_is_not_at_rest():
    assert figures(first(LOW, unwatched=True)[0]) == restored(1.25, from_rest=False)
    assert figures(first(LOW)[0]) == restored(1.25) != restored(1.25, from_rest=False)


@pytest.mark.parametrize(("mah", "is_used"), [(199, 0), (200, 1), (20_000, 1), (20_001, 0)])
def test_a_capacity_counts_within_ten_times_the_usual_one(mah, is_used):
    assert (restored(1.25, CellPast((), mah)) != restored(1.25)) == is_used


def test_a_restored_charge_stands_where_a_followed_one_does():
    estimator, past = ChargerEstimator(), []
    for t_s in range(0, 3601, 300):
        own, other = cell("charging", 1.25 + t_s / 36_000), LOW if t_s > 1800 else EMPTY
        slots = reading(0, own, other).slots
        followed = estimator.update(t_s, slots)[0]
        past.append(PastPoint(3600 - t_s, slots[0].volts, 0.25 if t_s >= 1800 else 0.5))
    estimator.restore(3600, slots[0], CellPast(past[:-1]))
    assert figures(estimator.update(3600, slots)[0]) == pytest.approx(figures(followed))


RISE = ", ".join(f"300s charging {1.25 + step / 100}" for step in range(8))
NOW = "1s charging 1.33"


def story(steps):
    return Story(f"9s empty, {steps}", estimates=True)


@pytest.mark.parametrize("beside", ["", " + charging 1.2"], ids=["alone", "shared"])
def test_a_restart_keeps_the_estimate(beside):
    rise = ", ".join(step + beside for step in RISE.split(", "))
    assert shown(story(f"{rise}, restart, {NOW}{beside}")) == pytest.approx(
        shown(story(f"{rise}, {NOW}{beside}")), rel=0.1
    )


def test_a_watched_pause_adds_no_charge_and_an_unwatched_one_may_have():
    never, paused, away = (
        shown(story(f"{RISE}, {pause}, {NOW}"))
        for pause in ("restart", "5000s stopped 1.32", "5000s silent")
    )
    assert paused == pytest.approx(never, rel=0.01)
    assert away[2] < 0.9 * never[2]


def test_a_gap_of_under_a_minute_counts_as_charging():
    away, watched = (
        shown(story(f"{RISE}, {steps}, {NOW}"))
        for steps in ("59s silent", "59s charging 1.32, restart")
    )
    assert away[1:] == pytest.approx(watched[1:], rel=0.01)


def test_a_virtual_charger_that_jumps_ahead_has_charged_all_that_time():
    account, estimator = Account(), ChargerEstimator()
    for t_s, cell_t_s in enumerate([0, 0, 3600, 3600]):
        account.handle(now := reading(t_s, LOW, charger_t_s=cell_t_s))
        expected = estimator.update(cell_t_s, now.slots, powered=True)
    assert account.now.event.estimates == expected


def test_the_percent_keeps_pace_with_the_charge():
    estimator, charge = ChargerEstimator(), at_500_ma(USUAL)[::10]
    for t_s, volts in charge[: len(charge) * 3 // 4]:
        ours = estimator.update(t_s, reading(0, cell("charging", volts)).slots)[0]
        assert ours.percent == pytest.approx(100 * t_s / charge[-1][0], abs=10)


def test_a_recharge_starts_from_rest_and_forgets_the_charge_before():
    recharge = Story(f"{RISE}, 600s discharging 1.2, 1s charging 1.25", estimates=True)
    assert shown(recharge) == pytest.approx(restored(1.25), rel=0.002, abs=0.1)


def test_a_cell_that_was_charging_before_the_monitor_started_is_not_at_rest():
    late = Story("1s charging 1.25", estimates=True)
    assert shown(late) == pytest.approx(restored(1.25, from_rest=False), rel=0.002, abs=0.1)


@pytest.mark.parametrize(("rated", "measured", "mah"), [(1000, None, 1000), (1000, 700, 700)])
def test_a_named_cells_capacity_counts_at_once(rated, measured, mah):
    named = story("1s charging 1.25")
    named.tracker.describe(named.now.stays[0].key, NamedCell("A1", rated, measured), "")
    expected = restored(1.25, CellPast((), mah))
    assert shown(named.then("1s charging 1.25")) == pytest.approx(expected, rel=0.002, abs=0.1)


def test_a_programs_own_curve_takes_the_place_of_the_trackers():
    past = CellPast([PastPoint(3600, 1.25, 0.5), PastPoint(1800, 1.3, 0.5)])
    told = Story("9s empty, 1s charging 1.33", estimates=True, recall=lambda _, slot: slot and past)
    assert shown(told) == pytest.approx(restored(1.33, past), rel=0.002, abs=0.1)


CURVE = [(t_s / 7.2, round(volts * 1000 / MV_PER_COUNT)) for t_s, volts in at_500_ma(LARGE, 4.8)]
EARLIER = EarlierCharge("1-2", False, Size.AA, "", CURVE[-1][1], CURVE[::4] + CURVE[-1:])


def lessons(*earlier, name=None, has_capacity=False):
    stay = Story("1s charging 1.25").now.stays[0]._replace(cell=name and NamedCell(name))
    return lessons_for(stay, earlier, MV_PER_COUNT, has_capacity=has_capacity)


def test_only_a_whole_curve_of_a_known_size_from_a_like_charger_teaches():
    points = [CurvePoint(mah, count * MV_PER_COUNT / 1000) for mah, count in EARLIER.curve]
    others = [{"is_virtual": True}, {"size": None}, {"curve": ()}, {"curve": CURVE[:9]}]
    found = lessons(*(EARLIER._replace(**changes) for changes in others), EARLIER)
    assert found == [lesson_of("AA", points, 1.5)]


def test_another_ports_level_counts_only_until_this_port_has_its_own():
    (whole,), elsewhere = lessons(EARLIER), EARLIER._replace(port="3-1")
    assert lessons(elsewhere) == [whole]
    assert lessons(EARLIER, elsewhere) == [whole, ("AA", None, None, whole.capacity_mah)]


@pytest.mark.parametrize(
    ("name", "has_capacity", "used"),
    [(None, False, [1, 1]), (None, True, [0, 0]), ("A1", False, [0, 1]), ("B2", False, [1, 1])],
)
def test_other_cells_say_nothing_of_a_capacity_that_is_known(name, has_capacity, used):
    earlier = EARLIER, EARLIER._replace(cell_name="A1")
    found = lessons(*earlier, name=name, has_capacity=has_capacity)
    assert [bool(lesson.capacity_mah) for lesson in found] == used


@pytest.mark.parametrize("rated_mah", [None, 1000])
def test_the_tracker_passes_on_what_earlier_charges_teach(rated_mah):
    taught = story("")
    taught.tracker.earlier = [EARLIER] * 3
    taught.then("1s charging 1.25")
    taught.tracker.describe(taught.now.stays[0].key, NamedCell("A1", rated_mah), "")
    found = lessons(*taught.tracker.earlier, has_capacity=bool(rated_mah))
    expected = restored(1.25, CellPast((), rated_mah), lessons=found)
    assert shown(taught.then("1s charging 1.25")) == pytest.approx(expected, rel=0.002, abs=0.1)
    assert expected != restored(1.25, CellPast((), rated_mah))


def test_the_scale_is_judged_by_the_five_newest_ends_of_like_chargers():
    ends = [(True, 307)] * 5 + [(False, 465)] * 3 + [(False, 307)] * 9
    earlier = [EARLIER._replace(is_virtual=is_virtual, end_count=end) for is_virtual, end in ends]
    assert scale_that_fits(earlier, 5, is_virtual=False) == (465, 2.325, 3.226)
    assert scale_that_fits(earlier, 5, is_virtual=True) is None
