"""What `vcharger serve` costs, and whether it sends its reports on time.

The server is a separate process on loopback. Each charger holds two charging cells. Its reader
always keeps one read pending, as Linux's HID driver does. CPU and memory come from /proc.

- **Lateness** is how long after its due time a report arrives. Reports are due every 0.2 s. It
  includes the reader's own delay.
- **The package's server** is that of the `usbip` package. It sends constant bytes and simulates
  nothing.
- **A flood** is one more client that sends control requests as fast as it can, and never reads.
  It reconnects each time the server drops it.
- **A whole charge** is one AA cell from 10 %, with a report every 1 ms, at the speed that takes
  about 1,000 reports. The time is the median of five runs.
- **The plugin's import** is CPU time after pytest has loaded, and includes `htcharger`. It is
  the median of five runs.
"""

import os
import selectors
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import hid

from chargemon import open_charger
from htcharger import VirtualCharger
from htcharger.control.channel import ask
from htcharger.live import MAX_SPEED
from htcharger.protocol.report import REPORT_PERIOD_S, REPORT_SIZE, decode
from htcharger.testing.hid import plugged_in
from htcharger.usb.beat import next_beat_s
from htcharger.usb.wire import REPLY
from tests.benchmarks.figure import Figure
from tests.support.commands import ROOT, Served, run, serving
from tests.support.hid_checks import opened
from tests.support.usbip_host import Host, control, submit

CHARGERS = 16
LONG_S, SHORT_S = 25, 10
FLOOD_CONNECTIONS = 5000
IMPORT_THE_PLUGIN = """
import time, pytest
began_s = time.process_time()
import htcharger.testing.plugin
print((time.process_time() - began_s) * 1000)
"""


class Run(NamedTuple):
    cpu_pct: float
    p99_late_ms: float
    reports_per_s: float
    """Of the reader that got the fewest."""


def measure():
    yield from measure_test_speed()
    with serving("--count", CHARGERS) as server:
        full = read_all(server, CHARGERS, LONG_S)
    with serving() as server:
        one = read_all(server, 1, SHORT_S)
    with helper("serve_baseline") as process:
        plain = read_all(Served(process, int(process.stdout.readline())), CHARGERS, LONG_S)
    beside = f"one charger {one.cpu_pct:.2f} %; the package's server {plain.cpu_pct:.2f} %"
    yield Figure("Server CPU, 16 attached chargers", full.cpu_pct, "%", at_most=5, beside=beside)
    yield lateness("16 chargers", full, beside=f"the package's server {plain.p99_late_ms:.1f} ms")

    with serving("--count", CHARGERS, "--speed", MAX_SPEED) as server:
        yield lateness("16 chargers at the highest speed", read_all(server, CHARGERS, SHORT_S))

    with serving("--count", CHARGERS) as server, helper("jump", server.port):
        yield lateness("16 chargers while one jumps ahead", read_all(server, CHARGERS, SHORT_S))

    with serving("--count", CHARGERS) as server:
        read_all(server, CHARGERS, 1)
        before_mb = peak_mb(server.process)
        with helper("flood", server.port):
            flooded = read_all(server, CHARGERS - 1, SHORT_S)
        growth_mb = peak_mb(server.process) - before_mb
    yield lateness("15 chargers during a flood", flooded)
    yield Figure("Reports a second during a flood", flooded.reports_per_s, "", at_least=4.9)
    beside = f"{before_mb:.0f} MB before"
    yield Figure("Server memory growth in a flood", growth_mb, "MB", at_most=5, beside=beside)


def measure_test_speed():
    for name, reader in (("open_charger", through_the_api), ("the hid stand-in", through_hid)):
        seconds = median(whole_charge_s(reader) for _ in range(5))
        yield Figure(f"A whole charge in 1,000 reports, through {name}", seconds, "s", at_most=2)
    cost_ms = median(float(run([sys.executable, "-c", IMPORT_THE_PLUGIN]).stdout) for _ in range(5))
    yield Figure("Import of the pytest plugin", cost_ms, "ms", at_most=20)


