"""A small, invented log of each kind that people have, judged with no options."""

from pathlib import Path

import pytest

from htcharger.cli.main import main

LOGS = Path(__file__).with_name("logs")
REFERENCE = "complete at 2:47:20: the voltage passed 1.5 V (max-voltage)\nThe log peaks at 1.540 V"
# Each log's exit status, and words that it must give.
ANSWERS = {
    "00-reference.csv": (0, REFERENCE, "at 3:00:00"),
    "01-under-current.csv": (0, "complete at 2:47:20", "under current", "125 mV"),
    "01-topup-under-current.csv": (0, "complete at", "under current"),
    "02-li-ion.csv": (1, "may be lithium"),
    "02-four-cells-discharged.csv": (1, "a discharge"),
    "03-discharge-from-full.csv": (1, "a discharge"),
    "04-minutes-in-chinese.csv": (0, "complete at 6:11:10"),
    "04-big5.csv": (0, REFERENCE),
    "05-number-lines-first.csv": (0, REFERENCE),
    "06-labelled-values.txt": (0, REFERENCE),
    "06-ctime.csv": (0, REFERENCE),
    "07-spike-as-peak.csv": (0, REFERENCE, "at 3:00:00"),
    "08-long-flat-tail.csv": (1, "a discharge"),
    "09-two-line-note.csv": (0, REFERENCE),
    "smooth-leap.csv": (0, "read under current", "climbs for 79 more minutes"),
    "discharge-low-first-row.csv": (1, "a discharge"),
    "temperature-as-volts.csv": (1, "and 3 '1.116' as the voltage", "a discharge"),
    "current-as-volts.csv": (1, "column 2: 3003 to 3701", "column 3: 812 to 1749"),
    "open-circuit-as-peak.csv": (0, "charging at 0:49:25", "taken out", "peaks at 1.497 V"),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_each_kind_gets_its_answer(capsys, name):
    status, *words = ANSWERS[name]
    assert main(["detect", str(LOGS / name)]) == status
    printed = "".join(capsys.readouterr())
    assert [each for each in words if each not in printed] == []
