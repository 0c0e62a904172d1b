"""Component values for the phone cradle, from its pin description."""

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
    flag,
    show,
    top_resistor,
)
from htcharger.errors import UserError

FEWEST_CELLS, MOST_CELLS = 3, 6
NICKEL_LIMIT_VOLTS = 1.8
NICKEL_PER_LI_ION = 3
LI_ION_LIMIT_VOLTS = 4.25
# The recommended outputs, 4.12, 4.22, 8.22 and 8.42 V, all stand this far above the cells'.
CV_MARGIN_VOLTS = 0.02
RTH_PER_R25 = 0.43
PHONE_FULL_MA = 80.0
NTC_TABLE_VCC = 5.0
NTC_TABLE_VOLTS = {5: 4.2, 40: 2.88, 45: 2.67, 50: 2.46, 55: 2.26, 60: 2.06}

_NTC_R25_OHMS = {"103AT": 10e3, "104CT": 100e3, "473CT": 47e3, "502AT": 5e3}
_REFERENCE_TOLERANCE = 0.01
# (NiMH cells, Li-ion volts a cell) -> VCC -> R1 and R2 in ohms, as printed.
_DIVIDER_TABLE: dict[tuple[int, float | None], dict[float, tuple[int, int]]] = {
    (3, 4.1): {3.3: (2000, 3300), 4.4: (3000, 15000), 5.0: (1800, 30000)},
    (3, 4.2): {3.3: (2100, 3300), 4.4: (7500, 33000), 5.0: (2400, 30000)},
    (4, None): {3.3: (3900, 3300), 4.4: (21000, 33000), 5.0: (13200, 30000)},
    (5, None): {3.3: (5700, 3300), 4.4: (34500, 33000), 5.0: (24000, 30000)},
    (6, 4.1): {3.3: (7240, 3300), 4.4: (21000, 15000), 5.0: (33200, 30000)},
    (6, 4.2): {3.3: (7500, 3300), 4.4: (48000, 33000), 5.0: (34800, 30000)},
}
_USUAL_R2_OHMS = 30e3
# Every lithium entry of the table puts a full battery within 0.6 % of this share of VCC.
_FULL_SHARE = 4.2 / (NICKEL_PER_LI_ION * NICKEL_LIMIT_VOLTS)
_LITHIUM_OPTIONS = ("li_ion_volts", "varef", "rv1", "rv2")

OPTIONS = (
    Option(
        "cells",
        3,
        "",
        (FEWEST_CELLS, MOST_CELLS),
        "NiMH cells in series; 3 also suits one Li-ion cell, and 6 suits two",
        True,
    ),
    Option("vcc", 5.0, "V", (3.3, 5.0), "the controller's supply and reference"),
    Option("li_ion_volts", 4.2, "V", (4.1, 4.2), "a full Li-ion cell: 4.1 or 4.2"),
    Option(
        "r2",
        None,
        OHMS,
        RESISTOR_LIMITS,
        "battery divider, lower resistor (default: Holtek's table)",
    ),
    Option("r1", None, OHMS, RESISTOR_LIMITS, "battery divider, upper resistor, if already chosen"),
    Option(
        "ntc",
        10e3,
        OHMS,
        RESISTOR_LIMITS,
        f"the NTC at 25 °C, or one of {', '.join(_NTC_R25_OHMS)}",
        named_values=tuple(_NTC_R25_OHMS.items()),
    ),
    Option("varef", None, "V", (0.5, 12.0), "constant-voltage reference (default: VCC)"),
    Option("rv2", 10e3, OHMS, RESISTOR_LIMITS, "reference divider, lower resistor"),
    Option(
        "rv1", None, OHMS, RESISTOR_LIMITS, "reference divider, upper resistor, if already chosen"
    ),
    Option("rs", 1.0, OHMS, SHUNT_LIMITS, "the phone's sense resistor"),
    Option("full_ma", PHONE_FULL_MA, "mA", (1.0, 5000.0), "the phone is full under this current"),
    Option("full_r2", 1e3, OHMS, RESISTOR_LIMITS, "phone-full divider, lower resistor"),
    Option(
        "full_r1",
        None,
        OHMS,
        RESISTOR_LIMITS,
        "phone-full divider, upper resistor, if already chosen",
    ),
)


