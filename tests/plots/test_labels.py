from io import StringIO
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

import mcde

DATA = mcde.Clayton(2.0, dim=4).rvs(60, rng=0)
NAMES = ["US$ per A$", "cost_$_in_$", r"a\$b$ <&> 5%", r"$\alpha$"]


def fitted(names):
    return mcde.MCDE(pd.DataFrame(DATA, columns=names), "clayton", leave_one_out=True).fit()


def drawn_text(figure):
    svg = StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg")
    texts = ElementTree.fromstring(svg.getvalue()).findall(".//{*}text")
    return {"".join(each.itertext()) for each in texts}


def drawn_columns(fit, columns):
    ax = fit.plot(Figure().subplots(), columns=columns)
    return [label.removesuffix(" (normal score)") for label in (ax.get_xlabel(), ax.get_ylabel())]


@pytest.mark.parametrize("parse_math", [True, False])
def test_names_are_drawn_as_they_are(parse_math):
    with matplotlib.rc_context({"text.parse_math": parse_math}):
        figure = Figure()
        fitted(NAMES).plot(figure.subplots(3, 3))
        assert set(NAMES) <= drawn_text(figure)


def test_names_are_kept_from_tex():
    with matplotlib.rc_context({"text.usetex": True}):
        ax = fitted(["a", "5% & more", "c", "d"]).plot(Figure().subplots(), columns=[0, 1])
    assert ax.xaxis.label.get_usetex() and not ax.yaxis.label.get_usetex()


def test_a_later_label_can_be_mathematics():
    ax = fitted(NAMES).plot(Figure().subplots(), columns=[0, 1])
    ax.set_xlabel(r"$\beta$")
    assert "\N{GREEK SMALL LETTER BETA}" in map(str.strip, drawn_text(ax.figure))


@pytest.mark.parametrize(
    ("names", "columns", "expected"),
    [
        ([1, 2, 3, 4], ["1", "2"], ["1", "2"]),
        ([1, 2, 3, 4], [0, 1], ["1", "2"]),
        ([1, 2, 3, 4], [1, 4], ["1", "4"]),
        ([0, 1, 2, 3], [1, 2], ["1", "2"]),
        ([2019, 2020, "a", 0.5], [2020, "a"], ["2020", "a"]),
        ([2019, 2020, "a", 0.5], [0.5, 2019], ["0.5", "2019"]),
        ([2019, 2020, "a", 0.5], [1, 2], ["2020", "a"]),
    ],
)
def test_numbers_with_one_reading(names, columns, expected):
    assert drawn_columns(fitted(names), columns) == expected


def test_numbers_with_two_readings_are_positions_and_say_so():
    fit = fitted([1, 2, 3, 4])
    with pytest.warns(mcde.MCDEWarning, match=r"columns=\['1', '2'\] for those labels"):
        assert drawn_columns(fit, [1, 2]) == ["2", "3"]
    with pytest.warns(mcde.MCDEWarning, match="positions or labels") as caught:
        fit.plot_tails(Figure().subplots(), columns=[1, 2])
    assert [each.filename for each in caught] == [__file__]


def test_a_repeated_name_is_pointed_out():
    with pytest.warns(mcde.MCDEWarning, match="Several columns are named 'b'"):
        drawn_columns(fitted(list("abbc")), ["a", "b"])
