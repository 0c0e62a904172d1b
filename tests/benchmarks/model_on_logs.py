"""Sets the cell model and the end-of-charge rules beside measured logs, for docs/simulation.md.

    python -m tests.benchmarks.model_on_logs FOLDER [PICTURE.png]

A log has the columns t_s,volts,amps, with volts a cell. `CELLS` gives the names that are expected.
The model gets each cell's measured capacity and current, and nothing is stretched to fit.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS
from htcharger.detect.judge import judge
from htcharger.detect.read import Layout, read_log
from tests.support.cells import charge_curve, discharge_curve, peak_s, rms_mv

AV4MS, MC3000, AAA, NICD = "NiMH AA, 0.3C", "NiMH AA, 0.55C", "NiMH AAA, 0.7C", "NiCd, 1C"
LI_ION, SUB_C, PACK, SLOW_PACK = "Li-ion, 0.4C", "Sub-C pack, 0.3C", "AA pack, 0.3C", "Pack, C/20"
PANELS = (AV4MS, MC3000, AAA, NICD, LI_ION, SUB_C, PACK, SLOW_PACK)
KIND_OF = {AAA: "nimh-aaa", NICD: "nicd-aa"}
MC3000_CELLS = ("kombi1", "kombi2", "may1", "may2", "may3", "may4", "single1", "single2")
# Each is a cycle with a whole discharge, which gives the capacity. {} is charge or discharge.
CELLS = {
    AV4MS: [f"av4ms/aa{cell}-{cycle}-{{}}" for cell in (1, 2) for cycle in (2, 3)],
    MC3000: [f"mc3000/{cell}-1-{{}}" for cell in MC3000_CELLS]
    + [f"aa-fujitsu-{cell}-{{}}-*" for cell in range(1, 5)],
    AAA: [f"aaa-eneloop-{cell}-{{}}-*" for cell in range(1, 5)],
    NICD: ["nicd/four-2-{}"],
    SUB_C: [f"subc/subc-{cycle}-{{}}" for cycle in (1, 2, 3)],
}
HELD_OUT = ("aa2-", "kombi2-", "single1-", "aaa-eneloop-3-")
# The first pack's. The second's is unknown.
PACK_MAH = 1680
MEASURED = {"color": "#8a94a0", "linewidth": 1}
MODEL = {"color": "#c8401e", "linewidth": 1.2}


class Log(NamedTuple):
    name: str
    t_s: np.ndarray
    volts: np.ndarray
    amps: np.ndarray

    @property
    def mah(self):
        return abs(np.diff(self.t_s) @ self.amps[1:]) / 3.6

    @property
    def mean_amps(self):
        return self.mah * 3.6 / self.t_s[-1]

    def error_mv(self, times, volts):
        return rms_mv(np.interp(self.t_s, times, volts), self.volts)


def load(folder, pattern):
    path = next(folder.glob(f"{pattern}.csv"), None) or sys.exit(f"{folder} has no {pattern}.csv")
    return Log(path.stem, *np.loadtxt(path, delimiter=",", skiprows=1).T)


def draw(axes, log, times, volts):
    axes.plot(log.t_s / 3600, log.volts, **MEASURED)
    shown = times <= log.t_s[-1]
    axes.plot(times[shown] / 3600, volts[shown], **MODEL, zorder=3)


def compare_charge(log, kind, mah, axes):
    times, volts = charge_curve(kind, mah, log.mean_amps, 1.6)
    draw(axes, log, times, volts)
    role = "held out" if log.name.startswith(HELD_OUT) else ""
    print(
        f"  {log.name:28}{role:9}{mah:5.0f} mAh {log.error_mv(times, volts):5.1f} mV RMS;",
        f"peak {1000 * (volts.max() - log.volts.max()):+3.0f} mV,",
        f"{peak_s(times, volts) / peak_s(log.t_s, log.volts) - 1:+.1%} in time",
    )
    return times, volts


def falls_mv(times, volts):
    """15, 30 and 45 minutes after the peak."""
    later = peak_s(times, volts) + np.array([900, 1800, 2700])
    return np.round(1000 * (volts.max() - np.interp(later, times, volts)))


def compare_cycle(folder, title, pattern, axes):
    kind = KIND_OF.get(title, "nimh-aa")
    charge = load(folder, pattern.format("charge"))
    # The model's discharge is read under its load.
    discharge = load(folder, pattern.format("discharge").replace("av4ms/", "av4ms-on/"))
    curve = compare_charge(charge, kind, discharge.mah, axes)
    if title == SUB_C:
        print(f"    falls by {falls_mv(*curve)} mV, measured {falls_mv(charge.t_s, charge.volts)}")
    else:
        curve = discharge_curve(kind, discharge.mah, discharge.mean_amps)
        print(f"    discharge {discharge.error_mv(*curve):.1f} mV RMS")


def compare_resistance(folder):
    """The AV4ms logs each run both with the current on and with it off."""
    for pattern in CELLS[AV4MS]:
        ohms = {}
        for run in ("discharge", "charge"):
            name = pattern.format(run)
            off, on = load(folder, name), load(folder, name.replace("av4ms/", "av4ms-on/"))
            ohms[run] = np.median((on.volts - off.volts) / on.amps)
        model = Cell(KINDS["nimh-aa"], 50, load(folder, pattern.format("discharge")).mah)
        steps = ", ".join(f"{1000 * each:.0f} mΩ in a {run}" for run, each in ohms.items())
        print(f"  {pattern.format('')} {steps}; model {1000 * model.ohms:.0f} mΩ")


def replayed(cell, log):
    """The voltage under the log's own currents."""
    volts = []
    for seconds, amps in zip(np.diff(log.t_s, prepend=0), log.amps, strict=True):
        cell.run(amps, seconds)
        volts.append(cell.volts(amps))
    return log.t_s, np.array(volts)


