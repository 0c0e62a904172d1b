"""Runs `vcharger serve` on a free port."""

import re
import subprocess
from contextlib import contextmanager
from typing import NamedTuple

from tests.support.commands import VCHARGER


class Served(NamedTuple):
    process: subprocess.Popen
    port: int

    @property
    def url(self):
        return f"usbip://127.0.0.1:{self.port}"


@contextmanager
def serving(*options, **popen_options):
    """Standard error is a pipe, which has been read as far as the line that gives the port."""
    command = [*VCHARGER, "serve", "--port", "0", *map(str, options)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, **pipes, **popen_options) as process:
        try:
            said = b""
            while not (found := re.search(rb"Serving usbip://\S+:(\d+)/", said)):
                line = process.stderr.readline()
                assert line, f"the server ended: {said.decode()}"
                said += line
            yield Served(process, int(found[1]))
        finally:
            process.kill()
