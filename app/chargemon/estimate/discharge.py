"""About when a discharge that began with a full cell will end.

A nickel cell's voltage is flat for most of it, so the answer rests on what the cell is thought to
hold. The voltage only sets limits to that, which close in near the end.
"""

from itertools import pairwise

from chargemon.estimate.cell_current import discharging_amps, discharging_volts
from chargemon.reading import Estimate

# Volts, and the least and the most of its capacity that a cell has left there. Read from the
# measured discharges in docs/simulation.md and from our own cell model, without the extremes.
_SHARE_LEFT = (
    (0.80, 0.0, 0.0),
    (1.05, 0.005, 0.03),
    (1.10, 0.01, 0.06),
    (1.15, 0.03, 0.18),
    (1.20, 0.10, 0.55),
    (1.24, 0.25, 0.88),
    (1.30, 0.65, 0.99),
)
# The current follows the voltage, which is at about this for most of the time.
_PLATEAU_VOLTS = 1.25
_LEAST_AMPS = 0.01


def discharge_estimate(drawn_mah: float, expected_mah: float, amps: float) -> Estimate:
    """Its percent is how much of the discharge is done. `amps` flow now, and tell the voltage."""
    volts = discharging_volts(amps)
    least, most = _share_left(volts)
    least_mah = least * drawn_mah / (1 - least)
    most_mah = most * max(drawn_mah / (1 - most), expected_mah - drawn_mah)
    left_mah = min(max(expected_mah - drawn_mah, least_mah), most_mah)
    amps = max(min(abs(amps), discharging_amps(_PLATEAU_VOLTS)), _LEAST_AMPS)
    left_s, low_s, high_s = (3.6 * mah / amps for mah in (left_mah, least_mah, most_mah))
    return Estimate(100 * drawn_mah / (drawn_mah + left_mah or 1), left_s, (low_s, high_s))


def _share_left(volts: float) -> tuple[float, float]:
    volts = min(max(volts, _SHARE_LEFT[0][0]), _SHARE_LEFT[-1][0])
    below, above = next(rows for rows in pairwise(_SHARE_LEFT) if volts <= rows[1][0])
    part = (volts - below[0]) / (above[0] - below[0])
    return below[1] + part * (above[1] - below[1]), below[2] + part * (above[2] - below[2])
