"""The terminal: text made safe for it, messages under the program's name, and guarded output."""

import os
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


def printable(text: str) -> str:
    """One line with no control characters, which would command a terminal or upset an SVG file."""
    return "".join(char if char.isprintable() else " " for char in text)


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
            # Or Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if not isinstance(error, BrokenPipeError):
                raise UserError(f"Cannot write the output: {error.strerror}.") from error
            self.reader_has_left = True


def reader_has_left() -> bool:
    """A verb that could print for ever stops once this is true."""
    return isinstance(sys.stdout, GuardedOutput) and sys.stdout.reader_has_left
