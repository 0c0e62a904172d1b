"""Encodes and decodes the 8-byte input report of HA0275T. No other module knows a bit position."""

from enum import StrEnum
from typing import NamedTuple

REPORT_SIZE = 8
REPORT_PERIOD_S = 0.2
MV_PER_COUNT = 5000 / 1024
MV_PER_COUNT_LIMITS = (0.1, 100.0)
EMPTY_BELOW_VOLTS = 0.1
EMPTY_ABOVE_VOLTS = 2.5
FULL_TENTHS = 10
_FULL_SCALE_COUNT = 1016  # an open input reads 1023, give or take its noise


class State(StrEnum):
    EMPTY = "empty"
    CHARGING = "charging"
    DISCHARGING = "discharging"
    COMPLETE = "complete"
    REVERSED = "reversed"
    BAD = "bad"
    STOPPED = "stopped"

    @property
    def is_working(self) -> bool:
        """Whether the charger is driving a current through the cell."""
        return self in (State.CHARGING, State.DISCHARGING)

    @property
    def is_fault(self) -> bool:
        """Whether the charger refuses the cell, which stops both slots until a replug."""
        return self in (State.REVERSED, State.BAD)


class Size(StrEnum):
    AA = "AA"
    AAA = "AAA"


class Field(NamedTuple):
    """A run of bits in one slot's four bytes, read as a big-endian word."""

    label: str
    shift: int
    width: int = 1

    @property
    def largest(self) -> int:
        return (1 << self.width) - 1

    def read(self, word: int) -> int:
        return (word >> self.shift) & self.largest

    def place(self, value: int) -> int:
        return min(max(value, 0), self.largest) << self.shift


_COMPLETE = Field("complete", 31)
_REVERSED = Field("reversed", 30)
_BAD = Field("not rechargeable", 29)
_CHARGING_HIGH = Field("charging", 28)
_DISCHARGING = Field("discharging", 27)
_CHARGING_LOW = Field("charging", 26)
_AA = Field("AA", 25)
_AAA = Field("AAA", 24)
_COUNT = Field("voltage count", 14, 10)
_MINUTES = Field("minutes", 8, 6)
_TENTHS = Field("capacity", 4, 4)
_HOURS = Field("hours", 0, 4)

SLOT_FIELDS = (
    *(_COMPLETE, _REVERSED, _BAD, _CHARGING_HIGH, _DISCHARGING, _CHARGING_LOW, _AA, _AAA),
    *(_COUNT, _MINUTES, _TENTHS, _HOURS),
)
LONGEST_REMAINING_MIN = _HOURS.largest * 60 + 59

# In order of precedence, for a report that sets several flags.
_STATE_BITS = {
    State.REVERSED: _REVERSED.place(1),
    State.BAD: _BAD.place(1),
    State.COMPLETE: _COMPLETE.place(1),
    State.DISCHARGING: _DISCHARGING.place(1),
    State.CHARGING: _CHARGING_HIGH.place(1) | _CHARGING_LOW.place(1),
}
_SIZE_BITS: dict[Size | None, int] = {Size.AA: _AA.place(1), Size.AAA: _AAA.place(1), None: 0}
_SIZE_OF_BITS = {bits: size for size, bits in _SIZE_BITS.items()}
_SIZE_MASK = _AA.place(1) | _AAA.place(1)
_CHARGING_MASK = _STATE_BITS[State.CHARGING]
_CHARGING_BITS = {4: _CHARGING_HIGH, 2: _CHARGING_LOW}


class ReportLengthError(ValueError):
    """A report has eight bytes. Nothing else about it can be an error."""


class SlotFields(NamedTuple):
    """What firmware puts in one slot's four bytes. Values are clamped to their fields."""

    state: State = State.EMPTY
    size: Size | None = None
    voltage_count: int = 0
    tenths: int = 0
    remaining_min: int = 0


class Slot(NamedTuple):
    """One slot of a decoded report. `percent` and `remaining_min` are the charger's own."""

    slot: int
    state: State
    size: Size | None
    volts: float | None
    percent: int | None
    remaining_min: int | None
    voltage_count: int


def encode(first: SlotFields, second: SlotFields) -> bytes:
    return _encode_slot(first) + _encode_slot(second)


