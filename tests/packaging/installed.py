"""What every installation must be able to do, away from the checkout."""

import json
import re
import signal
import subprocess
import sys

from tests.support.commands import ROOT, run, wait_for


def succeed(*command, **options):
    done = run(command, **{"timeout": 600, **options})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip_install(home, environment, *what):
    """Install into a new virtual environment, and return its folder of programs."""
    succeed(sys.executable, "-m", "venv", "--without-pip", home)
    succeed(sys.executable, "-m", "pip", "--python", home, "install", *what, env=environment)
    return home / "bin"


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


LICENCE_OF = {
    r"Qt6Core": "GNU LESSER GENERAL PUBLIC LICENSE",
    r"python3\.?\d+\.": "PYTHON SOFTWARE FOUNDATION LICENSE",
    r"libssl": "Apache License",
    r"libicu": "Unicode, Inc.",
    r"libudev|libsystemd": "GNU LESSER GENERAL PUBLIC LICENSE",
}


def check_licences(bundle):
    """Each library is in the index, with more than its metadata, and with the right text."""
    inside = bundle / "_internal"
    lines = (inside / "licences/INDEX.txt").read_text(encoding="utf-8").splitlines()[1:]
    index = dict(line.split(": ") for line in lines)
    libraries = [
        path.relative_to(inside).as_posix()
        for path in inside.rglob("*")
        if re.search(r"\.(so(\.[\d.]+)?|dll|pyd)$", path.name) and not path.is_symlink()
    ]
    assert len(libraries) > 50
    for library in libraries:
        names = [
            name for name in index[library].split(", ") if not re.search("METADATA|sbom", name)
        ]
        assert any(names), f"{library} has no licence"
        text = "".join((inside / "licences" / name).read_text("latin-1") for name in names)
        for pattern, words in LICENCE_OF.items():
            assert words in text or not re.search(pattern, library.rpartition("/")[2]), library
