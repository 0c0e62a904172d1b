"""The monitor in the classic skin, under Xvfb with openbox and trayer. The first three figures are
multiples of a bare PySide6 window's.

- **First frame** is the time from starting the process until the window is in the X server's
  frame buffer. It is the median of 11 starts, which alternate with starts of the bare window.
- **Memory** is the resident size three seconds later, with the tray icon up and reports being
  recorded.
- **Hidden** is the CPU time over 40 s, early in a real-time charge that another process serves
  over USB/IP. The bare window has a 200 ms timer that calls an empty Python function.

For the other figures, the monitor reads a scripted source in its own process, and writes its
history.

- **Recovery** is the time from a charger's return until the window has its reading. It is the
  worst of six tries. A second charger stays plugged in, because the monitor then searches less
  often.
- **Repaints** are counted with the charger's own figures shown, because our estimate changes
  even when the reports do not.
- **Report to paint** starts when the report that confirms a change has been read, and ends when
  the frame has gone to the X server. There are 400 reports, and each changes both panels.
- **A million reports** are 55 hours of charges. They follow a warm-up of 100,000.
"""

import gc
import json
import mmap
import statistics
import struct
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import chain
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer

from chargemon.folders import settings_file
from chargemon.settings import SettingsStore
from chargemon.sources.interface import Charger, Packet
from chargemon.ui.application import make_application
from chargemon.ui.monitor.startup import Monitor
from htcharger.protocol.report import REPORT_PERIOD_S, Size, SlotFields, State, encode
from htcharger.virtual import VirtualCharger
from tests.benchmarks.figure import Figure
from tests.support.commands import CHARGEMON, ROOT, wait_for
from tests.support.readings import HandSource
from tests.system.desktop import running_desktop

STARTS = 11
HIDDEN_S = 40
CORNER = (100, 100)
PROBE = (106, 200)
BARE = f"""
from PySide6.QtWidgets import QApplication, QLabel
application = QApplication([])
window = QLabel("A bare window")
window.setGeometry({CORNER[0]}, {CORNER[1]}, 424, 300)
window.show()
application.exec()
"""
TICKING = BARE.replace(
    "window.show()",
    """window.show()
from PySide6.QtCore import QTimer
timer = QTimer(interval=200, timeout=lambda: None)
timer.start()""",
)


def measure():
    SettingsStore(settings_file(), print).save(position=CORNER)
    with tempfile.TemporaryDirectory() as folder, running_desktop(Path(folder)) as desktop:
        desktop.start_tray()
        with VirtualCharger("default", speed=1) as charger:
            monitor = [*CHARGEMON, "--source", charger.url]
            yield from start_figures(desktop, monitor)
            yield hidden_figure(desktop, monitor)
        inside = desktop.start(
            sys.executable, "-m", __spec__.name, cwd=ROOT, stdout=subprocess.PIPE
        )
        yield from (Figure(*json.loads(line)) for line in inside.stdout)
        assert inside.wait() == 0


def start_figures(desktop, monitor):
    commands, colours, memory = ([sys.executable, "-c", BARE], monitor), [], []
    times = [[], []]
    with probe_pixel(desktop) as pixel:
        for command in commands * 2:  # the first round compiles, and does not count
            wait_for(lambda: pixel() == bytes(3), "an empty screen")
            with started(desktop, command) as process:
                wait_for(lambda: pixel() != bytes(3), "the window")
                time.sleep(3)
                colours.append(pixel())
                memory.append(resident_mb(process.pid))
        del colours[:2], memory[:2]
        for _ in range(STARTS):
            for command, colour, taken in zip(commands, colours, times, strict=True):
                time.sleep(0.2)
                assert pixel() != colour
                began = time.perf_counter()
                with started(desktop, command) as process:
                    while pixel() != colour and process.poll() is None:
                        time.sleep(0.002)
                    taken.append(time.perf_counter() - began)
                    assert process.poll() is None
    bare_s, ours_s = map(statistics.median, times)
    beside = f"{ours_s:.3f} s; bare window {bare_s:.3f} s"
    yield Figure("First painted frame", ours_s / bare_s, "×", at_most=2, beside=beside)
    beside = f"{memory[1]:.1f} MB; bare window {memory[0]:.1f} MB"
    yield Figure("Memory", memory[1] / memory[0], "×", at_most=1.45, beside=beside)


def hidden_figure(desktop, monitor):
    with (
        started(desktop, [*monitor, "--window", "hide"]) as ours,
        started(desktop, [sys.executable, "-c", TICKING]) as bare,
    ):
        desktop.tray_icon()
        time.sleep(3)
        before = cpu_s(ours.pid), cpu_s(bare.pid)
        time.sleep(HIDDEN_S)
        ours_pct = (cpu_s(ours.pid) - before[0]) / HIDDEN_S * 100
        bare_pct = (cpu_s(bare.pid) - before[1]) / HIDDEN_S * 100
    beside = f"{ours_pct:.3f} % of a core; bare window with a timer {bare_pct:.3f} %"
    return Figure(
        "Hidden, with reports arriving", ours_pct / bare_pct, "×", at_most=4, beside=beside
    )


@contextmanager
def started(desktop, command):
    process = desktop.start(*command)
    yield process
    process.terminate()
    process.wait()


