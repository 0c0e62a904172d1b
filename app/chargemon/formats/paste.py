"""Finds the reports in what other tools print: dumps, USB traces and logs.

Most lines hold whole reports, perhaps after a label. A dump's lines begin with an offset and may
break in the middle of a report, so their bytes are held until they come out even.
"""

import re
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from chargemon.formats.hex_report import parse_bytes, split_reports
from htcharger.errors import UserError
from htcharger.protocol.descriptors import CHARGER_IDS
from htcharger.protocol.report import REPORT_SIZE

if TYPE_CHECKING:
    from htcharger.usb.traces.hid_recorder import Headers

_MOST_HELD = 4096
_USBHID_DUMP_HEADING = r"\d+:\d+:\d+:(STREAM|DESCRIPTOR)\b.*"
_USBMON = r"[0-9a-f]+ \d+ ([SCE] [CZIB][io]):[\d:]+ [^=]*(?:= (.*))?"
_LABELLED = r"(?:E: [\d.]+ \d+|(?:HID|Leftover Capture) Data:) (.*)"
# An offset, the data, and perhaps the same data as text.
_DUMPS = {
    "xxd": r"(?i)([0-9a-f]{7,8}): +(\S+(?: \S+)*)(?:  +(.*))?",
    "wireshark": r"(?i)([0-9a-f]{3}0)  +(\w\w(?:  ?\w\w){0,15})(?:   +(.*))?",
    "hexdump -C": r"([0-9a-f]{8})  (\w\w(?:  ?\w\w)*) +\|(.*)\|",
    "od": r"([0-9a-f]{5}0|[0-9a-f]{7}) +([\w ]+?)(?: +>(.*)<)?",
}
_BARE = r"(?i)[0-9a-f]{16}"
_XXD_PLAIN = r"(?i)[0-9a-f]{60}"
_OCTAL_WORDS = r"[01][0-7]{5}(?: [01][0-7]{5}){3}(?:(?: [01][0-7]{5}){4})*"
_SHORT_HEX_WORDS = r"\w{4}(?: \w{4})+"
_HEX_WORDS = r"\w{4,16}(?: \w{4,16})+"
_LAST_OFFSET = r"[0-9a-f]{6,8}"


