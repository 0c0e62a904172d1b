"""Record the history without a window, until Ctrl-C or SIGTERM.

It waits for a charger. If there is an mqtt.toml, it publishes to MQTT too.
The monitor can run at the same time, and each charge is still recorded once.
"""

import argparse
import signal
from contextlib import ExitStack, closing, suppress

from chargemon.cli.options import chosen_mv_per_count
from chargemon.cli.source_options import add_source_options, chosen_source
from chargemon.follow import follow
from chargemon.history.database import history_file
from chargemon.history.recorder import Recorder
from chargemon.mqtt import start_from_config
from chargemon.reading import Outage
from chargemon.tracking.tracker import REPEAT_S
from htcharger.errors import UsageError, UserError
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
    recorder = Recorder(False, tell, mv_per_count)
    with suppress(KeyboardInterrupt), closing(recorder), ExitStack() as stack:
        if publisher := start_from_config(tell, tell):
            stack.callback(publisher.close)
        events = follow(source, mv_per_count, patient=True, repeat_s=REPEAT_S)
        stack.callback(events.close)
        # A second signal must not cut the last write short.
        stack.callback(signal.signal, signal.SIGTERM, signal.SIG_IGN)
        tell(f"keeping the history in {history_file()}.")
        heard: set[str | None] = set()
        for event in events:
            for situation in recorder.handle(event):
                if publisher:
                    publisher.handle(situation)
            if isinstance(event, Outage):
                heard.discard(event.port)
                tell(event.message)
            elif event.port not in heard:
                heard.add(event.port)
                tell(f"recording the charger at {event.port}.")
    if recorder.has_unsaved:
        raise UserError(
            f"Some readings were never written to {history_file()}, and are lost. "
            "The message above gives the cause."
        )
