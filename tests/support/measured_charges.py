"""Figures read from AA charges in GNU DataExplorer's sample data, and charges made from them."""

import numpy as np

from tests.support.charges import EMPTY, cell, reading

DAY_S = 86_400
SHARES = (0, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 1)
# The mAh up to the peak, and the volts at each of SHARES of that.
USUAL = (
    2027,
    (1.175, 1.26, 1.285, 1.323, 1.349, 1.368, 1.382, 1.392, 1.41, 1.426, 1.457, 1.503, 1.53),
)
LARGE = (
    2436,
    (1.181, 1.25, 1.288, 1.332, 1.355, 1.379, 1.396, 1.407, 1.425, 1.441, 1.467, 1.505, 1.527),
)
SMALL = (
    1655,
    (1.224, 1.244, 1.266, 1.305, 1.335, 1.366, 1.387, 1.401, 1.429, 1.454, 1.489, 1.525, 1.54),
)
NEARLY_FULL = (
    394,
    (1.302, 1.302, 1.319, 1.357, 1.386, 1.431, 1.469, 1.487, 1.505, 1.51, 1.516, 1.52, 1.522),
)


def at_500_ma(curve, reference_volts=5.0, *, size=1.0, limit_volts=1.5):
    """The seconds and the volts, as an ADC with this reference reads them, up to the limit."""
    mah, volts = curve
    times_s = np.arange(0, size * mah * 7.2, 30)
    read = np.interp(times_s / (size * mah * 7.2), SHARES, volts) * 5 / reference_volts
    return [
        (t_s, v) for t_s, v in zip(times_s.tolist(), read.tolist(), strict=True) if v < limit_volts
    ]


def stay(day, charge, *, is_virtual=False, **changes):
    """From the empty slot before this charge to the empty slot after it."""
    end_s, end_volts = charge[-1]
    fields = [(t_s, EMPTY) for t_s in (-90, -60, -30)]
    fields += [(t_s, cell("charging", volts)) for t_s, volts in charge]
    fields += [(end_s + t_s, cell("complete", end_volts)) for t_s in (30, 60)]
    fields += [(end_s + t_s, EMPTY) for t_s in (90, 120, 150)]
    moments = [((day + 1) * DAY_S + t_s, each) for t_s, each in fields]
    return [
        reading(t_s, each, charger_t_s=t_s if is_virtual else None, **changes)
        for t_s, each in moments
    ]


def record(recorder, *stays):
    for readings in stays:
        for each in readings:
            recorder.handle(each)
        recorder.flush()


def on_another_adc(day, **options):
    return stay(day, at_500_ma(USUAL, 4.096, size=0.1, limit_volts=1.83), **options)
