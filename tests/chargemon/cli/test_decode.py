import json
import os
import subprocess
import sys

import pytest

from chargemon.cli.main import main
from chargemon.folders import settings_file
from tests.support.commands import CHARGEMON, run

EXAMPLE = "16448573093c0000"
EXAMPLE_JSON = (
    '{"report": "16448573093c0000", "slots": ['
    '{"slot": 1, "state": "charging", "size": "AA", "volts": 1.338, "percent": 70, '
    '"remaining_min": 185}, '
    '{"slot": 2, "state": "discharging", "size": "AAA", "volts": 1.172, "percent": null, '
    '"remaining_min": null}]}\n'
)


@pytest.mark.parametrize(
    "words",
    [
        [EXAMPLE],
        ["0x16448573093C0000"],
        ["16 44 85 73 09 3c 00 00"],
        ["16", "44", "85", "73", "09", "3c", "00", "00"],
        ["16:44:85:73:09:3C:00:00"],
        ["16448573-093c0000"],
        ["[0x16, 0x44, 0x85, 0x73, 0x9, 0x3c, 0x0, 0x0]"],
        [r"\x16\x44\x85\x73\x09\x3c\x00\x00"],
    ],
)
def test_json_is_pinned_for_every_spelling(words, capsys):
    assert main(["decode", *words, "--json"]) == 0
    assert capsys.readouterr().out == EXAMPLE_JSON


def test_text_has_holteks_words(capsys):
    assert (
        main(["decode", EXAMPLE, "0000000042000000", "824cc000224e0000", "0240000000000000"]) == 0
    )
    assert [line[18:] for line in capsys.readouterr().out.splitlines()] == [
        "Battery1: Charging, AA, 1.34 V, 70 %, 3:05 left | Battery2: Discharge, AAA, 1.17 V",
        "Battery1: No Battery | Battery2: Bat Reverse, AA",
        "Battery1: Charge complete, AA, 1.50 V | Battery2: Alkaline or Bad Battery, AA, 1.52 V",
        "Battery1: Not charging, AA, 1.25 V | Battery2: No Battery",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("16448573093c00", "14 hex digits"),
        ("16448573093c000000", "18 hex digits"),
        ("", "0 hex digits"),
        ("16448573O93c0000", "'o'"),
        ("164 48573093c0000", "splits a byte"),
    ],
)
def test_wrong_hex_names_its_cause_and_spoils_no_other_report(text, cause, capsys):
    assert main(["decode", text, EXAMPLE, "--json"]) == 1
    printed = capsys.readouterr()
    assert cause in printed.err
    assert printed.out == EXAMPLE_JSON


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_standard_input(encoding):
    text = f"# two good ones\r\n{EXAMPLE}\r\n\r\nnonsense\r\n {EXAMPLE.upper()} "
    done = subprocess.run(
        [*CHARGEMON, "decode", "-", "--json"], input=text.encode(encoding), capture_output=True
    )
    assert done.stdout.decode() == EXAMPLE_JSON * 2
    assert b"line 4" in done.stderr
    assert done.returncode == 1


def test_the_saved_scale_applies_unless_the_flag_is_given(capsys):
    settings = settings_file()
    settings.parent.mkdir(parents=True)
    settings.write_text("format = 1\nmv_per_count = 2.0\n")
    main(["decode", EXAMPLE, "--json"])
    main(["decode", EXAMPLE, "--json", "--mv-per-count", "4"])
    lines = capsys.readouterr().out.splitlines()
    assert [json.loads(line)["slots"][0]["volts"] for line in lines] == [0.548, 1.096]


def test_a_wrong_line_counts_even_after_the_reader_has_left():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    with os.fdopen(writing_end, "wb") as closed:
        lines = b"16448573093c0000\nzz\n"
        done = subprocess.run([*CHARGEMON, "decode", "-"], input=lines, stdout=closed, timeout=60)
    assert done.returncode == 1


@pytest.mark.slow
def test_plain_hex_loads_no_reader_of_other_formats():
    done = run([sys.executable, "-X", "importtime", "-m", "chargemon", "decode", "00" * 8])
    assert "No Battery" in done.stdout
    assert "htcharger.usb.traces" not in done.stderr
