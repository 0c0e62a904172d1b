import pytest
from hypothesis import given
from hypothesis import strategies as st

from htcharger.protocol.report import (
    SLOT_FIELDS,
    ReportLengthError,
    Size,
    Slot,
    SlotFields,
    State,
    charging_bits,
    decode,
    encode,
    encode_any_cells,
    flags,
    is_well_formed,
    with_one_charging_bit,
)


def first_slot(four_bytes):
    return decode(bytes.fromhex(four_bytes + "00000000"))[0]


def test_worked_example():
    # 16: charging twice, AA. 44 and the top of 85: count 274. 5 minutes. 73: 7 tenths, 3 hours.
    report = bytes.fromhex("16448573093c0000")
    assert decode(report) == (
        Slot(1, State.CHARGING, Size.AA, 1.338, 70, 185, 274),
        Slot(2, State.DISCHARGING, Size.AAA, 1.172, None, None, 240),
    )
    assert report == encode(
        SlotFields(State.CHARGING, Size.AA, 274, 7, 185),
        SlotFields(State.DISCHARGING, Size.AAA, 240),
    )


@pytest.mark.parametrize(
    ("state", "first_byte"),
    [
        (State.COMPLETE, "80"),
        (State.REVERSED, "40"),
        (State.BAD, "20"),
        (State.CHARGING, "14"),
        (State.DISCHARGING, "08"),
        (State.STOPPED, "00"),
    ],
)
def test_each_state_has_holteks_bits(state, first_byte):
    assert encode(SlotFields(), SlotFields(state, None, 256)).hex() == f"00000000{first_byte}400000"
    assert first_slot(f"{first_byte[0]}{int(first_byte[1], 16) | 2:x}400000").state is state


@pytest.mark.parametrize(
    ("first_byte", "state"),
    [
        ("10", State.CHARGING),
        ("04", State.CHARGING),
        ("fc", State.REVERSED),
        ("bc", State.BAD),
        ("9c", State.COMPLETE),
        ("1c", State.DISCHARGING),
    ],
)
def test_precedence_of_flags(first_byte, state):
    assert first_slot(f"{first_byte}400000").state is state


def test_no_flag_is_empty_only_under_a_tenth_of_a_volt():
    assert first_slot("02050000") == Slot(1, State.EMPTY, None, None, None, None, 20)
    assert first_slot("02054000") == Slot(1, State.STOPPED, Size.AA, 0.103, None, None, 21)


@pytest.mark.parametrize(
    "four_bytes",
    [
        *("00ffc000", "02ffc000", "12ffc000", "0affc000", "03ffc000", "02a90000"),  # it measures
        *("0049c000", "0049c573"),  # it keeps the last count
        *("10000000", "12000000", "04000000", "08000000", "16000000"),  # a bit tells its mode
    ],
)
def test_a_slot_that_says_nothing_that_a_cell_could_cause_is_empty(four_bytes):
    assert first_slot(four_bytes).state is State.EMPTY


@pytest.mark.parametrize("state", [State.CHARGING, State.DISCHARGING, State.STOPPED])
@pytest.mark.parametrize("count", [256, 800, 1023])
def test_the_other_boards_lithium_cells_and_packs_are_no_empty_slots(state, count):
    slot = decode(encode_any_cells(SlotFields(state, None, count), SlotFields()))[0]
    assert (slot.state, slot.size) == (state, None)


@pytest.mark.parametrize(
    ("first_byte", "size"), [("16", "AA"), ("15", "AAA"), ("17", None), ("14", None)]
)
def test_size(first_byte, size):
    assert first_slot(f"{first_byte}400000").size == size


@pytest.mark.parametrize(
    ("four_bytes", "state"),
    [
        *(("02800000", "stopped"), ("02804000", "empty")),  # 2.5 V is the most that one cell has
        *(("03fdc000", "stopped"), ("03fe0000", "empty")),  # a pack, and an open input
        *(("80000000", "complete"), ("40000000", "reversed"), ("20ffc000", "bad")),
    ],
)
def test_where_a_cell_ends_and_an_empty_slot_begins(four_bytes, state):
    assert first_slot(four_bytes).state == state


