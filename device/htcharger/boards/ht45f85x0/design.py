"""Component values for the HT45F85x0 main board, by the formulas and tables of its guide."""

from htcharger.boards.worksheet import (
    OHMS,
    RESISTOR_LIMITS,
    SHUNT_LIMITS,
    Given,
    Line,
    Section,
    divided,
    show,
    top_resistor,
)
from htcharger.errors import UserError

VDD_VOLTS = 5.0
FEWEST_CELLS, USUAL_CELLS, MOST_CELLS = 3, 4, 8
R8_OHMS, CHARGE_GAIN = 0.05, 10.0
R14_OHMS, DISCHARGE_GAIN = 0.005, 50.0
R17_OHMS, R19_OHMS = 1e6, 20e3
NTC_OHMS = 100e3
CHARGER_RANGE_VOLTS = 45.0

_R10_OHMS = {3: 18, 4: 100, 5: 180, 6: 270, 7: 360, 8: 430}
_GAIN_LIMITS = (1.0, 1000.0)
_ADC_MV_LIMITS = (0.0, VDD_VOLTS * 1000)
_AMPS_LIMITS = (0.01, 1000.0)

GIVEN = (
    Given("cells", USUAL_CELLS, "", (FEWEST_CELLS, MOST_CELLS), "lithium cells in series", True),
    Given("r8", R8_OHMS, OHMS, SHUNT_LIMITS, "charge sense resistor"),
    Given("charge_gain", CHARGE_GAIN, "", _GAIN_LIMITS, "gain of the charge amplifier"),
    Given("charge_mv", 500.0, "mV", _ADC_MV_LIMITS, "a reading of Icharge_ch to convert"),
    Given("charge_amps", None, "A", _AMPS_LIMITS, "the most to measure; sets the charge gain"),
    Given("r14", R14_OHMS, OHMS, SHUNT_LIMITS, "discharge sense resistor"),
    Given("discharge_gain", DISCHARGE_GAIN, "", _GAIN_LIMITS, "gain of the discharge amplifier"),
    Given("discharge_mv", 2500.0, "mV", _ADC_MV_LIMITS, "a reading of IDisCharge1_ch to convert"),
    Given("discharge_amps", None, "A", _AMPS_LIMITS, "the most to measure; sets that gain"),
    Given("amplifier_r1", 10e3, OHMS, RESISTOR_LIMITS, "R1 and R3 of both amplifiers"),
    Given("r17", R17_OHMS, OHMS, RESISTOR_LIMITS, "short-circuit divider, upper"),
    Given("r19", R19_OHMS, OHMS, RESISTOR_LIMITS, "short-circuit divider, lower: find its trip"),
    Given("short_amps", 40.0, "A", _AMPS_LIMITS, "a short-circuit threshold: find its R19"),
    Given("charger_volts", CHARGER_RANGE_VOLTS, "V", (VDD_VOLTS, 100.0), "the most to measure"),
    Given("r47", 10e3, OHMS, RESISTOR_LIMITS, "charger divider, lower"),
    Given("ntc", NTC_OHMS, OHMS, RESISTOR_LIMITS, "the NTC at 25 °C"),
)


def sensed_amps(adc_volts: float, sense_ohms: float, gain: float) -> float:
    return adc_volts / sense_ohms / gain


def short_circuit_amps(r14: float, r17: float, r19: float) -> float:
    return divided(VDD_VOLTS, r17, r19) / r14


def work_out(
    *,
    cells: int,
    r8: float,
    charge_gain: float,
    charge_mv: float,
    charge_amps: float | None,
    r14: float,
    discharge_gain: float,
    discharge_mv: float,
    discharge_amps: float | None,
    amplifier_r1: float,
    r17: float,
    r19: float,
    short_amps: float,
    charger_volts: float,
    r47: float,
    ntc: float,
) -> list[Section]:
    r46 = top_resistor(charger_volts, VDD_VOLTS, r47)
    return [
        _pack(cells),
        _amplifier("charge", r8, charge_gain, charge_amps, charge_mv, amplifier_r1),
        _amplifier("discharge", r14, discharge_gain, discharge_amps, discharge_mv, amplifier_r1),
        _short_circuit(r14, r17, r19, short_amps),
        Section(
            f"Charger voltage: up to {charger_volts:g} V",
            [Line("r46_ohms", "R46", r46, OHMS, to_buy=True), Line("r47_ohms", "R47", r47, OHMS)],
            [],
        ),
        Section(
            f"Temperature: an NTC of {show(ntc, OHMS)} at 25 °C",
            [Line("r31_ohms", "R31", ntc, OHMS)],
            [],
        ),
    ]


def _pack(cells: int) -> Section:
    # CON2 ties VBAT8 to VBAT7, CON3 ties that to VBAT6, and so on down to the top cell.
    jumpers = tuple(f"CON{2 + unused}" for unused in range(MOST_CELLS - cells))
    notes = ["Remove JP1 if the load stays connected, or it drains the pack through R39 and R40."]
    if "CON5" in jumpers:
        notes.append("Holtek names CON2 to CON4 only; the higher numbers continue its pattern.")
    lines = [
        Line("r10_ohms", "R10", _R10_OHMS[cells], OHMS),
        Line("jumpers", "jumpers to close", jumpers),
    ]
    return Section(f"Pack: {cells} cells", lines, notes)


def _amplifier(
    way: str, sense_ohms: float, gain: float, most_amps: float | None, adc_mv: float, r1: float
) -> Section:
    if most_amps:
        gain = VDD_VOLTS / (most_amps * sense_ohms)
    reading_amps = sensed_amps(adc_mv / 1000, sense_ohms, gain)
    lines = [
        Line(f"{way}_gain", "gain", gain),
        Line(f"{way}_r1_ohms", "R1 = R3", r1, OHMS),
        Line(f"{way}_r2_ohms", "R2 = R4", r1 * gain, OHMS, to_buy=True),
        Line(f"{way}_amps", f"{adc_mv:g} mV is", reading_amps, "A"),
        Line(f"{way}_range_amps", "reads up to", sensed_amps(VDD_VOLTS, sense_ohms, gain), "A"),
    ]
    return Section(f"{way.capitalize()} current: sense {show(sense_ohms, OHMS)}", lines, [])


def _short_circuit(r14: float, r17: float, r19: float, wanted_amps: float) -> Section:
    wanted_volts = wanted_amps * r14
    if wanted_volts >= VDD_VOLTS:
        raise UserError(
            f"{wanted_amps:g} A through {show(r14, OHMS)} drops {wanted_volts:g} V, and the divider"
            f" gives less than {VDD_VOLTS:g} V. Lower --short-amps or --r14."
        )
    wanted_r19 = r17 * wanted_volts / (VDD_VOLTS - wanted_volts)
    fitted, wanted = f"R19 of {show(r19, OHMS)}", f"{wanted_amps:g} A needs"
    lines = [
        Line("ocp_set_mv", f"{fitted} sets", divided(VDD_VOLTS, r17, r19) * 1000, "mV"),
        Line("trip_amps", f"{fitted} trips at", short_circuit_amps(r14, r17, r19), "A"),
        Line("needed_ocp_set_mv", f"{wanted} OCP_SET", wanted_volts * 1000, "mV"),
        Line("needed_r19_ohms", f"{wanted} R19", wanted_r19, OHMS, to_buy=True),
    ]
    return Section(f"Short circuit: R14 {show(r14, OHMS)}, R17 {show(r17, OHMS)}", lines, [])
