"""`chargemon history`, and what it exports."""

import csv
import io
import json
import re
import sqlite3
import tracemalloc
from contextlib import closing
from pathlib import Path

import pytest

from chargemon.cli.main import main
from chargemon.history.cells import Cell, assign, save_cell
from chargemon.history.database import history_file
from chargemon.history.export import as_spreadsheet_text, export
from chargemon.history.store import Store
from htcharger.protocol.report import Size
from tests.support.charges import Rig, cell, hold, record_a_charge, records

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def history(capsys):
    def run(*words, status=0):
        assert main(["history", *map(str, words)]) == status
        return capsys.readouterr().err if status else capsys.readouterr().out

    return run


@pytest.fixture
def two_charges(recorder):
    record_a_charge(recorder)
    record_a_charge(recorder, 10_000, Size.AAA)


def test_an_empty_history_lists_nothing_and_makes_no_file(history):
    assert (history("list"), history("list", "--json")) == ("", "[]\n")
    assert "no charge 1" in history("show", 1, status=1)
    assert not history_file().exists()


def test_list_and_show(two_charges, history):
    history("label", 1, "Set", "A")
    _, newer, older, note = history("list").splitlines()
    assert " ".join(older.split()) == (
        "1 2025-03-01 09:00 1 AA complete 1:00 1.479 - 25 500 not-counted Set A"
    )
    assert newer.split()[0] == "2"
    assert "estimated" in note
    assert [each["id"] for each in json.loads(history("list", "--json", "--limit", 1))] == [2]
    assert "1:00:00, an estimated 500 mAh in" in history("show", 1)
    assert "not counted, because the cell had not been charged" in history("show", 1)


def test_a_tested_cell_s_stages_and_result_stand_apart(recorder, history):
    def look():
        recorder.write()
        assert re.search(r"a test is running, with 1\d\d mAh so far", history("show", 1))

    rig = Rig(recorder, step_s=30)
    rig.insert(1, charge_pct=50, capacity_mah=1150)
    rig.run_test(1, on_the_way=look)
    recorder.write()
    with recorder.open_store() as store:
        assign(store, save_cell(store, Cell("A2", None, 1900)), [1])
    charge, discharge, recharge, capacity, _ = history("list").splitlines()[1].split()[-5:]
    figures = [*map(int, (charge, discharge, recharge, capacity))]
    assert figures[1:] == pytest.approx([1150, 1150, 1150], rel=0.05)
    truth = rig.simulation.board.slots()[0]
    assert figures[0] + figures[2] == pytest.approx(truth.in_mah, rel=0.05)
    assert [re.sub(r" +[\d:]{7},", "", line) for line in history("show", 1).splitlines()[-4:]] == [
        f"Charging an estimated {charge} mAh in",
        f"Discharging an estimated {discharge} mAh out",
        f"Recharging an estimated {recharge} mAh in",
        f"Capacity     {capacity} mAh, by a discharge from full: 59 % of its rating, worn",
    ]


def test_raw_counts_follow_a_corrected_scale(two_charges, history):
    shown = json.loads(history("show", 1, "--json", "--mv-per-count", 5))
    assert (shown["peak_count"], shown["peak_volts"]) == (303, 1.515)
    assert (shown["samples"][0]["voltage_count"], shown["samples"][0]["volts"]) == (246, 1.23)


def test_a_charge_that_nobody_watches_any_more_is_not_called_charging(recorder, history):
    hold(recorder, 0, 10, cell("charging", 1.3))
    recorder.flush()
    (listed,) = json.loads(history("list", "--json"))
    assert (listed["outcome"], listed["ended"]) == ("interrupted", None)


def test_a_label_set_during_a_charge_stays(recorder, history):
    hold(recorder, 0, 10, cell("charging", 1.3))
    recorder.flush()
    history("label", 1, label := "電池'); DROP TABLE charges; --")
    hold(recorder, 11, 20, cell("charging", 1.3))
    assert [charge.label for charge in records(recorder)] == [label]


@pytest.mark.parametrize(("label", "words"), [("x" * 201, "at most 200"), ("\x1b[2J", "control")])
def test_a_wrong_label_is_refused(two_charges, history, label, words):
    assert words in history("label", 1, label, status=1)


def test_delete_takes_all_or_none_and_an_id_is_never_used_again(two_charges, recorder, history):
    assert "no charge 9" in history("delete", 2, 9, status=1)
    assert len(records(recorder)) == 2
    history("delete", 2)
    record_a_charge(recorder, 20_000)
    assert [charge.id for charge in records(recorder)] == [1, 3]
    with closing(sqlite3.connect(history_file())) as connection:
        assert connection.execute("SELECT DISTINCT charge_id FROM samples").fetchall() == [
            (1,),
            (3,),
        ]


