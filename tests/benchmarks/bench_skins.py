"""The CPU time of the monitor in each animated skin, under Xvfb with openbox and trayer.

Both slots of a virtual charger charge in real time, so every charging animation runs. Each
figure is taken over 30 s, and leaves out the X server. The hidden figure is a multiple of the
classic skin's, which has no animation.
"""

import tempfile
import time
from pathlib import Path

from chargemon.folders import settings_file
from chargemon.settings import SettingsStore
from htcharger.virtual import VirtualCharger
from tests.benchmarks.bench_monitor import cpu_s, started
from tests.benchmarks.figure import Figure
from tests.support.commands import CHARGEMON
from tests.system.desktop import running_desktop

ANIMATED = ("meter", "pixel")
SETTLE_S, MEASURE_S = 8, 30


def measure():
    with tempfile.TemporaryDirectory() as folder, running_desktop(Path(folder)) as desktop:
        desktop.start_tray()
        still_pct, still_hidden_pct = shown_and_hidden_pct(desktop, "classic")
        for skin in ANIMATED:
            shown_pct, hidden_pct = shown_and_hidden_pct(desktop, skin)
            beside = f"classic {still_pct:.2f} %"
            yield Figure(f"`{skin}` shown", shown_pct, "% of a core", at_most=2, beside=beside)
            large_pct, _ = shown_and_hidden_pct(desktop, skin, 200, also_hidden=False)
            yield Figure(f"`{skin}` shown at 200 %", large_pct, "% of a core", at_most=2)
            beside = f"{hidden_pct:.2f} % of a core; classic {still_hidden_pct:.2f} %"
            ratio = hidden_pct / still_hidden_pct
            yield Figure(f"`{skin}` hidden", ratio, "×", at_most=1.25, beside=beside)


def shown_and_hidden_pct(desktop, skin, size_pct=100, also_hidden=True):
    SettingsStore(settings_file(), print).save(skin=skin, size_pct=size_pct)
    with (
        VirtualCharger("default", speed=1) as charger,
        started(desktop, [*CHARGEMON, "--source", charger.url]) as monitor,
    ):
        shown_pct = busy_pct(monitor)
        if not also_hidden:
            return shown_pct, None
        desktop.press(desktop.window(), "alt+F4")
        desktop.wait_until_gone()
        return shown_pct, busy_pct(monitor)


def busy_pct(process):
    time.sleep(SETTLE_S)
    before_s = cpu_s(process.pid)
    time.sleep(MEASURE_S)
    return (cpu_s(process.pid) - before_s) / MEASURE_S * 100
