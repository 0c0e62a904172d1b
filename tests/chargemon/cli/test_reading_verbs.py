"""status, watch, list and doctor, against a virtual charger."""

import json
import signal
import subprocess
import sys
from datetime import datetime

import pytest

from chargemon.cli.main import main
from chargemon.folders import settings_file
from chargemon.sources.hidapi import load_hidapi
from htcharger import VirtualCharger
from htcharger.protocol.descriptors import PRODUCT_ID, VENDOR_ID
from tests.support.commands import CHARGEMON, HID_MODULE, chargemon
from tests.support.readings import HandSource


@pytest.fixture
def charger():
    with VirtualCharger() as charger:
        charger.insert(1, "nimh-aa", charge_pct=40)
        charger.advance("1m")
        yield charger


@pytest.fixture
def stopped_url():
    with VirtualCharger() as charger:
        return charger.url


def test_status_as_text(charger, capsys):
    assert main(["status", "--source", charger.url]) == 0
    first, second = capsys.readouterr().out.splitlines()
    report = charger.status().report
    volts = (report[1] << 2 | report[2] >> 6) * 5 / 1024
    assert first.startswith(f"Battery1: Charging, AA, {volts:.2f} V, ")
    assert second == "Battery2: No Battery"


@pytest.mark.parametrize(
    ("states", "advice"),
    [
        (("stopped", "reversed"), ["Take the cell out, then replug the charger."]),
        (("stopped", "empty"), ["Replug the charger to go on."]),
        (("stopped", "charging"), []),
        (("complete", "empty"), []),
    ],
)
def test_status_says_to_replug_a_latched_charger(states, advice, capsys, monkeypatch):
    source = HandSource()
    source.plug(*states)
    monkeypatch.setattr("chargemon.cli.status.chosen_source", lambda _: source)
    assert main(["status"]) == 0
    assert capsys.readouterr().out.splitlines()[2:] == advice


def test_status_json_is_decodes_with_more_keys(charger, capsys):
    main(["status", "--source", charger.url, "--json"])
    main(["decode", charger.status().report.hex(), "--json"])
    status, decoded = map(json.loads, capsys.readouterr().out.splitlines())
    assert datetime.fromisoformat(status.pop("time")).utcoffset() is not None
    assert status.pop("source") == charger.url
    charging, empty = status.pop("estimates")
    assert 0 < charging["percent"] < 100
    assert charging["remaining_low_s"] <= charging["remaining_s"] <= charging["remaining_high_s"]
    figures = ("percent", "remaining_s", "remaining_low_s", "remaining_high_s")
    assert empty == {"slot": 2, **dict.fromkeys(figures)}
    assert status == decoded


def test_watch_records_what_a_replay_then_prints(charger, tmp_path, capsys):
    file = tmp_path / "charge.jsonl"
    watch = ["watch", "--json", "--source"]
    assert main([*watch, charger.url, "--count", "3", "--record", str(file)]) == 0
    assert main([*watch, f"replay:{file}", "--speed", "100"]) == 0
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    heard = [(line["time"], line["slots"]) for line in lines]
    assert len(heard) == 6
    assert heard[:3] == heard[3:]

    header, first, *rest = file.read_text().splitlines()
    file.write_text("\n".join([header, first, "damage", *rest]))
    assert main([*watch, f"replay:{file}"]) == 1
    assert "line 3" in capsys.readouterr().err


