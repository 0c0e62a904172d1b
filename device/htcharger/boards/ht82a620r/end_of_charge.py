"""Judges a charge by its voltage. The firmware and `vcharger detect` both run this code."""

from htcharger.boards.ht82a620r.deltas import DeltaRules
from htcharger.boards.ht82a620r.ending import Ending
from htcharger.boards.ht82a620r.limits import VoltageLimits
from htcharger.boards.ht82a620r.parameters import Parameters


class EndOfCharge:
    """Takes an ADC count from before the charge, and then one every `reading_s`."""

    def __init__(self, parameters: Parameters, rest_count: int) -> None:
        self._reading_s = parameters.reading_s
        self._elapsed_s = 0.0
        self._previous = (rest_count, rest_count)
        self._limits = VoltageLimits(parameters, rest_count)
        self._deltas = DeltaRules(parameters)

    def current_changed(self) -> None:
        self._deltas.hold_off(self._elapsed_s)

    def update(self, count: int) -> Ending | None:
        elapsed_s = self._elapsed_s = self._elapsed_s + self._reading_s
        older, newer = self._previous
        self._previous = newer, count
        # The median of three drops a lone wild reading, as from a nudged contact.
        low, high = (older, newer) if older < newer else (newer, older)
        count = low if count < low else high if count > high else count
        return self._limits.update(count, elapsed_s) or self._deltas.update(count, elapsed_s)
