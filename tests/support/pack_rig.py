"""The source rig for boards that take packs: its source has a kind, a series and a temperature."""

from htcharger.boards.interface import CellSpec
from htcharger.boards.registry import board_class
from htcharger.cells.kinds import KINDS
from tests.support.source_rig import Rig, Source


class PackRig(Rig):
    """Voltages are for one cell of the pack."""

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
