"""What every installation must be able to do, away from the checkout."""

import json
import signal
import subprocess

from tests.support.commands import ROOT, run, wait_for


def succeed(*command, **options):
    done = run(command, **{"timeout": 600, **options})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_commands(programs, folder):
    """Use each kind of shipped data."""
    chargemon, vcharger = programs / "chargemon", programs / "vcharger"
    result = json.loads(succeed(vcharger, "simulate", "demo", "--json", cwd=folder))
    assert [slot["state"] for slot in result["slots"]] == ["complete", "complete"]
    assert "ht45f85x0" in succeed(vcharger, "boards", cwd=folder)
    rule = (ROOT / "packaging/linux/70-chargemon.rules").read_text()
    assert succeed(chargemon, "udev", "show", cwd=folder) == rule
    succeed(chargemon, "skin", "new", "mine", cwd=folder)
    succeed(chargemon, "skin", "check", "mine", cwd=folder)
    picture = ["--report", "16448573093c0000", "-o", "dark.png"]
    succeed(chargemon, "skin", "render", "dark", *picture, cwd=folder)
    assert (folder / "dark.png").read_bytes().startswith(b"\x89PNG")
    findings = json.loads(run([chargemon, "doctor", "--json"], cwd=folder).stdout)["findings"]
    assert {"hidapi", "Qt libraries"} <= {f["check"] for f in findings if f["verdict"] == "ok"}


def check_recording(chargemon, charger):
    """`record` keeps a cell that is put into this running charger, and ends well on SIGTERM."""

    def recorded():
        return json.loads(succeed(*chargemon, "history", "list", "--json"))

    charger.insert(1, "nimh-aa", charge_pct=30)
    charger.advance(60)
    with subprocess.Popen([*chargemon, "record", "--source", charger.url]) as record:
        try:
            wait_for(recorded, "a record", timeout_s=300)
        finally:
            record.send_signal(signal.SIGTERM)
    assert record.returncode == 0
    [charge] = recorded()
    assert (charge["slot"], charge["size"]) == (1, "AA")
