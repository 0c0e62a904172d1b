import os
import subprocess

from tests.support.commands import VCHARGER


def test_a_reader_of_the_rows_who_leaves_does_not_cost_the_plot(tmp_path):
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    command = [*VCHARGER, "simulate", "charging", "--csv", "-", "--plot", tmp_path / "a.svg"]
    with os.fdopen(writing_end, "wb") as closed:
        assert subprocess.run(command, stdout=closed, timeout=60).returncode == 0
    assert (tmp_path / "a.svg").exists()
