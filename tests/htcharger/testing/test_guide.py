"""Runs the examples of docs/testing.md as a reader would."""

import re
import sys

import pytest

from tests.support.commands import ROOT, run
from tests.support.unprivileged import run_script

PAGE = (ROOT / "docs/testing.md").read_text(encoding="utf-8")


def block(language):
    (text,) = re.findall(f"```{language}\n(.*?)```", PAGE, re.DOTALL)
    return text


@pytest.mark.slow
def test_the_python_example_passes_with_the_installed_plugin(tmp_path):
    (tmp_path / "test_example.py").write_text(block("python"))
    options = ["-W", "error", "--strict-markers", "-pno:pytest-qt", "-pno:hypothesispytest"]
    done = run([sys.executable, "-m", "pytest", *options], cwd=tmp_path)
    assert "4 passed" in done.stdout, done.stdout


@pytest.mark.needs("umockdev-wrapper", "gcc")
def test_the_c_example_prints_what_the_page_says():
    done = run_script(f"cat > volts.c <<'END'\n{block('c')}END\n{block('sh')}")
    assert done.stdout.splitlines() == re.findall("# prints (.*)", block("sh")), done.stderr
    assert done.returncode == 1
