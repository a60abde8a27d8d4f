"""The examples in the README, the manual and the vignettes run, and their links lead somewhere."""

import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import mcde

pytestmark = pytest.mark.filterwarnings("error::mcde.DisagreementWarning")

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
VIGNETTES = sorted(ROOT.glob("vignettes/*.py"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def name_of(path):
    return path.relative_to(ROOT).as_posix()


@pytest.fixture
def shown(monkeypatch, tmp_path):
    """The figures that were shown, each drawn off screen."""
    figures = []

    def show():
        plt.gcf().canvas.draw()
        figures.append(plt.gcf())
        plt.close("all")

    plt.switch_backend("agg")
    monkeypatch.setattr(plt, "show", show)
    monkeypatch.chdir(tmp_path)
    yield figures
    plt.close("all")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name_of)
def test_examples_run_without_a_warning(page, shown):
    names = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, name_of(page), "exec"), names)
    assert len(names) > 2


def test_the_summary_in_the_readme_is_real(capsys):
    exec(blocks(PAGES[0], "python")[0], {})
    assert capsys.readouterr().out.split() == blocks(PAGES[0], "text")[0].split()


@pytest.mark.parametrize("vignette", VIGNETTES, ids=name_of)
def test_vignettes_run_and_draw(vignette, shown, capsys):
    runpy.run_path(str(vignette), run_name="__main__")
    assert capsys.readouterr().out
    assert shown or vignette.name == "demo.py"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    for link in re.findall(r"\]\(([^):\s]+)\)", page.read_text("utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_page_and_public_name_can_be_found():
    texts = [page.read_text("utf-8") for page in PAGES]
    assert [name for name in map(name_of, PAGES[1:] + VIGNETTES) if name not in texts[0]] == []
    assert [name for name in mcde.__all__ if name not in "".join(texts)] == []


def test_the_index_of_the_evidence_lists_every_page():
    index = ROOT / "docs" / "evidence" / "README.md"
    pages = [page for page in index.parent.glob("*.md") if page != index]
    assert [page.name for page in pages if f"]({page.name})" not in index.read_text("utf-8")] == []
