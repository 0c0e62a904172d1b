from contextlib import closing

from chargemon.history.recorder import Recorder
from tests.support.measured_charges import on_another_adc, record
from tests.support.monitor import panel


def test_the_monitor_mentions_the_scale_that_fits_once(start_monitor, source, until):
    with closing(Recorder(False, print)) as recorder:
        record(recorder, *map(on_another_adc, range(3)))
    source.plug("empty")
    first = start_monitor()
    until(lambda: first.problems.box)
    assert "ending at 1.83 V" in first.problems.box.text()
    assert "to 4.0" in first.problems.box.text()
    first.stop()
    second = start_monitor()
    until(lambda: panel(second).startswith("No Battery"))
    seen_s = source.t_s
    until(lambda: source.t_s > seen_s + 2)
    assert second.problems.box is None
