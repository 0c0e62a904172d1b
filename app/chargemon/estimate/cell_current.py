"""The current through each cell. The charger does not report it, so it follows Holtek's rules."""

from htcharger.protocol.report import Slot, State

USB_AMPS = 0.5
_TRANSISTOR_VOLTS = 0.3
_DISCHARGE_OHMS = 6.0


def estimated_amps(slot: Slot, other: Slot) -> float:
    """Positive into the cell. Two charging cells share what USB gives."""
    if slot.state is State.CHARGING:
        return USB_AMPS / 2 if other.state is State.CHARGING else USB_AMPS
    if slot.state is State.DISCHARGING and slot.volts is not None:
        return -max(slot.volts - _TRANSISTOR_VOLTS, 0.0) / _DISCHARGE_OHMS
    return 0.0


def discharging_volts(amps: float) -> float:
    """The voltage at which a discharging cell gives this current."""
    return abs(amps) * _DISCHARGE_OHMS + _TRANSISTOR_VOLTS


def discharging_amps(volts: float) -> float:
    return (volts - _TRANSISTOR_VOLTS) / _DISCHARGE_OHMS