def test_csv_and_json_hold_the_same_samples(two_charges, history, tmp_path):
    history("label", 2, '=電池, "B"')
    for name in ("cells.csv", "cells.JSON"):
        history("export", 1, 2, "-o", tmp_path / name)
    data = (tmp_path / "cells.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    assert data.decode("utf-8-sig") == history("export", 1, 2, "-o", "-")
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    charges = json.loads((tmp_path / "cells.JSON").read_text())["charges"]
    assert [(int(row["id"]), float(row["t_s"]), float(row["volts"])) for row in rows] == [
        (charge["id"], sample["t_s"], sample["volts"])
        for charge in charges
        for sample in charge["samples"]
    ]
    assert (rows[-1]["label"], charges[1]["label"]) == ('\'=電池, "B"', '=電池, "B"')


def test_csv_names_the_cell(two_charges, history, tmp_path):
    assert main(["cells", "add", "=電池"]) == main(["cells", "assign", "=電池", "2"]) == 0
    history("export", "--all", "-o", file := tmp_path / "cells.csv")
    assert file.read_bytes().startswith(b"\xef\xbb\xbf")
    rows = csv.DictReader(io.StringIO(file.read_text("utf-8-sig")))
    assert {(row["id"], row["cell"]) for row in rows} == {("1", ""), ("2", "'=電池")}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["all.json", "all.csv"])
def test_an_export_holds_one_record_at_a_time(two_charges, tmp_path, name):
    def peak_bytes(charges):
        tracemalloc.start()
        try:
            export(store, charges, tmp_path / name, 4.88)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    with Store(history_file()) as store:
        assert peak_bytes(store.newest() * 20) < 2 * peak_bytes(store.newest())


@pytest.mark.parametrize(
    "label", ["=1+1", "+A1", "-2", "@SUM(A1)", "＝1", "007", "1/2", "1e5", "TRUE", "Mar 3"]
)
def test_what_a_spreadsheet_would_convert_is_marked_as_text(label):
    assert as_spreadsheet_text(label) == f"'{label}"


def test_plain_labels_are_left_alone_and_a_semicolon_starts_no_formula():
    assert as_spreadsheet_text("Set A-1") == "Set A-1"
    assert as_spreadsheet_text("a;=1+1") == "a;'=1+1"


def test_a_failed_export_names_its_cause_and_keeps_the_old_file(two_charges, history, tmp_path):
    (old := tmp_path / "old.csv").write_text("precious")
    assert "no charge 9" in history("export", 9, "-o", old, status=1)
    assert ".csv or .json" in history("export", 1, "-o", tmp_path / "x.xlsx", status=2)
    assert "No such file" in history("export", 1, "-o", tmp_path / "no" / "x.csv", status=1)
    assert old.read_text() == "precious"


def test_schema_1_still_reads_and_exports_as_format_1(recorder, history, tmp_path):
    history_file().parent.mkdir(parents=True)
    with closing(sqlite3.connect(history_file())) as connection:
        connection.executescript((SAMPLES / "history-1.sql").read_text())
    new_keys = '"simulated": false, "cell": null, "measured_mah": null, '
    new_keys += '"capacity_test": {"state": "not-counted", "reason": "not-full"}, '
    for suffix in ("json", "csv"):
        history("export", 1, "-o", file := tmp_path / f"export.{suffix}")
        without_new_keys = file.read_text().replace(new_keys, "")
        if suffix == "csv":
            without_new_keys = re.sub("(?m),(cell)?$", "", without_new_keys)
        assert without_new_keys == (SAMPLES / f"export-1.{suffix}").read_text()
    record_a_charge(recorder, 10_000)
    assert [charge.id for charge in records(recorder)] == [1, 2]


FILTERS = [
    ("--label SET", [1]),
    ("--cell b1", [2]),
    ("--since 2025-03-02", [3]),
    ("--until 2025-03-01 --limit 1", [2]),
    ("--since 2025-03-01 --until 2025-03-01 --label nothing", []),
]


def test_the_list_is_filtered(two_charges, recorder, history):
    record_a_charge(recorder, 86_400)
    history("label", 1, "Set A")
    assert main(["cells", "add", "B1"]) == main(["cells", "assign", "B1", "2"]) == 0
    for words, ids in FILTERS:
        listed = json.loads(history("list", "--json", *words.split()))
        assert [each["id"] for each in listed] == ids, words


def test_export_takes_ids_or_all(two_charges, history):
    assert history("export", "--all", "-o", "-") == history("export", 1, 2, "-o", "-")
    assert "or --all" in history("export", "-o", "-", status=2)
