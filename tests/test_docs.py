import re

import pytest

from tests.support.commands import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    found = re.findall(r'(?:\]\(|<img src=")([^)"]+)', prose(page))
    return [link for link in found if "://" not in link]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme, *pages = PAGES
    assert {f"docs/{page.name}" for page in pages} <= set(links(readme))


@pytest.mark.parametrize("package", ["device/htcharger", "app/chargemon"])
def test_the_architecture_matches_the_tree(package):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    table = page.partition(f"| In `{package}` |")[2].partition("\n\n")[0]
    described = {
        name for row in table.splitlines()[2:] for name in row.split("|")[1].split("`")[1::2]
    }
    present = {
        path.name + "/" * path.is_dir()
        for path in (ROOT / package).glob("[a-z]*")
        if path.suffix == ".py" or any(path.glob("*.*"))
    }
    assert described == present
