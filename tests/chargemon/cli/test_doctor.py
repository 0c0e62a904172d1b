import json
import shlex
import sys
from datetime import UTC, datetime

import pytest

from chargemon.cli.main import main
from chargemon.desktop import doctor, qt_check, udev
from chargemon.desktop.doctor import Doctor, Grade
from chargemon.reading import Trouble
from chargemon.sources import permission
from chargemon.sources.interface import Charger, ChargerError, Packet
from htcharger.virtual import VirtualCharger
from tests.support.commands import chargemon
from tests.support.readings import report

pytestmark = pytest.mark.usefixtures("qapp")
CHARGING = report("charging")


class Played:
    """A source, and its own link, with these packets at this pace, and then an unplug."""

    simulated = False

    def __init__(self, packets, period_s=0.2, refusal=None):
        now = datetime.now(UTC)
        self._packets = (Packet(data, now, n * period_s) for n, data in enumerate(packets))
        self._refusal = refusal

    def find(self):
        return [Charger("1-2", "hid:/dev/hidraw3")]

    def open(self, charger):
        if self._refusal:
            raise self._refusal
        return self

    def read(self, timeout_s):
        if packet := next(self._packets, None):
            return packet
        raise ChargerError("The charger was unplugged.")

    def close(self):
        pass


def examine(source, mv_per_count=5000 / 1024):
    examination = Doctor(lambda: source, True, mv_per_count)
    findings = {finding.check: finding for finding in examination.findings()}
    assert all(one.remedy for one in findings.values() if one.verdict is not Grade.OK)
    return findings, examination.samples


def test_a_healthy_charger_passes_with_a_raw_sample():
    findings, samples = examine(Played([CHARGING] * 20))
    checks = ("hidapi", "device", "access", "reports", "voltage", "Qt libraries")
    assert {findings[check].verdict for check in checks} == {Grade.OK}
    assert findings["device"].detail == "hid:/dev/hidraw3 on port 1-2"
    assert findings["reports"].detail == "5.0 a second."
    assert findings["voltage"].detail == "slot 1: 1.338 V"
    assert [packet.data for packet in samples["1-2"]] == [CHARGING] * 10


@pytest.mark.parametrize(("period_s", "rate"), [(0.5, "2.0"), (0.1, "10.0")])
def test_a_wrong_rate_is_a_warning(period_s, rate):
    finding = examine(Played([CHARGING] * 20, period_s))[0]["reports"]
    assert finding.verdict is Grade.WARNING
    assert finding.detail == f"{rate} a second. Holtek's firmware sends 5."


@pytest.mark.parametrize("mv_per_count", [1.22, 9.77])
def test_an_implausible_voltage_points_at_the_scale(mv_per_count):
    finding = examine(Played([CHARGING] * 20), mv_per_count)[0]["voltage"]
    assert finding.verdict is Grade.WARNING
    assert "volts per count" in finding.remedy


def test_a_reversed_cell_s_zero_volts_are_not_judged():
    assert examine(Played([report("reversed")] * 20))[0]["voltage"].verdict is Grade.OK


def test_packets_of_the_wrong_length_are_counted_and_stay_in_the_sample():
    findings, samples = examine(Played([b"\0" + CHARGING] * 2 + [CHARGING] * 20))
    assert findings["reports"].detail == "2 packets were not 8 bytes long."
    assert samples["1-2"][0].data == b"\0" + CHARGING


def test_a_charger_lost_midway_fails_and_leaves_what_it_sent():
    findings, samples = examine(Played([CHARGING] * 3))
    assert (findings["reports"].verdict, len(samples["1-2"])) == (Grade.FAILED, 3)


def test_no_permission_is_told_from_no_charger():
    refusal = ChargerError("No permission.\nInstall the udev rule.", Trouble.NO_PERMISSION)
    findings, _ = examine(Played([], refusal=refusal))
    assert findings["device"].verdict is Grade.OK
    assert findings["access"][1:] == (Grade.FAILED, "No permission.", "Install the udev rule.")


def test_the_udev_rule_may_be_missing_whole_or_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(permission, "RULE_FOLDERS", (tmp_path,))
    assert doctor.check_udev_rule().remedy.endswith("udev install")
    rule = udev.install_rule(tmp_path)
    assert doctor.check_udev_rule()[1:] == (Grade.OK, str(rule), None)
    rule.write_text(rule.read_text().replace("04d9", "04D9"))
    assert doctor.check_udev_rule().verdict is Grade.WARNING


def test_a_missing_qt_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setitem(qt_check.BASE_LIBRARIES, "libabsent.so.9", "libabsent9")
    [finding] = doctor.check_desktop()
    assert (finding.check, finding.verdict) == ("Qt libraries", Grade.FAILED)
    assert "libabsent.so.9" in finding.detail
    assert "libabsent" in finding.remedy


def test_the_command_that_repairs_qt_can_be_pasted_from_a_path_with_a_space(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/my tools/python")
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    [finding] = doctor.check_desktop()
    words = shlex.split(finding.remedy.removeprefix("Run: "))
    assert words[0] == "/my tools/python"
    assert words[1:] == ["-m", "pip", "install", "--force-reinstall", "PySide6-Essentials"]


@pytest.mark.slow
def test_over_usbip_it_prints_json(capsys):
    with VirtualCharger("default") as charger:
        charger.advance(60)
        assert main(["doctor", "--source", charger.url, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    verdicts = {one["check"]: one["verdict"] for one in printed["findings"]}
    assert list(printed) == ["system", "findings", "sample"]
    assert list(printed["findings"][0]) == ["check", "verdict", "detail", "remedy"]
    assert (verdicts["access"], verdicts["voltage"], verdicts["tray"]) == ("ok", "ok", "warning")
    first = printed["sample"][0]
    assert (first["port"], first["t_s"], len(first["report"])) == (charger.url, 0, 16)


@pytest.mark.slow
def test_with_no_charger_and_no_display_it_fails_with_remedies(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    done = chargemon("doctor", "--source", "hid:/dev/null")
    assert (done.returncode, done.stderr) == (1, "")
    assert "failed   device        There is no charger at /dev/null.\n" in done.stdout
    assert "warning  tray          There is no display" in done.stdout
    assert "chargemon list" in done.stdout
