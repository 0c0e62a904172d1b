"""The virtual charger under a real Linux kernel, through vhci-hcd, usbhid and hidraw.

All tests share one boot. The guest has no network, so this is also where the default port and
listening beyond loopback are tested.
"""

import json
import re
import shlex
import signal
import sys
from pathlib import Path

import pytest

from tests.support import hid_checks, readme, usbip_host
from tests.support.commands import CHARGEMON, ROOT, VCHARGER
from tests.system.guest import GUEST_MARKS, Guest

pytestmark = GUEST_MARKS

WINDOW = [sys.executable, Path(__file__).with_name("window_probe.py"), "--window", "only"]
OFFSCREEN = {"QT_QPA_PLATFORM": "offscreen"}
OWNER, STRANGER = "daemon", "nobody"
CHARGING, EMPTY = ["charging", "charging"], ["empty", "empty"]
SPARE_PORT = 3242
CONTROL = ".local/state/vcharger/control"
DETACH = "/sys/devices/platform/vhci_hcd.0/detach"
PRELOADED = [
    *(f"htcharger.cli.{verb}" for verb in ("main", "serve", "attach", "detach", "ctl")),
    *(f"chargemon.cli.{verb}" for verb in ("main", "status")),
]

FIFTY_CYCLES = """
import hidraw
for cycle in range(50):
    device = hidraw.device()
    device.open(0x04D9, 0xE001)
    # Close at many points of the beat, so that some cancellations race with a report.
    if cycle % 2:
        device.read(64, 1 + 4 * cycle)
    else:
        assert len(device.read(64, 60_000)) == 8
    device.close()
"""
FEATURE_AND_OUTPUT = """
import hidraw
device = hidraw.device()
device.open(0x04D9, 0xE001)
print(device.get_feature_report(0, 3), device.send_feature_report([0, 7, 9]))
print(device.get_feature_report(0, 3), device.write(range(9)))
"""
HOLD_THROUGH_LIBUSB = """
import hid, time
device = hid.device()
device.open(0x04D9, 0xE001)
print("Holding", flush=True)
time.sleep(3600)
"""
OTHER_DEVICE = """
import time, usbip
from usbip.classes.device import hid
device = usbip.USBDevice(0x1209, 0x0001)
device.add(hid.HID(hid.vendor_report_descriptor()))
device.plug(via=usbip.USBIP("127.0.0.1", 3250))
print("Serving", flush=True)
time.sleep(3600)
"""


@pytest.fixture(scope="module")
def booted():
    with Guest() as guest:
        guest.call("preload", modules=PRELOADED)
        serve(guest, "--count", 2)
        yield guest


@pytest.fixture
def guest(booted):
    """A server that is not root's has two chargers on the default port. Neither is attached."""
    booted.run(f"test -e {DETACH} || modprobe vhci-hcd")
    yield booted
    booted.run(f"for port in 0 1 2 3; do echo $port > {DETACH}; done", check=False)
    booted.wait_for(lambda: not nodes(booted), "every device to go")


@pytest.fixture
def node(guest):
    return plug(guest)


@pytest.fixture(scope="class")
def spare_server(booted):
    with booted.start([*VCHARGER, "serve", "--scenario", "empty", "--port", SPARE_PORT]) as server:
        server.wait_for_output("Serving")
        yield json.loads(booted.read_bytes(f"/run/home/root/{CONTROL}/{SPARE_PORT}.json"))


@pytest.fixture
def spare(guest, spare_server):
    """Acts on an empty charger of root's that a test may spoil. It spares starting Python."""

    def act(action, **keys):
        request = {"do": action, "busid": "1-1", "keys": keys, "secret": spare_server["secret"]}
        answer = guest.call("converse", path=spare_server["place"], line=json.dumps(request))
        assert "error" not in json.loads(answer)

    act("fault", kind="none")
    act("report", hex="none")
    act("replug")
    return act


def serve(guest, *options):
    server = guest.start([*VCHARGER, "serve", "--speed", 0, *options], user=OWNER)
    server.wait_for_output("Serving")
    return server


def nodes(guest):
    return set(guest.call("devices", prefix="hidraw"))


