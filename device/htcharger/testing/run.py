"""What `vcharger run` does: a served charger, its node and its control channel around a command."""

import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager

from htcharger.control.channel import ControlListener, Message
from htcharger.control.commands import Commands
from htcharger.control.record import FOLDER_VARIABLE, PORT_VARIABLE
from htcharger.live import Clock, LiveSimulation
from htcharger.support.child_env import system_environment
from htcharger.testing.command import die_of, hold_signals, run_command
from htcharger.testing.node import Node, unused_node
from htcharger.testing.umockdev import Testbed
from htcharger.usb.address import FIRST_BUSID, Address
from htcharger.usb.server import Server


def run_beside(charger: LiveSimulation, words: Sequence[str], beat_s: float) -> int:
    """Return the command's exit status, or die of its signal. umockdev must be preloaded."""
    hold_signals()
    environment, path = system_environment(), unused_node()
    with ExitStack() as stack:
        testbed = stack.enter_context(closing(Testbed()))
        server = stack.enter_context(closing(Server([charger], Address(port=0), beat_s=beat_s)))
        address = server.address._replace(busid=FIRST_BUSID)
        node = stack.enter_context(closing(Node(testbed, path, address, charger)))
        node.follow_plug()
        os.environ[FOLDER_VARIABLE] = str(testbed.root / "control")
        environment |= {
            "UMOCKDEV_DIR": str(testbed.root),
            FOLDER_VARIABLE: os.environ[FOLDER_VARIABLE],
            PORT_VARIABLE: str(address.port),
            "VCHARGER_NODE": str(path),
        }
        stack.enter_context(_controlled(Commands(server, {FIRST_BUSID: charger}), node, address))
        stack.enter_context(closing(Clock([charger], beat_s)))
        status = run_command(words, environment)
    if status < 0:
        die_of(-status)
    return status


@contextmanager
def _controlled(commands: Commands, node: Node, address: Address) -> Iterator[None]:
    """Answer `vcharger ctl` on a thread, which also keeps the node in step with the plug."""
    ending = threading.Event()

    def handle(request: Message) -> Message:
        state = commands.handle(request)
        node.follow_plug()  # first, so that a script's next line finds the node there, or gone
        return state

    def serve() -> None:
        while not ending.is_set():
            listener.serve_one()
            node.follow_plug()

    with closing(ControlListener(address.port, handle)) as listener:
        thread = threading.Thread(target=serve, name="control", daemon=True)
        thread.start()
        try:
            yield
        finally:
            ending.set()
            thread.join()
