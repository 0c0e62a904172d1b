"""`vcharger run`, as a user who is not root."""

import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from htcharger.cli.main import main
from htcharger.testing import umockdev
from htcharger.testing.run import run_command
from tests.support import hid_checks
from tests.support.commands import ROOT, VCHARGER, vcharger
from tests.support.unprivileged import run_script

NEEDS_UMOCKDEV = pytest.mark.needs("umockdev-wrapper")


def inside(script, *words, options=""):
    done = run_script(f'exec vcharger run {options} -- sh -c "$@"', script, "sh", *words)
    assert (done.returncode, done.stderr, done.left) == (0, "", [])
    return done.stdout


@NEEDS_UMOCKDEV
def test_the_real_hidraw_module_passes_the_checks():
    script = 'python "$1" hidraw $VCHARGER_PORT'
    printed = inside(script, hid_checks.__file__, options="--beat 0.05")
    assert printed == f"{len(hid_checks.CHECKS)} passed\n"


@NEEDS_UMOCKDEV
def test_the_node_answers_system_calls_as_a_kernels_does():
    probe = Path(__file__).with_name("node_probe.py")
    script = 'python "$1" $VCHARGER_NODE $VCHARGER_PORT; true'
    done = run_script(
        'vcharger run --scenario empty --beat 0.05 -- sh -c "$@"', script, "sh", probe
    )
    assert done.stdout == "passed, seek, copy's ioctl, copy's small read, copy's bad write\n", done
    assert "refused a write of 3 bytes" in done.stderr


@NEEDS_UMOCKDEV
def test_our_hid_source_reads_it_follows_its_time_and_finds_it_again():
    script = """
        echo $VCHARGER_NODE
        vcharger ctl unplug; chargemon status 2>&1; vcharger ctl plug
        vcharger ctl advance 1h
        chargemon status --json --source hid:$VCHARGER_NODE
        python -c 'import chargemon; print(next(chargemon.open_charger()).charger_t_s)'
    """
    node, missing, status, t_s = inside(script, options="--speed 0").splitlines()
    assert "No charger" in missing
    assert json.loads(status)["source"] == f"hid:{node}"
    assert json.loads(status)["slots"][0]["state"] == "charging"
    assert float(t_s) == pytest.approx(3600.2)


@NEEDS_UMOCKDEV
def test_opening_devices_over_and_over_leaks_no_descriptor_on_either_side():
    code = """if True:
        import hidraw, os, sys
        for _ in range(60):
            os.close(os.open("/dev/null", os.O_RDONLY))
            device = hidraw.device()
            device.open(0x04D9, 0xE001)
            device.read(8)
            device.close()
        print(*(len(os.listdir(f"/proc/{pid}/fd")) for pid in ("self", sys.argv[1])))
    """
    counts = inside('python -c "$1" $PPID', code, options="--beat 0.001").split()
    assert max(map(int, counts)) < 40


@NEEDS_UMOCKDEV
@pytest.mark.needs("udevadm")
def test_a_scenarios_unplug_reaches_udevs_listeners(tmp_path):
    events = '[[event]]\nat = "1h"\ndo = "unplug"\n[[event]]\nat = "2h"\ndo = "plug"\n'
    (scenario := tmp_path / "plug.toml").write_text(events)
    script = """
        touch heard
        udevadm monitor --udev --subsystem-match=hidraw > heard & trap "kill $!; rm heard" EXIT
        until grep -q UDEV heard; do sleep 0.05; done
        vcharger ctl advance 90m; vcharger ctl advance 1h
        until grep -q add heard; do sleep 0.05; done
        grep -ow -e add -e remove heard
    """
    options = f"--speed 0 --scenario '{scenario}'"
    assert inside(script, options=options).split() == ["remove", "add"]


@NEEDS_UMOCKDEV
def test_a_udev_monitor_that_is_read_late_gets_every_event_once():
    code = """if True:
        import os, socket
        from htcharger.control.channel import ask
        monitor = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, 15)
        monitor.bind((0, 2))
        for action in ["unplug", "plug"] * 10:
            ask(int(os.environ["VCHARGER_PORT"]), {"do": action, "busid": "1-1", "keys": {}})
        for _ in range(80):
            if b"SUBSYSTEM=hidraw" in (event := monitor.recv(4096)):
                print(event.split(b"ACTION=")[1].split(b"\\0")[0].decode())
    """
    assert inside('python -c "$1"', code).split() == ["remove", "add"] * 10


@NEEDS_UMOCKDEV
@pytest.mark.needs("udevadm")
def test_udev_finds_it_by_its_vendor():
    script = "udevadm trigger --dry-run --verbose --property-match=ID_VENDOR_ID=04d9"
    assert inside(script) == "/sys/devices/platform/vcharger/usb1/1-1\n"


@NEEDS_UMOCKDEV
@pytest.mark.parametrize("tmpdir", ["/no/such/folder", "/proc", "."])
def test_any_tmpdir_will_do_and_the_command_keeps_it(tmpdir):
    script = "cd /; head -c 8 $VCHARGER_NODE | wc -c; echo $TMPDIR; echo $UMOCKDEV_DIR"
    done = run_script('vcharger run -- sh -c "$1"', script, TMPDIR=tmpdir)
    count, kept, folder = done.stdout.split()
    assert (count, kept, done.stderr, done.left) == ("8", tmpdir, "", [])
    assert not Path(folder).exists()


