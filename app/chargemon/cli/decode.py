"""Explain 8-byte reports, given in hex or pasted from another tool."""

import argparse
import io
import math
import re
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache, partial

from chargemon.cli.options import add_json_option, add_scale_option, chosen_mv_per_count, print_json
from chargemon.formats.as_json import report_json
from chargemon.formats.hex_report import BASES
from chargemon.formats.paste import PasteParser
from chargemon.formats.phrases import describe_slot
from htcharger.errors import UserError
from htcharger.protocol.report import REPORT_SIZE, decode
from htcharger.support.terminal import reader_has_left, tell
from htcharger.support.textfile import sniff_encoding

EXAMPLES = """
chargemon decode 16448573093c0000
chargemon decode "16 44 85 73 09 3c 00 00" --json
xxd /dev/hidraw3 | chargemon decode -
"""
_LONGEST_LINE = 1000
# After the output pipe closes, input is still checked for the exit status, but only for this long.
_KEEP_CHECKING_S = 0.5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("hex", nargs="+", metavar="HEX", help="a report, or - for standard input")
    parser.add_argument(
        "--base", type=str.lower, choices=BASES, help="read ambiguous numbers as hex or as decimal"
    )
    add_json_option(parser)
    add_scale_option(parser)


def run(args: argparse.Namespace) -> int:
    mv_per_count = chosen_mv_per_count(args)
    status, give_up = 0, math.inf
    for found in _reports(args.hex, args.base):
        if isinstance(found, UserError):
            tell(found)
            status = 1
        elif args.json:
            print_json(report_json(found, decode(found, mv_per_count)))
        else:
            slots = " | ".join(map(describe_slot, decode(found, mv_per_count)))
            print(found.hex(), slots, sep="  ", flush=True)
        if reader_has_left():
            give_up = min(give_up, time.monotonic() + _KEEP_CHECKING_S)
            if time.monotonic() >= give_up:
                break
    return status


def _reports(words: list[str], base: str | None) -> Iterator[bytes | UserError]:
    if len(words) >= REPORT_SIZE and all(re.fullmatch(r"\[?(0x)?\w{1,3}[,\]]?", w) for w in words):
        words = [" ".join(words)]  # pasted without quotes
    for word in words:
        if not word.strip():
            yield UserError("a report is missing: this one has 0 hex digits.")
        paste, place = PasteParser(base, note=cache(tell)), ""
        for number, line in enumerate(_standard_input() if word == "-" else word.splitlines(), 1):
            place = f"line {number}: " if word == "-" else ""
            yield from _attempt(partial(paste.feed, line), place)
        yield from _attempt(paste.end, place)


def _attempt(step: Callable[[], list[bytes]], place: str) -> Iterator[bytes | UserError]:
    try:
        yield from step()
    except UserError as error:
        yield UserError(f"{place}{error}")


def _standard_input() -> Iterator[str]:
    stream = sys.stdin.buffer
    encoding = sniff_encoding(stream.peek(4) if isinstance(stream, io.BufferedReader) else b"")
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    for number, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE + 1), ""), start=1):
        if len(line) > _LONGEST_LINE:
            raise UserError(
                f"line {number} is over {_LONGEST_LINE} characters. Give one report per line."
            )
        yield line
    text.detach()
