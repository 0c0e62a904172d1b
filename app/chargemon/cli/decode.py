"""Explain 8-byte reports given in hex, a line a report."""

import argparse
import io
import re
import sys
from collections.abc import Iterator

from chargemon.cli.options import add_json_option, add_scale_option, chosen_mv_per_count, print_json
from chargemon.formats.as_json import report_json
from chargemon.formats.hex_report import parse_hex_report
from chargemon.formats.phrases import describe_slot
from htcharger.errors import UserError
from htcharger.protocol.report import REPORT_SIZE, decode
from htcharger.support.terminal import tell
from htcharger.support.textfile import sniff_encoding

EXAMPLES = """
chargemon decode 16448573093c0000
chargemon decode "16 44 85 73 09 3c 00 00" --json
chargemon decode - < reports.txt
"""
_LONGEST_LINE = 1000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("hex", nargs="+", metavar="HEX", help="a report, or - for standard input")
    add_json_option(parser)
    add_scale_option(parser)


def run(args: argparse.Namespace) -> int:
    mv_per_count = chosen_mv_per_count(args)
    status = 0
    for place, text in _reports(args.hex):
        try:
            report = parse_hex_report(text)
        except UserError as error:
            tell(f"{place}{error}")
            status = 1
            continue
        slots = decode(report, mv_per_count)
        if args.json:
            print_json(report_json(report, slots))
        else:
            print(report.hex(), " | ".join(map(describe_slot, slots)), sep="  ", flush=True)
    return status


def _reports(words: list[str]) -> Iterator[tuple[str, str]]:
    if len(words) == REPORT_SIZE and all(re.fullmatch(r"(0x)?\w\w,?", word) for word in words):
        words = [" ".join(words)]  # one report, pasted without quotes
    for word in words:
        if word == "-":
            yield from _standard_input()
        else:
            yield "", word


def _standard_input() -> Iterator[tuple[str, str]]:

    stream = sys.stdin.buffer
    encoding = sniff_encoding(stream.peek(4) if isinstance(stream, io.BufferedReader) else b"")
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    for number, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE + 1), ""), start=1):
        if len(line) > _LONGEST_LINE:
            raise UserError(
                f"line {number} is over {_LONGEST_LINE} characters. Give a report a line."
            )
        if report := line.partition("#")[0].strip().strip("\ufeff\x1a"):
            yield f"line {number}: ", report
    text.detach()
