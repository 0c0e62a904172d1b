#!/usr/bin/env python3
"""Makes the development environment in .venv, and runs one job in it.

It needs only Python. Words after the verb go to the program that the verb runs.
"""

import argparse
import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
MOST_WORKERS = 6

_CHECK_QT = """
import sys
from chargemon.desktop.qt_check import UserError, require_libraries
try:
    require_libraries()
except UserError as error:
    sys.exit(str(error))
"""


def python(*words: object, cwd: Path = ROOT) -> None:
    """Run the environment's Python, and stop with its status if it fails."""
    if status := subprocess.run([PYTHON, *map(str, words)], cwd=cwd, check=False).returncode:
        sys.exit(status)


def fingerprint() -> str:
    return hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()


def make_environment(extra: str = "") -> None:
    """Install the project with this extra, unless that was done since pyproject.toml changed."""
    stamp = VENV / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint():
        return
    print(f"Preparing {VENV}. The first time takes a minute or two.", file=sys.stderr, flush=True)
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        making = subprocess.run([sys.executable, "-m", "venv", "--clear", VENV], check=False)
        if making.returncode:
            sys.exit("Python's venv module failed. On Debian, run: sudo apt install python3-venv")
    python("-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else ".")
    stamp.write_text(fingerprint())


def fetch_wheels() -> None:
    """Keep the project's dependencies as files, so that the package tests need no network."""
    import tomllib

    wheels = VENV / "wheels"
    stamp = wheels / fingerprint()
    if not stamp.exists():
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
        needs = [*project["project"]["dependencies"], *project["build-system"]["requires"]]
        needs += [*project["project"]["optional-dependencies"]["mqtt"], "pip", "pytest"]
        python("-m", "pip", "download", "--quiet", "--dest", wheels, *needs)
        stamp.touch()


@contextmanager
def mypy_meanwhile() -> Iterator[None]:
    """Run mypy beside another job, and report on it afterwards."""
    with subprocess.Popen([PYTHON, "-m", "mypy"], cwd=ROOT, stdout=subprocess.PIPE) as mypy:
        try:
            yield
        finally:
            sys.stdout.buffer.write(b"mypy:\n" + mypy.communicate()[0])
    if mypy.returncode:
        sys.exit(mypy.returncode)


def demo(words: list[str]) -> None:
    """watch a simulated charge"""
    make_environment()
    python("-m", "chargemon", "--demo", *words, cwd=Path.cwd())


def test(words: list[str]) -> None:
    """run ruff, mypy and pytest; --quick runs fewer tests, --all more, and --platforms others"""
    # The tests start Python hundreds of times, and each would compile the project again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    make_environment("test")
    if "--platforms" in words:
        words.remove("--platforms")
        python("-m", "pytest", "--override-ini=testpaths=tests/platforms", *words)
        return
    python("-c", _CHECK_QT)
    if "--all" in words:
        fetch_wheels()
    python("-m", "ruff", "check")
    python("-m", "ruff", "format", "--check")
    is_quick = "--quick" in words
    # More workers than cores, since many tests wait for a window or a charger.
    workers = min((os.cpu_count() or 1) + (1 if is_quick else 2), MOST_WORKERS)
    sharing = [f"--numprocesses={workers}", "--dist=loadfile", "--no-loadscope-reorder"]
    # Elsewhere mypy knows neither Linux's modules nor the pinned Qt.
    with mypy_meanwhile() if sys.platform == "linux" and not is_quick else nullcontext():
        python("-m", "pytest", *sharing, *words)


def bench(words: list[str]) -> None:
    """measure every speed and memory target, or those of the topics named"""
    make_environment("bench")
    python("-m", "tests.benchmarks.run", *words)


def soak(words: list[str]) -> None:
    """run a simulated month through the window and the history"""
    make_environment("test")
    python("-m", "tests.benchmarks.run", "soak", *words)


def mutate(words: list[str]) -> None:
    """count how many planted bugs the quick tests catch, in every area or in those named"""
    make_environment("mutate")
    python("-m", "tests.mutation", *words)


def wheel(words: list[str]) -> None:
    """build the wheels and the source archives, full and headless, in dist/"""
    make_environment("package")
    for project in (ROOT, ROOT / "packaging/headless"):
        python("-m", "build", "--outdir=dist", *words, project)


def bundle(words: list[str]) -> None:
    """build the self-contained bundle in dist/"""
    make_environment("package")
    python("packaging/bundle.py", *words)


def deb(words: list[str]) -> None:
    """build the Debian package in dist/"""
    make_environment("package")
    python("packaging/deb.py", *words)


def installer(words: list[str]) -> None:
    """build the Windows installer in dist/"""
    make_environment("package")
    python("packaging/installer.py", *words)


VERBS: dict[str, Callable[[list[str]], None]] = {
    verb.__name__: verb for verb in (demo, test, bench, soak, mutate, wheel, bundle, deb, installer)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="verbs:\n" + "\n".join(f"  {name:11}{verb.__doc__}" for name, verb in VERBS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("verb", choices=VERBS, metavar="VERB")
    verb = parser.parse_args(sys.argv[1:2]).verb
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("chargemon needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    try:
        VERBS[verb](sys.argv[2:])
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
