"""A real board with a voltage source in place of a cell, as thresholds are tested on a bench."""

from copy import copy
from dataclasses import dataclass

from htcharger.boards.interface import CellSpec
from htcharger.boards.registry import board_class
from htcharger.cells.kinds import KINDS


@dataclass
class Source:
    open_volts: float
    ohms: float = 0.0
    in_mah: float = 0.0
    out_mah: float = 0.0
    age_s: float = 0.0

    kind = KINDS["nimh-aa"]
    series = 1
    charge_pct = 50.0
    temp_c = 25.0
    copy = copy

    def volts(self, amps):
        return self.open_volts + amps * self.ohms

    def run(self, amps, seconds):
        self.age_s += seconds
        self.in_mah += max(amps, 0) * seconds / 3.6
        self.out_mah -= min(amps, 0) * seconds / 3.6


class Rig:
    """Its ADC has no noise, and `hold` is for the source that was connected last."""

    def __init__(self, name, inputs=(), **parameters):
        self.board = board_class(name)({"noise_mv": 0.0, **parameters}, 1)
        self.events = []
        for each in inputs:
            self.board.set_input(each, True)

    def connect(self, volts, slot=1, ohms=0.0):
        self.board.insert(slot, CellSpec("nimh-aa"))
        self.source = self.board._holders[slot - 1].cell = Source(volts, ohms)
        return self

    def wait(self, seconds):
        self.events += self.board.advance_to(self.board.t_s + seconds)
        return self

    def hold(self, volts, seconds):
        self.source.open_volts = volts
        return self.wait(seconds)

    @property
    def slot(self):
        return self.board.slots()[0]

    @property
    def states(self):
        return [slot.state for slot in self.board.slots()]

    @property
    def ending(self):
        """The reason why slot 1 is complete, or else its state."""
        return self.slot.reason if self.slot.state == "complete" else self.slot.state


def charged(name, cell, inputs=(), hours=7, seed=1, **parameters):
    """A board, and its first slot at the moment when it is done with a real cell."""
    board = board_class(name)(parameters, seed)
    for each in inputs:
        board.set_input(each, True)
    board.insert(1, cell)
    while board.slots()[0].state != "complete" and board.t_s < hours * 3600:
        board.advance_to(board.t_s + 60)
    return board, board.slots()[0]


class PackRig(Rig):
    """For the boards that take packs. Voltages are for one cell of the pack."""

    def __init__(self, name, **parameters):
        self.board = board_class(name)(parameters, 1)
        self.events = []

    def connect(self, volts, kind="li-ion", series=1, temp_c=25.0, ohms=0.001):
        self.board.insert(1, CellSpec(kind, series=series))
        self.source = self.board._holders[0].cell = Source(volts * series, ohms * series)
        self.source.kind, self.source.series, self.source.temp_c = KINDS[kind], series, temp_c
        return self

    def hold(self, volts, seconds):
        return super().hold(volts * self.source.series, seconds)

    def warm(self, temp_c, seconds):
        self.source.temp_c = temp_c
        return self.wait(seconds)

    def set(self, **inputs):
        for name, value in inputs.items():
            self.board.set_input(name, value)
        return self

    def supply(self, volts):
        self.board.set_vbus(volts)
        return self

    def shows(self, *names):
        outputs = self.board.outputs()
        return outputs[names[0]] if len(names) == 1 else tuple(outputs[name] for name in names)

    @property
    def told(self):
        """The state of slot 1, with its reason if it has one."""
        return ":".join(filter(None, (self.slot.state, self.slot.reason)))
