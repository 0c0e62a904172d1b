"""Work out a board's component values, by the formulas in Holtek's documents.

With no options it works through Holtek's own examples. Resistors may be written
as 4700, 4.7k, 4k7, 1M or 5m (milliohms).
"""

import argparse
import json
import re
import textwrap
from collections.abc import Callable

from htcharger.boards.cradle import design as cradle
from htcharger.boards.ht45f85x0 import design as ht45f85x0
from htcharger.boards.registry import BOARD_NAMES
from htcharger.boards.worksheet import OHMS, Given, Line, Section, flag, show
from htcharger.errors import UsageError

EXAMPLES = """
vcharger design cradle --cells 6 --vcc 4.4 --ntc 473CT
vcharger design ht45f85x0 --cells 6 --short-amps 30
vcharger design ht45f85x0 --r19 33k --json
vcharger design cradle --help        every value that can be given
"""

_DESIGNS = {"cradle": cradle, "ht45f85x0": ht45f85x0}
_PREFIXES = {"": 1.0, "R": 1.0, "r": 1.0, "m": 1e-3, "k": 1e3, "K": 1e3, "M": 1e6}
_RESISTANCE = re.compile(r"([\d.]+) ?([RrmkKM]?)(\d*) ?(?:Ω|\u2126|(?i:ohms?))?")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    boards = parser.add_subparsers(dest="board", metavar="BOARD", title="boards")
    for name in BOARD_NAMES:
        if design := _DESIGNS.get(name):
            options = boards.add_parser(name, help=design.__doc__, description=design.__doc__)
            for given in design.GIVEN:
                _add_option(options, given)
        else:
            options = boards.add_parser(name)
        options.add_argument(
            "--json", action="store_true", default=argparse.SUPPRESS, help="print one JSON object"
        )


def run(args: argparse.Namespace) -> None:
    design = _DESIGNS.get(args.board)
    if design is None:
        cause = f"Holtek gives no design formulas for {args.board}. " if args.board else ""
        raise UsageError(f"{cause}Name the board to work out: {' or '.join(_DESIGNS)}.")
    chosen = {each.name: vars(args)[each.name] for each in design.GIVEN if each.name in args}
    given = {each.name: each.default for each in design.GIVEN} | chosen
    sections, parameters = design.work_out(chosen, **given)
    parameters = {name: float(f"{value:.6g}") for name, value in parameters.items()}
    if args.json:
        answer = {"board": args.board, "given": given, **_as_json(sections)}
        print(json.dumps(answer | {"parameters": parameters}))
        return
    print("\n\n".join(map(_as_text, sections)))
    if parameters:
        print("\nTo simulate this board, put this in a scenario. The two current limits are ours.")
        print("  [parameters]", *(f"  {k} = {v:.10g}" for k, v in parameters.items()), sep="\n")


def _add_option(parser: argparse.ArgumentParser, given: Given) -> None:
    default = "" if given.default is None else f" (default: {show(given.default, given.unit)})"
    parser.add_argument(
        flag(given.name),
        type=_reader(given),
        default=argparse.SUPPRESS,
        metavar="OHMS" if given.unit == OHMS else given.unit or "N",
        help=given.meaning + default,
    )


def _reader(given: Given) -> Callable[[str], float]:
    least, most = given.limits

    def read(text: str) -> float:
        try:
            if least <= (value := _parse(text.strip(), given)) <= most:
                return value
        except ValueError:
            pass
        what = "a whole number" if given.whole else "a value"
        hint = " (write decimals with a point, and no commas)" if "," in text else ""
        raise argparse.ArgumentTypeError(
            f"{text[:40]!r} is not {what} from {show(least, given.unit)} "
            f"to {show(most, given.unit)}{hint}"
        )

    return read


def _parse(text: str, given: Given) -> float:
    if named := dict(given.named_values).get(text.upper()):
        return named
    if given.whole:
        return int(text)
    if given.unit == OHMS and (match := _RESISTANCE.fullmatch(text)):
        number, prefix, decimals = match.groups()
        if prefix or not decimals:
            return float(f"{number}.{decimals}" if decimals else number) * _PREFIXES[prefix]
    return float(text.lower().removesuffix(given.unit.lower()))


def _as_json(sections: list[Section]) -> dict[str, object]:
    lines = [line for section in sections for line in section.lines]
    return {
        "values": {
            line.key: line.value if isinstance(line.value, tuple) else float(f"{line.value:.9g}")
            for line in lines
        },
        "nearest_e96": {line.key: line.standard_ohms for line in lines if line.standard_ohms},
        "notes": [note for section in sections for note in section.notes],
    }


def _as_text(section: Section) -> str:
    notes = [
        textwrap.fill(note, 79, initial_indent="  Note: ", subsequent_indent="  ")
        for note in section.notes
    ]
    return "\n".join([section.title, *map(_line_as_text, section.lines), *notes])


def _line_as_text(line: Line) -> str:
    if isinstance(line.value, tuple):
        value = ", ".join(line.value) or "none"
    else:
        value = show(line.value, line.unit)
    if line.standard_ohms and (standard := show(line.standard_ohms, OHMS)) != value:
        value = f"{value:<12} nearest 1 % part: {standard}"
    return f"  {line.label:<26} {value}"