@NEEDS_UMOCKDEV
def test_each_of_several_chargers_has_a_node_and_the_capture_has_their_reports(tmp_path):
    script = """
        vcharger ctl report 1122334455667788 --busid 1-2
        for node in $VCHARGER_NODES; do od -An -tx1 -N8 $node; done
    """
    options = ["--scenario", "empty", "--count", 2, "--pcap", capture := tmp_path / "both.pcapng"]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = vcharger("run", *options, "--", "sh", "-c", script, env={**os.environ, "PATH": path})
    assert done.stdout.replace(" ", "").split() == ["00" * 8, "1122334455667788"], done.stderr
    assert bytes.fromhex("1122334455667788") in capture.read_bytes()


@NEEDS_UMOCKDEV
def test_a_replay_waits_for_the_program_to_open_the_node():
    path = ROOT / "tests/chargemon/samples/recording-1.jsonl"
    lines = map(json.loads, path.read_text().splitlines()[1:])
    reports = [line["report"] for line in lines if "charger" not in line]
    script = f"sleep 0.5; od -v -An -tx1 -w8 -N{8 * len(reports)} $VCHARGER_NODE"
    done = vcharger("run", "--replay", path, "--speed", 20, "--", "sh", "-c", script)
    assert done.stdout.replace(" ", "").split() == reports


@NEEDS_UMOCKDEV
@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["sh", "-c", "exit 42", "--", "--speed"], 42),
        (["sh", "-c", "kill -PIPE $$"], -signal.SIGPIPE),
        (["no-such-program"], 127),
        (["/"], 126),
    ],
)
def test_the_status_is_the_commands_and_nothing_is_left(words, status):
    done = run_script('exec vcharger run -- "$@"', *words)
    assert (done.returncode, done.left) == (status, [])
    assert ("Cannot run" in done.stderr) == (status > 125)


@NEEDS_UMOCKDEV
def test_a_signal_reaches_a_command_that_waits_for_a_report(tmp_path):
    (deep := tmp_path / ("deep" * 25)).mkdir()  # too deep for a socket
    script = "vcharger ctl fault silence; echo $UMOCKDEV_DIR; exec cat $VCHARGER_NODE"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = {**os.environ, "PATH": path, "TMPDIR": str(deep)}
    command = [*VCHARGER, "run", "--", "sh", "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        folder = Path(process.stdout.readline().strip())
        assert (folder / "sys").exists()
        process.terminate()
        assert process.wait() == -signal.SIGTERM
    assert not folder.exists()


@NEEDS_UMOCKDEV
def test_the_command_keeps_its_terminal_and_gets_ctrl_c_once():
    code = """if True:
        import os, signal
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        print(os.tcgetpgrp(os.open("/dev/tty", os.O_RDWR)) == os.getpgrp(), flush=True)
        signal.sigwait([signal.SIGINT])
        raise SystemExit(2 if signal.sigtimedwait([signal.SIGINT], 0.3) else 1)
    """
    master, slave = pty.openpty()
    command = ["setsid", "--ctty", *VCHARGER, "run", "--", sys.executable, "-c", code]
    with subprocess.Popen(command, stdin=slave, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"True\n"
        os.write(master, b"\x03")
        assert process.wait() == 1
    os.close(master)
    os.close(slave)


@pytest.mark.slow
def test_without_umockdev_or_a_command_it_names_the_remedy(tmp_path):
    done = vcharger("run", "--", "true", env={**os.environ, "PATH": str(tmp_path)})
    assert (done.returncode, "apt install umockdev" in done.stderr) == (1, True)
    assert main(["run", "--"]) == 2


def test_off_linux_it_names_the_other_ways(monkeypatch, capsys):
    umockdev.library.cache_clear()
    monkeypatch.setattr(sys, "platform", "darwin")
    assert main(["run", "--", "true"]) == 1
    assert "Linux only" in capsys.readouterr().err


@NEEDS_UMOCKDEV
@pytest.mark.parametrize(
    ("script", "has_note"),
    [
        ("exit 1", True),
        ("exit 0", False),
        ("head -c 8 $VCHARGER_NODE > /dev/null; exit 1", False),
        ("vcharger ctl unplug; exit 1", False),
    ],
)
def test_a_command_that_fails_without_opening_the_charger_gets_a_note(script, has_note):
    done = run_script('exec vcharger run -- sh -c "$1"', script)
    assert ("import hidraw" in done.stderr) == has_note, done.stderr


@pytest.mark.parametrize(
    ("word", "hint"),
    [
        ("notepad.sh", "Write ./notepad.sh"),
        ("./notepad.sh", "Windows line ends"),
        ("python notepad.sh", "Leave out the quotes"),
    ],
)
def test_a_command_that_is_not_found_gets_its_cause(word, hint, tmp_path, monkeypatch, capsys):
    (script := tmp_path / "notepad.sh").write_bytes(b"#!/bin/sh\r\ntrue\r\n")
    script.chmod(0o755)
    monkeypatch.chdir(tmp_path)
    assert run_command([word], {}) == 127
    assert hint in capsys.readouterr().err