def plug(guest, port=3240, busid="1-1"):
    """Attach with the system's own tool, which is quicker than Python under emulation."""
    before = nodes(guest)
    guest.run(["usbip", "--tcp-port", port, "attach", "-r", "127.0.0.1", "-b", busid])
    return guest.wait_for(lambda: nodes(guest) - before, "a hidraw node").pop()


def wait_until_shown(window, shown):
    line = json.dumps(shown) + "\n"
    window.wait_until(lambda result: result.stdout.endswith(line), f"the window to show {shown}")


def test_usbip_lists_the_chargers(guest):
    listed = guest.run("usbip list -r 127.0.0.1").stdout
    assert re.findall(r"(1-\d+): .*\(04d9:e001\)", listed) == ["1-1", "1-2"]
    assert listed.count("(03/00/00)") == 2


def test_attach_loads_the_module_and_prints_the_node_once_it_exists(guest):
    guest.run("rmmod vhci-hcd")
    printed = guest.run([*VCHARGER, "attach"]).stdout
    assert nodes(guest) == {printed.strip()}
    assert guest.run([*VCHARGER, "attach", "--host", "localhost"]).stdout == printed
    assert guest.run([*VCHARGER, "detach"]).stdout == "Detached usbip://127.0.0.1:3240/1-1\n"
    assert nodes(guest) == set()


def test_a_user_who_reads_through_hid_gets_the_chargers_own_time(guest):
    node = guest.run([*VCHARGER, "attach", "--busid", "1-2"]).stdout.strip()
    guest.run(["chmod", "666", node])
    script = "import chargemon; print(next(chargemon.open_charger()).charger_t_s)"
    assert guest.run([sys.executable, "-c", script], user=STRANGER).stdout == "0.2\n"


def test_the_descriptors_in_sysfs_are_holteks(guest, node):
    hid = f"/sys/class/hidraw/{Path(node).name}/device"
    usb = f"{hid}/../.."
    assert guest.read_bytes(f"{usb}/descriptors") == (
        usbip_host.DEVICE_DESCRIPTOR + usbip_host.CONFIGURATION_DESCRIPTOR
    )
    assert guest.read_bytes(f"{hid}/report_descriptor") == usbip_host.REPORT_DESCRIPTOR
    facts = guest.run(f"cd -P {usb} && cat manufacturer speed bMaxPower").stdout
    assert facts.split() == ["Holtek", "12", "500mA"]
    assert b"DRIVER=hid-generic\nHID_ID=0003:000004D9:0000E001" in guest.read_bytes(f"{hid}/uevent")


def test_fifty_open_and_close_cycles_leave_no_error_in_dmesg(guest, node):
    guest.run("dmesg --clear")
    guest.run([sys.executable, "-c", FIFTY_CYCLES])
    assert guest.run("dmesg --level emerg,alert,crit,err,warn").stdout == ""
    log = guest.run("dmesg").stdout
    assert "status -104" in log, "the cycles should have cancelled transfers"
    assert not re.search("disconnect|cannot find|reset", log)
    assert nodes(guest) == {node}


@pytest.mark.usefixtures("node")
def test_feature_and_output_reports_work_through_hidraw(guest):
    printed = guest.run([sys.executable, "-c", FEATURE_AND_OUTPUT]).stdout
    assert printed.splitlines() == ["[0, 0, 0] 3", "[0, 7, 9] 9"]


@pytest.fixture(scope="class")
def window(booted):
    with booted.start(WINDOW, env=OFFSCREEN) as window:
        yield window


