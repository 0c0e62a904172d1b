"""Component values for the HT45F85x0 main board, from its guide."""

from collections.abc import Collection

from htcharger.boards.calculator import (
    OHMS,
    RESISTOR_LIMITS,
    SHUNT_LIMITS,
    Design,
    Option,
    Result,
    Section,
    check_agreement,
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
CHARGER_RANGE_VOLTS, R47_OHMS = 45.0, 10e3
GAIN_LIMITS = (1.0, 1000.0)
CHARGER_MOST_VOLTS = 4.4

_R10_OHMS = {3: 18, 4: 100, 5: 180, 6: 270, 7: 360, 8: 430}
_ADC_MV_LIMITS = (0.0, VDD_VOLTS * 1000)
_AMPS_LIMITS = (0.01, 1000.0)
_FULL_CELL_VOLTS = 4.2
# The over-current limit that we suggest, as a share of what the board can measure and carry.
_LIMIT_SHARE = 0.75

OPTIONS = (
    Option("cells", USUAL_CELLS, "", (FEWEST_CELLS, MOST_CELLS), "lithium cells in series", True),
    Option("r8", R8_OHMS, OHMS, SHUNT_LIMITS, "charge sense resistor"),
    Option("charge_gain", CHARGE_GAIN, "", GAIN_LIMITS, "gain of the charge amplifier"),
    Option("charge_mv", 500.0, "mV", _ADC_MV_LIMITS, "a reading of Icharge_ch to convert"),
    Option(
        "charge_amps", None, "A", _AMPS_LIMITS, "highest charge current to measure; sets the gain"
    ),
    Option("r14", R14_OHMS, OHMS, SHUNT_LIMITS, "discharge sense resistor"),
    Option("discharge_gain", DISCHARGE_GAIN, "", GAIN_LIMITS, "gain of the discharge amplifier"),
    Option("discharge_mv", 2500.0, "mV", _ADC_MV_LIMITS, "a reading of IDisCharge1_ch to convert"),
    Option(
        "discharge_amps",
        None,
        "A",
        _AMPS_LIMITS,
        "highest discharge current to measure; sets the gain",
    ),
    Option("amplifier_r1", 10e3, OHMS, RESISTOR_LIMITS, "R1 and R3 of both amplifiers"),
    Option("r17", R17_OHMS, OHMS, RESISTOR_LIMITS, "short-circuit divider, upper resistor"),
    Option(
        "r19",
        R19_OHMS,
        OHMS,
        RESISTOR_LIMITS,
        "short-circuit divider, lower resistor; gives the trip current",
    ),
    Option("short_amps", 40.0, "A", _AMPS_LIMITS, "wanted short-circuit trip current; gives R19"),
    Option(
        "charger_volts",
        CHARGER_RANGE_VOLTS,
        "V",
        (VDD_VOLTS, 100.0),
        "highest charger voltage to measure",
    ),
    Option("r47", R47_OHMS, OHMS, RESISTOR_LIMITS, "charger divider, lower resistor"),
    Option("ntc", NTC_OHMS, OHMS, RESISTOR_LIMITS, "the NTC at 25 °C"),
)


def sensed_amps(adc_volts: float, sense_ohms: float, gain: float) -> float:
    return adc_volts / sense_ohms / gain


def short_circuit_amps(r14: float, r17: float, r19: float) -> float:
    return divided(VDD_VOLTS, r17, r19) / r14


def calculate(
    chosen: Collection[str],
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
) -> Design:
    """`chosen` names the values that the user gave."""
    charge_gain = _gain("charge", r8, charge_gain, charge_amps, chosen)
    discharge_gain = _gain("discharge", r14, discharge_gain, discharge_amps, chosen)
    r46 = top_resistor(charger_volts, VDD_VOLTS, r47)
    wanted_r19 = _r19_for(short_amps, r14, r17)
    built_r19 = wanted_r19 if "short_amps" in chosen and "r19" not in chosen else r19
    trip_amps = short_circuit_amps(r14, r17, built_r19)
    range_amps = sensed_amps(VDD_VOLTS, r14, discharge_gain)
    notes = []
    if range_amps < _LIMIT_SHARE * trip_amps:
        notes.append(
            f"The discharge amplifier reads only up to {range_amps:.3g} A, so firmware cannot "
            f"watch a larger load. --discharge-amps {trip_amps:.3g} gives it the range."
        )
    if "short_amps" in chosen and "r19" in chosen:
        notes.append("The parameters for a scenario have the R19 that you gave.")
    sections = [
        _pack(cells),
        _amplifier("charge", r8, charge_gain, charge_mv, amplifier_r1),
        _amplifier("discharge", r14, discharge_gain, discharge_mv, amplifier_r1),
        _short_circuit(r14, r17, r19, short_amps, wanted_r19)._replace(notes=notes),
        _charger_divider(cells, charger_volts, r46, r47),
        Section(
            f"Temperature: an NTC of {show(ntc, OHMS)} at 25 °C",
            [Result("r31_ohms", "R31", ntc, OHMS)],
            [],
        ),
    ]
    parameters = {
        "r8_ohms": r8,
        "charge_gain": charge_gain,
        "charge_most_amps": _LIMIT_SHARE * sensed_amps(VDD_VOLTS, r8, charge_gain),
        "r14_ohms": r14,
        "discharge_gain": discharge_gain,
        "load1_most_amps": _LIMIT_SHARE * min(range_amps, trip_amps),
        "r17_ohms": r17,
        "r19_ohms": built_r19,
        "r46_ohms": r46,
        "r47_ohms": r47,
    }
    return Design(sections, parameters)


def _gain(
    way: str, sense_ohms: float, gain: float, most_amps: float | None, chosen: Collection[str]
) -> float:
    if most_amps is None:
        return gain
    needed = VDD_VOLTS / (most_amps * sense_ohms)
    if f"{way}_gain" in chosen:
        check_agreement(f"{way}_gain", gain, f"{way}_amps", needed, "")
    return needed


def _charger_divider(cells: int, range_volts: float, r46: float, r47: float) -> Section:
    right_volts, wrong_volts = cells * _FULL_CELL_VOLTS, cells * CHARGER_MOST_VOLTS
    if range_volts < round(right_volts, 6):
        raise UserError(
            f"{cells} cells need a charger of {right_volts:g} V, and a divider for "
            f"{range_volts:g} V cannot read that. Raise --charger-volts above {wrong_volts:g}."
        )
    notes = []
    if range_volts <= round(wrong_volts, 6):
        notes.append(f"To notice a wrong charger, it must read more than {wrong_volts:g} V.")
    results = [
        Result("r46_ohms", "R46", r46, OHMS, to_buy=True),
        Result("r47_ohms", "R47", r47, OHMS),
    ]
    return Section(f"Charger voltage: up to {range_volts:g} V", results, notes)


def _pack(cells: int) -> Section:
    # CON2 ties VBAT8 to VBAT7, CON3 ties that to VBAT6, and so on down to the top cell.
    jumpers = tuple(f"CON{2 + unused}" for unused in range(MOST_CELLS - cells))
    notes = ["Remove JP1 if the load stays connected, or it drains the pack through R39 and R40."]
    if "CON5" in jumpers:
        notes.append("Holtek names CON2 to CON4 only; the higher numbers continue its pattern.")
    results = [
        Result("r10_ohms", "R10", _R10_OHMS[cells], OHMS),
        Result("jumpers", "jumpers to close", jumpers),
    ]
    return Section(f"Pack: {cells} cells", results, notes)


def _amplifier(way: str, sense_ohms: float, gain: float, adc_mv: float, r1: float) -> Section:
    reading_amps = sensed_amps(adc_mv / 1000, sense_ohms, gain)
    results = [
        Result(f"{way}_gain", "gain", gain),
        Result(f"{way}_r1_ohms", "R1 = R3", r1, OHMS),
        Result(f"{way}_r2_ohms", "R2 = R4", r1 * gain, OHMS, to_buy=True),
        Result(f"{way}_amps", f"{adc_mv:g} mV is", reading_amps, "A"),
        Result(f"{way}_range_amps", "reads up to", sensed_amps(VDD_VOLTS, sense_ohms, gain), "A"),
    ]
    return Section(f"{way.capitalize()} current: sense {show(sense_ohms, OHMS)}", results, [])


def _r19_for(wanted_amps: float, r14: float, r17: float) -> float:
    wanted_volts = wanted_amps * r14
    if wanted_volts >= VDD_VOLTS:
        raise UserError(
            f"{wanted_amps:g} A through {show(r14, OHMS)} drops {wanted_volts:g} V, and the divider"
            f" gives less than {VDD_VOLTS:g} V. Lower --short-amps or --r14."
        )
    return r17 * wanted_volts / (VDD_VOLTS - wanted_volts)


def _short_circuit(
    r14: float, r17: float, r19: float, wanted_amps: float, wanted_r19: float
) -> Section:
    fitted, wanted = f"R19 of {show(r19, OHMS)}", f"{wanted_amps:g} A needs"
    results = [
        Result("ocp_set_mv", f"{fitted} sets", divided(VDD_VOLTS, r17, r19) * 1000, "mV"),
        Result("trip_amps", f"{fitted} trips at", short_circuit_amps(r14, r17, r19), "A"),
        Result("needed_ocp_set_mv", f"{wanted} OCP_SET", wanted_amps * r14 * 1000, "mV"),
        Result("needed_r19_ohms", f"{wanted} R19", wanted_r19, OHMS, to_buy=True),
    ]
    return Section(f"Short circuit: R14 {show(r14, OHMS)}, R17 {show(r17, OHMS)}", results, [])
