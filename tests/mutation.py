"""Plants small bugs with mutmut, one at a time, and counts those that the quick tests catch."""

import argparse
import contextlib
import io
import json
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import tomlkit

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "build/mutation"
# mutmut finds packages only under src/.
COPIES = {
    "app/chargemon": "src/chargemon",
    "device/htcharger": "src/htcharger",
    "tests": "tests",
    "docs": "docs",
}


class Area(NamedTuple):
    package: str
    modules: str
    """Those that are mutated."""
    tests: str
    """Paths under tests/."""


AREAS = {
    "protocol": Area("htcharger/protocol", "descriptors report", "htcharger/protocol"),
    "faults": Area("htcharger/protocol", "faults", "htcharger/protocol"),
    "mqtt": Area("chargemon/mqtt", "config roll_call topics", "chargemon/mqtt"),
    "estimate": Area(
        "chargemon",
        "estimate/charger estimate/cell_current tracking/earlier tracking/estimates",
        "chargemon/estimate",
    ),
    "tracker": Area(
        "chargemon/tracking",
        "capacity charger identity reports slots stay tracker",
        "chargemon/tracking",
    ),
    "history": Area(
        "chargemon/history",
        "cells charge earlier export importing rows stages stays store",
        "chargemon/history",
    ),
}


def prepare(area, folder):
    """Copy the project, and configure mutmut in the copy."""
    for source, target in COPIES.items():
        shutil.copytree(
            ROOT / source, folder / target, ignore=shutil.ignore_patterns("__pycache__")
        )
    project = tomlkit.parse((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project["tool"]["mutmut"] = {
        "source_paths": ["src"],
        "also_copy": ["docs"],
        "only_mutate": [f"src/{area.package}/{name}.py" for name in area.modules.split()],
        "pytest_add_cli_args_test_selection": [f"tests/{name}" for name in area.tests.split()],
        "pytest_add_cli_args": ["--quick", "--assert=plain", "--tb=no", "-pno:cacheprovider"],
        "timeout_constant": 5,
        "timeout_multiplier": 10,
        "track_dependencies": False,
        "use_git_change_detection": False,
    }
    (folder / "pyproject.toml").write_text(tomlkit.dumps(project), encoding="utf-8")


def generate():
    """`mutmut run` does this too, but a sample has to be drawn before it starts."""
    from mutmut.__main__ import create_mutants
    from mutmut.configuration import reset_config

    reset_config()
    with contextlib.redirect_stdout(io.StringIO()):
        create_mutants(max_children=1)


def verdicts():
    """What became of each mutant, by its name."""
    from mutmut.stats import status_by_exit_code

    return {
        name: status_by_exit_code[code]
        for path in sorted(Path("mutants/src").rglob("*.meta"))
        for name, code in json.loads(path.read_bytes())["exit_code_by_key"].items()
    }


def run(names, jobs):
    # Loading Qt's plugin and the others for each mutant would take longer than its tests.
    environment = os.environ | {
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTEST_PLUGINS": "htcharger.testing.plugin",
    }
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, "-m", "mutmut", "run", f"--max-children={jobs}", *names]
    with Path("mutmut.log").open("wb") as log:
        if subprocess.run(command, env=environment, stdout=log, stderr=log).returncode:
            sys.exit(f"mutmut failed. See {Path(log.name).resolve()}")


def write_survivors(names):
    from mutmut.mutation.diff_apply import get_diff_for_mutant

    with Path("survivors.diff").open("w", encoding="utf-8") as file:
        for name in names:
            print(f"# {name}\n{get_diff_for_mutant(name)}\n", file=file)


def read_survivors(folder):
    file = folder / "survivors.diff"
    if not file.exists():
        sys.exit(f"There is no {file}. Run once without --survivors.")
    return set(re.findall(r"(?m)^# (\S+)$", file.read_text(encoding="utf-8")))


def measure(area, options):
    """Test one area's mutants, and return its row of the table."""
    folder = WORK / area
    wanted = read_survivors(folder) if options.survivors else None
    shutil.rmtree(folder, ignore_errors=True)
    prepare(AREAS[area], folder)
    with contextlib.chdir(folder):
        generate()
        every = list(verdicts())
        names = [name for name in every if wanted is None or name in wanted]
        chosen = random.Random(options.seed).sample(names, min(options.sample, len(names)))
        if chosen:
            run(chosen, options.jobs)
        found = verdicts()
        left = sorted(name for name in chosen if found[name] not in ("killed", "timeout"))
        write_survivors(left)
    killed, timeouts = len(chosen) - len(left), sum(found[name] == "timeout" for name in chosen)
    share = f"{killed / len(chosen):.0%}" if chosen else "-"
    return area, len(every), len(chosen), killed, timeouts, share


def main():
    parser = argparse.ArgumentParser(prog="dev.py mutate", description=__doc__)
    add = parser.add_argument
    add("areas", nargs="*", metavar="AREA", help=f"{', '.join(AREAS)} (default: all)")
    add("--sample", type=int, default=sys.maxsize, metavar="N", help="test N mutants of each area")
    add("--seed", type=int, default=0, help="choose another sample")
    add("--survivors", action="store_true", help="test again only what survived the last run")
    add("--jobs", type=int, default=os.cpu_count(), metavar="N", help="test N mutants at a time")
    options = parser.parse_args()
    if unknown := set(options.areas) - set(AREAS):
        parser.error(f"no such area: {', '.join(unknown)}")
    if min(options.sample, options.jobs) < 1:
        parser.error("--sample and --jobs must be at least 1")
    row = "{:10}{:>9}{:>9}{:>9}{:>12}{:>7}".format
    print(row("area", "mutants", "tested", "killed", "by timeout", "share"), flush=True)
    for name in options.areas or AREAS:
        print(row(*measure(name, options)), flush=True)
    print(f"The survivors are in {WORK / 'AREA/survivors.diff'}")


if __name__ == "__main__":
    main()