@contextmanager
def probe_pixel(desktop):
    with (
        (desktop.folder / "Xvfb_screen0").open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as dump,
    ):
        header = struct.unpack_from(">20I", dump)
        offset = header[0] + 12 * header[19] + PROBE[1] * header[12] + PROBE[0] * 4
        yield lambda: dump[offset : offset + 3]


def resident_mb(pid="self"):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * mmap.PAGESIZE / 1e6


def cpu_s(pid):
    return time.clock_gettime(~pid << 3 | 2)  # what clock_getcpuclockid() gives on Linux


def run_until(condition, poll_ms=5):
    """Run Qt's event loop, and return the seconds that it took."""
    began, loop, timer = time.perf_counter(), QEventLoop(), QTimer(interval=poll_ms)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()
    return time.perf_counter() - began


class Script:
    """A source, and its own link, that sends the reports it is told to play."""

    simulated = False

    def __init__(self):
        self.sent_at = 0.0
        self._reports = iter(())
        self._pause_s = 0.0
        self._t_s = 0.0
        self._began = datetime.now(UTC)
        self._played = threading.Event()

    def play(self, reports, pause_s=0.0):
        self._pause_s, self._reports = pause_s, iter(reports)
        self._played.clear()
        run_until(self._played.is_set, poll_ms=200)

    def find(self):
        return [Charger("1-1", "hid")]

    def open(self, charger):
        return self

    def close(self):
        pass

    def read(self, timeout_s):
        reports = self._reports
        if (report := next(reports, None)) is None:
            if reports is self._reports:
                self._played.set()
            time.sleep(0.01)
            return None
        if self._pause_s:
            time.sleep(self._pause_s)
        self._t_s += REPORT_PERIOD_S
        self.sent_at = time.perf_counter()
        return Packet(report, self._began + timedelta(seconds=self._t_s), self._t_s)


class PaintTimes(QObject):
    def __init__(self, script):
        super().__init__()
        self.delays_ms = []
        self._script = script

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            sent_at = self._script.sent_at
            QTimer.singleShot(
                0, lambda: self.delays_ms.append((time.perf_counter() - sent_at) * 1000)
            )
        return False


def charging(count, minutes):
    slot = SlotFields(State.CHARGING, Size.AA, count, count % 11, minutes)
    return encode(slot, slot)


def charges(reports):
    """Four hours of charging, a spell complete and a spell empty, over and over."""
    complete = encode(*[SlotFields(State.COMPLETE, Size.AA, 290)] * 2)
    for step in range(reports // 25):
        place = step % 3000
        report = charging(260 + place // 80, (2880 - place) // 12) if place < 2880 else complete
        yield from [report if place < 2960 else bytes(8)] * 25


def recovery_figures():
    source = HandSource()
    source.plug("empty", port="1-2")
    troubles = {"an unplug": source.unplug, "silence": lambda: source.reports.update({"1-1": None})}
    with Monitor(source, overrides={"charger": "1-1"}) as monitor:

        def is_read():
            scene = monitor.window.scene
            return scene.slots and scene.charger_name == "1-1"

        def recover():
            source.plug("charging")
            return run_until(is_read)

        recover()
        for name, cause in troubles.items():
            taken_s = []
            for attempt in range(6):
                cause()
                run_until(lambda: not is_read())
                time.sleep(0.1 + attempt * 0.3)
                taken_s.append(recover())
            beside = f"median {statistics.median(taken_s):.2f} s"
            yield Figure(f"Recovery from {name}", max(taken_s), "s", at_most=2, beside=beside)


def report_figures():
    script = Script()
    with Monitor(script, overrides={"notifications": False, "figures": "charger"}) as monitor:
        script.play([charging(270, 100)] * 50, pause_s=0.02)
        gc.freeze()  # as run_monitor does
        paints = PaintTimes(script)
        monitor.window.view.installEventFilter(paints)
        script.play([charging(270, 100)] * 200, pause_s=0.005)
        yield Figure("Repaints for 200 unchanged reports", len(paints.delays_ms), "", at_most=0)

        monitor.change("figures", "estimate", save=False)
        script.play([charging(270, 100)] * 5, pause_s=0.02)
        paints.delays_ms.clear()
        began_s = time.process_time()
        script.play(
            (charging(240 + 3 * abs(n % 40 - 20), n + 61) for n in range(400)), pause_s=0.04
        )
        delays = paints.delays_ms
        cpu_ms = (time.process_time() - began_s) * 1000 / len(delays)
        beside = f"median {statistics.median(delays):.1f} ms; {cpu_ms:.1f} ms of CPU a frame"
        slow_ms = statistics.quantiles(delays, n=100)[98]
        yield Figure("Report to paint, 99th percentile", slow_ms, "ms", at_most=16, beside=beside)
        monitor.window.view.removeEventFilter(paints)

        script.play(charges(100_000))
        before_mb = resident_mb()
        script.play(charges(100_000))
        beside = f"{resident_mb() - before_mb:.2f} MB after 100,000"
        script.play(charges(900_000))
        growth_mb = resident_mb() - before_mb
        assert monitor.problems.box is None
        yield Figure("Memory growth over a million reports", growth_mb, "MB", 2, beside=beside)


if __name__ == "__main__":
    make_application()
    for figure in chain(recovery_figures(), report_figures()):
        print(json.dumps(figure), flush=True)
