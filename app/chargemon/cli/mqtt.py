"""Publish every charger's readings to an MQTT broker until Ctrl-C.

It needs no display. Its settings are in mqtt.toml, beside settings.toml.
There is no option for the password. Put it in mqtt.toml, in a password_file,
or in the environment variable CHARGEMON_MQTT_PASSWORD.
"""

import argparse
import signal
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from chargemon.cli.options import chosen_mv_per_count
from chargemon.cli.source_options import add_source_options, chosen_source
from chargemon.follow import CTRL_C_WAIT_S, follow
from chargemon.history.recall import tracker_for
from chargemon.mqtt.config import Config, read_config
from chargemon.mqtt.start import config_file, start
from chargemon.reading import Outage
from chargemon.tracking.tracker import REPEAT_S
from htcharger.errors import UserError
from htcharger.support.terminal import tell

if TYPE_CHECKING:
    from chargemon.mqtt.publisher import Publisher

EXAMPLES = """
chargemon mqtt --broker mqtt://localhost
chargemon mqtt --config /etc/chargemon/mqtt.toml --keep-trying
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--broker", metavar="URL", help="mqtt://[USER@]HOST[:PORT], or mqtts://... for TLS"
    )
    parser.add_argument(
        "--config", type=Path, metavar="FILE", help="use this file instead of mqtt.toml"
    )
    parser.add_argument(
        "--keep-trying", action="store_true", help="retry if the first connection fails"
    )
    add_source_options(parser)


def run(args: argparse.Namespace) -> None:
    config, source = _chosen_config(args), chosen_source(args)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        publisher = _connect(config, stack, keep_trying=args.keep_trying)
        tracker = tracker_for(source.simulated, mv_per_count := chosen_mv_per_count(args))
        events = follow(
            source, mv_per_count, patient=True, repeat_s=min(REPEAT_S, config.interval_s)
        )
        for event in stack.enter_context(closing(events)):
            for situation in tracker.handle(event):
                publisher.handle(situation)
            if isinstance(event, Outage) and not source.simulated:
                tell(event.message)


def _connect(config: Config, stack: ExitStack, *, keep_trying: bool) -> "Publisher":
    """A failure before the first connection ends the command. A later one is only printed."""
    refusals: list[str] = []
    must_connect = not keep_trying

    def on_problem(problem: str) -> None:
        (refusals.append if must_connect else tell)(problem)

    publisher = stack.enter_context(closing(start(config, on_problem, tell, simulated_too=True)))
    while must_connect and not publisher.connected.wait(CTRL_C_WAIT_S):
        if refusals:
            raise UserError(refusals[0])
    must_connect = False
    return publisher


def _chosen_config(args: argparse.Namespace) -> Config:
    path = args.config or (config_file() if config_file().exists() else None)
    if not (path or args.broker):
        raise UserError(f"No broker is set. Give --broker mqtt://HOST, or write {config_file()}.")
    return read_config(path, args.broker)
