"""What the firmware shows: its LEDs, and its status line on the UART."""

from math import ceil

from htcharger.boards.ht45f85x0.firmware import Firmware
from htcharger.boards.interface import Led
from htcharger.boards.words import Stage
from htcharger.protocol.report import State

_GAUGE_EMPTY_VOLTS, _GAUGE_FULL_VOLTS = 3.5, 4.15
_ALL_ALIKE: dict[State | Stage, Led] = {
    Stage.FAULT: Led.BLINK,
    Stage.CALIBRATED: Led.ON,
    State.COMPLETE: Led.ON,
}


def leds(firmware: Firmware, count: int) -> list[Led]:
    """A gauge of the mean cell voltage, whose top LED blinks during a charge."""
    now = firmware.reading
    if firmware.state in _ALL_ALIKE or now is None:
        return [_ALL_ALIKE.get(firmware.state, Led.OFF)] * count
    volts = now.pack_volts / len(now.cell_volts)
    share = (volts - _GAUGE_EMPTY_VOLTS) / (_GAUGE_FULL_VOLTS - _GAUGE_EMPTY_VOLTS)
    lit = min(max(ceil(share * count), 1), count)
    top = Led.BLINK if firmware.state is State.CHARGING else Led.ON
    return [*[Led.ON] * (lit - 1), top, *[Led.OFF] * (count - lit)]


def status_line(firmware: Firmware) -> str:
    """Empty while there is no scan to tell of."""
    if (now := firmware.reading) is None:
        return ""
    fields = {
        "state": firmware.state,
        "reason": firmware.reason or "-",
        "cells_mv": "/".join(f"{volts * 1000:z.0f}" for volts in now.cell_volts),
        "charger_mv": round(now.charger_volts * 1000),
        "charge_ma": round(now.charge_amps * 1000),
        "load1_ma": round(now.load1_amps * 1000),
        "load2_ma": round(now.load2_amps * 1000),
        "temp_c": f"{now.temp_c:z.1f}",
    }
    return " ".join(f"{name}={value}" for name, value in fields.items())
