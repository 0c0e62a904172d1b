"""The text that hid-tools' hid-recorder writes. Each line begins with a letter for its kind."""

import re
from collections.abc import Iterable, Iterator

from htcharger.errors import UserError
from htcharger.usb.traces.devices import Device, Packet

_DEVICE = re.compile(r"D: *([0-9]{1,4})")
_IDS = re.compile(r"(?i)I:\s+\w+\s+([0-9a-f]{1,8})\s+([0-9a-f]{1,8})")
_EVENT = re.compile(r"(?ai)E:\s+([0-9]{1,9}(?:\.[0-9]+)?)\s+([0-9]{1,4})((?:\s+[0-9a-f]{2})*)")


class Headers:
    """Follows the lines that are not events. `device` is the one whose events come next."""

    def __init__(self) -> None:
        self.device = Device("device 0", None)
        self._known: dict[str, Device] = {}

    def take(self, line: str) -> bool:
        """Return whether the line is a sound header."""
        if chosen := _DEVICE.fullmatch(line):
            place = f"device {chosen[1]}"
            self.device = self._known.get(place, Device(place, None))
        elif ids := _IDS.fullmatch(line):
            self.device = self.device._replace(ids=(int(ids[1], 16), int(ids[2], 16)))
            self._known[self.device.place] = self.device
        else:
            return line.startswith(("R: ", "N: ", "P: "))
        return True


def is_hid_recorder(lines: Iterable[tuple[int, str]]) -> bool:
    first = next((line for _, line in lines if not line.startswith("#")), "")
    return bool(re.match(r"[DRNPIE]:\s", first))


def read_hid_recorder(lines: Iterator[tuple[int, str]], name: str) -> Iterator[Packet]:
    """Times count from the first event. A cut-off last line is passed over."""
    headers = Headers()
    for number, line in lines:
        if (event := _EVENT.fullmatch(line)) and len(event[3].split()) == int(event[2]):
            yield Packet(headers.device, float(event[1]), bytes.fromhex(event[3]))
        elif not headers.take(line) and re.match(r"(?i)[EDI]:", line) and next(lines, None):
            raise UserError(f"{name}: line {number} is damaged. Delete that line.")
