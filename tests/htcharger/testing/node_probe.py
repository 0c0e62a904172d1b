"""Uses the node with bare system calls, under `vcharger run` or a kernel. Both must pass it.

Its arguments are the node and the server's port. It prints the ways in which the node is known to
differ from the kernel's, which docs/testing.md lists.
"""

import errno
import fcntl
import os
import select
import signal
import struct
import subprocess
import sys
import termios
import threading
import time
from contextlib import suppress
from pathlib import Path

from htcharger.control.channel import ask

node, port = sys.argv[1], int(sys.argv[2])


def act(action, **keys):
    return ask(port, {"do": action, "busid": "1-1", "keys": keys})


def error_of(call, *arguments):
    try:
        call(*arguments)
    except OSError as error:
        return error.errno
    return None


def get(fd, number, size, direction=2):
    buffer = bytearray(size)
    length = fcntl.ioctl(fd, direction << 30 | size << 16 | ord("H") << 8 | number, buffer)
    return bytes(buffer[: length or size])


def drain(*fds):
    for fd in fds:
        while select.select([fd], [], [], 0)[0]:
            os.read(fd, 64)


def shell(line):
    return subprocess.run(line, shell=True, env={**os.environ, "NODE": node}, capture_output=True)


os.setsid()  # a daemon, which must not die of a hang-up when the charger goes
first = os.open(node, os.O_RDWR)
assert get(first, 3, 8) == struct.pack("IHH", 3, 0x04D9, 0xE001)
assert get(first, 4, 64) == b"Holtek\0"
second = os.open(node, os.O_RDWR | os.O_NONBLOCK)
assert get(second, 1, 4) == struct.pack("i", 53)
assert Path("/sys/class/hidraw", Path(node).name, "device/report_descriptor").read_bytes()

assert error_of(get, first, 3, 4) == errno.ENOTTY, "the wrong size"
assert error_of(get, first, 4, 64, 3) == errno.EINVAL, "the wrong direction"
assert error_of(fcntl.ioctl, first, termios.FIONREAD, bytes(4)) == errno.EINVAL
assert not os.isatty(first)

act("fault", kind="garble", count=3)
seen = [[], []]
for fd, reports in zip((first, second), seen, strict=True):
    while len(reports) < 3:
        select.select([fd], [], [])
        reports += filter(any, [os.read(fd, 64)])
assert seen[0] == seen[1], "each opening gets every report"

act("report", hex=b"abcdefgh".hex())
while os.read(first, 64) != b"abcdefgh":
    pass
assert [os.read(first, 4) for _ in range(4)] == [b"abcd"] * 4, "a small read drops the rest"
drain(second)
while error_of(os.read, second, 4) != errno.EAGAIN:
    pass
select.select([second], [], [])
assert os.read(second, 64) == b"abcdefgh", "a small read that gave up leaves no trace"

read_only = os.open(node, os.O_RDONLY)
assert error_of(os.write, read_only, bytes(9)) == errno.EBADF
assert [error_of(os.write, first, bytes(size)) for size in (1, 8, 20_000)] == [
    *(errno.EINVAL, errno.EPIPE, errno.EINVAL)
]
assert os.write(first, b"\0by write") == 9
assert get(first, 12, 9, 3) == b"\0by write"
shell(r"printf '\0through!' | tee $NODE; printf '\0dd one..\0dd two..' | dd of=$NODE bs=9")
written = [bytes.fromhex(report) for report in act("status")["output_reports"][-4:]]
assert written == [b"by write", b"through!", b"dd one..", b"dd two.."], written

differences = {
    "seek": error_of(os.lseek, first, 0, os.SEEK_CUR),
    "copy's ioctl": error_of(get, os.dup(first), 3, 8),
    "copy's small read": shell("dd if=$NODE bs=4 count=2").stdout != b"abcdabcd",
    "copy's bad write": shell("printf bad | dd of=$NODE").returncode == 0,
}

act("fault", kind="silence")
time.sleep(0.5)
drain(first, second)
assert error_of(os.read, second, 64) == errno.EAGAIN
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.1)
with suppress(KeyboardInterrupt):
    sys.exit(f"a silent charger sent {os.read(first, 64)}")

os.set_blocking(second, True)
threading.Timer(0.1, act, ["unplug"]).start()
assert error_of(os.read, second, 64) == errno.EIO
poll = select.poll()
poll.register(second)
assert poll.poll()[0][1] & select.POLLHUP
for fd in (first, second):
    assert error_of(os.read, fd, 64) == errno.EIO
    assert error_of(os.write, fd, bytes(9)) == error_of(get, fd, 3, 8) == errno.ENODEV
while Path(node).exists() or Path("/sys/class/hidraw", Path(node).name).exists():
    time.sleep(0.05)
print("passed", *(name for name, differs in differences.items() if differs), sep=", ")
