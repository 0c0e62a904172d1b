"""Run the firmware's end-of-charge rules on a measured log of time and volts.

The log is a CSV file of a NiMH or NiCd charge. A rest or a discharge before it
is passed over. The layout is worked out from the file; where that is unclear,
a message names the option.
"""

import argparse
import json
import sys
from pathlib import Path

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.boards.words import Reason
from htcharger.detect.judge import judge
from htcharger.detect.read import COUNTS_IN_A_VOLT, SECONDS_IN, Layout, Sample, read_log
from htcharger.detect.start import charge_start, is_discharge
from htcharger.detect.values import DECIMAL_MARKS
from htcharger.errors import UserError
from htcharger.support.durations import clock_time, parse_time
from htcharger.support.program import number_in

EXAMPLES = """
vcharger detect charge.csv
vcharger detect pack.csv --series 4 --json
vcharger detect cycles.csv --start 4h10m
vcharger detect log.txt --time-column 1 --volts-column 3 --time-unit min
"""

_WHY = {
    Reason.MAX_VOLTAGE: f"the voltage passed {Parameters.max_volts} V",
    Reason.NEGATIVE_DELTA: "the voltage fell from its peak",
    Reason.ZERO_DELTA: "the voltage stopped rising",
    Reason.HIGH_VOLTAGE: "the voltage is too high for a rechargeable cell",
    Reason.FAST_RISE: "the voltage rose too fast for a rechargeable cell",
    None: "the log ends before any rule stops the charge",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("log", type=Path, metavar="LOG.csv", help="the measured log")
    add("--json", action="store_true", help="print state, reason and t_s as JSON")
    add(
        "--series",
        type=number_in(int, 1, 100),
        default=1,
        metavar="N",
        help="divide a pack's voltage by its N cells",
    )
    add(
        "--start",
        type=_time,
        metavar="TIME",
        help="judge the first charge after this time in the log, such as 4h10m",
    )
    add("--time-column", metavar="COLUMN", help="its name, or its number from 1")
    add("--volts-column", metavar="COLUMN", help="its name, or its number from 1")
    time_units = (*SECONDS_IN, "h:mm", "m:ss")
    add("--time-unit", type=str.lower, choices=time_units, help="the unit of the time")
    add("--volts-unit", type=_volts_unit, choices=COUNTS_IN_A_VOLT, help="the unit of the voltage")
    add("--decimal", type=str.lower, choices=DECIMAL_MARKS, help="the log's decimal mark")
    add(
        "--slot",
        type=number_in(int, 0, 99),
        metavar="N",
        help='use the rows that have N in the column "slot"',
    )


def run(args: argparse.Namespace) -> None:
    layout = Layout(*(getattr(args, name) for name in Layout._fields))
    samples = _from_the_charge_on(read_log(args.log, layout, _note), args.start or 0.0)
    verdict = judge(samples, Parameters())
    if args.json:
        print(json.dumps(verdict._asdict()))
        return
    reason = f" ({verdict.reason})" if verdict.reason else ""
    peak = max(samples, key=lambda sample: sample.volts)
    print(f"{verdict.state} at {clock_time(verdict.t_s)}: {_WHY[verdict.reason]}{reason}")
    print(
        f"The log peaks at {peak.volts:.3f} V a cell at {clock_time(peak.t_s)}, "
        f"and ends at {clock_time(samples[-1].t_s)}."
    )


def _from_the_charge_on(samples: list[Sample], start_s: float) -> list[Sample]:
    end_s = samples[-1].t_s
    samples = [sample for sample in samples if sample.t_s >= start_s]
    if len(samples) < 2:
        raise UserError(f"The log ends at {clock_time(end_s)}. Give an earlier --start.")
    if start := charge_start(samples):
        _note(f"The voltage first rises at {clock_time(samples[start].t_s)}: judging from there.")
    elif is_discharge(samples):
        _note("The voltage only falls, so this looks like a discharge and not a charge.")
    return samples[start:]


def _note(text: str) -> None:
    print(text, file=sys.stderr)


def _time(text: str) -> float:
    try:
        return parse_time(text)
    except UserError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _volts_unit(text: str) -> str:
    return text.lower().replace("v", "V")
