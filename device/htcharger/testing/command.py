"""Runs a command so that whoever started us might as well have started it."""

import os
import resource
import signal
from collections.abc import Mapping, Sequence

from htcharger.support.terminal import tell

_PASSED_ON = {
    *(signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM),
    *(signal.SIGUSR1, signal.SIGUSR2, signal.SIGALRM),
}
_AWAITED = {*_PASSED_ON, signal.SIGCHLD}
_IGNORED_BY_PYTHON = (signal.SIGPIPE, signal.SIGXFSZ)
_NOT_RUNNABLE, _NOT_FOUND = 126, 127  # as in a shell


def hold_signals() -> None:
    """Call this before any thread starts. Signals then wait for `run_command`."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_BLOCK, _AWAITED)


def run_command(words: Sequence[str], environment: Mapping[str, str]) -> int:
    """Return its exit status, or minus the signal that ended it."""
    try:
        pid = os.posix_spawnp(
            words[0], list(words), environment, setsigmask=(), setsigdef=_IGNORED_BY_PYTHON
        )
    except OSError as error:
        tell(f"Cannot run {words[0]}: {error.strerror}.")
        return _NOT_FOUND if isinstance(error, FileNotFoundError) else _NOT_RUNNABLE
    while True:
        caught = signal.sigwaitinfo(_AWAITED)
        if caught.si_signo == signal.SIGCHLD:
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                return os.waitstatus_to_exitcode(status)
        elif not _is_from_the_keyboard(caught):
            os.kill(pid, caught.si_signo)


def die_of(signal_number: int) -> None:
    """End as the command did. A shell's loop stops at Ctrl-C only if it sees that."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if signal_number != signal.SIGKILL:
        signal.signal(signal_number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal_number])
    signal.raise_signal(signal_number)


def _is_from_the_keyboard(caught: signal.struct_siginfo) -> bool:
    """The terminal sends those to the command as well. A code above 0 is the kernel's."""
    return caught.si_code > 0 and caught.si_signo in (signal.SIGINT, signal.SIGQUIT)