class TestTheWindow:
    def test_it_and_status_read_beside_another_reader(self, guest, window, node):
        with guest.start(f"stdbuf -oL od -v -An -tx1 -w8 {node}") as other:
            wait_until_shown(window, CHARGING)
            reading = json.loads(guest.run([*CHARGEMON, "status", "--json"]).stdout)
            assert reading["source"] == f"hid:{node}"
            assert [slot["state"] for slot in reading["slots"]] == CHARGING
            so_far = len(other.poll().stdout)
            seen = other.wait_until(lambda result: len(result.stdout) > so_far, "more reports")
            assert set(seen.stdout.replace(" ", "").split()) == {reading["report"]}
            wait_until_shown(window, CHARGING)

    def test_it_recovers_from_detach_and_reattach(self, guest, window):
        wait_until_shown(window, "no-charger")
        plug(guest)
        wait_until_shown(window, CHARGING)
        guest.run("usbip detach -p 0")
        wait_until_shown(window, "no-charger")
        plug(guest)
        wait_until_shown(window, CHARGING)

    def test_it_recovers_from_a_killed_server(self, guest, window):
        wait_until_shown(window, "no-charger")
        with serve(guest, "--port", 3241) as server:
            plug(guest, 3241)
            wait_until_shown(window, CHARGING)
            server.stop(signal.SIGKILL)
        wait_until_shown(window, "no-charger")
        with serve(guest, "--port", 3241, "--scenario", "empty"):
            plug(guest, 3241)
            wait_until_shown(window, EMPTY)

    def test_it_recovers_from_every_fault_and_never_shows_old_values(self, guest, window, spare):
        plug(guest, SPARE_PORT)
        for kind in ("silence", "stall", "short"):
            wait_until_shown(window, EMPTY)
            spare("fault", kind=kind)
            wait_until_shown(window, "silent")
            spare("fault", kind="none")
        wait_until_shown(window, EMPTY)
        shown_before = window.poll().stdout
        spare("fault", kind="drop", count=3, rate=1)
        guest.run("sleep 1.5")
        assert window.poll().stdout == shown_before
        spare("fault", kind="garble")
        window.wait_until(lambda result: result.stdout != shown_before, "a garbled report")
        spare("fault", kind="none")
        spare("report", hex="16448573093c0000")
        wait_until_shown(window, ["charging", "discharging"])
        spare("unplug")
        wait_until_shown(window, "no-charger")


@pytest.mark.usefixtures("spare")
class TestOurStandInsAreTrue:
    @pytest.mark.parametrize("module", ["hid", "hidraw"])
    def test_the_real_hidapi_passes_the_checks_of_our_stand_in(self, guest, module):
        plug(guest, SPARE_PORT)
        passed = guest.run([sys.executable, hid_checks.__file__, module, SPARE_PORT]).stdout
        assert passed == f"{len(hid_checks.CHECKS)} passed\n"

    def test_the_kernels_node_passes_the_checks_of_vcharger_runs(self, guest):
        probe = ROOT / "tests/htcharger/testing/node_probe.py"
        # Through a shell, since the probe starts a session of its own.
        words = ["sh", "-c", '"$@"; exit', "sh", sys.executable, probe, plug(guest, SPARE_PORT)]
        assert guest.run([*words, SPARE_PORT]).stdout == "passed\n"


def test_a_recording_plugs_into_the_kernel(guest):
    path = ROOT / "tests/chargemon/samples/recording-1.jsonl"
    lines = map(json.loads, path.read_text().splitlines()[1:])
    reports = [line["report"] for line in lines if "charger" not in line]
    with serve(guest, "--port", 3243, "--replay", path, "--speed", 1):
        heard = guest.run(f"od -v -An -tx1 -w8 {plug(guest, 3243)}", check=False).stdout
    assert heard.replace(" ", "").split() == reports


@pytest.mark.usefixtures("node")
def test_attach_names_libusb_and_takes_the_charger_back_after_it(guest):
    with guest.start([sys.executable, "-c", HOLD_THROUGH_LIBUSB]) as holder:
        holder.wait_for_output("Holding")
        assert "libusb" in guest.run([*VCHARGER, "attach"], check=False).stderr
    assert nodes(guest) == set()
    assert {guest.run([*VCHARGER, "attach"]).stdout.strip()} == nodes(guest)


def test_the_readmes_commands_for_attaching_work_when_pasted(guest):
    attach = 'sudo "$(which vcharger)" attach'
    assert f"`{attach}`" in (ROOT / "README.md").read_text("utf-8")
    # A network of its own frees the default port. With no display, the monitor quits by itself.
    script = f"busybox ip link set lo up\n{readme.pasted('Attach the virtual charger')}{attach}"
    done = guest.run(["unshare", "--net", "env", "HOME=/run/readme", "bash", "-c", script])
    assert re.search(r"Battery1: Charging.*\nBattery2: .*\n/dev/hidraw\d+\n", done.stdout)


