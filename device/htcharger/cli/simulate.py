"""Run a scenario as fast as possible, with no USB, and print what happened."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import combinations
from pathlib import Path

from htcharger.boards.interface import Event
from htcharger.boards.registry import board_class
from htcharger.errors import UsageError
from htcharger.outputs.frames import Frame, play
from htcharger.outputs.plot import Plot
from htcharger.outputs.svg import check_plot_name
from htcharger.outputs.text import CsvTable, Timeline, outcome_json, outcome_lines
from htcharger.scenarios.load import Scenario, load_scenario
from htcharger.support.atomic import open_atomically
from htcharger.support.progress import Progress
from htcharger.support.terminal import tell, write_bytes

EXAMPLES = """
vcharger simulate default                     a timeline of a shipped scenario
vcharger simulate mine.toml --json            events and final state, for a test
vcharger simulate demo --csv demo.csv --plot demo.svg
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario", metavar="NAME|FILE", help="a name from 'vcharger scenarios', or a TOML file"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of the timeline")
    parser.add_argument(
        "--csv",
        metavar="FILE",
        help="write a row for each slot at least every 10 simulated seconds; - is standard output",
    )
    parser.add_argument(
        "--plot", metavar="FILE.svg", help="draw voltage, current and charge, with the events"
    )


def run(args: argparse.Namespace) -> None:
    scenario = load_scenario(args.scenario)
    _check_outputs(args, scenario)
    for warning in scenario.warnings:
        tell(f"warning: {warning}")
    wants_timeline = not args.json and args.csv != "-"

    # Both files are opened first, so that a wrong path is reported before a long run.
    with ExitStack() as files:
        readers: list[Callable[[Frame], object]] = []
        if args.csv:
            rows = None if args.csv == "-" else files.enter_context(open_atomically(Path(args.csv)))
            print_rows = _print_rows if args.plot else write_bytes
            readers.append(CsvTable(rows.write if rows else print_rows).add)
        if args.plot:
            plot, picture = Plot(scenario), files.enter_context(open_atomically(Path(args.plot)))
            readers.append(plot.add)
        lines: list[str] = []
        if wants_timeline:
            timeline = Timeline(scenario)
            readers.append(lambda frame: lines.extend(timeline.lines(frame)))
        # Rows that scroll by on the terminal are progress enough, and would be overwritten.
        prints_rows = args.csv == "-" and sys.stdout.isatty()
        progress = None if prints_rows else files.enter_context(Progress("Simulating"))
        events, last = _play(scenario, readers, progress)
        if args.plot:
            picture.write(plot.svg().encode())

    # Printing comes last: a reader who leaves early, as `head` does, must not cost the files.
    if args.json:
        print(json.dumps(outcome_json(scenario, events, last)))
    elif wants_timeline:
        title = ": ".join(filter(None, (scenario.name, scenario.description)))
        heading = [title, f"{board_class(scenario.board).title}, seed {scenario.seed}"]
        parts = (heading, lines, list(outcome_lines(scenario, last)))
        print("\n\n".join("\n".join(part) for part in parts if part))


def _print_rows(rows: bytes) -> None:
    """Ignore a closed pipe, since the run still has a plot to draw."""
    with suppress(BrokenPipeError):
        write_bytes(rows)


def _play(
    scenario: Scenario, readers: list[Callable[[Frame], object]], progress: Progress | None
) -> tuple[list[Event], Frame]:
    """Return all events and the last frame. With no reader it stops only to show its progress."""
    events: list[Event] = []
    percent_ms = math.ceil(scenario.duration_s * 1000 / 100)
    for frame in play(scenario, None if readers else percent_ms):
        events += frame.events
        for read in readers:
            read(frame)
        if progress:
            progress.update(frame.t_s, scenario.duration_s)
    return events, frame


def _check_outputs(args: argparse.Namespace, scenario: Scenario) -> None:
    if args.csv == "":
        raise UsageError("--csv needs a file name.")
    if args.csv == "-" and args.json:
        raise UsageError("--json and --csv - cannot both be printed. Give --csv a file name.")
    check_plot_name(args.plot)
    paths = {"the scenario": scenario.path, "--csv": args.csv, "--plot": args.plot}
    given = [(role, Path(path)) for role, path in paths.items() if path not in (None, "-")]
    for (first_role, first), (second_role, second) in combinations(given, 2):
        both_exist = first.exists() and second.exists()
        if first.samefile(second) if both_exist else first.resolve() == second.resolve():
            raise UsageError(
                f"{second_role} names the same file as {first_role}: {second}. Give another name."
            )
    if args.csv and args.csv.lower().endswith(".toml"):
        raise UsageError(f"--csv {args.csv} looks like a scenario. Give a name that ends in .csv.")
