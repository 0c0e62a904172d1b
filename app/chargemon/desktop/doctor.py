"""Checks everything between the charger and the window, and finds a remedy for each fault."""

import platform
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from enum import StrEnum
from typing import NamedTuple

from chargemon import __version__, installation
from chargemon.desktop import menu_entry, qt_check, udev
from chargemon.history.recall import read_earlier_charges
from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources import permission
from chargemon.sources.hidapi import load_hidapi
from chargemon.sources.interface import Charger, ChargerError, Link, Packet, Source
from chargemon.sources.receiver import Receiver
from chargemon.tracking.earlier import scale_that_fits
from htcharger.errors import UserError
from htcharger.protocol.report import REPORT_PERIOD_S, REPORT_SIZE, State
from htcharger.support.terminal import reinstall_command

SAMPLE_REPORTS = 10
_SAMPLE_S = 4.0
_PLAUSIBLE_VOLTS = (0.5, 1.8)
_PLAUSIBLE_STATES = (State.CHARGING, State.DISCHARGING, State.COMPLETE)
_REPORT_IT = "If the problem remains, attach this output to a bug report."


class Grade(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "failed"


class Finding(NamedTuple):
    check: str
    verdict: Grade
    detail: str
    remedy: str | None = None

    @classmethod
    def of_error(cls, check: str, error: UserError, verdict: Grade = Grade.FAILED) -> "Finding":
        """An error's first line is its cause, and what follows is the remedy."""
        text = str(error)
        detail, _, remedy = text.partition("\n" if "\n" in text else ". ")
        return cls(check, verdict, f"{detail.rstrip('.')}.", remedy or _REPORT_IT)

    def as_lines(self) -> str:
        head = f"{self.verdict:<8} {self.check:<13} "
        return head + self.detail + (f"\n{'':{len(head)}}{self.remedy}" if self.remedy else "")


def describe_system() -> str:
    name = installation.HEADLESS if installation.is_headless() else installation.FULL
    return f"{name} {__version__}, Python {platform.python_version()}, {platform.platform()}"


def findings_beside_monitor(
    event: Reading | Outage, *, uses_hid: bool, mv_per_count: float
) -> Iterator[Finding]:
    """The monitor has the charger open, so its checks use the monitor's latest event."""
    yield check_hidapi(needed=uses_hid)
    if isinstance(event, Outage):
        yield Finding.of_error(
            "device", ChargerError(event.message or "No charger has answered yet.")
        )
    else:
        yield Finding("device", Grade.OK, event.source)
        yield check_voltage(event)
    is_virtual = isinstance(event, Reading) and event.charger_t_s is not None
    yield from check_scale(mv_per_count, is_virtual=is_virtual)
    if sys.platform == "linux" and uses_hid:
        yield check_udev_rule()
    yield from check_desktop()


class _SamplingLink:
    """Keeps a link's first packets for a bug report, including those of the wrong length."""

    def __init__(self, link: Link, kept: list[Packet]) -> None:
        self._link = link
        self._kept = kept

    def read(self, timeout_s: float) -> Packet | None:
        packet = self._link.read(timeout_s)
        if packet and len(self._kept) < SAMPLE_REPORTS:
            self._kept.append(packet)
        return packet

    def close(self) -> None:
        self._link.close()


class Doctor:
    """`findings()` does the work, and leaves each port's first packets in `samples`."""

    def __init__(self, source: Callable[[], Source], uses_hid: bool, mv_per_count: float) -> None:
        self.samples: dict[str, list[Packet]] = {}
        self._source = source
        self._uses_hid = uses_hid
        self._mv_per_count = mv_per_count
        self._is_virtual = False

    def findings(self) -> Iterator[Finding]:
        hidapi = check_hidapi(needed=self._uses_hid)
        yield hidapi
        if hidapi.verdict is not Grade.FAILED:
            yield from self._check_chargers()
        yield from check_scale(self._mv_per_count, is_virtual=self._is_virtual)
        if sys.platform == "linux" and self._uses_hid:
            yield check_udev_rule()
        yield from check_desktop()

    def _check_chargers(self) -> Iterator[Finding]:
        try:
            source = self._source()
            chargers = source.find()
        except ChargerError as error:
            yield Finding.of_error("device", error)
            return
        for charger in chargers:
            yield from self._check_charger(source, charger)

    def _check_charger(self, source: Source, charger: Charger) -> Iterator[Finding]:
        where = charger.source + (f" on port {charger.port}" if self._uses_hid else "")
        try:
            link = _SamplingLink(source.open(charger), self.samples.setdefault(charger.port, []))
        except ChargerError as error:
            if self._uses_hid:
                yield Finding("device", Grade.OK, where)
            yield Finding.of_error("access" if self._uses_hid else "device", error)
            return
        receiver = Receiver(charger, source.simulated)
        readings: list[Reading] = []
        with closing(link):
            yield Finding("device", Grade.OK, where)
            yield Finding("access", Grade.OK, "The charger opens.")
            deadline = time.monotonic() + _SAMPLE_S
            try:
                while len(readings) < SAMPLE_REPORTS and time.monotonic() < deadline:
                    readings += filter(None, [receiver.receive(link, self._mv_per_count)])
            except ChargerError as error:
                if error.trouble is not Trouble.ENDED or not readings:
                    yield Finding.of_error("reports", error)
                    return
        self._is_virtual = readings[-1].charger_t_s is not None
        yield check_rate(readings)
        yield check_voltage(readings[-1])


def check_hidapi(*, needed: bool) -> Finding:
    try:
        module = load_hidapi()
    except ChargerError as error:
        return Finding.of_error("hidapi", error, Grade.FAILED if needed else Grade.WARNING)
    return Finding("hidapi", Grade.OK, f"{module.__name__} {module.version_str()}")


def check_udev_rule() -> Finding:
    if not (rule := permission.installed_rule()):
        detail = "Not installed. Without it, most systems let only root open a charger."
    elif not udev.is_intact(rule):
        detail = f"{rule} lacks a line of chargemon's rule, so it may not give access."
    else:
        return Finding("udev rule", Grade.OK, str(rule))
    return Finding("udev rule", Grade.WARNING, detail, f"Run: {permission.as_root('install')}")


def check_rate(readings: list[Reading]) -> Finding:
    if skipped := readings[-1].skipped:
        detail = f"{skipped} packets were not {REPORT_SIZE} bytes long."
        return Finding("reports", Grade.WARNING, detail, f"Replug the charger. {_REPORT_IT}")
    # The first report may have been waiting in the endpoint.
    timed = readings[1:]
    if len(timed) < 2 or timed[-1].t_s <= timed[0].t_s:
        return Finding(
            "reports", Grade.WARNING, "Too few reports to measure their rate.", _REPORT_IT
        )
    rate = (len(timed) - 1) / (timed[-1].t_s - timed[0].t_s)
    detail = f"{rate:.1f} a second."
    if 0.7 <= rate * REPORT_PERIOD_S <= 1.4:
        return Finding("reports", Grade.OK, detail)
    detail += f" Holtek's firmware sends {1 / REPORT_PERIOD_S:g}."
    return Finding("reports", Grade.WARNING, detail, f"Try another USB port. {_REPORT_IT}")


def check_voltage(reading: Reading) -> Finding:
    cells = {s.slot: s.volts or 0.0 for s in reading.slots if s.state in _PLAUSIBLE_STATES}
    if not cells:
        return Finding("voltage", Grade.OK, "No cell to check.")
    detail = ", ".join(f"slot {slot}: {volts:.3f} V" for slot, volts in cells.items())
    low, high = _PLAUSIBLE_VOLTS
    if all(low <= volts <= high for volts in cells.values()):
        return Finding("voltage", Grade.OK, detail)
    return Finding(
        "voltage",
        Grade.WARNING,
        f"{detail}. A nickel cell reads {low} to {high} V.",
        "Measure the cell with a meter, and correct the volts per count in Option "
        "or with --mv-per-count.",
    )


def check_scale(mv_per_count: float, *, is_virtual: bool) -> Iterator[Finding]:
    try:
        earlier = read_earlier_charges()
    except UserError:
        return  # the monitor and `history` report errors of the history
    if better := scale_that_fits(earlier, mv_per_count, is_virtual=is_virtual):
        yield Finding(
            "scale",
            Grade.WARNING,
            f"Charges keep ending at count {better.end_count}, which reads as "
            f"{better.end_volts:.2f} V. The charger stops at 1.5 V.",
            f"Set mv_per_count = {better.mv_per_count} in the settings, or as the volts per count "
            "in Option.",
        )


def check_desktop() -> Iterator[Finding]:
    both = installation.FULL, installation.HEADLESS
    if installation.has_both():
        detail = "Both {} and {} are installed, and they share their files.".format(*both)
        remedy = f"Keep one. For the full one, run in its clone: {installation.replacing(*both)}"
        yield Finding("installation", Grade.WARNING, detail, remedy)
    if installation.is_headless():
        yield Finding("Qt libraries", Grade.OK, f"{installation.HEADLESS} needs none.")
        return
    try:
        qt_check.require_libraries()
        from PySide6.QtCore import qVersion
        from PySide6.QtWidgets import QApplication, QSystemTrayIcon
    except UserError as error:
        yield Finding.of_error("Qt libraries", error)
        return
    except ImportError as error:
        remedy = f"Run: {reinstall_command('PySide6-Essentials')}"
        yield Finding("Qt libraries", Grade.FAILED, f"{error}.", remedy)
        return
    yield Finding("Qt libraries", Grade.OK, f"Qt {qVersion()}")
    try:
        qt_check.require_display()
    except UserError as error:
        yield Finding.of_error("tray", error, Grade.WARNING)
        return
    _application = QApplication.instance() or QApplication([])  # asking without one crashes
    if QSystemTrayIcon.isSystemTrayAvailable():
        yield Finding("tray", Grade.OK, "The desktop has a tray.")
    else:
        remedy = "On GNOME, turn on the AppIndicator extension. Or run: chargemon --window only"
        yield Finding("tray", Grade.WARNING, "The desktop has no tray.", remedy)
    if menu_entry.IS_SUPPORTED:
        yield check_menu_entry()


def check_menu_entry() -> Finding:
    try:
        if menu_entry.is_installed():
            return Finding("menu entry", Grade.OK, "Installed.")
    except UserError as error:
        return Finding.of_error("menu entry", error, Grade.WARNING)
    detail = "Not installed. The desktop may forget notifications and show a generic icon."
    return Finding("menu entry", Grade.WARNING, detail, "Run: chargemon desktop install")
