"""The choice of trees and families, outliers, and what the results offer."""

import io
import json
import pickle
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import ndtr

import mcde
from tests.vines.samples import MIXED, SIMPLE_FAMILIES, SMALL, truncated

TABLE = pd.DataFrame(SMALL.rvs(600, rng=0), columns=["a", "b$_$", "<c>"])
# One wrong cell does less harm than chance, unless the other columns nearly determine it.
STRONG = mcde.Vine(SMALL.pairs | {(0, 1): mcde.Gaussian(0.95), (1, 2): mcde.Gumbel(4.0)})
FILES = sorted(Path(__file__).with_name("formats").glob("*.json"))


def psi(x):
    return (np.sqrt(x) - 1) ** 2


@cache
def chosen(estimator):
    return mcde.select_vine(TABLE, SIMPLE_FAMILIES, estimator=estimator)


def loss(truth, results):
    u = truth.rvs(5000, rng=99)
    return np.mean(truth.logpdf(u) - results.copula.logpdf(u))


@pytest.mark.parametrize("estimator", ["mcde", "likelihood", "reweighted"])
def test_it_finds_the_trees_and_the_families(estimator):
    found = chosen(estimator)
    assert list(found.copula.pairs) == list(SMALL.pairs)
    assert found.edges["family"].tolist() == ["clayton", "gumbel", "frank"]
    assert np.all(np.abs(found.params - SMALL.params) < 3 * found.bse)


def test_it_finds_rotations_asymmetry_and_where_to_stop():
    truth = truncated(MIXED, 1)
    found = mcde.select_vine(truth.rvs(1500, rng=0), estimator="likelihood")
    assert found.edges.loc["x2, x4", ["family", "rotation"]].tolist() == ["tawn", 270]
    assert loss(truth, found) < 0.02


def test_independent_columns_give_a_vine_without_parameters():
    found = mcde.select_vine(
        mcde.Independence(3).rvs(4096, rng=0, quasi=True), estimator="likelihood"
    )
    assert found.params.empty and found.copula.truncation == 1 and found.llf == 0
    assert "independence" in str(found.summary()) and "independence" in str(found.summary2())
    assert mcde.from_json(found.to_json()).copula == found.copula


def test_a_given_structure_and_truncation_are_kept():
    edges = [("a", "<c>"), (2, 1), ("a", 1, "<c>")]
    found = mcde.select_vine(TABLE, ["gaussian"], structure=edges, estimator="likelihood")
    assert list(found.copula.pairs) == [(0, 2), (2, 1), (0, 1, 2)]
    assert mcde.select_vine(TABLE, ["gaussian"], truncation=1).copula.truncation == 1


@pytest.mark.parametrize("kind", ["corner", "independent", "cell"])
def test_reweighting_nearly_undoes_bad_rows(kind):
    rng = np.random.default_rng(1)
    data = STRONG.rvs(1000, rng)
    clean = mcde.select_vine(data[50:], SIMPLE_FAMILIES, estimator="likelihood")
    if kind == "cell":
        data[range(50), rng.integers(3, size=50)] = rng.random(50)
    else:
        data[:50] = (
            rng.random((50, 3)) * 0.03 + [0.97, 0, 0.97]
            if kind == "corner"
            else rng.random((50, 3))
        )
    plain, robust = (
        mcde.select_vine(data, SIMPLE_FAMILIES, estimator=each)
        for each in ("likelihood", "reweighted")
    )
    excess = loss(STRONG, robust) - loss(STRONG, clean)
    assert excess < 0.25 * (loss(STRONG, plain) - loss(STRONG, clean))
    assert robust.outliers[50:].mean() < 0.01


def test_a_group_that_is_only_fairly_rare_does_not_come_back_in_parts():
    rng = np.random.default_rng(0)
    data = mcde.StudentT(0.3, 4.0, dim=3).rvs(1000, rng)
    data[:50] = ndtr([2.5, -2.5, 2.5] + 0.3 * rng.normal(size=(50, 3)))
    assert mcde.select_vine(data, ["t"], "reweighted").outliers[:50].mean() > 0.9


def test_codes_are_warned_of_or_set_aside():
    table = TABLE.copy()
    table.iloc[:20, 1] = -999
    with pytest.warns(mcde.MCDEWarning) as caught:
        plain = mcde.select_vine(table, SIMPLE_FAMILIES, estimator="likelihood")
    assert any("estimator='reweighted'" in str(each.message) for each in caught)
    for found in (
        mcde.select_vine(table, SIMPLE_FAMILIES, estimator="reweighted"),
        plain.reweight(screen=True),
    ):
        assert found.outlier_reasons[:20].str.contains("missing-value code").all()
    assert table.iloc[0, 1] == -999


