"""The terminal: text made safe for it, messages under the program's name, and guarded output."""

import errno
import os
import re
import shlex
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TextIO

from htcharger.errors import UserError

_program = "chargemon"


def speak_as(program: str) -> None:
    global _program
    _program = program


def tell(message: object) -> None:
    text = "\n".join(map(printable, str(message).split("\n")))
    with suppress(OSError):  # with nobody to tell, the exit status must still be the verb's own
        print(f"{_program}: {text}", file=sys.stderr)


def flush_messages() -> None:
    try:
        sys.stderr.flush()
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Or Python would fail again when it flushes at exit, and change the status to 120."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def printable(text: str) -> str:
    """One line with no control characters, which would command a terminal or upset an SVG file."""
    return "".join(char if char.isprintable() else " " for char in text)


def command_line(*words: str) -> str:
    """A command to suggest, quoted so that it can be pasted into this system's shell."""
    return " ".join(map(_quote_for_cmd if sys.platform == "win32" else shlex.quote, words))


def reinstall_command(package: str) -> str:
    return command_line(sys.executable, "-m", "pip", "install", "--force-reinstall", package)


def _quote_for_cmd(word: str) -> str:
    if re.fullmatch(r"[\w.:/\\+-]+", word):
        return word
    # Backslashes are doubled only before a quote, which they would otherwise escape.
    return '"' + re.sub(r'\\+(?="|$)', r"\g<0>\g<0>", word).replace('"', '""') + '"'


def is_closed_pipe(error: OSError) -> bool:
    """For the error of a write. Windows calls a pipe that has no reader an invalid argument."""
    return isinstance(error, BrokenPipeError) or (
        sys.platform == "win32" and error.errno == errno.EINVAL
    )


def write_bytes(data: bytes) -> None:
    """Send data to standard output as it is. Raises BrokenPipeError once its reader has left."""
    try:
        sys.stdout.buffer.write(data)
    except OSError as error:
        if is_closed_pipe(error):
            raise BrokenPipeError from error
        raise


class GuardedOutput:
    """Standard output that goes quiet once its reader has left, so that a verb keeps its status."""

    def __init__(self, stream: TextIO) -> None:
        self.reader_has_left = False
        self._stream = stream

    def write(self, text: str) -> int:
        self._guard(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._guard(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _guard(self, operation: Callable[..., object], *arguments: str) -> None:
        try:
            operation(*arguments)
        except OSError as error:
            _abandon(self._stream)
            if not is_closed_pipe(error):
                raise UserError(f"Cannot write the output: {error.strerror}.") from error
            self.reader_has_left = True


def reader_has_left() -> bool:
    """A verb that could print for ever stops once this is true."""
    return isinstance(sys.stdout, GuardedOutput) and sys.stdout.reader_has_left
