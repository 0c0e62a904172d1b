"""Uses the node with bare system calls, under `vcharger run` or a kernel. Both must pass it.

Its arguments are the node and the server's port.
"""

import errno
import fcntl
import os
import select
import signal
import struct
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from htcharger.control.channel import ask

node, port = sys.argv[1], int(sys.argv[2])


def act(action, **keys):
    ask(port, {"do": action, "busid": "1-1", "keys": keys})


def error_of(call, *arguments):
    try:
        call(*arguments)
    except OSError as error:
        return error.errno
    return None


def get(fd, number, size):
    buffer = bytearray(size)
    length = fcntl.ioctl(fd, 2 << 30 | size << 16 | ord("H") << 8 | number, buffer)
    return bytes(buffer[: length or size])


os.setsid()  # a daemon, which must not die of a hang-up when the charger goes
first = os.open(node, os.O_RDWR)
assert get(first, 3, 8) == struct.pack("IHH", 3, 0x04D9, 0xE001)
assert get(first, 4, 64) == b"Holtek\0"
second = os.open(node, os.O_RDWR | os.O_NONBLOCK)
assert get(second, 1, 4) == struct.pack("i", 53)
assert Path("/sys/class/hidraw", Path(node).name, "device/report_descriptor").read_bytes()

act("fault", kind="garble", count=3)
seen = [[], []]
for fd, reports in zip((first, second), seen, strict=True):
    while len(reports) < 3:
        select.select([fd], [], [])
        reports += filter(any, [os.read(fd, 64)])
assert seen[0] == seen[1], "each opening gets every report"

act("fault", kind="silence")
time.sleep(0.5)
for fd in (first, second):
    while select.select([fd], [], [], 0)[0]:
        os.read(fd, 64)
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
print("passed")
