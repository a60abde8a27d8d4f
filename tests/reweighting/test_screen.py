import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcde
from tests.reweighting.samples import reweighted

pytestmark = pytest.mark.filterwarnings("ignore::mcde.DataWarning")

U = mcde.Gumbel(1.6).rvs(1000, rng=0)
CLAIMS = pd.DataFrame(stats.lognorm.ppf(U, 1, scale=50), columns=["loss", "cost"])
IS_BAD = np.arange(1000) % 25 == 3


def screened(data, family="gumbel", **options):
    return mcde.PseudoMLE(data, family, **options).fit().reweight(screen=True)


def spoiled(change):
    data = CLAIMS.copy()
    data[IS_BAD] = change(data[IS_BAD])
    return data


CODED = spoiled(lambda rows: 0 * rows - 999)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (CODED, "missing-value code: 'loss', 'cost'"),
        (spoiled(lambda rows: rows * [1, 1000]), "far above the other values: 'cost'"),
    ],
)
def test_gross_errors_are_set_aside_with_their_reason(data, reason):
    found, clean = screened(data), screened(CLAIMS[~IS_BAD])
    assert (found.outlier_reasons[IS_BAD] == reason).all()
    assert found.outliers.equals(found.outlier_reasons != "")
    assert found.outliers[~IS_BAD].mean() < 0.005
    assert abs(found.params.item() - clean.params.item()) < clean.bse.item() / 4
    assert "Warning" not in found.summary().extra_txt


def test_the_bootstrap_sets_the_same_rows_aside():
    found = screened(CODED)
    replicates = found.bootstrap(8, rng=0).replicates
    assert abs(np.mean(replicates.to_numpy()) - found.params.item()) < found.bse.item()


def test_a_saved_fit_holds_the_verdicts_and_no_values():
    data = spoiled(lambda rows: rows * 1000)
    first = mcde.PseudoMLE(data, "gumbel").fit()
    found = first.reweight(screen=True)
    loaded = mcde.from_json(found.to_json())
    assert loaded.outlier_reasons.equals(found.outlier_reasons)
    assert mcde.from_json(first.to_json()).reweight(screen=True).params.equals(found.params)
    assert screened(3 * data).to_json() == found.to_json()
    edited = json.loads(found.to_json())
    edited["data"]["gross"][0][2] = 99
    with pytest.raises(ValueError, match="damaged"):
        mcde.from_json(json.dumps(edited))


def test_a_file_without_verdicts_says_so():
    old = mcde.load(Path(__file__).parents[1] / "saving/formats/1-mcde.json")
    with pytest.raises(ValueError, match="Fit the model to the table again"):
        old.reweight(screen=True)


def test_the_column_that_contradicts_the_others_is_named():
    data = pd.DataFrame(mcde.Gaussian(0.9, 4).rvs(500, 0), columns=list("abcd"))
    row = data.min(axis=1).idxmax()
    data.loc[row, "c"] = 0.05
    reasons = reweighted(data, "gaussian").outlier_reasons
    assert reasons[row] == "unlikely under the copula: 'c' contradicts the other columns"


@pytest.mark.parametrize(
    ("family", "copula", "corner"),
    [
        ("clayton", mcde.Clayton(4.0), [0, 0]),
        ("gumbel", mcde.Gumbel(3.0), [1, 1]),
        ("gaussian", mcde.Gaussian(0.1), [1, 1]),
        ("frank", mcde.Frank(4.0, 3), [0, 0, 0]),
    ],
)
def test_a_cluster_that_passes_for_dependence_warns_and_the_remedy_helps(family, copula, corner):
    u = copula.rvs(1000, 0)
    u[IS_BAD] = np.abs(corner - np.random.default_rng(1).random(u[IS_BAD].shape) / 1000)
    data = stats.rankdata(u, axis=0)  # so no value gives it away
    with pytest.warns(mcde.ContaminationWarning, match=r"form a cluster.*reweight\(screen=True\)"):
        reweighted(data, family)
    found, clean = screened(data, family), reweighted(data[~IS_BAD], family)
    assert (found.outlier_reasons[IS_BAD] == "in a tight cluster in a corner").mean() > 0.9
    assert abs(found.params.item() - clean.params.item()) < 1.5 * clean.bse.item()


@pytest.mark.parametrize("family", ["gaussian", "frank"])
@pytest.mark.filterwarnings("ignore:reweight flags")
def test_a_real_tail_is_no_cluster(family):
    found = screened(stats.t.ppf(mcde.Clayton(2.0).rvs(2000, 0), 3), family)
    assert found.outlier_reasons.isin(["", "unlikely under the copula"]).all()


def test_codes_do_not_mislead_the_choice_of_family():
    options = {"families": ["gumbel", "gaussian"], "rotations": [0, 180], "rng": 0}
    chosen = mcde.select_family(CODED, estimator="reweighted", **options)
    assert chosen.table.index[0] == "gumbel" and chosen.set_aside[IS_BAD].all()
    assert chosen.best.params.equals(screened(CODED).params)
    with pytest.warns(mcde.ContaminationWarning, match="estimator='reweighted'"):
        plain = mcde.select_family(CODED, estimator="likelihood", **options)
    assert plain.table.equals(chosen.table) and plain.best.model.ties == "interval"
    with pytest.raises(TypeError, match="no option 'power'"):
        mcde.select_family(CODED, estimator="likelihood", power=0.5)


@pytest.mark.filterwarnings("ignore::mcde.SmallSampleWarning", "ignore::mcde.BoundaryWarning")
@pytest.mark.parametrize("family", ["gaussian", "t"])
def test_twenty_rows_are_enough(family):
    flagged = []
    for seed in range(12):
        u = mcde.Gaussian(0.9).rvs(20, seed)
        u[[4, 15]] = [-1, 2], [-2, 3]
        outliers = reweighted(u, family).outliers
        assert outliers[[4, 15]].all()
        flagged.append(outliers.sum() - 2)
    assert np.mean(flagged) < 0.5


@pytest.mark.filterwarnings("ignore::mcde.SmallSampleWarning")
def test_outliers_never_leave_too_few_rows_for_the_folds():
    u = mcde.Gaussian(0.9).rvs(26, 0)
    u[[4, 15]] = [-1, 2], [-2, 3]
    best = mcde.select_family(u, "gaussian", estimator="reweighted", rng=0).best
    assert best.outliers[[4, 15]].all()


def test_a_short_real_tail_is_not_set_aside_by_a_family_that_lacks_it():
    for seed in range(8, 16):
        chosen = mcde.select_family(mcde.Clayton(2.0).rvs(200, seed), "clayton", rotations=0, rng=0)
        assert chosen.set_aside.sum() <= 2


@pytest.mark.filterwarnings("ignore::mcde.SmallSampleWarning")
def test_ranks_that_agree_by_chance_do_not_carry_a_small_fit_away():
    for seed in range(40):
        plain = mcde.PseudoMLE(mcde.Clayton(6.0).rvs(20, seed), "clayton").fit()
        assert plain.reweight().params.item() < 3 * max(plain.params.item(), 6.0)
