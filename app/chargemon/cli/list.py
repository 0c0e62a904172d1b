"""List the chargers that are plugged in, or that a USB/IP server exports."""

import argparse

from chargemon.cli.options import add_json_option, print_json
from chargemon.settings import saved_settings
from chargemon.sources.interface import Charger, ChargerError, Source
from chargemon.sources.parse import parse_source
from htcharger.support.terminal import printable

EXAMPLES = """
chargemon list
chargemon list --source usbip://127.0.0.1 --json
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", default="hid", help="hid (the default) or usbip://HOST[:PORT]")
    add_json_option(parser)


def run(args: argparse.Namespace) -> None:
    source = parse_source(args.source)
    names = saved_settings().charger_names
    rows = [
        {
            "source": charger.source,
            "port": charger.port,
            "name": names.get(charger.port),
            "problem": _problem(source, charger),
        }
        for charger in source.find()
    ]
    if args.json:
        print_json(rows)
        return
    for row in rows:
        port = None if row["port"] == row["source"] else f"port {row['port']}"
        print(
            printable("  ".join(filter(None, [row["source"], port, row["name"], row["problem"]])))
        )


def _problem(source: Source, charger: Charger) -> str | None:
    try:
        source.open(charger).close()
    except ChargerError as error:
        return " ".join(str(error).splitlines())
    return None
