"""Replays of what Wireshark and hid-recorder save.

The files in traces/ were taken under the kernel of tests/system/guest.py, with usbmon loaded. A
virtual charger and a device that imitates a keyboard (1209:0001) were attached and being read.

    plugged.pcapng   dumpcap -i usbmon2 -i usbmon1, from before the plug-in to after a replug
    running.pcap     dumpcap -P -i usbmon1, with both already attached
    two.hid          hid-recorder, on both nodes

USBPcap and macOS have not been run. Their packets are built here, and Wireshark checks them.
"""

import gzip
import json
import os
import struct
import sys
from datetime import datetime
from pathlib import Path

import pytest

from chargemon import open_charger
from chargemon.cli.main import main
from htcharger.errors import UserError
from htcharger.protocol.descriptors import DEVICE_DESCRIPTOR
from htcharger.usb.recording import read_entries
from tests.support.commands import run, serving
from tests.support.usbip_host import Host, submit

TRACES = Path(__file__).with_name("traces")
REPORT, KEY = bytes.fromhex("163eb9a200000000"), bytes.fromhex("0000040000000000")
KEYBOARD_DESCRIPTOR = DEVICE_DESCRIPTOR.replace(b"\xd9\x04", b"\x6d\x04")
START_S = 1_740_000_000


def usbpcap(address, data, *, control=False, completion=True, status=0):
    endpoint, kind, stage = (0x80, 2, b"\3") if control else (0x81, 1, b"")
    fields = (address, status, 9, completion, 1, address, endpoint, kind, len(data))
    return struct.pack("<HQIHBHHBBI", 27 + len(stage), *fields) + stage + data


def write_pcap(path, packets, link_type=249, order="<"):
    data = struct.pack(f"{order}IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type)
    for t_s, frame in sorted(packets, key=lambda packet: packet[0]):
        time = divmod(round((START_S + t_s) * 1e6), 10**6)
        data += struct.pack(f"{order}4I", *time, len(frame), len(frame)) + frame
    path.write_bytes(data)
    return path


def beat(address, start_s=0, count=3):
    return [(start_s + i / 5, usbpcap(address, REPORT)) for i in range(count)]


def typing(address):
    return [(t_s, usbpcap(address, KEY)) for t_s in (0.05, 0.13, 0.5)]


def described(address, descriptor=DEVICE_DESCRIPTOR):
    return [(-1, usbpcap(address, descriptor, control=True))]


def heard(path):
    return [(entry.charger, entry.data) for entry in read_entries(path)]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "trace"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "count"), [("plugged.pcapng", 13), ("running.pcap", 7), ("two.hid", 7)]
)
def test_a_real_trace_plays_its_charger_alone_and_as_one_through_a_replug(name, count, capsys):
    assert main(["watch", "--json", "--speed", "1e6", "--source", f"replay:{TRACES / name}"]) == 0
    played = [json.loads(line)["report"] for line in capsys.readouterr().out.splitlines()]
    assert played == [REPORT.hex()] * count
    assert heard(TRACES / name) == [(1, REPORT)] * count


@pytest.mark.needs("tshark", "editcap")
def test_wireshark_finds_the_same_reports_at_the_same_times(file, tmp_path):
    request, failure = usbpcap(3, b"", completion=False), usbpcap(3, KEY, status=0xC0000004)
    write_pcap(file, [*described(3), *beat(3), (0.1, request), (0.3, failure), *typing(4)])
    run(["editcap", "-F", "nsecpcap", file, fine := tmp_path / "fine"], check=True)
    merged = tmp_path / "merged"  # with interfaces of two link types and two resolutions
    run(["mergecap", "-w", merged, fine, TRACES / "running.pcap"], check=True)
    shown = 'usb.src in {"1.3.1", "1.4.1"} && frame contains 16:3e:b9:a2'
    times = run(["tshark", "-nr", merged, "-Y", shown, "-Tfields", "-eframe.time_epoch"]).stdout
    ours = [entry.time.timestamp() for entry in read_entries(merged)]
    assert len(ours) == 10
    assert ours == pytest.approx([float(each) for each in times.split()], abs=1e-5, rel=0)
    assert list(read_entries(fine)) == list(read_entries(file))


def darwin(address, data, *, kind=3, completion=True, status=0):
    endpoint = 0x81 if kind else 0x80
    fields = (completion, len(data), status, 0, address, 0x14200000, 1, address, endpoint, kind)
    return struct.pack("<HBBIIIQIBBBB", 0x100, 32, *fields) + data


