"""Text for a person to read: made safe, and told on standard error under the program's name."""

import sys

_program = "chargemon"


def speak_as(program: str) -> None:
    global _program
    _program = program


def tell(message: object) -> None:
    print(f"{_program}: {message}", file=sys.stderr)


def printable(text: str) -> str:
    """One line with no control characters, which would command a terminal or upset an SVG file."""
    return "".join(char if char.isprintable() else " " for char in text)
