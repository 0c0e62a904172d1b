from datetime import UTC, datetime

from chargemon.sources.interface import Charger, Packet
from chargemon.sources.receiver import Receiver


class Script:
    def __init__(self, *first_bytes):
        self.packets = [
            Packet(bytes([byte, *bytes(7)]), datetime.now(UTC), index / 5)
            for index, byte in enumerate(first_bytes)
        ]

    def read(self, timeout_s):
        return self.packets.pop(0)


def times_heard(receiver, link):
    readings = iter(lambda: receiver.receive(link, 5, cancelled=lambda: not link.packets), None)
    return [reading.t_s for reading in readings]


def test_a_second_repeat_is_passed_over_but_a_change_and_a_new_link_are_not():
    receiver = Receiver(Charger("1-1", "hid"), simulated=False, repeat_s=0.9)
    assert times_heard(receiver, Script(*[0] * 7, 1, 1)) == [0, 0.2, 1.2, 1.4, 1.6]
    link = Script(*[1] * 9)
    del link.packets[:8]
    assert times_heard(receiver, link) == [1.6]


def test_every_report_is_a_reading_unless_asked_otherwise():
    receiver = Receiver(Charger("1-1", "hid"), simulated=False)
    assert times_heard(receiver, Script(0, 0, 0)) == [0, 0.2, 0.4]