class PasteParser:
    """Takes a line at a time. `note` is called with warnings for the user."""

    def __init__(self, base: str | None, note: Callable[[str], None]) -> None:
        self._base = base
        self._note = note
        self._dump: str | None = None
        self._held = b""
        self._open_list = ""
        self._in_descriptor = False

    @cached_property
    def _recorded(self) -> "Headers":
        # The trace readers are slow to import, and a report in plain hex needs none of them.
        from htcharger.usb.traces.hid_recorder import Headers

        return Headers()

    def feed(self, line: str) -> list[bytes]:
        """Return the reports that this line completes. After a UserError, feed the next line."""
        is_indented = line.startswith(" ")  # as od's lines are, when they have no offset
        line = line.strip().strip("\ufeff\x1a")
        if not (self._dump or self._open_list or self._in_descriptor) and re.fullmatch(_BARE, line):
            return [bytes.fromhex(line)]  # by far the commonest line of a long log
        if is_indented and re.fullmatch(_OCTAL_WORDS, line):
            return self._hold("od", self._dump_bytes("od", line, None))
        for tool, pattern in _DUMPS.items():
            if (found := re.fullmatch(pattern, line)) and not self._open_list:
                offset, data, text = found.groups()
                ended = self.end() if int(offset, 16) == 0 else []
                return ended + self._hold(tool, self._dump_bytes(tool, data, text))
        if line == "*":
            self._note("the dump leaves out repeated lines here. Its option -v keeps them.")
            return []
        if re.fullmatch(_XXD_PLAIN, line) or (self._dump == "xxd -p" and line.isalnum()):
            return self._hold("xxd -p", parse_bytes(line, "hex"))
        if self._dump and re.fullmatch(_LAST_OFFSET, line):
            return self.end()
        if re.fullmatch(_HEX_WORDS if is_indented else _SHORT_HEX_WORDS, line):
            self._note("if this is from od -x or -tx4, which reverse each word, use od -tx1.")
        return (self.end() if self._dump else []) + self._whole_line(line)

    def end(self) -> list[bytes]:
        """Return what was held back. Call this after the last line."""
        tool, data, unclosed = self._dump, self._held, self._open_list
        self._dump, self._held, self._open_list = None, b"", ""
        if unclosed:
            raise UserError("a list is not closed. End it with ].")
        if tool == "wireshark":
            data = _payload(data)
        return split_reports(data, data.hex()) if data else []

    def _hold(self, tool: str, data: bytes) -> list[bytes]:
        self._dump, self._held = tool, self._held + data
        # Only a whole frame of Wireshark's shows whether it begins with a header.
        if len(self._held) < _MOST_HELD and (tool == "wireshark" or len(self._held) % REPORT_SIZE):
            return []
        reports, self._dump = self.end(), tool
        return reports

    def _dump_bytes(self, tool: str, data: str, text: str | None) -> bytes:
        words = data.split()
        if tool == "od" and (width := max(map(len, words))) >= 3:
            # With no option, od and hexdump print 16-bit words, whose low byte comes first.
            digits = {4: "0123456789abcdef", 6: "01234567"}.get(width)
            if digits and all(set(word) <= set(digits) and len(word) == width for word in words):
                return b"".join(
                    (int(word, len(digits)) & 0xFFFF).to_bytes(2, "little") for word in words
                )
            if width > 3 or any(re.match(r"0\d", word) for word in words):
                raise UserError("this dump's numbers are not plain bytes. Use: od -An -tx1 -v")
        found = parse_bytes(data, self._base if tool == "od" else "hex")
        if tool == "xxd" and text and _as_text(found).strip() != text:
            raise UserError(
                "the dump's bytes are not in the order of its text. Use xxd without -e or -b."
            )
        return found

    def _whole_line(self, line: str) -> list[bytes]:
        if heading := re.fullmatch(_USBHID_DUMP_HEADING, line):
            self._in_descriptor = heading[1] == "DESCRIPTOR"
        self._in_descriptor &= bool(line)
        if heading or self._in_descriptor or self._recorded.take(line):
            return []
        if line.startswith("E: ") and self._recorded.device.ids not in (None, CHARGER_IDS):
            self._note("the reports of devices that are not chargers are skipped.")
            return []
        if traced := re.fullmatch(_USBMON, line):
            is_report = traced[1] == "C Ii" and traced[2]
            return split_reports(parse_bytes(traced[2], "hex"), line) if is_report else []
        if labelled := re.fullmatch(_LABELLED, line):
            return split_reports(parse_bytes(labelled[1], "hex"), line)
        if not re.search(r"""\bb['"]""", line):  # where # and [ are bytes like any other
            line, self._open_list = self._open_list + line.partition("#")[0].strip(), ""
            if line.count("[") > line.count("]") and len(line) < _MOST_HELD:
                self._open_list = f"{line} "
                return []
        return split_reports(parse_bytes(line, self._base), line) if line else []


def _payload(frame: bytes) -> bytes:
    """Wireshark dumps a packet with the capture's own header, and only some packets are reports."""
    from htcharger.usb.traces.transfer import (
        USBMON,
        USBMON_HEADER_SIZE,
        USBMON_MMAPPED,
        USBPCAP,
        USBPCAP_HEADER_SIZE,
        read_transfer,
    )

    if len(frame) >= USBMON_HEADER_SIZE and frame[8] in b"SCE" and frame[9] <= 3:
        link_type = USBMON if len(frame) == USBMON_HEADER_SIZE + REPORT_SIZE else USBMON_MMAPPED
    elif len(frame) >= USBPCAP_HEADER_SIZE and frame[:2] in (b"\x1b\0", b"\x1c\0"):
        link_type = USBPCAP
    else:
        return frame
    transfer = read_transfer(link_type, frame)
    return transfer.report if transfer and len(transfer.report) == REPORT_SIZE else b""


def _as_text(data: bytes) -> str:
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)
