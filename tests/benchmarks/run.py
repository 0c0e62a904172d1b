"""Runs the benchmarks, and prints their methods and figures as docs/performance.md has them."""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

MODULES = {
    path.stem.removeprefix("bench_"): f"{__package__}.{path.stem}"
    for path in sorted(Path(__file__).parent.glob("bench_*.py"))
}
SOAK = "soak"


def number(value):
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def row(figure):
    bounds = {"≥": figure.at_least, "≤": figure.at_most}
    target = ", ".join(f"{sign} {number(at)}" for sign, at in bounds.items() if at is not None)
    value = f"{number(figure.value)} {figure.unit}".strip()
    verdict = "" if figure.met else " **missed**"
    return f"| {figure.name} | {value}{verdict} | {target} | {figure.beside} |"


def measure_here(topic):
    module = import_module(MODULES[topic])
    print(f"\n## {topic.capitalize()}\n\n{module.__doc__.strip()}\n")
    print("| Figure | Measured | Target | Details |\n|---|---|---|---|")
    all_met = True
    for figure in module.measure():
        print(row(figure), flush=True)
        all_met &= figure.met
    return all_met


def measure_apart(topic):
    """A fresh process and an empty home, so that no topic sways another or touches the user's."""
    with tempfile.TemporaryDirectory() as home:
        folders = ("CONFIG_HOME", "DATA_HOME", "STATE_HOME", "CACHE_HOME", "RUNTIME_DIR")
        environment = os.environ | {f"XDG_{folder}": home for folder in folders}
        # An installed program has its bytecode.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        for bus in ("SESSION", "SYSTEM"):
            environment[f"DBUS_{bus}_BUS_ADDRESS"] = f"unix:path={home}/no-bus"
        command = [sys.executable, "-m", __spec__.name, "--here", topic]
        return subprocess.run(command, env=environment, check=False).returncode == 0


def main():
    parser = argparse.ArgumentParser(prog="dev.py bench", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(MODULES))
    parser.add_argument("--here", choices=MODULES, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.here:
        return int(not measure_here(args.here))
    if unknown := set(args.topics) - set(MODULES):
        parser.error(f"no topic {', '.join(unknown)}; there are {', '.join(MODULES)}")
    machine = f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}"
    print(f"{machine}, Python {platform.python_version()}", flush=True)
    topics = args.topics or [topic for topic in MODULES if topic != SOAK]
    if missed := [topic for topic in topics if not measure_apart(topic)]:
        print(f"\nMissed or failed: {', '.join(missed)}", file=sys.stderr)
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
