import json

import pytest

from chargemon import open_charger
from htcharger.usb.replay import load_replays
from tests.support.commands import serving
from tests.support.usbip_host import Host, submit

A, B, SHORT = "16448573093c0000", "ff" * 8, "1644"


def recording(folder, *entries):
    lines = [{"chargemon_recording": 1}]
    lines += [
        {"t_s": t_s, "time": "2025-01-31T18:30:00+08:00", "report": report, "charger": charger}
        for t_s, report, charger in entries
    ]
    (path := folder / "fault.jsonl").write_text("".join(json.dumps(one) + "\n" for one in lines))
    return path


def test_it_keeps_the_silences_up_to_ten_seconds_and_loses_no_packet(tmp_path):
    path = recording(tmp_path, (0, A, 1), (0.19, B, 1), (0.2, A, 1), (0.81, B, 1), (9999, A, 1))
    (replay,) = load_replays(path, 0.2)
    sent = [(replay.send() or b"").hex() for _ in range(60)]
    assert sent == ["", "", A, B, A, "", "", B, *[""] * 49, A, "", ""]
    assert (replay.plug_count, replay.send(), replay.plug_count) == (1, None, 2)


@pytest.mark.slow
def test_each_host_hears_its_charger_from_the_start_and_is_then_unplugged(refused, tmp_path):
    path = recording(tmp_path, (0, A, 1), (0.1, B, 2), (0.2, SHORT, 1), (0.4, B, 1))
    with serving("--replay", path, "--speed", 20) as server:
        for _ in range(2):
            with Host(server.port) as host:
                assert [host.ask(submit(1)).data.hex() for _ in range(3)] == [A, SHORT, B]
                host.send(submit(1))
                assert host.read_to_end() == b""
        with open_charger(f"{server.url}/1-2") as readings:
            reading = next(readings)
        assert (reading.report.hex(), reading.charger_t_s) == (B, 0.1)
        assert "replays" in refused("ctl", "pause", "--port", server.port)[1]


@pytest.mark.parametrize(
    ("entries", "options", "message"),
    [
        ([], [], "holds no reports"),
        ([(0, A, 1), (1, "xyz", 1)], [], "line 3"),
        ([(0, A, 1)], ["--speed", 0], "from 0.2 to 200"),
        ([(0, A, 1)], ["--scenario", "demo"], "Leave out"),
    ],
)
def test_what_cannot_be_replayed_is_refused_at_the_start(
    refused, tmp_path, entries, options, message
):
    _, said = refused("serve", "--port", 0, "--replay", recording(tmp_path, *entries), *options)
    assert message in said
