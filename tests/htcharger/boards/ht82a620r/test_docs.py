"""docs/simulation.md lists what the code has."""

import re

from htcharger.boards.ht82a620r.board import Ht82a620r
from htcharger.boards.states import Reason
from htcharger.cells.kinds import KINDS
from tests.support.board_docs import HEADING, rows
from tests.support.commands import ROOT

PAGE = (ROOT / "docs/simulation.md").read_text(encoding="utf-8")


def test_the_table_of_parameters_is_whole_and_true():
    table = PAGE.partition(f"{HEADING}\n")[2].partition("\n\n")[0]
    assert table.splitlines() == list(rows(Ht82a620r))


def test_every_kind_of_cell_is_listed_with_its_capacity():
    starts = [f"| `{name}` | {kind.capacity_mah:.0f} |" for name, kind in KINDS.items()]
    assert [start for start in starts if start not in PAGE] == []


def test_every_reason_is_explained():
    sources = (ROOT / "device/htcharger/boards/ht82a620r").glob("*.py")
    code = "".join(path.read_text(encoding="utf-8") for path in sources)
    reasons = {Reason[name] for name in re.findall(r"Reason\.(\w+)", code)}
    assert len(reasons) == 10
    assert [reason for reason in reasons if f"`{reason}`" not in PAGE] == []
