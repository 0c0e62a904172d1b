"""Plays a scenario on its board. It has no clock and no lock: the caller brings both."""

import logging
import math
from collections import deque

from htcharger.boards.interface import Event, Led, Value
from htcharger.boards.registry import board_class
from htcharger.errors import UserError
from htcharger.protocol.faults import Fault
from htcharger.scenarios.actions import (
    Action,
    Discharge,
    Plug,
    Remove,
    Replug,
    Report,
    Set,
    Unplug,
    Vbus,
    action_table,
    parse_action,
    perform,
)
from htcharger.scenarios.scenario import Scenario
from htcharger.support.durations import format_time

POWER_ON_VOLTS = 2.0
"""Under this VBUS, a board that USB powers is as good as unplugged. The figure is our choice."""


class Simulation:
    """A board under a scenario, with the positions of its controls.

    A step is done as soon as the clock reaches its time, so those at 0 s are done at once.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.board = board_class(scenario.board)(scenario.parameters, scenario.seed)
        self.plug_count = 1
        self.is_plugged = True
        self.fault = Fault()
        self.forced_report: bytes | None = None
        self.switches = (False,) * self.board.slot_count
        self.vbus_volts = float(self.board.supply.default)
        self.inputs: dict[str, Value] = {each.name: each.default for each in self.board.inputs}
        self.removed_mah = [0.0] * self.board.slot_count
        """For each slot, the net charge that went into the cells since taken out of it."""
        self._steps = deque(sorted(scenario.steps, key=lambda step: step.at_s))
        self._events: list[Event] = []
        self._do_steps_until(0.0)

    @property
    def t_s(self) -> float:
        return self.board.t_s

    @property
    def is_connected(self) -> bool:
        """Whether the board is on the bus."""
        is_starved = self.board.supply.name == "VBUS" and self.vbus_volts < POWER_ON_VOLTS
        return self.is_plugged and not is_starved

    def led(self) -> Led:
        return self.board.led() if self.is_connected else Led.OFF

    def advance_to(self, t_s: float) -> list[Event]:
        """Run to this time, and return the events since the last call."""
        if not math.isfinite(t_s):
            raise ValueError(f"cannot advance to {t_s}")
        self._do_steps_until(t_s)
        events, self._events = self._events + self.board.advance_to(max(t_s, self.t_s)), []
        return events

    def apply(self, action: Action) -> None:
        """Do it now. It is checked as a scenario's would be, and a refusal changes nothing."""
        action = parse_action(action_table(action), type(self.board))
        match action:
            case Vbus(volts):
                self._set_power(self.is_plugged, volts)
            case Unplug() | Plug():
                self._set_power(isinstance(action, Plug), self.vbus_volts)
            case Replug() if not self.is_connected:
                self._set_power(True, self.vbus_volts)
            case Replug():
                self._restart()
            case Fault():
                self.fault = action
            case Report(digits):
                self.forced_report = None if digits == "none" else bytes.fromhex(digits)
            case _:
                self._perform(action)

    def _perform(self, action: Action) -> None:
        before = self.board.slots()
        perform(action, self.board)
        match action:
            case Remove(slot):
                self.removed_mah[slot - 1] += before[slot - 1].in_mah - before[slot - 1].out_mah
            case Discharge(slot, on):
                self.switches = (*self.switches[: slot - 1], on, *self.switches[slot:])
            case Set(name, value):
                self.inputs = {**self.inputs, name: value}

    def _set_power(self, is_plugged: bool, volts: float) -> None:
        """With no supply the board drives nothing, so its cells rest. It then starts afresh."""
        was_connected = self.is_connected
        self.board.set_vbus(volts if is_plugged else 0.0)
        self.is_plugged, self.vbus_volts = is_plugged, volts
        if self.is_connected and not was_connected:
            self._restart()

    def _restart(self) -> None:
        self.board.replug()
        self.plug_count += 1

    def _do_steps_until(self, t_s: float) -> None:
        while self._steps and self._steps[0].at_s <= t_s:
            step = self._steps.popleft()
            self._events += self.board.advance_to(step.at_s)
            try:
                self.apply(step.action)
            except UserError as error:
                # The user has changed the charger meanwhile, say by taking that cell out.
                logging.getLogger(__name__).warning(
                    "Skipped the scenario's event at %s: %s", format_time(step.at_s), error
                )
