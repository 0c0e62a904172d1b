"""Runs a shell script as a user who is not root, with the installed commands on its PATH."""

import os
import sys
import tempfile
from functools import cache
from pathlib import Path

from tests.support.commands import run

# It may read anything, since Python and the checkout may lie in root's own folders.
# Without the secure bit, access(2) would disregard that right, and Qt would find no plugins.
AS_NOBODY = (
    *("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"),
    *("--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"),
    "--securebits=+no_setuid_fixup",
)


@cache
def _prefix():
    """Nothing if we are not root, or if a container will not let root give that right away."""
    return AS_NOBODY if os.geteuid() == 0 and run([*AS_NOBODY, "true"]).returncode == 0 else ()


def run_script(script, *words, **environment):
    """It runs in a new folder, which is also its HOME and TMPDIR. `left` lists what stays there."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o777)
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        env = {"PATH": path, "HOME": folder, "TMPDIR": folder, "LANG": "C.UTF-8", **environment}
        done = run([*_prefix(), "sh", "-c", script, "sh", *words], cwd=folder, env=env)
        done.left = [path.name for path in Path(folder).iterdir()]
    return done
