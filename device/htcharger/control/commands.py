"""What a server does with each request of `vcharger ctl`."""

from collections.abc import Mapping
from dataclasses import asdict

from htcharger.boards.interface import SlotTruth
from htcharger.control.channel import Message
from htcharger.errors import UserError
from htcharger.live import LiveSimulation
from htcharger.protocol.faults import Fault, FaultKind
from htcharger.scenarios.actions import parse_action
from htcharger.support.durations import parse_time
from htcharger.usb.server import Server


class Commands:
    def __init__(self, server: Server, chargers: Mapping[str, LiveSimulation]) -> None:
        self._server = server
        self._chargers = chargers

    def handle(self, request: Message) -> Message:
        """Carry out a request, and return the charger's state after it."""
        busid, keys = request["busid"], request["keys"]
        if busid not in self._chargers:
            raise UserError(
                f"The server has no such bus ID: {busid}. Choose from: {', '.join(self._chargers)}."
            )
        charger = self._chargers[busid]
        match request["do"]:
            case "status":
                pass
            case "speed":
                charger.set_speed(keys["speed"])
            case "pause":
                charger.set_speed(0)
            case "resume":
                charger.set_speed(charger.status.resume_speed)
            case "advance":
                charger.advance_between_beats(parse_time(keys["time"]))
            case action:
                charger.apply(parse_action({"do": action, **keys}, charger.board_class))
        return self._describe(busid)

    def _describe(self, busid: str) -> Message:
        charger = self._chargers[busid]
        status, written = charger.status, self._server.written(busid)
        return {
            "source": self._server.address._replace(busid=busid).url,
            "busid": busid,
            "board": charger.board_class.name,
            "attached": self._server.is_attached(busid),
            "t_s": round(status.t_s, 3),
            "speed": status.speed,
            "report": charger.report.hex(),
            "led": status.led,
            "vbus_volts": status.vbus_volts,
            "slots": [
                _describe_slot(slot, switch)
                for slot, switch in zip(status.slots, status.switches, strict=True)
            ],
            "inputs": status.inputs,
            "outputs": status.outputs,
            "advice": status.advice,
            "connected": status.is_connected,
            "fault": _describe_fault(status.fault),
            "report_forced": status.forced_report is not None,
            "output_reports": [report.hex() for report in written.output_reports],
            "feature_reports": [report.hex() for report in written.feature_reports],
        }


def _describe_fault(fault: Fault) -> Message | None:
    return None if fault.kind is FaultKind.NONE else {**asdict(fault), "rate": fault.share}


def _describe_slot(slot: SlotTruth, switch: bool) -> Message:
    fields = {
        name: round(value, 3) if isinstance(value, float) else value
        for name, value in asdict(slot).items()
    }
    return {**fields, "cell": slot.cell and slot.cell.kind, "discharge": switch}
