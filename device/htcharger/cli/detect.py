"""Find where the charger would have stopped a charge that you logged.

The log is a CSV file with the time and voltage of a NiMH or NiCd charge. A
rest or a discharge before the charge is skipped. The columns and units are
found automatically. If they are unclear, the error names the option to give.
"""

import argparse
import json
import sys
from pathlib import Path

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.boards.states import Reason
from htcharger.detect.judge import examine
from htcharger.detect.pack import MOST_CELLS
from htcharger.detect.read import COUNTS_IN_A_VOLT, Layout, read_with_currents
from htcharger.detect.times import SECONDS_IN
from htcharger.detect.values import DECIMAL_MARKS
from htcharger.errors import UsageError, UserError
from htcharger.outputs.log_plot import plot_log
from htcharger.outputs.svg import check_plot_name
from htcharger.support.atomic import write_atomically
from htcharger.support.durations import clock_time, parse_time
from htcharger.support.program import number_in
from htcharger.support.tables import about
from htcharger.support.terminal import printable

EXAMPLES = """
vcharger detect charge.csv
vcharger detect pack.csv --series 4 --json
vcharger detect multimeter.csv --read on --plot charge.svg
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
    add("--plot", metavar="FILE.svg", help="draw the log, its peak and where the firmware stops")
    add(
        "--read",
        type=str.lower,
        choices=("on", "off"),
        help="whether the current was on during each reading; on for a multimeter (default: guess)",
    )
    add(
        "--series",
        type=number_in(int, 1, MOST_CELLS),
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
    add("--time-column", metavar="COLUMN", help="the time column's name, or its number from 1")
    add("--volts-column", metavar="COLUMN", help="the voltage column's name, or its number from 1")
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
    check_plot_name(args.plot)
    if args.plot and Path(args.plot).resolve() == args.log.resolve():
        raise UsageError("--plot names the log itself. Give another name.")
    layout = Layout(*(getattr(args, name) for name in Layout._fields))
    log = read_with_currents(args.log, layout, _note)
    under_current = None if args.read is None else args.read == "on"
    with about(str(args.log)):
        finding = examine(log, args.start or 0.0, under_current, _note)
    verdict, peak = finding.verdict, finding.peak
    reason = f" ({verdict.reason})" if verdict.reason else ""
    summary = f"{verdict.state} at {clock_time(verdict.t_s)}: {_WHY[verdict.reason]}{reason}"
    if args.plot:
        picture = plot_log(printable(args.log.name), summary, log.samples, finding)
        write_atomically(Path(args.plot), picture.encode())
    if args.json:
        print(json.dumps(verdict._asdict()))
        return
    print(summary)
    print(
        f"The log peaks at {peak.volts:.3f} V a cell at {clock_time(peak.t_s)}, "
        f"and ends at {clock_time(log.samples[-1].t_s)}."
    )


def _note(text: str) -> None:
    print(text, file=sys.stderr)


def _time(text: str) -> float:
    try:
        return parse_time(text)
    except UserError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _volts_unit(text: str) -> str:
    return text.lower().replace("v", "V")
