"""Control a charger of 'vcharger serve' or 'vcharger run', or show its state.

Run it on the same machine as the server, and as the same user. It cannot
control 'chargemon bench'.
"""

import argparse
import json
import os
import re
from typing import Any

from htcharger.boards.registry import board_class
from htcharger.cli.usb_options import bus_id, port_number
from htcharger.control.channel import PORT_VARIABLE, Message, ask, wait_for_server
from htcharger.errors import UserError
from htcharger.live import MAX_SPEED
from htcharger.protocol.faults import FaultKind
from htcharger.scenarios.actions import ACTION_KEYS
from htcharger.support.durations import clock_time
from htcharger.support.program import number_in
from htcharger.support.tables import shown
from htcharger.usb.address import DEFAULT_PORT, FIRST_BUSID

EXAMPLES = """
vcharger ctl status --json
vcharger ctl remove 1
vcharger ctl insert 1 nimh-aaa --charge-pct 20
vcharger ctl discharge 2 on
vcharger ctl fault garble --rate 0.1 --seed 7
vcharger ctl report 16448573093c0000
vcharger ctl speed 600 --port 3241 --busid 1-2
"""

_KEYS = {**ACTION_KEYS, "speed": ("speed",), "advance": ("time",)}
_OPTION_KEYS = ("charge_pct", "capacity_mah", "reversed", "series", "rate", "count", "seed")
_SPACED_KEYS = ("hex", "time")  # as in "16 44 85 ..." and "1h 30m", which then need no quotes
_WAIT_S = 30.0


def configure(parser: argparse.ArgumentParser) -> None:
    _add_options(parser)
    parser.set_defaults(
        port=os.environ.get(PORT_VARIABLE) or DEFAULT_PORT, busid=FIRST_BUSID, json=False
    )
    actions = parser.add_subparsers(dest="do", metavar="ACTION", title="actions", required=True)

    def add(name: str, summary: str, /, **arguments: str) -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=summary, description=summary)
        _add_options(action)
        for argument, meaning in arguments.items():
            several: dict[str, Any] = {"nargs": "+"} if argument in _SPACED_KEYS else {}
            action.add_argument(argument, metavar=argument.upper(), help=meaning, **several)
        return action

    slot = "1 or 2"
    add("status", "show the state of the charger and its cells")
    add("wait", f"wait up to {_WAIT_S:g} s for a server that is just starting")
    insert = add("insert", "put a cell in", slot=slot, cell="a kind, such as nimh-aa")
    insert.add_argument(
        "--charge-pct", metavar="PCT", help="how full it is, 0 to 100 (default: 50)"
    )
    insert.add_argument("--capacity-mah", metavar="MAH", help="default: typical for that kind")
    insert.add_argument("--reversed", action="store_true", help="put it in the wrong way round")
    insert.add_argument("--series", metavar="N", help="number of cells in series")
    add("remove", "take a cell out", slot=slot)
    discharge = add("discharge", "set a slot's discharge switch", slot=slot)
    discharge.add_argument("on", nargs="?", metavar="on|off", help="default: on")
    add(
        "vbus",
        "set the supply voltage",
        volts="the charger stops under 4 V, and disconnects under 2 V",
    )
    add("replug", "disconnect the host and restart the firmware")
    add("unplug", "unplug the charger; its cells rest")
    add("plug", "plug the charger in again")
    fault = add(
        "fault", "damage or drop reports on their way to the host", kind=", ".join(FaultKind)
    )
    fault.add_argument(
        "--rate", help="share of reports affected, 0 to 1 (default: 1; 0.5 for drop)"
    )
    fault.add_argument(
        "--count", metavar="N", help="stop after N affected reports (default: no limit)"
    )
    fault.add_argument("--seed", metavar="N", help="random seed (default: the scenario's)")
    add(
        "report",
        "send a fixed report instead of the firmware's",
        hex="8 bytes in hex; none undoes it",
    )
    add("set", "set a board's switch or input", name="see 'vcharger boards'", value="its value")
    speed = add("speed", "set the simulated seconds per real second")
    speed.add_argument(
        "speed", metavar="SPEED", type=number_in(float, 0, MAX_SPEED), help="1 is real time"
    )
    add("pause", "stop simulated time; reports are still sent")
    add("resume", "continue at the speed before the pause")
    add("advance", "jump ahead in simulated time", time="such as 90s or 1h30m")


