"""List the shipped scenarios, or print one to copy and edit."""

import argparse
import json

from htcharger.boards.registry import BOARD_NAMES, board_class
from htcharger.errors import UsageError
from htcharger.scenarios.load import load_scenario, shipped_names, shipped_path
from htcharger.support.durations import format_time

EXAMPLES = """
vcharger scenarios                            all of them, board by board
vcharger scenarios --board cradle
vcharger scenarios default > mine.toml        a copy to edit
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="print this scenario's file")
    parser.add_argument(
        "--board", help=f"list only this board's scenarios: {', '.join(BOARD_NAMES)}"
    )
    parser.add_argument("--json", action="store_true", help="print the list as JSON")


def run(args: argparse.Namespace) -> None:
    if args.name is not None:
        if args.board or args.json:
            raise UsageError("--board and --json are for the list. Leave them out, or the name.")
        print(shipped_path(args.name).read_text(encoding="utf-8"), end="")
        return
    boards = BOARD_NAMES if args.board is None else [board_class(args.board).name]
    shipped = [load_scenario(name) for name in shipped_names()]
    listed = [scenario for board in boards for scenario in shipped if scenario.board == board]
    if args.json:
        keys = ("name", "board", "duration_s", "description")
        print(json.dumps([{key: getattr(scenario, key) for key in keys} for scenario in listed]))
        return
    groups = []
    for board in dict.fromkeys(scenario.board for scenario in listed):
        scenarios = [scenario for scenario in listed if scenario.board == board]
        width = max(len(scenario.name) for scenario in scenarios)
        rows = [
            f"  {each.name:{width}}  {format_time(each.duration_s):>5}  {each.description}"
            for each in scenarios
        ]
        groups.append("\n".join([f"{board}: {board_class(board).title}", *rows]))
    print("\n\n".join(groups))