def test_a_user_with_no_access_to_the_node_is_told_why(guest, node):
    result = guest.run([*CHARGEMON, "status"], user=STRANGER, check=False)
    assert result.returncode == 1
    assert f"No permission to read and write {node}" in result.stderr
    assert re.search("udev|usermod", result.stderr)


def test_a_second_import_is_refused_and_the_first_reads_on(guest, node):
    assert "Device busy" in guest.run("usbip attach -r 127.0.0.1 -b 1-1", check=False).stderr
    assert len(guest.run(f"head -c 24 {node} | od -v -An -tx1").stdout.split()) == 24


def test_replug_disconnects_the_kernel_and_keep_attaches_again(guest):
    with guest.start([*VCHARGER, "attach", "--busid", "1-2", "--keep"]) as keeper:
        keeper.wait_for_output("/dev/hidraw")
        guest.run("dmesg --clear")
        guest.run([*VCHARGER, "ctl", "replug", "--busid", "1-2"], user=OWNER)
        printed = keeper.wait_until(lambda result: result.stdout.count("\n") == 2, "a second node")
    assert "USB disconnect" in guest.run("dmesg").stdout
    assert nodes(guest) == {printed.stdout.split()[1]}


def test_detach_touches_only_the_chargers_asked_for(guest):
    with guest.start([sys.executable, "-c", OTHER_DEVICE]) as other_server:
        other_server.wait_for_output("Serving")
        other, first = plug(guest, 3250), plug(guest)
        plug(guest, busid="1-2")
        guest.run([*VCHARGER, "detach", "--host", "127.0.0.1", "--port", 3240, "--busid", "1-2"])
        assert nodes(guest) == {other, first}
        missed = guest.run([*VCHARGER, "detach", "--port", 3250], check=False)
        assert (missed.returncode, nodes(guest)) == (1, {other, first})
        guest.run([*VCHARGER, "detach"])
        assert nodes(guest) == {other}


def test_attach_without_root_offers_the_sudo_command(guest):
    words = [str(Path(sys.executable).with_name("vcharger")), "attach", "--busid", "1-2"]
    result = guest.run([sys.executable, *words], user=STRANGER, check=False)
    assert result.returncode == 1
    assert f"sudo {shlex.join(words)}" in result.stderr


@pytest.mark.parametrize(
    ("take_away", "remedy"),
    [
        ("mount --bind /dev/null /usr/sbin/usbip", "apt install usbip"),
        ("rmmod vhci-hcd && mount -t tmpfs none /lib/modules", "linux-modules-extra-"),
    ],
    ids=["usbip", "module"],
)
def test_attach_names_what_is_missing_and_its_remedy(guest, take_away, remedy):
    guest.run(take_away)
    result = guest.run([*VCHARGER, "attach"], check=False)
    guest.run(["umount", take_away.split()[-1]])
    assert (result.returncode, result.stdout) == (1, "")
    assert remedy in result.stderr


def test_the_default_is_port_3240_on_loopback_only(guest):
    listening = r"""awk '$4 == "0A" {print $2}' /proc/net/tcp /proc/net/tcp6"""
    assert guest.run(listening).stdout.split() == [f"0100007F:{3240:04X}"]
    status = guest.run([*CHARGEMON, "status", "--source", "usbip://127.0.0.1", "--json"])
    assert json.loads(status.stdout)["source"] == "usbip://127.0.0.1:3240/1-1"


def test_another_user_cannot_reach_the_control_channel(guest):
    folder = f"/run/home/{OWNER}/{CONTROL}"
    guest.run(f"test -S {folder}/3240.socket && test -r {folder}/3240.json", user=OWNER)
    for name in ("3240.socket", "3240.json"):
        assert "denied" in guest.run(f"stat {folder}/{name}", user=STRANGER, check=False).stderr


def test_listening_beyond_loopback_warns(guest):
    with serve(guest, "--host", "0.0.0.0", "--port", 0) as server:
        server.wait_for_output("no authentication")
        assert server.stop().returncode == 0
