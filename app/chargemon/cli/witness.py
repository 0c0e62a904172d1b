"""Keeps garbled reports from ending a wait.

The report has no checksum, and a script acts on the first one that meets its goal. So a report is
believed only once the next agrees with it. The history's filter is milder, since it must
also follow a charger whose every report differs.
"""

from chargemon.history.outliers import are_alike
from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.receiver import SILENCE_S


class Witness:
    """Follows every charger. `ports` are those that are sending reports."""

    def __init__(self) -> None:
        self.ports: set[str] = set()
        self._believed: dict[str, Reading] = {}
        self._doubted: dict[str, Reading] = {}

    def believed(self, event: Reading | Outage) -> list[Reading]:
        """The readings that this event lets us believe, oldest first."""
        if isinstance(event, Outage):
            ports = [event.port] if event.port else [*self.ports]
            self.ports.difference_update(ports)
            last = [self._doubted.pop(port) for port in ports if port in self._doubted]
            return last if event.trouble is Trouble.ENDED else []
        self.ports.add(event.port)
        before, doubted = self._believed.get(event.port), self._doubted.pop(event.port, None)
        if before and are_alike(before, event):
            passed = [event]
        elif doubted and are_alike(doubted, event):
            passed = [doubted, event]
        else:
            self._doubted[event.port] = event
            # A recording may have been thinned out, so that each report stands for many.
            passed = [doubted] if doubted and event.t_s - doubted.t_s > SILENCE_S else []
        if passed:
            self._believed[event.port] = passed[-1]
        return passed
