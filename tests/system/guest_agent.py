"""The guest's first process. It runs commands for guest.py, over a serial channel."""

import json
import os
import pwd
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

_started = {}


def start(words, user, env, home):
    account = pwd.getpwnam(user or "root")
    Path(home).mkdir(parents=True, exist_ok=True)
    os.chown(home, account.pw_uid, account.pw_gid)
    outputs = [Path(tempfile.mkdtemp(dir="/run"), name) for name in ("stdout", "stderr")]
    with outputs[0].open("ab") as stdout, outputs[1].open("ab") as stderr:
        process = subprocess.Popen(
            words,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            cwd=home,
            env=env,
            user=account.pw_uid,
            group=account.pw_gid,
            extra_groups=os.getgrouplist(account.pw_name, account.pw_gid),
            start_new_session=True,
        )
    _started[process.pid] = process, outputs
    return process.pid


def poll(pid):
    process, outputs = _started[pid]
    return [process.poll(), *(path.read_text(errors="replace") for path in outputs)]


def send_signal(pid, number):
    with suppress(ProcessLookupError):
        os.killpg(pid, number)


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


def main():
    while not (ports := list(Path("/dev").glob("vport*"))):
        time.sleep(0.05)
    channel = os.open(ports[0], os.O_RDWR)
    with os.fdopen(channel) as requests, os.fdopen(os.dup(channel), "w") as answers:
        print(json.dumps(["ready", None]), file=answers, flush=True)
        for line in requests:
            print(json.dumps(_answer(line)), file=answers, flush=True)


if __name__ == "__main__":
    main()
