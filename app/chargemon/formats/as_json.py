"""Reports and readings as the JSON that every verb prints."""

from chargemon.reading import Reading
from htcharger.protocol.report import Slot


def report_json(report: bytes, slots: tuple[Slot, Slot]) -> dict[str, object]:
    return {
        "report": report.hex(),
        "slots": [
            {
                "slot": slot.slot,
                "state": slot.state,
                "size": slot.size,
                "volts": slot.volts,
                "percent": slot.percent,
                "remaining_min": slot.remaining_min,
            }
            for slot in slots
        ],
    }


def reading_json(reading: Reading) -> dict[str, object]:
    return {
        **report_json(reading.report, reading.slots),
        "estimates": [
            {
                "slot": slot.slot,
                "percent": round(estimate.percent, 1) if estimate else None,
                "remaining_s": round(estimate.remaining_s) if estimate else None,
                "remaining_low_s": round(estimate.remaining_low_s) if estimate else None,
                "remaining_high_s": round(estimate.remaining_high_s) if estimate else None,
            }
            for slot, estimate in zip(reading.slots, reading.estimates, strict=True)
        ],
        "time": reading.time.isoformat(timespec="milliseconds"),
        "source": reading.source,
    }
