"""Keep the history until Ctrl-C or SIGTERM, with no display.

It waits for a charger, and publishes to MQTT too if there is an mqtt.toml. The monitor may run
beside it: each charge is recorded once.
"""

import argparse
import signal
from contextlib import ExitStack, closing, suppress

from chargemon.cli.options import chosen_mv_per_count
from chargemon.cli.source_options import add_source_options, chosen_source
from chargemon.follow import follow
from chargemon.history.database import history_file
from chargemon.history.recall import recall
from chargemon.history.recorder import Recorder
from chargemon.history.sightings import REPEAT_S
from chargemon.mqtt import start_from_config
from chargemon.reading import Outage
from htcharger.errors import UsageError
from htcharger.support.terminal import tell

EXAMPLES = """
chargemon record
chargemon record --source usbip://127.0.0.1
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)


def run(args: argparse.Namespace) -> None:
    source, mv_per_count = chosen_source(args), chosen_mv_per_count(args)
    if source.simulated:
        raise UsageError("Only a live charger is recorded. Use 'chargemon history import FILE'.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        recorder = stack.enter_context(closing(Recorder(False, tell)))
        if publisher := start_from_config(tell):
            stack.callback(publisher.close)
        events = follow(source, mv_per_count, patient=True, recall=recall, repeat_s=REPEAT_S)
        stack.callback(events.close)
        # A second signal must not cut the last write short.
        stack.callback(signal.signal, signal.SIGTERM, signal.SIG_IGN)
        tell(f"keeping the history in {history_file()}.")
        heard: set[str | None] = set()
        for event in events:
            recorder.handle(event)
            if publisher:
                publisher.handle(event)
            if isinstance(event, Outage):
                heard.discard(event.port)
                tell(event.message)
            elif event.port not in heard:
                heard.add(event.port)
                tell(f"recording the charger at {event.port}.")
