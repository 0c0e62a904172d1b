"""The guest's first process. It runs commands for guest.py, over a serial channel.

Starting Python and importing the project takes seconds under emulation. So a command that begins
with this Python runs in a fork of this process, which has the usual modules loaded.
"""

import gc
import json
import os
import pwd
import runpy
import signal
import socket
import sys
import time
from contextlib import suppress
from importlib import import_module
from itertools import count
from pathlib import Path

_numbers = count()
_outputs = {}
_statuses = {}


class _InChild(BaseException):
    """Takes a forked child out of the loop that answers requests. It holds the command."""


def preload(modules):
    for module in modules:
        import_module(module)
    gc.freeze()


def start(words, user, env, home):
    account = pwd.getpwnam(user or "root")
    Path(home).mkdir(parents=True, exist_ok=True)
    os.chown(home, account.pw_uid, account.pw_gid)
    outputs = [Path(f"/run/output-{next(_numbers)}") for _ in range(2)]
    for path in outputs:
        path.touch()
    if pid := os.fork():
        _outputs[pid] = outputs
        return pid
    raise _InChild(words, account, env, home, outputs)


def poll(pid):
    if pid not in _statuses:
        ended, status = os.waitpid(pid, os.WNOHANG)
        if ended:
            _statuses[pid] = os.waitstatus_to_exitcode(status)
    return [_statuses.get(pid), *(path.read_text(errors="replace") for path in _outputs[pid])]


def send_signal(pid, number):
    with suppress(ProcessLookupError):
        os.killpg(pid, number)


def sleep(seconds):
    time.sleep(seconds)


def devices(prefix):
    return [f"/dev/{name}" for name in os.listdir("/dev") if name.startswith(prefix)]  # noqa: PTH208


def read(path):
    return Path(path).read_bytes().hex()


def converse(path, line):
    with socket.socket(socket.AF_UNIX) as sock:
        sock.connect(path)
        sock.sendall(f"{line}\n".encode())
        return sock.makefile().readline()


def _answer(line):
    name, arguments = json.loads(line)
    try:
        return [globals()[name](**arguments), None]
    except Exception as error:
        return [None, repr(error)]


def _serve():
    while not (ports := devices("vport")):
        time.sleep(0.05)
    channel = os.open(ports[0], os.O_RDWR)
    with os.fdopen(channel) as requests, os.fdopen(os.dup(channel), "w") as answers:
        print(json.dumps(["ready", None]), file=answers, flush=True)
        for line in requests:
            print(json.dumps(_answer(line)), file=answers, flush=True)


def _become(words, account, env, home, outputs):
    os.setsid()
    for number, path in enumerate([os.devnull, *outputs]):
        os.dup2(os.open(path, os.O_RDWR | os.O_APPEND), number)
    os.initgroups(account.pw_name, account.pw_gid)
    os.setgid(account.pw_gid)
    os.setuid(account.pw_uid)
    os.chdir(home)
    os.environ.clear()
    os.environ.update(env)
    if words[0] != sys.executable:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it
        os.execvp(words[0], words)
    # The streams were made for the console, and would flush every line.
    sys.stdout = open(1, "w", encoding="utf-8", closefd=False)  # noqa: SIM115
    match words[1:]:
        case ["-c", code]:
            exec(code, {})
        case ["-m", module, *arguments]:
            sys.argv[1:] = arguments
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case [script, *arguments]:
            sys.argv[1:] = arguments
            runpy.run_path(script, run_name="__main__")


def main():
    try:
        return _serve()
    except _InChild as child:
        command = child.args
    return _become(*command)


if __name__ == "__main__":
    main()
