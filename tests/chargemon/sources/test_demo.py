from contextlib import closing

from chargemon.sources.demo import DEMO_SPEED, DemoSource
from htcharger.protocol.report import decode
from tests.support.usbip_host import PATIENCE_S


def test_the_demo_runs_at_its_own_speed_unless_given_one():
    assert (DemoSource().charger.speed, DemoSource(speed=0).charger.speed) == (DEMO_SPEED, 0)


def test_both_cells_are_complete_after_about_two_minutes_of_play():
    seen = {}
    with DemoSource(speed=0) as demo, closing(demo.open(*demo.find())) as link:
        for real_s in (1, 100, 135):
            demo.charger.advance(real_s * DEMO_SPEED - demo.charger.t_s)
            packet = link.read(PATIENCE_S)
            assert packet.t_s == real_s * DEMO_SPEED
            seen[real_s] = [slot.state for slot in decode(packet.data)]
    assert seen == {
        1: ["charging", "charging"],
        100: ["charging", "complete"],
        135: ["complete", "complete"],
    }


def test_its_time_waits_for_the_first_report():
    with DemoSource() as demo, closing(demo.open(*demo.find())) as link:
        assert demo.charger.speed == 0
        assert link.read(PATIENCE_S).t_s < 1
        assert demo.charger.speed == DEMO_SPEED
