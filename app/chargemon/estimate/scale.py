"""What the charger's voltage limit says about the volts per count."""

from htcharger.protocol.report import MV_PER_COUNT

LIMIT_VOLTS = 1.5
# USB gives 4.75 to 5.25 V, and a meter adds its own error.
_MOST_SUPPLY_ERROR = 0.07


def limit_volts(mv_per_count: float) -> float:
    """The firmware's limit is a count, so a scale that allows for the supply moves it in volts.

    A scale that is further from ours is that of another ADC, whose count is its own for 1.5 V.
    """
    ratio = mv_per_count / MV_PER_COUNT
    return LIMIT_VOLTS * (ratio if abs(ratio - 1) < _MOST_SUPPLY_ERROR else 1.0)
