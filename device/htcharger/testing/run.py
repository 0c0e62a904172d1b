"""What `vcharger run` does: it runs a command beside served chargers and their hidraw nodes."""

import os
import resource
import shutil
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager

from htcharger.control.channel import FOLDER_VARIABLE, PORT_VARIABLE, ControlListener, Message
from htcharger.support.child_env import system_environment
from htcharger.support.terminal import tell
from htcharger.testing.node import Node, unused_nodes
from htcharger.testing.uevents import Uevents
from htcharger.testing.umockdev import PRELOAD, Testbed
from htcharger.usb.server import Server

_PASSED_ON = {
    *(signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM),
    *(signal.SIGUSR1, signal.SIGUSR2, signal.SIGALRM),
}
_AWAITED = {*_PASSED_ON, signal.SIGCHLD}
_IGNORED_BY_PYTHON = (signal.SIGPIPE, signal.SIGXFSZ)
_NOT_RUNNABLE, _NOT_FOUND = 126, 127  # as in a shell
_NEVER_OPENED = (
    "Note: the command never opened the charger. If it uses libusb, it cannot see it.\n"
    "In Python, import hidraw instead of hid. In C, link hidapi-hidraw."
)


def run_with_chargers(
    server: Server, handle: Callable[[Message], Message], words: Sequence[str]
) -> int:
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
            status = run_command(words, environment)
        if 0 < status < _NOT_RUNNABLE and all(node.was_overlooked for node in nodes):
            tell(_NEVER_OPENED)
        return status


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


def hold_signals() -> None:
    """Call this before any thread starts. Signals then wait for `run_command`."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_BLOCK, _AWAITED)


def run_command(words: Sequence[str], environment: Mapping[str, str]) -> int:
    """Pass our signals on to the command. Return its exit status, or minus its fatal signal."""
    try:
        pid = os.posix_spawnp(
            words[0], list(words), environment, setsigmask=(), setsigdef=_IGNORED_BY_PYTHON
        )
    except OSError as error:
        is_missing = isinstance(error, FileNotFoundError)
        cause = is_missing and _why_not_found(words[0])
        tell(f"Cannot run {words[0]}: {cause or error.strerror}.")
        return _NOT_FOUND if is_missing else _NOT_RUNNABLE
    while True:
        caught = signal.sigwaitinfo(_AWAITED)
        if caught.si_signo == signal.SIGCHLD:
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                return os.waitstatus_to_exitcode(status)
        elif not _is_from_the_keyboard(caught):
            os.kill(pid, caught.si_signo)


def exit_with_signal(signal_number: int) -> None:
    """End as the command did. A shell's loop stops at Ctrl-C only if it sees that."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if signal_number != signal.SIGKILL:
        signal.signal(signal_number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal_number])
    signal.raise_signal(signal_number)


def _why_not_found(program: str) -> str | None:
    """The system says "No such file" in these cases too, although the user can see the file."""
    if shutil.which(program):
        return "its interpreter is missing. Check its #! line, and remove any Windows line ends"
    if os.path.isfile(program):  # noqa: PTH113
        return f"it is not on the PATH. Write ./{program}"
    if " " in program and shutil.which(program.split(" ")[0]):
        return "no program has that name. Leave out the quotes around the command"
    return None


def _is_from_the_keyboard(caught: signal.struct_siginfo) -> bool:
    """The terminal sends those to the command as well. A code above 0 is the kernel's."""
    return caught.si_code > 0 and caught.si_signo in (signal.SIGINT, signal.SIGQUIT)
