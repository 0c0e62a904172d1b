"""Open the virtual demo board: put cells in, flip its switches and watch its report.

While the window is open the charger is served over USB/IP on loopback, so a
monitor can watch it.
"""

import argparse
import sys

from htcharger.boards.registry import BOARD_NAMES, DEFAULT_BOARD, board_class
from htcharger.cli.program import number_in
from htcharger.errors import UsageError
from htcharger.live import MAX_SPEED
from htcharger.scenarios.load import Scenario, load_scenario

EXAMPLES = """
chargemon bench                          the USB charger, with two cells in it
chargemon bench --scenario reversed      start from a shipped scenario, or a file
chargemon bench --board cradle
chargemon bench --port 3240              where 'vcharger attach' looks for it
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--board", help=f"{', '.join(BOARD_NAMES)} (default: the scenario's)")
    parser.add_argument(
        "--scenario",
        metavar="NAME|FILE",
        help="what happens (default: the board starts with cells)",
    )
    parser.add_argument(
        "--speed",
        type=number_in(float, 0, MAX_SPEED),
        default=10.0,
        help="simulated seconds for each real one; 0 starts paused (default: 10)",
    )
    parser.add_argument(
        "--port",
        type=number_in(int, 0, 0xFFFF),
        default=0,
        help="the USB/IP port (default: any free one)",
    )


def run(args: argparse.Namespace) -> int:
    from chargemon.ui.application import make_application

    scenario = _chosen_scenario(args.board, args.scenario)
    for warning in scenario.warnings:
        print(f"chargemon: warning: {warning}", file=sys.stderr)
    application = make_application()
    from chargemon.desktop.session import quitting_on_signals
    from chargemon.ui.bench.window import BenchWindow
    from htcharger.virtual import VirtualCharger

    with (
        VirtualCharger(scenario, speed=args.speed, port=args.port) as charger,
        quitting_on_signals(),
    ):
        window = BenchWindow(charger)
        window.show()
        if not charger.board_class.why_no_report:
            print(charger.url, flush=True)
        return application.exec()


def _chosen_scenario(board_word: str | None, name_or_path: str | None) -> Scenario:
    board = None if board_word is None else board_class(board_word).name
    if name_or_path is None:
        return load_scenario("default" if board in (None, DEFAULT_BOARD) else f"{board}-default")
    scenario = load_scenario(name_or_path)
    if board not in (None, scenario.board):
        raise UsageError(
            f"{scenario.name} is a scenario for {scenario.board}, not {board}. Leave out --board."
        )
    return scenario