def test_the_workers_do_not_change_the_result():
    with parallel_config("threading"):
        found = mcde.select_vine(TABLE, SIMPLE_FAMILIES, estimator="likelihood", n_jobs=2)
    assert found.copula == chosen("likelihood").copula


def test_rows_with_gaps_or_no_weight_are_left_out():
    table = pd.concat([TABLE, pd.DataFrame([[np.nan, 1, 1], [9, -9, 9]], columns=TABLE.columns)])
    weights = np.append(np.ones(601), 0)
    found = mcde.select_vine(
        table, SIMPLE_FAMILIES, estimator="likelihood", missing="drop", weights=weights
    )
    assert found.copula == chosen("likelihood").copula


@pytest.mark.parametrize("estimator", ["mcde", "reweighted"])
def test_results_survive_files_and_pickles(estimator):
    found = chosen(estimator)
    for back in mcde.from_json(found.to_json()), pickle.loads(pickle.dumps(found)):
        assert type(back) is type(found) and back.copula == found.copula
        assert str(back.summary()) == str(found.summary())
    bare = mcde.from_json(found.to_json(remove_data=True))
    assert str(bare.summary()) == str(found.summary())
    with pytest.raises(ValueError, match="remove_data"):
        bare.bootstrap(2)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_file_of_each_format_opens_whole(path):
    saved = json.loads(path.read_bytes())
    assert json.loads(mcde.load(path).to_json()) | {"mcde": saved["mcde"]} == saved


def test_a_vine_with_a_users_own_divergence_is_pickled():
    own = mcde.PsiDivergence(psi)
    found = mcde.select_vine(TABLE[:100], ["frank"], truncation=1, divergence=own)
    assert pickle.loads(pickle.dumps(found)).params.equals(found.params)
    with pytest.raises(TypeError, match="Use pickle"):
        found.to_json()


def test_an_edited_file_is_refused():
    record = json.loads(chosen("mcde").to_json())
    record["copula"]["vine"][0][1]["params"] = [1.0]
    with pytest.raises(ValueError, match="damaged"):
        mcde.from_json(json.dumps(record))


def test_the_summary_and_the_plot_name_each_edge_in_plain_text():
    found = chosen("likelihood")
    assert "2  a, <c> | b$_$  Frank" in str(found.summary())
    assert "<c>" not in found.summary().as_html() + found.summary2().as_html()
    assert found.t_test("theta[a,b$_$] = 3").effect == found.params.iloc[0]
    taus = found.implied_dependence()
    alone = found.pair(0, 1).implied_dependence()
    assert_allclose(*([each.iloc[0, 0], np.ptp(each.iloc[0])] for each in (taus, alone)), rtol=0.02)
    axes = found.plot()
    axes[0].figure.savefig(io.BytesIO())
    plt.close(axes[0].figure)
    assert len(axes) == 2 and len(axes[0].lines) == 2


def test_a_joint_answers_with_an_interval():
    data = pd.DataFrame(stats.expon.ppf(TABLE), columns=TABLE.columns)
    event = {"above": {"a": 1.5, "<c>": 1.5}}
    truth = mcde.Joint(SMALL, dict.fromkeys(TABLE, stats.expon())).probability(**event).value
    low, high = chosen("likelihood").joint(data, stats.expon()).probability(**event).conf_int()
    assert low < truth < high < 1.3 * low


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"estimator": "mle"}, ValueError, "Unknown estimator"),
        ({"families": ["gumble"]}, ValueError, "Did you mean 'gumbel'"),
        ({"truncation": 0}, ValueError, "at least 1"),
        ({"structure": MIXED}, ValueError, "5 columns, and data 3"),
        ({"structure": "d"}, TypeError, "list of edges"),
        ({"keep_families": True}, TypeError, "to be a Vine"),
        ({"estimator": "likelihood", "power": 0.5}, TypeError, "no divergence or power"),
    ],
)
def test_bad_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        mcde.select_vine(TABLE, **options)


def test_too_much_work_is_refused_with_the_truncation_that_would_do():
    with pytest.raises(ValueError, match="truncation=29 or less"):
        mcde.select_vine(np.random.default_rng(0).random((2000, 150)))


def test_what_only_a_pair_has_says_so():
    with pytest.raises(TypeError, match=r"res\.pair\('a'"):
        chosen("mcde").plot_tails()
    with pytest.raises(ValueError, match="does not join"):
        chosen("mcde").pair("a", "<c>")


def test_reweighting_keeps_every_cell_of_a_binary_table():
    data = mcde.Gaussian(0.6, dim=3).rvs(120, rng=0) > 0.5
    assert not mcde.select_vine(data, ["gaussian"], "reweighted").outliers.any()