@pytest.mark.slow
def test_watch_outlasts_a_replug_and_ends_cleanly_on_ctrl_c(charger):
    with subprocess.Popen(
        [*CHARGEMON, "watch", "--source", charger.url],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as watch:
        try:
            assert "Battery1: Charging" in watch.stdout.readline()
            charger.apply("replug")
            assert watch.stderr.readline().startswith("chargemon: ")
            charger.insert(2, "nimh-aaa")
            assert any("Battery2: Charging, AAA" in line for line in watch.stdout)
        finally:
            watch.send_signal(signal.SIGINT)
        assert "Traceback" not in watch.communicate()[1]
    assert watch.returncode == 0


@pytest.mark.parametrize("verb", ["status", "watch", "list", "doctor"])
@pytest.mark.usefixtures("qapp")
def test_no_server(verb, stopped_url, capsys):
    server = stopped_url.removesuffix("/1-1")
    assert main([verb, "--source", server]) == 1
    out, err = capsys.readouterr()
    assert server.removeprefix("usbip://") in (out if verb == "doctor" else err)


@pytest.mark.parametrize("verb", ["status", "watch", "list"])
def test_no_charger(verb, tmp_path, capsys):
    assert main([verb, "--source", f"hid:{tmp_path}"]) == 1
    assert f"no charger at {tmp_path}" in capsys.readouterr().err
    if not load_hidapi().enumerate(VENDOR_ID, PRODUCT_ID):
        assert main([verb]) == 1
        assert "No charger (USB ID 04d9:e001)" in capsys.readouterr().err


@pytest.mark.parametrize("source", ["", "hid:", "usb", "usbip:host", "replay:", "/dev/hidraw0"])
def test_a_wrong_source_lists_the_right_ones(source, capsys):
    assert main(["status", "--source", source]) == 2
    assert "hid:PATH" in capsys.readouterr().err


def test_list_has_the_users_name_for_a_charger(charger, capsys):
    settings = settings_file()
    settings.parent.mkdir(parents=True)
    settings.write_text(f'format = 1\n[charger_names]\n"{charger.url}" = "Desk"\n')
    assert main(["list", "--json", "--source", f"usbip://127.0.0.1:{charger.port}"]) == 0
    row = {"source": charger.url, "port": charger.url, "name": "Desk", "problem": None}
    assert json.loads(capsys.readouterr().out) == [row]


def doctor(*words, **options):
    done = chargemon("doctor", "--json", *words, **options)
    report = json.loads(done.stdout)
    return done.returncode, {one["check"]: one for one in report["findings"]}, report["sample"]


@pytest.mark.slow
def test_doctor_on_a_healthy_charger(charger):
    status, findings, sample = doctor("--source", charger.url)
    assert status == 0
    of_linux = " menu entry" * (sys.platform == "linux")
    assert " ".join(findings) == f"hidapi device access reports voltage Qt libraries tray{of_linux}"
    assert findings["voltage"]["verdict"] == "ok"
    assert {one["report"] for one in sample} == {charger.status().report.hex()}
    assert all(one["remedy"] for one in findings.values() if one["verdict"] != "ok")


@pytest.mark.parametrize(("period_s", "verdict"), [(0.2, "ok"), (0.01, "warning"), (1, "warning")])
def test_doctor_judges_the_rate_and_the_voltage(tmp_path, period_s, verdict, capsys, qapp):
    line = {"time": "2026-01-01T00:00:00+00:00", "report": "16ff857300000000"}
    lines = [{"chargemon_recording": 1}, *(line | {"t_s": n * period_s} for n in range(12))]
    (tmp_path / "odd").write_text("\n".join(map(json.dumps, lines)))
    main(["doctor", "--json", "--source", f"replay:{tmp_path / 'odd'}", "--speed", "1000"])
    findings = {one["check"]: one for one in json.loads(capsys.readouterr().out)["findings"]}
    assert findings["reports"]["verdict"] == verdict
    assert findings["voltage"]["verdict"] == "warning"
    assert "--mv-per-count" in findings["voltage"]["remedy"]


@pytest.mark.slow
def test_another_packages_module_is_named(tmp_path, monkeypatch):
    (tmp_path / f"{HID_MODULE}.py").write_text("class Device: ...")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    status, findings, _ = doctor()
    assert status == 1
    assert str(tmp_path / f"{HID_MODULE}.py") in findings["hidapi"]["detail"]
    assert "--force-reinstall hidapi" in findings["hidapi"]["remedy"]
    assert ("udev rule" in findings) == (sys.platform == "linux")


@pytest.mark.parametrize("verb", [["status"], ["watch", "--count", "1"]], ids=lambda verb: verb[0])
def test_text_has_the_chargers_figures_unless_the_estimate_is_asked_for(charger, capsys, verb):
    main([*verb, "--source", charger.url])
    assert "estimated" not in capsys.readouterr().out
    main([*verb, "--source", charger.url, "--figures", "estimate"])
    assert "estimated" in capsys.readouterr().out