def check_li_ion_volts(li_ion_volts: float) -> None:
    if li_ion_volts not in (4.1, 4.2):
        raise UserError(f"The cradle charges Li-ion to 4.1 or 4.2 V a cell, not {li_ion_volts:g}.")


def calculate(
    chosen: Collection[str],
    *,
    cells: int,
    vcc: float,
    li_ion_volts: float,
    r2: float | None,
    r1: float | None,
    ntc: float,
    varef: float | None,
    rv2: float,
    rv1: float | None,
    rs: float,
    full_ma: float,
    full_r2: float,
    full_r1: float | None,
) -> Design:
    """`chosen` names the values that the user gave."""
    check_li_ion_volts(li_ion_volts)
    takes_lithium = cells % NICKEL_PER_LI_ION == 0
    cell_volts = li_ion_volts if takes_lithium else None
    printed = _DIVIDER_TABLE[cells, cell_volts].get(vcc)
    r2 = r2 or (printed[1] if printed else _USUAL_R2_OHMS)
    if r1 is None and printed:
        r1 = r2 * printed[0] / printed[1]
    r1 = r1 or top_resistor(_range_volts(cells, cell_volts), vcc, r2)
    if takes_lithium:
        share = divided(1, r1, r2)
        constant_voltage = _constant_voltage(cells, li_ion_volts, share, varef or vcc, rv1, rv2)
    else:
        notes = [f"A slot for {cells} cells is NiMH only."]
        notes += [f"So {flag(name)} is not used." for name in _LITHIUM_OPTIONS if name in chosen]
        constant_voltage = Section("Constant voltage (/CVB)", [], [" ".join(notes)])
    if full_r1 and "full_ma" in chosen:
        implied_ma = divided(vcc, full_r1, full_r2) / rs * 1000
        check_agreement("full_ma", full_ma, "full_r1", implied_ma, "mA")
    sections = [
        _battery_divider(cells, cell_volts, vcc, (r1, r2), printed),
        _thermistor(ntc, vcc),
        constant_voltage,
        _phone_full(vcc, rs, full_ma, full_r1, full_r2),
    ]
    return Design(sections, {})


def _range_volts(cells: int, li_ion_volts: float | None) -> float:
    """The battery's voltage that should fill the ADC."""
    if li_ion_volts is None:
        return cells * NICKEL_LIMIT_VOLTS
    return cells / NICKEL_PER_LI_ION * li_ion_volts / _FULL_SHARE


def _battery_divider(
    cells: int,
    li_ion_volts: float | None,
    vcc: float,
    pair: tuple[float, float],
    printed: tuple[int, int] | None,
) -> Section:
    r1, r2 = pair
    range_volts = vcc / divided(1, r1, r2)
    results = [
        Result("r1_over_r2", "R1 / R2", r1 / r2),
        Result("r1_ohms", "R1", r1, OHMS, to_buy=True),
        Result("r2_ohms", "R2", r2, OHMS),
        Result("range_volts", "reads up to", range_volts, "V"),
    ]
    notes = []
    needed_volts = _range_volts(cells, li_ion_volts)
    is_off = abs(range_volts / needed_volts - 1) > _REFERENCE_TOLERANCE
    if is_off and range_volts < needed_volts:
        notes.append(f"That is short of the {needed_volts:.3g} V that this slot should read.")
    title = f"{cells} NiMH cells"
    if li_ion_volts:
        title += f" or {cells // NICKEL_PER_LI_ION} × {li_ion_volts:g} V Li-ion"
        share = _FULL_SHARE * needed_volts / range_volts
        results.append(Result("li_ion_full_share", "full Li-ion reads", share, "× VCC"))
        if is_off or li_ion_volts == 4.1:
            notes.append(
                f"Holtek's table puts every full Li-ion battery at {_FULL_SHARE:.2f} × VCC, and no "
                "pin selects 4.1 or 4.2 V. So the divider evidently does, and it must follow the "
                "table rather than the formula. That reason is our inference: Holtek gives none."
            )
        if is_off:
            full_volts = li_ion_volts * range_volts / needed_volts
            notes.append(
                f"This R1 would have a cell taken as full at {full_volts:.2f} V, not "
                f"{li_ion_volts:g} V. Leave out --r1 to get one that fits."
            )
    if printed:
        results.append(Result("table_r1_ohms", "R1 in Holtek's table", printed[0], OHMS))
        results.append(Result("table_r2_ohms", "R2 in Holtek's table", printed[1], OHMS))
    return Section(f"Battery divider (BATB): {title}, VCC {vcc:g} V", results, notes)


