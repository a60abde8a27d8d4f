"""The manual's examples run and give what they claim, and its links lead somewhere."""

import ast
import re
import runpy
from decimal import Decimal
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import mcde

pytestmark = pytest.mark.filterwarnings("error::mcde.DisagreementWarning")

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *ROOT.glob("vignettes/**/*.md")]
VIGNETTES = sorted(set(ROOT.glob("vignettes/*.py")) - {ROOT / "vignettes" / "demo.py"})
INDEXES = [
    page for page in PAGES if page.name in ("README.md", "start.md", "guides.md", "reference.md")
]

VALUE = r"True|False|'[^']*'|-?\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?"
CLAIM = re.compile(rf"  # (about )?((?:{VALUE})(?:, (?:{VALUE}))*)(?::.*)?$")


def examples(page):
    """Each block of Python, and the output that is shown straight after it, if any."""
    pattern = r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?"
    return re.findall(pattern, page.read_text("utf-8"), re.M | re.S)


def links(page):
    found = re.findall(r"\]\(([^):\s]+)\)", page.read_text("utf-8"))
    parts = [link.partition("#") for link in found]
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


def agrees(value, written, is_rough):
    """A number agrees to the digits that are written, or roughly within a tenth."""
    if written[0] in "TF'":
        return value == ast.literal_eval(written)
    claimed = Decimal(written.replace(",", ""))
    allowed = (
        abs(claimed) / 10 if is_rough else Decimal("0.5001").scaleb(claimed.as_tuple().exponent)
    )
    return abs(float(value) - float(claimed)) <= allowed


def run(code, names, file):
    """Run a block, and check each expression whose comment states its value."""
    lines = code.splitlines()
    for statement in ast.parse(code).body:
        line = lines[statement.end_lineno - 1]
        if isinstance(statement, ast.Expr) and (claim := CLAIM.search(line)):
            values = np.ravel(eval(compile(ast.Expression(statement.value), file, "eval"), names))
            for value, written in zip(values, re.findall(VALUE, claim[2]), strict=True):
                assert agrees(value, written, claim[1]), f"{line} gave {values}"
        else:
            exec(compile(ast.Module([statement], []), file, "exec"), names)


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


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name_of)
def test_examples_give_what_they_claim_without_a_warning(page, shown, capsys):
    names = {"__name__": "example"}
    for code, output in examples(page):
        run(code, names, name_of(page))
        printed = capsys.readouterr().out
        assert not output or printed.split() == output.split(), printed
    assert len(names) > 2


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("1 / 3  # 0.33", "1 / 3  # 0.334"),
        ("1040  # about 1,000: a remark", "1140  # about 1,000: a remark"),
        ("1, 2  # 1, 2", "1, 2  # 1, 3"),
        ("'a'  # 'a'", "'a'  # 'b'"),
        ("1 < 2  # True", "1 > 2  # True"),
    ],
)
def test_a_false_claim_is_caught(right, wrong):
    run(right, {}, "claim")
    with pytest.raises(AssertionError, match="gave"):
        run(wrong, {}, "claim")


@pytest.mark.vignette
@pytest.mark.parametrize("vignette", VIGNETTES, ids=name_of)
def test_vignettes_run_and_draw(vignette, shown, capsys):
    runpy.run_path(str(vignette), run_name="__main__")
    assert capsys.readouterr().out and shown


def test_the_demo_shows_its_warnings_and_then_their_remedies(capsys):
    runpy.run_path(str(ROOT / "vignettes" / "demo.py"), run_name="__main__")
    before, after = capsys.readouterr().out.split("With the remedies")
    assert before.count("Warning:") == 2 and "Warning:" not in after


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in links(page):
        assert target.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_an_index_lists_every_page_and_vignette():
    listed = {target for index in INDEXES for target, _ in links(index)}
    assert [name_of(page) for page in PAGES[1:] + VIGNETTES if page not in listed] == []


def test_the_index_of_the_evidence_lists_every_page():
    index = ROOT / "docs" / "evidence" / "README.md"
    assert set(index.parent.glob("*.md")) - {target for target, _ in links(index)} == {index}


def test_the_pages_name_every_public_name_and_no_other():
    text = "\n".join(page.read_text("utf-8") for page in PAGES)
    assert set(mcde.__all__) - set(re.findall(r"\w+", text)) == set()
    named = set(re.findall(r"(?<![\w./])mcde\.([A-Za-z]\w*)", text))
    assert named - set(mcde.__all__) == set()
