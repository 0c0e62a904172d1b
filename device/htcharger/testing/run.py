"""What `vcharger run` does: served chargers, their nodes and the control channel, for a command."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager

from htcharger.control.channel import ControlListener, Message
from htcharger.control.record import FOLDER_VARIABLE, PORT_VARIABLE
from htcharger.support.child_env import system_environment
from htcharger.testing.command import run_command
from htcharger.testing.node import Node, unused_nodes
from htcharger.testing.uevents import Uevents
from htcharger.testing.umockdev import PRELOAD, Testbed
from htcharger.usb.server import Server


def run_beside(server: Server, handle: Callable[[Message], Message], words: Sequence[str]) -> int:
    """Return the command's exit status, or minus the signal that ended it."""
    environment = system_environment()
    with ExitStack() as stack:
        testbed = stack.enter_context(closing(Testbed()))
        uevents = stack.enter_context(closing(Uevents(testbed.root)))
        nodes = [
            stack.enter_context(closing(Node(testbed, uevents, path, server, busid)))
            for busid, path in zip(server.busids, unused_nodes(), strict=False)
        ]
        os.environ[FOLDER_VARIABLE] = str(testbed.root / "control")
        preloads = environment.get("LD_PRELOAD", "")
        environment |= {
            "LD_PRELOAD": preloads if PRELOAD in preloads else f"{preloads}:{PRELOAD}".lstrip(":"),
            "UMOCKDEV_DIR": str(testbed.root),
            FOLDER_VARIABLE: os.environ[FOLDER_VARIABLE],
            PORT_VARIABLE: str(server.address.port),
            "VCHARGER_NODE": str(nodes[0].path),
            "VCHARGER_NODES": " ".join(str(node.path) for node in nodes),
        }
        with _controlled(server, handle, nodes):
            return run_command(words, environment)


@contextmanager
def _controlled(
    server: Server, handle: Callable[[Message], Message], nodes: Sequence[Node]
) -> Iterator[None]:
    """Answer `vcharger ctl` on a thread, which also keeps the nodes in step with the chargers."""
    ending = threading.Event()
    failures: list[Exception] = []

    def catch_up() -> None:
        for node in nodes:
            node.send_writes()
            node.follow_plug()

    def answer(request: Message) -> Message:
        catch_up()  # so that the state shows what the script's last line wrote
        state = handle(request)
        catch_up()  # so that its next line finds the node there, or gone
        return state

    def serve() -> None:
        try:
            while not (ending.is_set() or server.has_failed):
                listener.serve_one()
                catch_up()
        except Exception as error:
            failures.append(error)
        if not ending.is_set():
            os.kill(os.getpid(), signal.SIGTERM)  # this is passed on, and ends the command

    catch_up()
    with closing(ControlListener(server.address.port, answer)) as listener:
        thread = threading.Thread(target=serve, name="control", daemon=True)
        thread.start()
        try:
            yield
        finally:
            ending.set()
            thread.join()
    if failures:
        raise failures[0]
