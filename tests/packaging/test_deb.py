"""The bundle and the Debian package of it. The package is installed only in the QEMU guest."""

import json
import os
import sys

import pytest

from tests.packaging.installed import check_commands, check_licences, succeed
from tests.support.commands import ROOT, run
from tests.system.desktop import needs_desktop
from tests.system.guest import GUEST_MARKS, Guest
from tests.system.test_demo import follow_demo

pytestmark = [*GUEST_MARKS, pytest.mark.needs("dpkg-deb", "objdump"), pytest.mark.all_only]
LATE_WINDOWS = {
    "ctrl+g": "Chart (simulated)",
    "ctrl+y": "History (simulated)",
    "ctrl+k": "Skin",
    "ctrl+comma": "Option",
}


@pytest.fixture(scope="module")
def package(tmp_path_factory, offline_pip):
    folder = tmp_path_factory.mktemp("dist")
    quick = {**os.environ, "DPKG_DEB_COMPRESSOR_TYPE": "zstd"}  # xz takes minutes
    succeed(sys.executable, ROOT / "packaging/deb.py", "--outdir", folder, env=quick)
    (package,) = folder.glob("*.deb")
    return package


@pytest.fixture(scope="module")
def usr(package, tmp_path_factory):
    root = tmp_path_factory.mktemp("unpacked") / "my root"
    succeed("dpkg-deb", "--extract", package, root)
    return root / "usr"


@needs_desktop
def test_the_bundle_runs_the_demo(usr, tmp_path, desktop, qapp):
    check_commands(usr / "bin", tmp_path)
    follow_demo(desktop, command=[usr / "bin/chargemon"])


@needs_desktop
def test_the_bundle_opens_the_windows_that_load_late(usr, desktop):
    demo = desktop.start_monitor("--demo", command=[usr / "bin/chargemon"])
    window = desktop.window("chargemon (simulated)")
    for keys, title in LATE_WINDOWS.items():
        desktop.press(window, keys)
        desktop.window(title)
    desktop.press(window, "ctrl+q")
    assert (demo.communicate(timeout=30)[1], demo.returncode) == ("", 0)


def test_the_bundles_autostart_entry_points_at_the_bundle(usr, home):
    succeed(usr / "bin/chargemon", "autostart", "on")
    entry = (home / ".config/autostart/chargemon.desktop").read_text()
    assert f'Exec="{usr}/lib/chargemon/chargemon" --window hide\n' in entry


def test_the_unused_parts_of_qt_are_left_out(usr):
    parts = {path.name.split(".")[0].removeprefix("libQt6") for path in usr.rglob("libQt6*")}
    assert {"Core", "Widgets", "XcbQpa"} <= parts
    languages = {path.stem for path in usr.rglob("qtbase_*.qm")}
    assert languages == {"qtbase_en", "qtbase_zh_CN", "qtbase_zh_TW"}
    assert not parts & {
        "Qml",
        "Quick",
        "Network",
        "Sql",
        "Pdf",
        "Designer",
        "EglFSDeviceIntegration",
    }


def test_every_bundled_library_has_its_licence(usr):
    check_licences(usr / "lib/chargemon")


def test_the_bundle_leaves_glib_to_the_system(usr):
    assert not [*usr.rglob("libglib*"), *usr.rglob("libgthread*")]


@pytest.mark.needs("systemd-analyze")
def test_the_user_unit_is_valid_and_runs_record(usr, tmp_path):
    unit = (usr / "lib/systemd/user/chargemon-record.service").read_text()
    assert "ExecStart=/usr/bin/chargemon record" in unit
    (moved := tmp_path / "moved.service").write_text(
        unit.replace("/usr/bin/chargemon", "/bin/true")
    )
    assert succeed("systemd-analyze", "verify", "--man=no", moved) == ""
    assert "SIGTERM" in succeed(usr / "bin/chargemon", "record", "--help")


@pytest.mark.needs("desktop-file-validate", "appstreamcli")
def test_the_desktop_data_is_valid(usr):
    assert succeed("desktop-file-validate", usr / "share/applications/chargemon.desktop") == ""
    succeed("appstreamcli", "validate", "--no-net", *usr.glob("share/metainfo/*"))
    assert (usr / "share/icons/hicolor/48x48/apps/chargemon.png").read_bytes()[:4] == b"\x89PNG"


@pytest.mark.needs("man")
@pytest.mark.parametrize(("command", "option"), [("chargemon", "--record"), ("vcharger", "--pcap")])
def test_the_man_pages_have_the_verbs_options(usr, command, option):
    page = run(["man", "--warnings", "--local-file", usr / f"share/man/man1/{command}.1.gz"])
    assert option in page.stdout
    assert page.stderr == ""


@pytest.mark.parametrize(
    ("typed", "offered"), [("chargemon doc", "doctor"), ("vcharger serve --sce", "--scenario")]
)
def test_bash_completes(usr, typed, offered):
    script = """
        source "$0/$1"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        $(complete -p "$1" | sed 's/.*-F //; s/ .*//'); echo "${COMPREPLY[@]}"
    """
    completions = usr / "share/bash-completion/completions"
    assert succeed("bash", "-c", script, completions, *typed.split()).split() == [offered]


@pytest.mark.needs("udevadm")
def test_installed_under_a_real_kernel_the_rule_gives_a_user_access(package):
    status = ["/usr/bin/chargemon", "status", "--json"]
    with Guest() as guest:
        guest.run("groupadd --force plugdev && useradd --no-log-init --groups plugdev member")
        guest.run("/lib/systemd/systemd-udevd --daemon >/dev/null 2>&1")
        guest.run(["dpkg", "--install", "--no-triggers", "--force-unsafe-io", package])
        guest.start(["/usr/bin/vcharger", "serve"], user="member").wait_for_output("Serving")
        node = guest.run(["/usr/bin/vcharger", "attach"]).stdout.strip()
        guest.run("udevadm settle")

        assert ":uaccess:" in guest.run(["udevadm", "info", node]).stdout
        assert json.loads(guest.run(status, user="member").stdout)["source"] == f"hid:{node}"
        assert "plugdev" in guest.run(status, user="nobody", check=False).stderr

        guest.run("/usr/bin/chargemon history list", user="member")
        guest.run("/usr/bin/chargemon autostart on", user="member")
        own_files = guest.run("find ~ -type f", user="member").stdout
        assert own_files
        guest.run(["dpkg", "--purge", "--no-triggers", "chargemon"])
        assert guest.run("find ~ -type f", user="member").stdout == own_files
        assert guest.run("test -e /usr/lib/chargemon", check=False).returncode == 1
