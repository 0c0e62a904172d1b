"""Firmware for tests of the USB layer alone."""

from dataclasses import dataclass


@dataclass
class FixedFirmware:
    report: bytes = bytes(8)
    plug_count: int = 1
    is_connected: bool = True

    def send(self):
        return self.report
