"""Open the virtual demo board: insert cells, flip switches, watch the report.

While the window is open, the charger is served over USB/IP on loopback. Its
address is printed, so that a monitor can watch it.
"""

import argparse

from chargemon.desktop.qt_check import exiting_on_interrupt
from chargemon.ui.application import make_application
from chargemon.ui.failure import reporting_failure
from htcharger.boards.registry import BOARD_NAMES, DEFAULT_BOARD, board_class
from htcharger.cli.usb_options import add_serving_options
from htcharger.errors import UsageError
from htcharger.scenarios.load import Scenario, load_scenario
from htcharger.support.terminal import tell
from htcharger.virtual import VirtualCharger

EXAMPLES = """
chargemon bench                          the USB charger, with two cells in it
chargemon bench --scenario reversed      play a shipped scenario, or a file
chargemon bench --board cradle
chargemon bench --port 3240              use the default port of 'vcharger attach'
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--board", help=f"{', '.join(BOARD_NAMES)} (default: the scenario's)")
    parser.add_argument(
        "--scenario",
        metavar="NAME|FILE",
        help="the scenario to play (default: the board starts with cells in it)",
    )
    add_serving_options(parser, speed=10.0, port=0)


@reporting_failure()
def run(args: argparse.Namespace) -> int:
    scenario = _chosen_scenario(args.board, args.scenario)
    for warning in scenario.warnings:
        tell(f"warning: {warning}")
    application = make_application()
    with exiting_on_interrupt():
        from chargemon.desktop.session import quitting_on_signals
        from chargemon.ui.bench.window import BenchWindow
        from chargemon.ui.collector import collecting_on_gui_thread

    with (
        VirtualCharger(scenario, speed=args.speed, port=args.port) as charger,
        quitting_on_signals(),
        collecting_on_gui_thread(),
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
