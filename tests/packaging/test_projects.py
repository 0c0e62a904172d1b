import tomllib

from packaging.requirements import Requirement

from tests.support.commands import ROOT

FOR_DRAWING = {"PySide6-Essentials", "fontpkg-inter", "numpy", "pyqtgraph", "resvg-py"}


def test_the_two_projects_differ_only_in_what_draws():
    full, headless = (
        tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))
        for folder in (ROOT, ROOT / "packaging/headless")
    )
    assert headless["build-system"] == full["build-system"]
    full, headless = full["project"], headless["project"]
    for key in ("license", "requires-python", "scripts", "entry-points"):
        assert headless[key] == full[key]
    needs = [*full["dependencies"], *full["optional-dependencies"]["mqtt"]]
    kept = {line for line in needs if Requirement(line).name not in FOR_DRAWING}
    assert set(headless["dependencies"]) == kept
