import io
from contextlib import redirect_stderr
from functools import partial
from itertools import count

import pytest

from htcharger.cli import simulate
from htcharger.cli.main import main
from htcharger.support.progress import Progress


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def lines(self):
        return [line for line in self.getvalue().split("\r") if line]


def test_it_shows_after_two_seconds_and_is_wiped_even_by_an_error():
    def job():
        with Progress("Importing", partial(next, iter([0, 1.9, 2, 2.1, 3]))) as progress:
            for figures in [(1, 10), (12_345,), (2, 10), (3, 10)]:
                progress.update(*figures)
            raise KeyboardInterrupt

    with redirect_stderr(Terminal()) as terminal, pytest.raises(KeyboardInterrupt):
        job()
    assert terminal.lines() == ["Importing: 12,345", "Importing: 30%   ", " " * 14]


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_long_simulation_shows_it_on_a_terminal_alone(monkeypatch, capsys, options):
    monkeypatch.setattr(simulate, "Progress", partial(Progress, clock=count().__next__))
    assert main(["simulate", "empty", *options]) == 0
    piped = capsys.readouterr()
    with redirect_stderr(Terminal()) as terminal:
        assert main(["simulate", "empty", *options]) == 0
    assert (piped.out, piped.err) == (capsys.readouterr().out, "")
    assert {"Simulating: 50%", "Simulating: 100%"} <= set(terminal.lines())
