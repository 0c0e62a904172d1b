"""Publish every charger's readings to an MQTT broker until Ctrl-C. It needs no display.

The settings are in mqtt.toml, beside the monitor's own. The password is never an option: put it
there, in a password_file, or in the variable CHARGEMON_MQTT_PASSWORD.
"""

import argparse
import signal
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from chargemon.cli.options import add_source_options, chosen_mv_per_count, chosen_source
from chargemon.mqtt.config import Config, read_config
from chargemon.mqtt.start import config_file, start
from chargemon.reading import Outage, Reading, Trouble
from chargemon.watcher import Watcher
from htcharger.errors import UserError

EXAMPLES = """
chargemon mqtt --broker mqtt://localhost
chargemon mqtt --config /etc/chargemon/mqtt.toml --keep-trying
"""

# Windows does not deliver Ctrl-C during a wait.
_WAIT_S = 0.5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--broker", metavar="URL", help="mqtt://[USER@]HOST[:PORT], or mqtts://... for TLS"
    )
    parser.add_argument("--config", type=Path, metavar="FILE", help="read this for mqtt.toml")
    parser.add_argument(
        "--keep-trying", action="store_true", help="go on even if the first connection fails"
    )
    add_source_options(parser)


def run(args: argparse.Namespace) -> None:
    config, source = _chosen_config(args), chosen_source(args)
    news: SimpleQueue[str | Outage] = SimpleQueue()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        publisher = start(config, news.put, simulated_too=True)
        stack.callback(publisher.close)
        while not (args.keep_trying or publisher.connected.wait(_WAIT_S)):
            if not news.empty():
                raise UserError(news.get())

        def hear(event: Reading | Outage) -> None:
            publisher.handle(event)
            if isinstance(event, Outage):
                news.put(event)

        print(f"chargemon: publishing to {config.host}:{config.port}.", file=sys.stderr)
        watcher = Watcher(source, hear, chosen_mv_per_count(args))
        watcher.start()
        stack.callback(watcher.stop)
        _tell(news, until_replay_ends=source.simulated)


def _chosen_config(args: argparse.Namespace) -> Config:
    path = args.config or (config_file() if config_file().exists() else None)
    if not (path or args.broker):
        raise UserError(f"No broker is set. Give --broker mqtt://HOST, or write {config_file()}.")
    return read_config(path, args.broker)


def _tell(news: SimpleQueue[str | Outage], *, until_replay_ends: bool) -> None:
    while True:
        with suppress(Empty):
            item = news.get(timeout=_WAIT_S)
            if isinstance(item, str) or not until_replay_ends:
                message = item if isinstance(item, str) else item.message
                print(f"chargemon: {message}", file=sys.stderr)
            elif item.trouble is not Trouble.ENDED:
                raise UserError(item.message)
            elif item.port is None:
                return