def whole_charge_s(reader):
    rehearsal = VirtualCharger(port=None)
    rehearsal.insert(1, charge_pct=10)
    rehearsal.advance_until(1, "complete")
    with VirtualCharger(beat_s=0.001) as charger, reader(charger.url) as read:
        charger.insert(1, charge_pct=10)
        charger.speed = rehearsal.t_s / 0.9
        began_s = time.monotonic()
        reports = [read() for _ in range(1000)]
        while decode(reports[-1])[0].state != "complete":
            reports.append(read())
        return time.monotonic() - began_s


@contextmanager
def through_the_api(url):
    with open_charger(url) as readings:
        yield lambda: next(readings).report


@contextmanager
def through_hid(url):
    with plugged_in(url), opened(hid) as device:
        yield lambda: bytes(device.read(64))


def lateness(name, result, beside=""):
    name = f"Report lateness, 99th percentile, {name}"
    return Figure(name, result.p99_late_ms, "ms", at_most=20, beside=beside)


def read_all(server, count, seconds):
    with ExitStack() as stack, selectors.DefaultSelector() as selector:
        arrivals = {stack.enter_context(Host(server.port, f"1-{n + 1}")): [] for n in range(count)}
        for host in arrivals:
            selector.register(host.sock, selectors.EVENT_READ, host)
            host.send(submit(1))
        # From the middle of a beat to the middle of another, once every reader has settled.
        began_s = next_beat_s(REPORT_PERIOD_S / 2) + 2 * REPORT_PERIOD_S
        read_until(selector, arrivals, began_s)
        before_s = cpu_s(server.process)
        read_until(selector, arrivals, began_s + seconds)
        cpu_pct = (cpu_s(server.process) - before_s) / seconds * 100
    counted = [[at_s for at_s in times if at_s > began_s] for times in arrivals.values()]
    # Against the beat that each was due on, so that a missed beat cannot pass for a prompt one.
    late_s = sorted(
        at_s - began_s - (beat + 0.5) * REPORT_PERIOD_S
        for times in counted
        for beat, at_s in enumerate(times)
    )
    return Run(cpu_pct, late_s[len(late_s) * 99 // 100] * 1000, min(map(len, counted)) / seconds)


def read_until(selector, arrivals, end_s):
    while (left_s := end_s - time.monotonic()) > 0:
        for key, _ in selector.select(left_s):
            *_, status, length = REPLY.unpack_from(key.data.read(REPLY.size + REPORT_SIZE))
            assert (status, length) == (0, REPORT_SIZE)
            arrivals[key.data].append(time.monotonic())
            key.data.send(submit(1))


def cpu_s(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_mb(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


@contextmanager
def helper(function, *arguments):
    """Runs a function of this module in another process."""
    code = f"from {__name__} import {function}; {function}(*{arguments})"
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as child:
        try:
            yield child
        finally:
            child.kill()


def serve_baseline():
    import usbip
    from usbip.classes.device.hid import HID

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    devices = [usbip.USBDevice(0x04D9, 0xE001) for _ in range(CHARGERS)]
    interfaces = [device.add(HID(b"")) for device in devices]
    for device in devices:
        device.plug(via=usbip.USBIP("127.0.0.1", port))
    print(port, flush=True)
    for _ in range(round(3 * LONG_S / REPORT_PERIOD_S)):
        time.sleep(max(next_beat_s() - time.monotonic(), 0))
        for interface in interfaces:
            interface.send_report(bytes(8))


def jump(port):
    while True:
        ask(port, {"do": "advance", "busid": "1-1", "keys": {"time": "31d"}}, None)


def flood(port):
    requests = control(1, 0x80, 6, 0x0200, length=255) * 20_000
    end_s = time.monotonic() + 2 * SHORT_S
    for _ in range(FLOOD_CONNECTIONS):
        if time.monotonic() < end_s:
            with suppress(OSError), Host(port, f"1-{CHARGERS}") as host:
                for _ in range(20):
                    host.send(requests)