@pytest.mark.needs("tshark")
def test_a_capture_from_macos_plays_what_wireshark_finds_in_it(file):
    packets = [
        darwin(3, bytes.fromhex("8006000100001200"), kind=0, completion=False),
        darwin(3, DEVICE_DESCRIPTOR, kind=0),
        darwin(3, b"", completion=False),
        darwin(3, REPORT),
        darwin(3, KEY, status=0xE00002EB),
        darwin(3, KEY, kind=2),
        darwin(4, KEY),
    ]
    write_pcap(file, list(enumerate(packets)), link_type=266)
    assert heard(file) == [(1, REPORT)]
    sound = 'usb.src == "20.3.1" && usb.darwin.io_status == 0 && usb.darwin.endpoint_type == 3'
    fields = ["-Tfields", "-eusb.idVendor", "-eusb.capdata"]
    shown = run(["tshark", "-nr", file, "-Y", f"usb.idVendor || ({sound})", *fields]).stdout
    assert shown.split() == ["0x04d9", REPORT.hex()]


@pytest.mark.slow
def test_our_own_capture_plays_and_is_served_again(file):
    with serving("--pcap", file, "--speed", 0) as server, open_charger(server.url) as readings:
        sent = [next(readings).report for _ in range(2)]
    with open_charger(f"replay:{file}") as readings:
        assert [next(readings).report for _ in range(2)] == sent
    with serving("--replay", file, "--speed", 20) as server, Host(server.port) as host:
        assert [host.ask(submit(1)).data for _ in range(2)] == sent


@pytest.mark.parametrize(
    ("packets", "chargers"),
    [
        pytest.param(beat(3) + typing(4), [1, 1, 1], id="known by its beat"),
        pytest.param(beat(3, count=1), [1], id="alone"),
        pytest.param(described(3) + beat(3, count=1) + typing(4), [1], id="known by its IDs"),
        pytest.param(described(4, KEYBOARD_DESCRIPTOR) + beat(4) + beat(3), [1] * 3, id="not ours"),
        pytest.param(beat(3) + beat(4, 0.1), [1, 2] * 3, id="two"),
        pytest.param(beat(3) + described(4) + beat(4, 5), [1] * 6, id="replugged"),
    ],
)
@pytest.mark.parametrize("order", "<>")
def test_which_devices_are_chargers(file, packets, chargers, order):
    assert heard(write_pcap(file, packets, order=order)) == [(each, REPORT) for each in chargers]


@pytest.mark.parametrize(
    ("packets", "link_type", "words"),
    [
        (typing(3) + typing(4), 249, "which of these devices is the charger: 1.3, 1.4"),
        (described(4, KEYBOARD_DESCRIPTOR) + typing(4), 249, "no reports from a charger"),
        ([], 249, "no reports from a charger"),
        (beat(3), 1, "not a capture of USB"),
        ([each for at in range(65) for each in beat(at)], 249, "limit of 64 chargers"),
        ([each for at in range(1001) for each in typing(at)], 249, "limit of 1,000 devices"),
    ],
)
def test_a_capture_that_cannot_be_played_gets_its_cause(file, capsys, packets, link_type, words):
    assert main(["status", "--source", f"replay:{write_pcap(file, packets, link_type)}"]) == 1
    assert words in capsys.readouterr().err


def test_a_compressed_capture_is_named_as_that(file):
    file.write_bytes(gzip.compress((TRACES / "running.pcap").read_bytes()))
    with pytest.raises(UserError, match="gunzip"):
        heard(file)


@pytest.mark.parametrize("name", ["plugged.pcapng", "running.pcap", "two.hid"])
def test_a_cut_off_trace_plays_its_whole_reports(file, name):
    whole = (TRACES / name).read_bytes()
    last = max(whole.rfind(REPORT), whole.rfind(REPORT.hex(" ").encode()))
    file.write_bytes(whole[: last + 5])
    assert heard(file) == heard(TRACES / name)[:-1]


def test_a_capture_plays_up_to_its_damage(file):
    file.write_bytes(write_pcap(file, beat(3)).read_bytes() + b"\xff" * 40)
    entries = read_entries(file)
    assert [next(entries).t_s for _ in range(3)] == [0, 0.2, 0.4]
    with pytest.raises(UserError, match="damaged at packet 4"):
        next(entries)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_hid_recorders_last_report_is_as_old_as_its_file(file, encoding):
    events = [f"E: 00000{t_s}.000000 8 {REPORT.hex(' ')}" for t_s in (1, 3)]
    file.write_bytes("\r\n".join(["# Holtek", "I: 3 04d9 e001", *events]).encode(encoding))
    os.utime(file, (START_S, START_S))
    end = datetime.fromisoformat("2025-02-19T21:20:00Z")
    assert [(each.t_s, (end - each.time).seconds) for each in read_entries(file)] == [
        (0, 2),
        (2, 0),
    ]


def test_a_damaged_line_of_hid_recorders_is_named(file):
    file.write_text(f"N: Holtek\nE: 0.0 8 16 44\nE: 0.2 8 {REPORT.hex(' ')}\n")
    with pytest.raises(UserError, match="line 2 is damaged"):
        heard(file)


@pytest.mark.slow
def test_the_reader_of_captures_is_loaded_only_for_one():
    command = [sys.executable, "-X", "importtime", "-m", "chargemon", "status", "--source"]
    done = run([*command, f"replay:{TRACES / 'two.hid'}"])
    assert (done.returncode, "dpkt" in done.stderr) == (0, False)
