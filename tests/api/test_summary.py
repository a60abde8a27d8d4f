import csv
import json
import re
from html.parser import HTMLParser
from io import StringIO

import pytest
from statsmodels.datasets import engel
from statsmodels.iolib import summary, summary2

import mcde

ENGEL = engel.load_pandas().data.sort_values("income")  # as given, neighbouring rows are alike
NAMES = ['<b>R&D</b> "a,b" $x$', "=1+1\n50%_\\input{c}"]


@pytest.fixture(scope="module")
def fits():
    return mcde.PseudoMLE(ENGEL, "gumbel").fit(), mcde.MCDE(ENGEL, "gumbel").fit()


@pytest.fixture(scope="module")
def oddly_named():
    return mcde.MCDE(ENGEL.set_axis(NAMES, axis=1), "gumbel").fit()


def test_the_summaries_are_those_of_statsmodels(fits):
    assert isinstance(fits[0].summary(), summary.Summary)
    assert isinstance(fits[0].summary2(), summary2.Summary)
    assert fits[0].summary2().tables[1].loc["theta", "Std.Err."] == fits[0].bse.item()


@pytest.mark.parametrize("kind", ["summary", "summary2"])
def test_what_a_summary_shows(kind, fits):
    likelihood, robust = (" ".join(str(getattr(fit, kind)()).split()) for fit in fits)
    tau = fits[1].implied_dependence().iloc[0]
    for expected in [
        "Family: Gumbel",
        "Method: MCDE (beta 0.1)",
        "No. Observations: 235",
        "Dimension: 2",
        "Ties: in 2 of 2 columns",
        "Converged: True",
        "Covariance Type: rank sandwich",
        f"theta 5.5044 {fits[1].bse.item():.4f}",
        "Kendall's tau {:.4f} {:.4f} {:.4f}".format(*tau),
        "upper tail",
        "(1) income, (2) foodexp",
    ]:
        assert expected in robust
    assert f"AIC: {fits[0].aic:.3f}" in likelihood and "AIC" not in robust


@pytest.mark.parametrize("kind", ["summary", "summary2"])
def test_the_tables_share_one_width(kind, fits):
    for fit in fits:
        rules = re.findall(r"^[-=]+$", str(getattr(fit, kind)()), re.MULTILINE)
        assert len(set(map(len, rules))) == 1


def test_summary_col(fits):
    table = summary2.summary_col(list(fits), stars=True, info_dict={"n": lambda fit: fit.nobs})
    frame = table.tables[0]
    assert list(frame.columns) == ["Gumbel pseudo-MLE", "Gumbel MCDE (beta 0.1)"]
    assert frame.loc["theta"].tolist() == [f"{fit.params.item():.4f}***" for fit in fits]


def test_summary_col_of_different_families(fits):
    other = mcde.PseudoMLE(ENGEL, "t", fixed={"df": 4}).fit()
    assert re.search(r"df +4.0000", str(summary2.summary_col([fits[0], other], stars=True)))


@pytest.mark.parametrize("kind", ["summary", "summary2"])
def test_names_stay_text_in_html(kind, oddly_named):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    shown = getattr(oddly_named, kind)(title="<i>title</i>")
    parser.feed(shown._repr_html_())
    assert NAMES[0] in "".join(texts) and not {"b", "i"} & set(tags)


@pytest.mark.parametrize("kind", ["summary", "summary2"])
def test_names_stay_text_in_latex(kind, oddly_named):
    latex = getattr(oddly_named, kind)().as_latex()
    assert r"R\&D" in latex and r"\$x\$" in latex
    assert r"50\%\_\textbackslash{}input\{c\}" in latex


def test_names_stay_one_harmless_cell_in_csv(oddly_named):
    rows = list(csv.reader(StringIO(oddly_named.summary().as_csv())))
    assert [f"Columns: (1) {NAMES[0]}, (2) {NAMES[1]}".replace("\n", " ")] in rows


def test_many_pairs_show_the_weakest_and_the_strongest():
    results = mcde.PseudoMLE(mcde.Gaussian(0.5, 6).rvs(200, rng=0), "gaussian").fit()
    taus = results.implied_dependence().estimate[::3]
    assert list(results.summary2().tables[2].index[::3]) == [taus.idxmin(), taus.idxmax()]


HOSTILE = ["x,=1+1,y", "=2+2", " @SUM(1)", 'a",-2+3,"\n+4', "<b>$x$</b>", r"\input{a}$>|~^_%&#"]


@pytest.fixture(scope="module", params=HOSTILE)
def hostile(request, oddly_named):
    """A text, and results that hold it wherever a file can put it."""
    record = json.loads(oddly_named.to_json())
    record["cov_type"] = record["data"]["columns"][0] = request.param
    record["warnings"] = [["TiesWarning", request.param]]
    return request.param, mcde.from_json(json.dumps(record))


def test_no_cell_is_a_formula(hostile):
    text, results = hostile
    shown = results.summary(title=text)
    for part in shown, shown.tables[0]:
        rows = list(csv.reader(StringIO(part.as_csv())))
        assert len(rows[0]) == 1 and text.replace("\n", " ") in rows[0][0]
        cells = [cell.strip() for row in rows for cell in row]
        assert not [cell for cell in cells if re.match(r"[=+@]|-(?![\d.]+$)", cell)]
        assert {len(row) for row in rows[1:5]} == {4}


def test_no_text_is_html(hostile):
    text, results = hostile
    shown = results.summary(title=text)
    for part, times in (shown, 4), (shown.tables[0], 2), (results.summary2(title=text), 3):
        tags, texts, parser = [], [], HTMLParser()
        parser.handle_starttag = lambda tag, _, tags=tags: tags.append(tag)
        parser.handle_data = texts.append
        parser.feed(part._repr_html_())
        assert "b" not in tags and all(each.count("$") < 2 for each in texts)
        assert " ".join("".join(texts).split()).count(" ".join(text.split())) == times


@pytest.mark.parametrize("hostile", HOSTILE[-1:], indirect=True)
def test_no_text_is_latex(hostile):
    text, results = hostile
    shown = results.summary(title=text)
    escaped = (
        r"\textbackslash{}input\{a\}\$\textgreater{}\textbar{}\textasciitilde{}"
        r"\textasciicircum{}\_\%\&\#"
    )
    for part, times in (shown, 4), (shown.tables[0], 2), (results.summary2(title=text), 4):
        assert part._repr_latex_().count(escaped) == times


def test_a_title_cannot_steer_the_terminal(fits):
    for shown in fits[0].summary(title="a\x1b[2J\nb"), fits[0].summary2(title="a\x1b[2J\nb"):
        assert "a [2J\nb" in str(shown)
