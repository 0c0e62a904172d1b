"""List the boards, with the parameters and inputs that a scenario may set.

A value is marked "Holtek" if Holtek states it, and "ours" if we chose it.
"""

import argparse
import json
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from htcharger.boards.interface import Board, Setting, Value
from htcharger.boards.registry import BOARD_NAMES, board_class

EXAMPLES = """
vcharger boards                    all of them
vcharger boards ht46r52a           one board
vcharger boards --json
"""

_WIDTH = 100


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "board", metavar="BOARD", nargs="?", help=f"list only this board: {', '.join(BOARD_NAMES)}"
    )
    parser.add_argument("--json", action="store_true", help="print the list as JSON")


def run(args: argparse.Namespace) -> None:
    boards = [board_class(name) for name in (BOARD_NAMES if args.board is None else [args.board])]
    if args.json:
        print(json.dumps([_as_json(board) for board in boards]))
    else:
        print("\n\n".join("\n".join(_as_lines(board)) for board in boards))


def as_written(value: Value) -> str:
    """A value as a scenario would write it."""
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value)


def _as_json(board: type[Board]) -> dict[str, object]:
    return {
        "name": board.name,
        "title": board.title,
        "slots": board.slot_count,
        "cells": board.cell_kinds,
        "series": board.series_limits,
        "has_discharge": board.has_discharge,
        "has_report": board.why_no_report is None,
        "supply": asdict(board.supply),
        "inputs": [asdict(setting) for setting in board.inputs],
        "parameters": [asdict(setting) for setting in board.parameters],
    }


def _as_lines(board: type[Board]) -> Iterator[str]:
    fewest, most = board.series_limits
    series = f"; {fewest} to {most} in series" if most > 1 else ""
    facts = {
        "Slots": str(board.slot_count),
        "Cells": ", ".join(board.cell_kinds) + series,
        "Serve": f"no. {board.why_no_report}" if board.why_no_report else "yes",
    }
    yield f"{board.name}: {board.title}"
    for label, text in facts.items():
        yield _beside(f"  {label}: ", text)
    groups = {
        'Supply, for do = "vbus"': (board.supply,),
        'Inputs, for do = "set"': board.inputs,
        "Parameters, for the [parameters] table": board.parameters,
    }
    rows = [_columns(setting) for settings in groups.values() for setting in settings]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for heading, settings in groups.items():
        if settings:
            yield f"  {heading}:"
            yield from (_row(setting, widths) for setting in settings)


def _columns(setting: Setting) -> tuple[str, ...]:
    limits = " to ".join(map(as_written, setting.limits or ()))
    source = "Holtek" if setting.by_holtek else "ours"
    return setting.name, as_written(setting.default), source, limits


def _row(setting: Setting, widths: Sequence[int]) -> str:
    columns = "  ".join(map(str.ljust, _columns(setting), widths))
    choices = f" (one of: {', '.join(setting.choices)})" if setting.choices else ""
    return _beside(f"    {columns}  ", setting.meaning + choices)


def _beside(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
    )
