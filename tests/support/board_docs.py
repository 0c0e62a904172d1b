"""A board's table for docs/boards.md. `python -m tests.support.board_docs BOARD` prints it."""

import sys

from htcharger.boards.registry import board_class
from htcharger.cli.boards import as_written

HEADING = "| name | Holtek | ours | meaning |\n|---|---|---|---|"


def rows(board):
    for setting in (board.supply, *board.inputs, *board.parameters):
        value = as_written(setting.default)
        holtek, ours = (value, "") if setting.by_holtek else ("", value)
        role = "input: " if setting in board.inputs else ""
        choices = f" (one of: {', '.join(setting.choices)})" if setting.choices else ""
        name = "vbus" if setting is board.supply else setting.name
        yield f"| `{name}` | {holtek} | {ours} | {role}{setting.meaning}{choices} |"


if __name__ == "__main__":
    print(HEADING, *rows(board_class(sys.argv[1])), sep="\n")
