"""Options of the verbs that run a USB/IP server, or name one or its chargers."""

import argparse
import logging
from dataclasses import replace

from htcharger.errors import UserError
from htcharger.live import MAX_SPEED, LiveSimulation
from htcharger.scenarios.load import load_scenario
from htcharger.support.program import number_in
from htcharger.usb.address import FIRST_BUSID, LOOPBACK, is_busid, is_host

DEFAULT_SCENARIO = "default"
port_number = number_in(int, 1, 0xFFFF)


def add_serving_options(parser: argparse.ArgumentParser, *, speed: float, port: int) -> None:
    """`speed` and `port` are the defaults."""
    add_speed_option(parser, speed)
    add_port_option(parser, port)


def add_port_option(parser: argparse.ArgumentParser, default: int) -> None:
    parser.add_argument(
        "--port",
        type=number_in(int, 0, 0xFFFF),
        default=default,
        help="the USB/IP port; 0 picks a free port (default: %(default)s)",
    )


def add_speed_option(parser: argparse.ArgumentParser, default: float) -> None:
    parser.add_argument(
        "--speed",
        type=number_in(float, 0, MAX_SPEED),
        default=default,
        help="simulated seconds per real second; 0 starts paused (default: %(default)g)",
    )


def make_chargers(scenario_name: str, speed: float, count: int = 1) -> list[LiveSimulation]:
    """Each charger plays the scenario with a seed of its own."""
    scenario = load_scenario(scenario_name)
    chargers = [
        LiveSimulation(replace(scenario, seed=scenario.seed + index), speed)
        for index in range(count)
    ]
    board = chargers[0].board_class
    if board.why_no_report:
        raise UserError(
            f"Cannot serve the {board.name} board. {board.why_no_report}\n"
            "Run this scenario with 'vcharger simulate' or 'chargemon bench' instead."
        )
    for warning in scenario.warnings:
        logging.getLogger(__name__).warning("Warning: %s", warning)
    return chargers


def host_name(text: str) -> str:
    if not is_host(host := text.removeprefix("[").removesuffix("]")) or host.count(":") == 1:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a host such as {LOOPBACK}; a port goes in --port"
        )
    return host


def bus_id(text: str) -> str:
    if not is_busid(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a bus ID such as {FIRST_BUSID}")
    return text