def compare_li_ion(folder, axes):
    """The discharge starts part full, so the capacity is what the charge put in."""
    charge, discharge = load(folder, "li-ion/*-charge"), load(folder, "li-ion/*-discharge")
    cells = [Cell(KINDS["li-ion"], pct, charge.mah) for pct in range(101)]
    part_full = min(cells, key=lambda cell: abs(cell.open_volts - discharge.volts[0]))
    for cell, log in ((cells[0], charge), (part_full, discharge)):
        curve = replayed(cell, log)
        draw(axes, log, *curve)
        print(f"  {log.name:28}{charge.mah:14.0f} mAh {log.error_mv(*curve):5.1f} mV RMS")


def judge_all(folder):
    for path in sorted([*folder.glob("*-charge-*.csv"), *folder.glob("*-topup-*.csv")]):
        samples = read_log(path, Layout(), print)
        state, reason, t_s = judge(samples, Parameters())
        share = t_s / peak_s(*np.transpose(samples))
        print(f"{path.stem:32} {state} ({reason}) at {share:.0%} of the time to peak")


def main(folder, picture=None):
    folder, figure = Path(folder), Figure(figsize=(12, 6.2), layout="constrained")
    panels = dict(zip(PANELS, figure.subplots(2, 4).flat, strict=True))
    for title, patterns in CELLS.items():
        print(title)
        for pattern in patterns:
            compare_cycle(folder, title, pattern, panels[title])
    print("Others")
    compare_li_ion(folder, panels[LI_ION])
    for title, pattern in {PACK: "pack-500ma-*", SLOW_PACK: "pack-105ma-*"}.items():
        compare_charge(load(folder, pattern), "nimh-aa", PACK_MAH, panels[title])
    print("The step when the current stops")
    compare_resistance(folder)
    judge_all(folder)
    for title, axes in panels.items():
        axes.set_title(title, loc="left", fontsize=11)
        axes.set(xlabel="hours", ylim=(2.9, 4.3) if title == LI_ION else (1.15, 1.58))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e8eaed")
    figure.supylabel("volts a cell", fontsize=10)
    names = ["measured (GNU DataExplorer's sample logs)", "model"]
    figure.legend(axes.lines, names, frameon=False, loc="outside lower center", ncols=2)
    if picture:
        figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