def test_a_tenth_of_a_volt_is_a_cell():
    assert decode(bytes.fromhex("0200400000000000"), mv_per_count=100)[0].state is State.STOPPED


def test_the_other_boards_keep_the_voltage_as_far_as_it_fits():
    report = encode_any_cells(
        SlotFields(State.STOPPED, None, 1023), SlotFields(State.DISCHARGING, None, 800)
    )
    assert report.hex() == "03fdc0000bc80000"
    assert encode_any_cells(SlotFields(), SlotFields(State.COMPLETE, None, 800)).hex() == (
        "0000000080c80000"
    )


@pytest.mark.parametrize(
    ("bit", "other_bit_set", "expected"),
    [
        (4, (False, True), "1244857306400000"),
        (2, (False, True), "0644857312400000"),
        (4, (True, False), "1644857302400000"),
    ],
)
def test_a_firmware_with_one_charging_bit(bit, other_bit_set, expected):
    report = bytes.fromhex("1644857302400000")
    assert with_one_charging_bit(report, bit, other_bit_set).hex() == expected


def test_each_slot_tells_which_charging_bits_it_has():
    assert charging_bits(bytes.fromhex("16448573 12448573")) == [(4, 2), (4,)]
    assert charging_bits(bytes.fromhex("06448573 0a448573")) == [(2,), ()]


def test_the_flags_are_the_first_byte_of_each_slot():
    assert flags(bytes.fromhex("16448573093c0000")).hex() == "1609"


@pytest.mark.parametrize(
    ("four_bytes", "expected"),
    [
        *((good, True) for good in ("16448573", "164480a0", "16448000", "093c0000", "00000000")),
        ("96448573", False),  # complete and charging
        ("17448573", False),  # two sizes
        ("164485b3", False),  # eleven tenths
        ("1644bc73", False),  # sixty minutes
        ("093c0073", False),  # a time left while discharging
    ],
)
def test_a_report_that_contradicts_itself_is_not_well_formed(four_bytes, expected):
    assert is_well_formed(bytes.fromhex(f"{four_bytes}82480000")) == expected
    assert is_well_formed(bytes.fromhex(f"82480000{four_bytes}")) == expected


def test_overfull_fields():
    slot = first_slot("16ffffff")
    assert (slot.volts, slot.percent, slot.remaining_min) == (4.995, 100, 15 * 60 + 63)


def test_encoding_clamps_to_the_fields():
    too_much = SlotFields(State.CHARGING, Size.AA, 5000, 13, 2000)
    too_little = SlotFields(State.CHARGING, Size.AAA, -1, -1, -1)
    assert encode(too_much, too_little).hex() == "16fffbaf15000000"


def test_another_voltage_scale():
    assert decode(bytes.fromhex("16448573093c0000"), mv_per_count=2.0)[0].volts == 0.548


def test_the_fields_cover_each_bit_once():
    assert sum(field.place(field.largest) for field in SLOT_FIELDS) == 0xFFFFFFFF


@given(st.binary(min_size=8, max_size=8))
def test_any_eight_bytes_decode_and_the_slots_are_independent(report):
    first, second = decode(report)
    assert first.voltage_count == report[1] * 4 + report[2] // 64
    assert (first.percent is not None) == (first.state is State.CHARGING)
    assert decode(report[4:] + report[:4]) == (second._replace(slot=1), first._replace(slot=2))


@given(st.binary(max_size=64).filter(lambda data: len(data) != 8))
def test_any_other_length_is_refused(data):
    with pytest.raises(ReportLengthError, match=f"8 bytes, not {len(data)}"):
        decode(data)


@given(st.sampled_from(Size), st.integers(21, 1023), st.integers(0, 10), st.integers(0, 959))
def test_round_trip(size, count, tenths, minutes):
    slot = decode(encode(SlotFields(State.CHARGING, size, count, tenths, minutes), SlotFields()))[0]
    assert slot._replace(volts=0) == Slot(1, State.CHARGING, size, 0, tenths * 10, minutes, count)