def encode_any_cells(first: SlotFields, second: SlotFields) -> bytes:
    """Encode for a board that also takes lithium cells and packs, and cannot tell AA from AAA.

    A cell that is stopped or discharging gets both size bits, or it would read as an empty slot.
    """

    def word(fields: SlotFields) -> int:
        if fields.state not in (State.STOPPED, State.DISCHARGING):
            return int.from_bytes(_encode_slot(fields))
        count = min(fields.voltage_count, _FULL_SCALE_COUNT - 1)
        return int.from_bytes(_encode_slot(fields._replace(voltage_count=count))) | _SIZE_MASK

    return word(first).to_bytes(4) + word(second).to_bytes(4)


def with_one_charging_bit(report: bytes, bit: int, other_bit_set: tuple[bool, ...]) -> bytes:
    """Rewrite a report for a firmware in which only `bit`, 4 or 2, means "charging".

    `other_bit_set` gives each slot's value of the other bit.
    """
    other = _CHARGING_MASK ^ _CHARGING_BITS[bit].place(1)
    return b"".join(
        (word | other if is_set else word & ~other).to_bytes(4)
        for word, is_set in zip(slot_words(report), other_bit_set, strict=True)
    )


def charging_bits(report: bytes) -> list[tuple[int, ...]]:
    """For each slot, which of the two bits that say "charging" are set: 4, 2, both or neither."""
    return [
        tuple(bit for bit, field in _CHARGING_BITS.items() if field.read(word))
        for word in slot_words(report)
    ]


def flags(report: bytes) -> bytes:
    """The state and size bits of both slots."""
    return report[:: REPORT_SIZE // 2]


def decode(report: bytes, mv_per_count: float = MV_PER_COUNT) -> tuple[Slot, Slot]:
    """Decode both slots. Every 8-byte value has a meaning."""
    first, second = slot_words(report)
    return _decode_slot(1, first, mv_per_count), _decode_slot(2, second, mv_per_count)


def is_well_formed(report: bytes) -> bool:
    """Whether `encode` could have made it. Of random bytes, one report in 15,000 passes."""
    fields = (
        SlotFields(
            slot.state,
            slot.size,
            slot.voltage_count,
            (slot.percent or 0) // 10,
            slot.remaining_min or 0,
        )
        for slot in decode(report)
    )
    return encode(*fields) == report


def slot_words(report: bytes) -> tuple[int, int]:
    """Split a report into the two words that `SLOT_FIELDS` describe."""
    if len(report) != REPORT_SIZE:
        raise ReportLengthError(f"a report has {REPORT_SIZE} bytes, not {len(report)}")
    return int.from_bytes(report[:4]), int.from_bytes(report[4:])


def _encode_slot(fields: SlotFields) -> bytes:
    hours, minutes = divmod(min(max(fields.remaining_min, 0), LONGEST_REMAINING_MIN), 60)
    word = (
        _STATE_BITS.get(fields.state, 0)
        | _SIZE_BITS[fields.size]
        | _COUNT.place(fields.voltage_count)
        | _MINUTES.place(minutes)
        | _TENTHS.place(min(fields.tenths, FULL_TENTHS))
        | _HOURS.place(hours)
    )
    return word.to_bytes(4)


def _decode_slot(number: int, word: int, mv_per_count: float) -> Slot:
    count = _COUNT.read(word)
    volts = count * mv_per_count / 1000
    state = next((state for state, bits in _STATE_BITS.items() if word & bits), State.STOPPED)
    if not _shows_a_cell(word, state, volts):
        return Slot(number, State.EMPTY, None, None, None, None, count)
    percent = remaining_min = None
    if state is State.CHARGING:
        percent = min(_TENTHS.read(word), FULL_TENTHS) * 10
        remaining_min = _HOURS.read(word) * 60 + _MINUTES.read(word)
    size = _SIZE_OF_BITS.get(word & _SIZE_MASK)
    return Slot(number, state, size, round(volts, 3), percent, remaining_min, count)


def _shows_a_cell(word: int, state: State, volts: float) -> bool:
    """No bit means "empty". A slot is empty unless its flags and its voltage point to a cell."""
    if state.is_fault or state is State.COMPLETE:
        return True
    if volts < EMPTY_BELOW_VOLTS or (state is State.STOPPED and not word & _SIZE_MASK):
        return False
    if word & _CHARGING_MASK == _CHARGING_MASK:
        return True
    is_any_cell = word & _SIZE_MASK == _SIZE_MASK  # see encode_any_cells
    return _COUNT.read(word) < _FULL_SCALE_COUNT and (is_any_cell or volts <= EMPTY_ABOVE_VOLTS)
