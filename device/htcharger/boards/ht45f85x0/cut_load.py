"""When a load that emptied the pack may have it back.

A cell's voltage bounces back as soon as its load is cut, so the voltage alone cannot tell. The
load must be seen to go, or a charger must have put in enough to feed it for a while.
"""

from htcharger.boards.ht45f85x0.parameters import Parameters, ticks
from htcharger.boards.ht45f85x0.reading import Reading


class CutLoad:
    """It outlasts a brown-out, which a heavy load on an empty pack can cause."""

    def __init__(self, parameters: Parameters) -> None:
        self._reserve_ticks = ticks(parameters.reserve_s)
        self._load1_amps = self._load2_amps = self._charge_amps = 0.0
        self._charged_amp_ticks = 0.0
        self._tick = 0

    @property
    def amps(self) -> float:
        """What the loads drew when they were last connected, less any that was unplugged."""
        return self._load1_amps + self._load2_amps

    @property
    def can_be_fed(self) -> bool:
        return self._charged_amp_ticks >= (self.amps - self._charge_amps) * self._reserve_ticks

    def update(self, tick: int, now: Reading, is_cut: bool) -> None:
        if is_cut:
            self._charged_amp_ticks += self._charge_amps * (tick - self._tick)
        else:
            self._load1_amps, self._load2_amps = now.load1_amps, now.load2_amps
            self._charged_amp_ticks = 0.0
        self._tick, self._charge_amps = tick, now.charge_amps

    def forget_load1(self) -> None:
        self._load1_amps = 0.0