def _thermistor(r25: float, vcc: float) -> Section:
    results = [Result("rth_ohms", "RTH", r25 * RTH_PER_R25, OHMS, to_buy=True)]
    results += [
        Result(f"vtsn_{temp_c}c_volts", f"Vtsn at {temp_c} °C", volts * vcc / NTC_TABLE_VCC, "V")
        for temp_c, volts in NTC_TABLE_VOLTS.items()
    ]
    notes = []
    if r25 in (_NTC_R25_OHMS["502AT"], 50e3):
        notes.append("Holtek lists the 502AT as 50 kΩ, but its name and its 2.15 kΩ mean 5 kΩ.")
    return Section(f"Temperature (TSB): an NTC of {show(r25, OHMS)} at 25 °C", results, notes)


def _constant_voltage(
    cells: int, cell_volts: float, battery_share: float, varef: float, rv1: float | None, rv2: float
) -> Section:
    li_ion_cells = cells // NICKEL_PER_LI_ION
    wanted_volts = li_ion_cells * cell_volts + CV_MARGIN_VOLTS
    if rv1 is None:
        at_r2_volts = wanted_volts * battery_share
        if at_r2_volts > varef:
            raise UserError(
                f"A reference of {varef:g} V is under the {at_r2_volts:.3f} V that it must match. "
                "Raise --varef or --r1."
            )
        rv1 = top_resistor(varef, at_r2_volts, rv2)
    output_volts = divided(varef, rv1, rv2) / battery_share
    highest_volts = output_volts / li_ion_cells * (1 + _REFERENCE_TOLERANCE)
    results = [
        Result("cv_volts", "output", output_volts, "V"),
        Result("rv1_ohms", "Rv1", rv1, OHMS, to_buy=True),
        Result("rv2_ohms", "Rv2", rv2, OHMS),
    ]
    notes = []
    if abs(output_volts - wanted_volts) > CV_MARGIN_VOLTS:
        notes.append(
            f"This Rv1 gives {output_volts:.2f} V, but cells of {cell_volts:g} V need "
            f"{wanted_volts:.2f} V. Leave out --rv1 to get one that fits."
        )
    if highest_volts > LI_ION_LIMIT_VOLTS:
        notes.append(
            f"With the reference 1 % high a cell gets {highest_volts:.3f} V, "
            f"over Holtek's limit of {LI_ION_LIMIT_VOLTS} V."
        )
    title = f"Constant voltage (/CVB): {li_ion_cells} × {cell_volts:g} V, reference {varef:g} V"
    return Section(title, results, notes)


def _phone_full(vcc: float, rs: float, full_ma: float, r1: float | None, r2: float) -> Section:
    if r1 is None:
        if full_ma / 1000 * rs > vcc:
            raise UserError(
                f"{full_ma:g} mA through {show(rs, OHMS)} drops more than VCC. "
                "Lower --full-ma or --rs."
            )
        r1 = top_resistor(vcc, full_ma / 1000 * rs, r2)
    full_mv = divided(vcc, r1, r2) * 1000
    results = [
        Result("full_ma", "full under", full_mv / rs, "mA"),
        Result("vfull_mv", "VFULL", full_mv, "mV"),
        Result("full_r1_ohms", "R1", r1, OHMS, to_buy=True),
        Result("full_r2_ohms", "R2", r2, OHMS),
    ]
    note = "Keep this above what the phone draws on standby and between its pulses."
    return Section(f"Phone-full point (/PULSE): Rs {show(rs, OHMS)}", results, [note])
