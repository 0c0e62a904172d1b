"""What the server sends, as read by programs that share no code with it."""

import os

import pytest

from htcharger import VirtualCharger
from tests.support.commands import run, serving
from tests.support.usbip_host import Host, control, parse_reply, submit, unlink


def test_hid_tools_finds_the_three_reports():
    hid = pytest.importorskip("hidtools.hid")
    with VirtualCharger() as charger, Host(charger.port) as host:
        served = host.ask(control(1, 0x81, 6, 0x2200, length=255)).data
    parsed = hid.ReportDescriptor.from_bytes(served)
    kinds = (parsed.input_reports, parsed.output_reports, parsed.feature_reports)
    no_id = -1
    assert [{id: report.size for id, report in kind.items()} for kind in kinds] == [
        {no_id: 8},
        {no_id: 8},
        {no_id: 2},
    ]
    fields = [field for kind in kinds for field in kind[no_id]]
    usages = [*range(0x10, 0x20), 4, 5]
    assert [field.usage for field in fields] == [0xFF00_0000 | usage for usage in usages]
    assert {(field.size, field.logical_min, field.logical_max) for field in fields} == {(8, 0, 255)}


@pytest.mark.needs("tshark")
def test_wireshark_decodes_the_capture_even_of_a_killed_server(tmp_path):
    # The package would take a file named "on" for a switch.
    with serving("--pcap", "on", "--speed", 0, cwd=tmp_path) as server, Host(server.port) as host:
        for request_type, value in ((0x80, 0x0100), (0x80, 0x0200), (0x81, 0x2200), (0x80, 0x0600)):
            host.ask(control(value, request_type, 6, value, length=255))
        report = host.report()
        host.send(b"".join(map(submit, range(10, 20))) + unlink(20, victim=19))
        while parse_reply(host.read).seqnum != 20:
            pass
        server.process.kill()  # before the host leaves, which would end its other reads
        server.process.wait()
    fields = ["usb.idVendor", "usb.bMaxPower", "usbhid.data", "usb.urb_status", "_ws.malformed"]
    shown = run(["tshark", "-n", "-r", tmp_path / "on", "-Tfields", *(f"-e{f}" for f in fields)])
    assert shown.returncode == 0, shown.stderr
    rows = [line.split("\t") for line in shown.stdout.splitlines()]
    assert [set(column) - {""} for column in zip(*rows, strict=True)] == [
        {"0x04d9"},
        {"250"},
        {report.hex()},
        {"-115", "0", "-32", "-104"},
        set(),
    ]


@pytest.mark.parametrize("name", ["missing/a.pcapng", "a%p.pcapng", "."])
def test_a_capture_that_cannot_be_written_is_explained(refused, tmp_path, name):
    status, message = refused("serve", "--port", 0, "--pcap", tmp_path / name)
    assert (status, "capture" in message) == (1, True)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_full_disk_stops_the_capture_and_not_the_charger(tmp_path):
    resource = pytest.importorskip("resource")

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    options = {"preexec_fn": limit_files, "env": environment}
    with serving("--pcap", tmp_path / "a", **options) as server, Host(server.port) as host:
        for _ in range(50):
            assert host.ask(control(1, 0x80, 6, 0x0100, length=18)).status == 0
        server.process.terminate()
        assert server.process.stderr.read().count(b"The capture has stopped") == 1
        assert server.process.wait() == 0
