"""Runs the examples of docs/api.md as a reader would: each in a file of its own."""

import re
import sys

import pytest

from tests.support.commands import ROOT, run

PAGE = (ROOT / "docs/api.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
NO_QT = "\nimport sys\nassert 'PySide6' not in sys.modules\n"


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_the_example_runs_without_qt(example, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    (tmp_path / "example.py").write_text(example + NO_QT, encoding="utf-8")
    runner = ["-m", "pytest", "-p", "vcharger"] if "def test_" in example else []
    result = run([sys.executable, "-W", "error", *runner, "example.py"], cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, ""), result.stdout


def test_the_page_names_every_member_and_field():
    from chargemon import Reading
    from htcharger import VirtualCharger
    from htcharger.live import Status
    from htcharger.protocol.report import Slot

    members = [name for name in vars(VirtualCharger) if not name.startswith("_")]
    names = [*members, *Reading._fields, *Slot._fields, *Status.__annotations__]
    assert [name for name in names if not re.search(rf"`{name}\b", PAGE)] == []
