"""The whole monitor, against a charger that garbles half of its reports."""

import pytest

from chargemon.sources.usbip import UsbipSource


@pytest.mark.slow
@pytest.mark.virtual_charger("charging", speed=100, beat_s=0.02)
def test_a_garbled_report_makes_no_notification_and_no_record(
    virtual_charger, start_monitor, until
):
    feed = start_monitor(source=UsbipSource(virtual_charger.url)).controller.feed
    notices, events = [], []
    feed.noticed.connect(notices.append)
    feed.arrived.connect(events.extend)
    feed.every_reading = True
    until(lambda: events)
    virtual_charger.apply("fault", kind="garble", rate=0.5)
    until(lambda: len(events) > 40)
    virtual_charger.apply("fault", kind="none")
    states = {tuple(slot.state for slot in each.event.slots) for each in events}
    assert states == {("charging", "empty")}
    feed.recorder.write()
    with feed.recorder.open_store() as store:
        records = [(charge.slot, charge.outcome) for charge in store.newest()]
    assert (notices, records) == ([], [(1, "charging")])
    virtual_charger.advance_until(1, "complete")
    until(lambda: notices)
