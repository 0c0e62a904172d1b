"""What both commands share: verbs that load on demand, exit statuses and error reporting.

A verb is a module with a docstring, `EXAMPLES`, `configure(parser)` and `run(args)`.
`run` returns the exit status, or None for 0.
"""

import argparse
import io
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from functools import partial
from importlib import import_module
from typing import NamedTuple, NoReturn, TypeVar

from htcharger import __version__
from htcharger.errors import UsageError, UserError, nearest, suggest
from htcharger.support.terminal import GuardedOutput, flush_messages, printable, speak_as, tell

INTERRUPTED_STATUS = 130
_Number = TypeVar("_Number", int, float)


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, **options: object) -> None:
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=79)
        super().__init__(prog, formatter_class=formatter, allow_abbrev=False, **options)  # type: ignore[arg-type]
        self.add_argument(
            "--debug",
            action="store_true",
            default=argparse.SUPPRESS,
            help="show a traceback with an error",
        )
        self.set_defaults(last_parser=self)  # an action's parser overrides its verb's

    def refuse(self, unknown: Sequence[str]) -> NoReturn:
        """Exit because of these arguments, and offer the nearest option."""
        message = f"unrecognized arguments: {' '.join(unknown)}"
        options = [option for action in self._actions for option in action.option_strings]
        names = [option[2:] for option in options if option.startswith("--")]
        for word in unknown:
            if word.startswith("-") and (name := nearest(word.lstrip("-").split("=")[0], names)):
                self.error(f'{message}. Did you mean "--{name}"?')
        self.error(message)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\nSee '{self.prog} --help'.\n")


def number_in(
    kind: Callable[[str], _Number], least: _Number, most: _Number
) -> Callable[[str], _Number]:
    """An argparse type for a number within limits."""

    def parse(text: str) -> _Number:
        try:
            if least <= (value := kind(text)) <= most:
                return value
        except ValueError:
            pass
        what = "a whole number" if kind is int else "a number"
        hint = " (write decimals with a point)" if "," in text and kind is not int else ""
        raise argparse.ArgumentTypeError(f"{text!r} is not {what} from {least} to {most}{hint}")

    return parse


class Program(NamedTuple):
    """A command. Each verb is the module of its name in `package`."""

    name: str
    description: str
    examples: str
    package: str
    verbs: Mapping[str, str]
    default_verb: str | None = None

    def parser(self, *, with_verb_options: bool = False) -> Parser:
        """The top-level parser. Man pages and shell completion want every verb's options too."""
        parser = self._parser_without_verbs()
        verbs = parser.add_subparsers(dest="verb", metavar="VERB", title="verbs")
        for verb, summary in self.verbs.items():
            verb_parser = verbs.add_parser(verb, help=summary)
            if with_verb_options:
                self._configure(verb_parser, verb)
        return parser

    def run(self, argv: Sequence[str] | None = None) -> int:
        _make_streams_safe()
        speak_as(self.name)
        words = list(sys.argv[1:] if argv is None else argv)
        try:
            with redirect_stdout(GuardedOutput(sys.stdout)) as output:
                try:
                    args = self._parse(words)
                    status: int = args.run(args) or 0
                finally:
                    output.flush()
        except KeyboardInterrupt:
            return INTERRUPTED_STATUS
        except BrokenPipeError:
            return 0  # from a pipe that was named as a file: its reader has what it wanted
        except Exception as error:
            if "--debug" in words:
                raise
            tell(_explain(error))
            return 2 if isinstance(error, UsageError) else 1
        finally:
            flush_messages()
        return status

    def _parser_without_verbs(self) -> Parser:
        parser = Parser(self.name, description=self.description, epilog=_examples(self.examples))
        parser.add_argument("--version", action="version", version=f"{self.name} {__version__}")
        parser.set_defaults(verb=None)
        if self.default_verb:
            module = import_module(f"{self.package}.{self.default_verb}")
            module.configure(parser)
            parser.set_defaults(run=module.run)
        return parser

    def _parse(self, words: list[str]) -> argparse.Namespace:
        if words and words[0] in self.verbs:
            parser = Parser(f"{self.name} {words[0]}")
            self._configure(parser, words[0])
            args, unknown = parser.parse_known_args(words[1:])
            if unknown:
                args.last_parser.refuse(unknown)
            return args
        # Listing the verbs would delay the window's first frame.
        needs_verbs = {"-h", "--help", *self.verbs}.intersection(words)
        parser = self.parser() if needs_verbs else self._parser_without_verbs()
        if words and not words[0].startswith("-"):
            parser.error(f'"{words[0]}" is not a verb. {suggest(words[0], self.verbs)}')
        args, unknown = parser.parse_known_args(words)
        if args.verb:
            parser.error(f"options follow their verb: {self.name} {args.verb} ...")
        if unknown:
            parser.refuse(unknown)
        if not self.default_verb:
            parser.error(f"give a verb: {', '.join(self.verbs)}")
        return args

    def _configure(self, parser: argparse.ArgumentParser, verb: str) -> None:
        module = import_module(f"{self.package}.{verb}")
        parser.description = module.__doc__
        parser.epilog = _examples(module.EXAMPLES)
        parser.set_defaults(run=module.run)
        module.configure(parser)


def _examples(lines: str) -> str:
    return "examples:\n" + "\n".join(f"  {line}" for line in lines.strip().splitlines())


def _explain(error: Exception) -> str:
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return f"unexpected {type(error).__name__}: {error}\nRun it again with --debug for details."


def _make_streams_safe() -> None:
    """Windows gives a program with no console no streams, and a pipe a narrow code page.

    What goes to a file or a pipe is data, with the same bytes on every system.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115, PTH123
        elif isinstance(stream, io.TextIOWrapper):
            if not stream.isatty():
                stream.reconfigure(encoding="utf-8", newline="\n")
            stream.reconfigure(errors="backslashreplace")
