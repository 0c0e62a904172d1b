"""Every value of the board and its firmware that a scenario may override."""

from dataclasses import dataclass

from htcharger.boards.parameters import holtek, ours

TICK_US = 22_000
ADC_BITS = 12
PWM_BITS = 12
VBUS_VOLTS = 5.0
COUNTS_PER_VOLT = (1 << ADC_BITS) / VBUS_VOLTS
COUNTS_PER_MV = COUNTS_PER_VOLT / 1000
SENSE_OHMS = 1.0
_LOWEST_USB_VOLTS = 4.5


def ticks(seconds: float) -> int:
    return round(seconds * 1_000_000 / TICK_US)


@dataclass(frozen=True)
class Parameters:
    single_ma: float = holtek(500.0, "charge current with one slot charging", (10, 1000))
    shared_ma: float = holtek(250.0, "charge current of each slot with both charging", (10, 1000))
    reading_s: float = holtek(5.0, "time between voltage readings in a charge", (1, 60))
    max_volts: float = holtek(1.5, "a cell above this is full", (1, 2))
    discharge_reading_s: float = holtek(12.0, "time between readings in a discharge", (1, 60))
    discharged_volts: float = holtek(0.8, "a discharge ends under this, load off", (0.5, 1.5))
    min_vbus_volts: float = holtek(4.0, "VBUS under this is a fault", (0, 5.5))
    percent_full_volts: float = holtek(1.2, "loaded voltage that counts as 100 %", (0.5, 2))

    rated_aa_min: int = ours(960, "time left that an AA cell reports at 0 V", (1, 10_000))
    rated_aaa_min: int = ours(390, "time left that an AAA cell reports at 0 V", (1, 10_000))
    timer_aa_min: float = ours(480.0, "safety timer for AA, at the single current", (1, 10_000))
    timer_aaa_min: float = ours(190.0, "safety timer for AAA, at the single current", (1, 10_000))

    mean_readings: int = ours(4, "readings in the mean that the voltage limits watch", (1, 64))
    block_s: float = ours(60.0, "the delta rules watch means over this time", (1, 3600))
    hold_off_s: float = ours(
        600.0, "the delta rules wait this long after the current changes", (0, 36_000)
    )
    tail_s: float = ours(1800.0, "before this time, a fall counts only after a rise", (0, 36_000))
    arm_volts: float = ours(1.42, "the delta rules end no charge under this", (0, 2))
    climb_arm_volts: float = ours(1.38, "replaces arm_volts after a final climb", (0, 2))
    climb_mv: float = ours(25.0, "the final climb, over the last third of the time", (0, 1000))
    jump_mv: float = ours(15.0, "a rise of more than this in one block is no climb", (0, 1000))
    fall_mv: float = ours(2.0, "negative delta: the least fall from the peak", (0, 1000))
    fall_noises: float = ours(5.0, "negative delta: the least fall, in noise levels", (0, 100))
    fall_s: float = ours(120.0, "negative delta: how long the fall must last", (1, 36_000))
    flat_mv: float = ours(1.2, "zero delta: the rise that still counts as flat", (0, 100))
    flat_s: float = ours(1800.0, "zero delta: the time without a rise", (1, 360_000))
    flat_share: float = ours(
        0.05, "zero delta: this share of the time so far, if above flat_s", (0, 0.5)
    )

    fresh_volts: float = ours(1.57, "a cell that rests above this is bad", (1, 2.5))
    ceiling_volts: float = ours(1.8, "a cell that ever passes this is bad", (1, 2.5))
    trial_s: float = ours(30.0, "the voltage limit waits this long after the start", (0, 3600))
    screening_s: float = ours(240.0, "a fast rise is looked for, and watched, this long", (0, 3600))
    rise_mv: float = ours(
        100.0, "a rise to the voltage limit is fast if it exceeds this", (0, 2000)
    )
    rise_mv_per_s: float = ours(0.4, "added to rise_mv for each second of charge", (0, 100))
    alkaline_volts: float = ours(1.6, "a cell that rose fast and passes this is bad", (1, 2.5))
    empty_volts: float = ours(1.2, "a cell that starts under this may show a hump", (0, 2))
    hump_mv: float = ours(5.0, "the charge goes on if a hump comes down this far", (0, 1000))

    reversed_volts: float = ours(0.1, "a slot under this holds a reversed cell", (0, 0.5))
    open_volts: float = ours(3.0, "a slot above this is empty", (2.6, 4.9))
    enumeration_s: float = ours(1.0, "the LED is on and no current flows after plugging", (0, 60))
    band_ma: float = ours(1.5, "the current loop rests within this of its target", (0, 100))
    loop_gain: float = ours(1.0, "steps of PWM duty for each count of error", (0, 1.5))
    winding_ohms: float = ours(0.3, "resistance of the inductor and wiring", (0, 10))
    noise_mv: float = ours(0.5, "standard deviation of a voltage reading", (0, 20))
    ambient_c: float = ours(25.0, "temperature of the air", (0, 45))

    empty_slot: str = ours(
        "zero", "the voltage that an empty slot sends", choices=("zero", "measured", "last")
    )
    empty_has_size: bool = ours(False, "an empty slot sends the position of its size switch")
    charging_bit: str = ours(
        "both", "the bit that says that a slot is charging", choices=("both", "bit4", "bit2")
    )
    mode_bit: bool = ours(False, "the other charging bit says that S1 or S2 is off")
    reference_volts: float = ours(VBUS_VOLTS, "the ADC's reference", (2.0, 5.5))

    @property
    def has_regulator(self) -> bool:
        """The firmware knows a regulator's voltage, but takes the USB supply for exactly 5 V."""
        return self.reference_volts < _LOWEST_USB_VOLTS
