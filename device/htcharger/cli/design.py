"""Work out a board's component values, by the formulas in Holtek's documents.

With no options it works through Holtek's own examples. Resistors may be
written as 4700, 4.7k, 4k7, 1M or 5m (milliohms).
"""

import argparse
import json
import re
import textwrap
from collections.abc import Callable

from htcharger.boards.calculator import OHMS, Option, Result, Section, flag, show
from htcharger.boards.cradle import design as cradle
from htcharger.boards.ht45f85x0 import design as ht45f85x0
from htcharger.boards.registry import BOARD_NAMES
from htcharger.errors import UsageError

EXAMPLES = """
vcharger design cradle --cells 6 --vcc 4.4 --ntc 473CT
vcharger design ht45f85x0 --cells 6 --short-amps 30
vcharger design ht45f85x0 --r19 33k --json
vcharger design cradle --help        list that board's options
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
            for option in design.OPTIONS:
                _add_option(options, option)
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
    chosen = {each.name: vars(args)[each.name] for each in design.OPTIONS if each.name in args}
    given = {each.name: each.default for each in design.OPTIONS} | chosen
    sections, parameters = design.calculate(chosen, **given)
    parameters = {name: float(f"{value:.6g}") for name, value in parameters.items()}
    if args.json:
        answer = {"board": args.board, "given": given, **_as_json(sections)}
        print(json.dumps(answer | {"parameters": parameters}))
        return
    print("\n\n".join(map(_as_text, sections)))
    if parameters:
        print("\nTo simulate this board, put this in a scenario. The two current limits are ours.")
        print("  [parameters]", *(f"  {k} = {v:.10g}" for k, v in parameters.items()), sep="\n")


def _add_option(parser: argparse.ArgumentParser, option: Option) -> None:
    default = "" if option.default is None else f" (default: {show(option.default, option.unit)})"
    parser.add_argument(
        flag(option.name),
        type=_reader(option),
        default=argparse.SUPPRESS,
        metavar="OHMS" if option.unit == OHMS else option.unit or "N",
        help=option.meaning + default,
    )


def _reader(option: Option) -> Callable[[str], float]:
    least, most = option.limits

    def read(text: str) -> float:
        try:
            if least <= (value := _parse(text.strip(), option)) <= most:
                return value
        except ValueError:
            pass
        what = "a whole number" if option.whole else "a value"
        hint = " (write decimals with a point, and no commas)" if "," in text else ""
        raise argparse.ArgumentTypeError(
            f"{text[:40]!r} is not {what} from {show(least, option.unit)} "
            f"to {show(most, option.unit)}{hint}"
        )

    return read


def _parse(text: str, option: Option) -> float:
    if named := dict(option.named_values).get(text.upper()):
        return named
    if option.whole:
        return int(text)
    if option.unit == OHMS and (match := _RESISTANCE.fullmatch(text)):
        number, prefix, decimals = match.groups()
        if prefix or not decimals:
            return float(f"{number}.{decimals}" if decimals else number) * _PREFIXES[prefix]
    return float(text.lower().removesuffix(option.unit.lower()))


def _as_json(sections: list[Section]) -> dict[str, object]:
    results = [result for section in sections for result in section.results]
    return {
        "values": {
            result.key: result.value
            if isinstance(result.value, tuple)
            else float(f"{result.value:.9g}")
            for result in results
        },
        "nearest_e96": {
            result.key: result.standard_ohms for result in results if result.standard_ohms
        },
        "notes": [note for section in sections for note in section.notes],
    }


def _as_text(section: Section) -> str:
    notes = [
        textwrap.fill(note, 79, initial_indent="  Note: ", subsequent_indent="  ")
        for note in section.notes
    ]
    return "\n".join([section.title, *map(_result_as_text, section.results), *notes])


def _result_as_text(result: Result) -> str:
    if isinstance(result.value, tuple):
        value = ", ".join(result.value) or "none"
    else:
        value = show(result.value, result.unit)
    if result.standard_ohms and (standard := show(result.standard_ohms, OHMS)) != value:
        value = f"{value:<12} nearest 1 % part: {standard}"
    return f"  {result.label:<26} {value}"
