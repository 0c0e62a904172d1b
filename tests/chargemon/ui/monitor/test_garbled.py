"""The whole monitor, against a charger that now and then garbles a single report."""

import pytest

from chargemon.reading import Reading
from chargemon.sources.usbip import UsbipSource


@pytest.mark.virtual_charger("charging", speed=1, beat_s=0.02)
def test_a_garbled_report_makes_no_notification_and_no_record(
    virtual_charger, start_monitor, until
):
    feed = start_monitor(source=UsbipSource(virtual_charger.url)).wiring.feed
    notices, events = [], []
    feed.noticed.connect(notices.append)
    feed.arrived.connect(events.extend)
    feed.every_reading = True
    until(lambda: events)
    for seed in range(20):
        heard = len(events)
        virtual_charger.apply("fault", kind="garble", count=1, seed=seed)
        until(lambda heard=heard: any(map(is_garbled, events[heard:-1])))
        now_s = virtual_charger.t_s
        until(lambda now_s=now_s: virtual_charger.t_s > now_s + 0.1)
    feed.recorder.flush()
    with feed.recorder.open_store() as store:
        records = [(charge.slot, charge.outcome) for charge in store.newest()]
    assert (notices, records) == ([], [(1, "charging")])
    virtual_charger.advance_until(1, "complete")
    until(lambda: notices)


def is_garbled(event):
    """Slot 2 is empty, which a sound report gives as zeros."""
    return isinstance(event, Reading) and any(event.report[4:])
