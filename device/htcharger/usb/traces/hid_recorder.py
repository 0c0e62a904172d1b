"""The text that hid-tools' hid-recorder writes. Each line begins with a letter for its kind."""

import re
from collections.abc import Iterable, Iterator

from htcharger.errors import UserError
from htcharger.usb.traces.heard import Device, Heard

_DEVICE = re.compile(r"D: *([0-9]{1,4})")
_IDS = re.compile(r"(?i)I:\s+\w+\s+([0-9a-f]{1,8})\s+([0-9a-f]{1,8})")
_EVENT = re.compile(r"(?ai)E:\s+([0-9]{1,9}(?:\.[0-9]+)?)\s+([0-9]{1,4})((?:\s+[0-9a-f]{2})*)")


def is_hid_recorder(lines: Iterable[tuple[int, str]]) -> bool:
    first = next((line for _, line in lines if not line.startswith("#")), "")
    return bool(re.match(r"[DRNPIE]:\s", first))


def read_hid_recorder(lines: Iterator[tuple[int, str]], name: str) -> Iterator[Heard]:
    """Times count from the first event. A cut-off last line is passed over."""
    place = "device 0"
    ids: dict[str, tuple[int, int]] = {}
    for number, line in lines:
        if (event := _EVENT.fullmatch(line)) and len(event[3].split()) == int(event[2]):
            yield Heard(Device(place, ids.get(place)), float(event[1]), bytes.fromhex(event[3]))
        elif device := _DEVICE.fullmatch(line):
            place = f"device {device[1]}"
        elif found := _IDS.fullmatch(line):
            ids[place] = int(found[1], 16), int(found[2], 16)
        elif line.upper().startswith(("E:", "D:", "I:")) and next(lines, None):
            raise UserError(f"{name}: line {number} is damaged. Delete that line.")
