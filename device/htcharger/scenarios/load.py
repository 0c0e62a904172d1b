"""Finds a scenario by name or path, reads it and checks all of it."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from htcharger.boards.interface import Board, Value
from htcharger.boards.parameters import check_setting
from htcharger.boards.registry import BOARD_NAMES, DEFAULT_BOARD, board_class
from htcharger.errors import UserError, suggest
from htcharger.scenarios.actions import (
    ALL_KEYS,
    Action,
    Insert,
    Remove,
    Set,
    Vbus,
    parse_action,
    perform,
)
from htcharger.scenarios.scenario import DEFAULT_DURATION_S, Scenario, Step
from htcharger.support.code_page import UNREADABLE, decode_toml
from htcharger.support.durations import format_time, parse_time
from htcharger.support.tables import (
    Table,
    about,
    check_text,
    check_whole_number,
    check_word,
    shown,
)
from htcharger.support.terminal import printable
from htcharger.support.textfile import read_bytes
from htcharger.support.toml_file import check_format, parse_toml

__all__ = ["Scenario", "load_scenario", "parse_scenario", "shipped_names", "shipped_path"]

FORMAT = 1
MAX_BYTES = 1_000_000
MAX_EVENTS = 10_000
_SHIPPED = Path(__file__).with_name("shipped")
_KEYS = ("format", "description", "board", "seed", "duration", "parameters", "event")
_BRACKETS_HINT = (
    r"(?ai)^\[+events?\]+\s*(#|$)",
    "Begin each event with [[event]], in double brackets.",
)


def shipped_names() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob("*.toml"))


def shipped_path(name: str) -> Path:
    return _SHIPPED / f"{check_word(name, shipped_names(), 'a shipped scenario')}.toml"


def load_scenario(name_or_path: str | os.PathLike[str]) -> Scenario:
    """Load a file, or a shipped scenario. A shipped name wins; write ./NAME for a file."""
    path = _find(name_or_path) if isinstance(name_or_path, str) else Path(name_or_path)
    text, warning, unreadable_lines = decode_toml(read_bytes(path, MAX_BYTES), str(path))
    scenario = parse_scenario(text, str(path))
    if warning:
        scenario = replace(scenario, warnings=(warning, *scenario.warnings))
    if unreadable_lines and UNREADABLE in scenario.description:
        scenario = replace(scenario, description="")
    return replace(scenario, name=printable(path.stem), path=path)


def parse_scenario(text: str, name: str = "scenario") -> Scenario:
    """Read a scenario's TOML. Errors and warnings begin with `name`."""
    document = parse_toml(text, name, [_BRACKETS_HINT])
    with about(name):
        if not document:
            raise UserError("it is empty. 'vcharger scenarios default' prints one to start from.")
        with about('key "format"'):
            check_format(document, FORMAT)
        keys = Table(document, _KEYS, "a key of a scenario")
        board_word = partial(check_word, words=BOARD_NAMES, what="a board")
        board = board_class(keys.optional("board", board_word, DEFAULT_BOARD))
        seed = keys.optional("seed", check_whole_number, Scenario.seed)
        description = keys.optional("description", check_text, "")
        duration_s = keys.optional("duration", parse_time, None)
        parameters = keys.optional(
            "parameters", partial(_parse_parameters, board), dict[str, Value]()
        )
        listed = {}
        for number, table in enumerate(keys.optional("event", _check_event_list, ()), 1):
            with about(f"event {number}"):
                listed[number] = _parse_step(table, board)
        in_order = dict(sorted(listed.items(), key=lambda item: item[1].at_s))
        _dry_run(board, parameters, seed, in_order)
    steps = tuple(in_order.values())
    if duration_s is None:
        duration_s = (steps[-1].at_s if steps else 0) + DEFAULT_DURATION_S
    return Scenario(
        board=board.name,
        seed=seed,
        duration_s=duration_s,
        parameters=parameters,
        steps=steps,
        name=name,
        description=printable(description).strip(),
        warnings=tuple(f"{name}: {warning}" for warning in _timing_warnings(listed, duration_s)),
    )


def _find(text: str) -> Path:
    names = shipped_names()
    if text.lower() in names:
        return shipped_path(text)
    if text and (os.path.exists(text) or not text.replace("-", "_").isidentifier()):  # noqa: PTH110
        return Path(text)
    if (with_suffix := Path(f"{text[:200]}.toml")).is_file():
        return with_suffix
    nearest = suggest(text, names)
    raise UserError(
        f"{shown(text)} is neither a file nor a shipped scenario. "
        + (nearest if nearest.endswith("?") else "'vcharger scenarios' lists them.")
    )


def _parse_parameters(board: type[Board], table: object) -> dict[str, Value]:
    settings = {setting.name: setting for setting in board.parameters}
    keys = Table(table, settings, f"a parameter of {board.name}")
    return {
        name: keys.optional(name, partial(check_setting, setting), setting.default)
        for name, setting in settings.items()
        if name in keys
    }


def _check_event_list(value: object) -> list[object]:
    if not isinstance(value, list):
        raise UserError("begin each event with [[event]], in double brackets.")
    if len(value) > MAX_EVENTS:
        raise UserError(f"{len(value):,} events are over the limit of {MAX_EVENTS:,}.")
    return value


def _parse_step(table: object, board: type[Board]) -> Step:
    written = {key.lower(): key for key in table} if isinstance(table, Mapping) else {}
    if "kind" in written:
        written.pop("seed", None)  # a fault may have its own
    for key in written:
        if key in _KEYS:
            raise UserError(
                f'key "{written[key]}" belongs at the top of the file, before any [[event]].'
            )
    keys = Table(table, ("at", *ALL_KEYS), "a key of an event")
    at_s = keys.required("at", parse_time, '"0s"')
    return Step(at_s, parse_action(keys.without("at"), board))


def _dry_run(
    board_type: type[Board], parameters: Mapping[str, Value], seed: int, steps: Mapping[int, Step]
) -> None:
    """Do every action on a board whose clock stands still, to find now what it would refuse."""
    with about('key "parameters"'):
        board = board_type(parameters, seed)
    for number, step in steps.items():
        with about(f'event {number}: key "{_key_to_blame(step.action, board)}"'):
            perform(step.action, board)


def _key_to_blame(action: Action, board: Board) -> str:
    """The key to look at if the board refuses this action, whose values are each valid."""
    if isinstance(action, Insert):
        return "slot" if board.slots()[action.slot - 1].cell else "cell"
    return {Remove: "slot", Set: "value", Vbus: "volts"}.get(type(action), "do")


def _timing_warnings(steps: Mapping[int, Step], duration_s: float) -> Iterator[str]:
    """The first event that is out of order, and the first that comes after the end."""
    for number, step in steps.items():
        if number > 1 and step.at_s < steps[number - 1].at_s:
            yield (
                f'event {number}: key "at": {format_time(step.at_s)} is earlier than the event '
                "above it. Events play in order of time."
            )
            break
    for number, step in steps.items():
        if step.at_s > duration_s:
            yield (
                f'event {number}: key "at": {format_time(step.at_s)} is after the duration of '
                f"{format_time(duration_s)}, so 'vcharger simulate' stops before it."
            )
            break
