"""Sets the cell model and the end-of-charge rules beside measured logs, for docs/simulation.md.

    python -m tests.benchmarks.model_on_logs FOLDER [PICTURE.png]

A log has the columns t_s,volts,amps, with volts a cell. Its name is SET-...-RUN-....csv, where SET
is aa, aaa or pack, and RUN is charge, discharge or topup. Each aa and aaa charge has a discharge.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.detect.judge import judge
from htcharger.detect.read import Layout, read_log
from tests.support.cells import charge_curve, discharge_curve, peak_s, rms_mv

PACK_MAH = 1680
MEASURED = {"color": "#8a94a0", "linewidth": 1}
MODEL = {"color": "#c8401e", "linewidth": 1.8}


class Log(NamedTuple):
    name: str
    t_s: np.ndarray
    volts: np.ndarray
    amps: np.ndarray

    @property
    def mah(self):
        return np.cumsum(np.diff(self.t_s, prepend=self.t_s[0]) * self.amps) / 3.6


def logs(folder, pattern):
    paths = sorted(folder.glob(pattern)) or sys.exit(f"{folder} has no {pattern}")
    return [Log(path.stem, *np.loadtxt(path, delimiter=",", skiprows=1).T) for path in paths]


def error_from_mean_mv(measured, times, volts):
    """Against time, with nothing stretched to fit, for as long as every log lasts."""
    at = times[times <= min(log.t_s[-1] for log in measured)]
    mean = np.mean([np.interp(at, log.t_s, log.volts) for log in measured], axis=0)
    return rms_mv(mean, volts[: len(at)])


def draw(axes, title, measured, times, volts):
    for log in measured:
        [grey] = axes.plot(log.t_s / 3600, log.volts, **MEASURED)
    [red] = axes.plot(times / 3600, volts, **MODEL)
    axes.set_title(title, loc="left", fontsize=11)
    axes.set(xlabel="hours", ylabel="volts a cell", ylim=(0.98, 1.58))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e8eaed")
    if not axes.figure.legends:
        names = ["measured (GNU DataExplorer's sample logs)", "model"]
        axes.figure.legend([grey, red], names, frameon=False, loc="outside lower center", ncols=2)


def compare_size(folder, size, charge_axes, discharge_axes):
    kind, name = f"nimh-{size}", size.upper()
    charges, discharges = (logs(folder, f"{size}-*-{run}-*.csv") for run in ("charge", "discharge"))
    capacities = [-log.mah[-1] for log in discharges]
    amps, out_amps = (abs(np.median(each[0].amps)) for each in (charges, discharges))
    mah = np.mean(capacities)
    charge, discharge = charge_curve(kind, mah, amps, 1.2), discharge_curve(kind, mah, out_amps)
    draw(charge_axes, f"{name}, charge at {amps:.2g} A", charges, *charge)
    draw(discharge_axes, f"{name}, discharge at {out_amps:.2g} A", discharges, *discharge)
    lateness = [
        f"{peak_s(*charge_curve(kind, each, amps)) / peak_s(log.t_s, log.volts) - 1:+.1%}"
        for each, log in zip(capacities, charges, strict=True)
    ]
    print(
        f"{name}, {mah:.0f} mAh: charge {error_from_mean_mv(charges, *charge):.1f} mV RMS,",
        f"discharge {error_from_mean_mv(discharges, *discharge):.1f} mV RMS;",
        f"peak {charge[1].max():.3f} V, measured {np.mean([max(c.volts) for c in charges]):.3f} V;",
        f"time of peak {' '.join(lateness)}",
    )


def compare_pack(log, axes):
    amps = np.median(log.amps)
    times, volts = charge_curve("nimh-aa", PACK_MAH, amps)
    draw(axes, f"Pack, charge at {amps:.3g} A", [log], times, volts)
    for who, (t_s, each) in {log.name: (log.t_s, log.volts), "model": (times, volts)}.items():
        top_s = np.mean(t_s[each > each.max() - 0.001])
        fall_mv = 1000 * (each.max() - np.interp(top_s * 1.06, t_s, each))
        middle = np.interp(top_s / 2, t_s, each)
        print(f"{who}: {middle:.3f} V halfway, peak {each.max():.3f} V at {top_s:.0f} s,", end=" ")
        print(f"{fall_mv:.0f} mV lower 6 % later")


def judge_all(folder):
    for path in sorted([*folder.glob("*-charge-*.csv"), *folder.glob("*-topup-*.csv")]):
        samples = read_log(path, Layout(), print)
        state, reason, t_s = judge(samples, Parameters())
        share = t_s / peak_s(*np.transpose(samples))
        print(f"{path.stem:32} {state} ({reason}) at {share:.0%} of the time to peak")


def main(folder, picture=None):
    figure = Figure(figsize=(12, 6.6), layout="constrained")
    aa, aaa, packs = figure.subplots(2, 3).T
    compare_size(Path(folder), "aa", *aa)
    compare_size(Path(folder), "aaa", *aaa)
    for log, axes in zip(logs(Path(folder), "pack-*.csv")[::-1], packs, strict=False):
        compare_pack(log, axes)
    judge_all(Path(folder))
    if picture:
        figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
