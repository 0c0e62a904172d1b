"""Finds the licence of everything in the bundle, and writes its folder of licences."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import distribution, distributions, packages_distributions
from pathlib import Path

HERE = Path(__file__).parent
Notices = dict[str, Path]
"""Each file's name in the folder, and where to copy it from."""

# By a library's path in the bundle: the texts in licences/ that its wheel leaves out.
_LEFT_OUT_BY_WHEELS = {
    r"libicu": ["ICU.txt"],
    r"^(PySide6|shiboken6)/(?!.*(libicu|MSVCP|VCRUNTIME))": [
        "Qt.txt",
        "LGPL-3.0.txt",
        "GPL-3.0.txt",
    ],
    r"^resvg_py/": ["Apache-2.0.txt"],
}
_NOTICE_IN_A_WHEEL = re.compile(r"\.dist-info/.*(licen[cs]e|copying|notice|metadata|sbom)", re.I)
_MICROSOFT_RUNTIME = re.compile(r"(msvcp|vcruntime|ucrtbase|api-ms-win)", re.I)
_COMMON_LICENCES = Path("/usr/share/common-licenses")


def write_notices(folder: Path, libraries: Mapping[str, Path], modules: Iterable[str]) -> None:
    """`libraries` gives each one's source by its path in the bundle. INDEX.txt lists them all."""
    contents = {"chargemon": {"LICENSE": HERE.parent / "LICENSE"}, "Python": _of_python()}
    contents["PyInstaller's launcher"] = _of_distribution("pyinstaller")
    owners = packages_distributions()
    for top in sorted({module.partition(".")[0] for module in modules}):
        contents |= {
            name: _of_distribution(name) for name in owners.get(top, []) if name not in contents
        }
    for name, source in sorted(libraries.items()):
        contents[name] = _of_library(name, source.resolve())
        if not contents[name]:
            print(f"Warning: found no licence for {source}. Add it by hand.", file=sys.stderr)
    for name, source in {k: v for notices in contents.values() for k, v in notices.items()}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
    lines = ["# Each part of the bundle, and the files in this folder that give its licence."]
    lines += [f"{part}: {', '.join(notices)}" for part, notices in contents.items()]
    (folder / "INDEX.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _of_library(name: str, source: Path) -> Notices:
    if _MICROSOFT_RUNTIME.match(source.name):
        return _of_python()  # on Windows, Python's licence has Microsoft's terms for it
    if package := _debian_packages().get(source):
        return _of_debian_package(package)
    if not (owner := _owners_of_files().get(source)):
        return _of_python() if source.is_relative_to(Path(sys.base_prefix).resolve()) else {}
    if name.startswith("hidapi.libs/"):  # renamed copies of Linux's own libraries, with no notices
        original = re.sub(r"-[0-9a-f]{8}\b.*", ".so", source.name)
        same = (each for path, each in _debian_packages().items() if path.name.startswith(original))
        return _of_debian_package(next(same, ""))
    notices = _of_distribution(owner)
    for pattern, texts in _LEFT_OUT_BY_WHEELS.items():
        if re.search(pattern, name):
            notices |= {text: HERE / "licences" / text for text in texts}
    return notices


def _of_python() -> Notices:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    found = [place / "LICENSE.txt" for place in places if (place / "LICENSE.txt").is_file()]
    return {"Python.txt": found[0]} if found else {}


def _of_distribution(name: str) -> Notices:
    files = distribution(name).files or []
    return {
        file.as_posix(): Path(file.locate())
        for file in files
        if _NOTICE_IN_A_WHEEL.search(file.as_posix())
    }


@cache
def _owners_of_files() -> dict[Path, str]:
    return {
        Path(file.locate()).resolve(): each.name
        for each in distributions()
        for file in each.files or []
        if re.search(r"\.(so|dll|pyd|dylib)\b", file.name)
    }


@cache
def _debian_packages() -> dict[Path, str]:
    """Each installed library's package."""
    if not shutil.which("dpkg-query"):
        return {}
    search = subprocess.run(["dpkg-query", "--search", "*.so*"], capture_output=True, text=True)
    found = re.findall(r"(?m)^([a-z0-9.+-]+)[:,].* (/\S+)$", search.stdout)
    return {Path(path).resolve(): package for package, path in found if not Path(path).is_symlink()}


def _of_debian_package(package: str) -> Notices:
    """Its notice, and the licences to which that refers."""
    if not (notice := Path("/usr/share/doc", package, "copyright")).is_file():
        return {}
    names = re.findall(r"common-licenses/([\w.+-]*\w)", notice.read_text(errors="replace"))
    common = {f"common-licenses/{name}": _COMMON_LICENCES / name for name in sorted(names)}
    return {f"system/{package}.txt": notice} | {k: v for k, v in common.items() if v.is_file()}