def _add_options(parser: argparse.ArgumentParser) -> None:
    """These options may come before or after the action, so neither parser has a default."""
    unset = argparse.SUPPRESS
    parser.add_argument(
        "--port",
        type=port_number,
        default=unset,
        help=f"the server's port (default: {DEFAULT_PORT}; inside 'vcharger run', its port)",
    )
    parser.add_argument(
        "--busid", type=bus_id, default=unset, help=f"which charger (default: {FIRST_BUSID})"
    )
    parser.add_argument(
        "--json", action="store_true", default=unset, help="print the state afterwards as JSON"
    )


def run(args: argparse.Namespace) -> None:
    if args.do == "wait":
        wait_for_server(args.port, _WAIT_S)
        if not args.json:
            return
        args.do = "status"
    keys = {key: getattr(args, key) for key in _KEYS.get(args.do, ())}
    keys |= {key: " ".join(keys[key]) for key in _SPACED_KEYS if key in keys}
    request = {"do": args.do, "busid": args.busid, "keys": keys}
    try:
        # `advance` has no timeout, since a long jump can take minutes.
        state = ask(args.port, request, None) if args.do == "advance" else ask(args.port, request)
    except UserError as error:
        raise UserError(re.sub(r'^key "(\w+)"', _argument_name, str(error))) from error
    if args.json:
        print(json.dumps(state))
    elif args.do == "status":
        print("\n".join(_lines(state)))


def _argument_name(key: re.Match[str]) -> str:
    """The server names a scenario's key. The user typed an argument, named as in --help."""
    return f"--{key[1].replace('_', '-')}" if key[1] in _OPTION_KEYS else key[1].upper()


def _lines(state: Message) -> list[str]:
    pace = f"speed {state['speed']:.10g}" if state["speed"] else "paused"
    attached = "attached" if state["attached"] else "not attached"
    attached = attached if state["connected"] else "unplugged"
    led = f"LED {state['led']}, " if board_class(state["board"]).has_led else ""
    lines = [
        f"{state['source']}: {state['board']}, {attached}",
        f"Time {clock_time(state['t_s'])}, {pace}",
        f"Supply {state['vbus_volts']:.2f} V, {led}report {state['report']}",
        *(_slot_line(slot) for slot in state["slots"]),
    ]
    for title in ("inputs", "outputs"):
        if pairs := [f"{name} {shown(value)}" for name, value in state[title].items()]:
            lines.append(f"{title.title()}: {', '.join(pairs)}")
    if fault := state["fault"]:
        pairs = [f"{key} {value}" for key, value in fault.items() if value is not None]
        lines.append(f"Fault: {', '.join(pairs).removeprefix('kind ')}")
    if state["report_forced"]:
        lines.append("The report is not the firmware's. Undo that with: vcharger ctl report none")
    for kind in ("output", "feature"):
        if reports := state.get(f"{kind}_reports"):  # an older server does not say
            lines.append(f"Last {kind} report from the host: {reports[-1]}")
    if state["advice"]:
        lines.append(f"Note: {state['advice']}")
    return lines


def _slot_line(slot: Message) -> str:
    parts = [f"{slot['state']} ({slot['reason']})" if slot["reason"] else slot["state"]]
    if slot["cell"]:
        parts += [
            slot["cell"],
            f"{slot['charge_pct']:.1f} %",
            f"{slot['volts']:.3f} V",
            f"{slot['current_ma']:.0f} mA",
            f"{slot['temp_c']:.1f} °C",
        ]
    if slot["discharge"]:
        parts.append("discharge switch on")
    return f"Slot {slot['slot']}: {', '.join(parts)}"
