import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import mcde
from mcde.api._model import problem_of
from mcde.empirical._ranks import Ranks
from mcde.estimation._places import places_of
from mcde.families._copula import law_of
from mcde.selection._folds import assign_folds

DATA = mcde.Gumbel(2.5).rvs(400, rng=0)
QUIET = {"rng": 0, "progress": False}


def ranked(x):
    return stats.rankdata(x, axis=0) / (len(x) + 1)


def held_out_scores(data, family, labels):
    """The documented score, by a general optimiser."""

    def mixed(u, theta, share):
        return np.log((1 - share) * family(theta).pdf(u) + share)

    def share_for(u, theta):
        def loss(share):
            return -mixed(u, theta, share).sum() - np.sqrt(len(u)) * np.log1p(-share)

        found = optimize.minimize_scalar(loss, bounds=(0, 0.5), options={"xatol": 1e-9})
        return found.x, found.fun

    scores, u = np.empty(len(data)), ranked(data)
    for fold in np.unique(labels):
        held, training = labels == fold, ranked(data[labels != fold])
        theta = optimize.minimize_scalar(lambda t, v=training: share_for(v, t)[1], bounds=(1, 15)).x
        share = max(share_for(u[~held], theta)[0], 1 / len(training))
        scores[held] = -2 * mixed(u[held], theta, share)
    return scores


def test_the_table_matches_its_definition():
    data = DATA[:150].copy()
    data[:8] = np.random.default_rng(0).random((8, 2))
    found = mcde.select_family(data, ["gumbel", "frank"], rotations=[0], folds=3, **QUIET)
    kept = data[~found.set_aside]
    labels = assign_folds(problem_of(mcde.MCDE(kept, "frank")).sample, 3, 0)
    families = {"gumbel": mcde.Gumbel, "frank": mcde.Frank}
    best, other = (held_out_scores(kept, families[name], labels) for name in found.table.index)
    error = stats.sem(other - best) * len(kept)
    assert_allclose(found.table["score"], [best.sum(), other.sum()], rtol=1e-5)
    assert_allclose(found.table["excess"], [0, (other - best).sum()], atol=1e-3)
    assert_allclose(found.table["excess_std_err"], [0, error], rtol=1e-4)
    assert_allclose(
        found.table["aic"], [mcde.PseudoMLE(data, f).fit().aic for f in found.table.index]
    )


def test_a_rotation_is_found_among_all_candidates():
    found = mcde.select_family(DATA * [1, -1], power=0.5, **QUIET)
    assert len(found.table) == 15 and found.table["score"].is_monotonic_increasing
    assert found.table.index[0] == "gumbel 270"
    assert found.table.iloc[0][["family", "rotation", "failure"]].tolist() == ["gumbel", 270, ""]
    assert found.table.loc["clayton", "score"] == 0  # independence
    direct = mcde.MCDE(DATA * [1, -1], "gumbel", rotation=270, power=0.5).fit()
    assert found.best.params.equals(direct.params)
    assert repr(found).startswith("Gumbel 270 MCDE (beta 0.5), chosen by cross-validation")


def test_corner_rows_mislead_aic_but_not_the_score():
    data = pd.DataFrame(DATA.copy(), index=np.arange(400) + 1000)
    data.iloc[:20] = np.abs([0, 1] - np.random.default_rng(0).random((20, 2)) / 1000)
    data.iloc[-1, 0] = np.nan
    with pytest.warns(mcde.ContaminationWarning, match="of 399 rows as gross outliers"):
        found = mcde.select_family(data, rotations=[0, 180], missing="drop", **QUIET)
    assert found.table.index[0] == "gumbel" != found.table["aic"].idxmin()
    assert found.set_aside.loc[1000:1019].all() and found.set_aside.sum() < 24
    assert (found.best.nobs, found.best.model.n_dropped) == (399, 1)
    assert "gross outliers" in str(found.best.summary())


def test_more_columns():
    data = mcde.StudentT(0.5, 3, dim=3).rvs(300, rng=0)
    found = mcde.select_family(data, structure="exchangeable", fixed={"df": 3}, **QUIET)
    assert sorted(set(found.table["rotation"])) == [0, 180] and len(found.table) == 10
    assert "frank 180" in found.table.index
    model = found.best.model
    assert (model.family, model.pairwise, model.fixed) == ("t", True, {"df": 3})


@pytest.mark.parametrize("dim", [2, 3])
def test_heavy_ties(dim):
    data = np.ceil(mcde.Gumbel(2.0, dim).rvs(1500, rng=0) * 6)
    families = ["clayton", "gumbel", "frank", "gaussian"]
    found = mcde.select_family(data, families, rotations=[0], **QUIET)
    assert found.table.index[0] == "gumbel" and not found.set_aside.any()


def test_a_tied_row_gets_the_mean_density_of_its_rectangle():
    ranks = Ranks.of(np.array([[1, 1, 2, 2, 2, 3, 4, 5], [1, 2, 2, 3, 4, 5, 6, 6]]))
    copula = mcde.Frank(4.0)
    with np.errstate(divide="ignore"):
        found = np.exp(places_of(ranks, True).logs(law_of(copula)))
    for row, (x, y) in {2: ((2, 5), (1, 3)), 1: ((0, 2), (1, 3))}.items():
        mass = integrate.dblquad(lambda v, u: copula.pdf([u, v]), *np.array([*x, *y]) / 8)[0]
        assert found[row] == pytest.approx(64 * mass / np.ptp(x) / np.ptp(y))
    assert found[7] == pytest.approx(
        4 * integrate.quad(lambda v: copula.pdf([8 / 9, v]), 0.75, 1)[0]
    )
    assert found[5] == pytest.approx(copula.pdf([6 / 9, 6 / 9]))


def test_row_order_and_repeated_names_have_no_effect():
    one = mcde.select_family(DATA, ["gaussian", "frank"], **QUIET).table
    other = mcde.select_family(DATA[::-1], ["Normal", "frank", "gaussian"], **QUIET).table
    pd.testing.assert_frame_equal(one, other)


def test_a_candidate_that_fails_stays_with_its_reason():
    data = mcde.Frank(5.0, dim=20).rvs(35, rng=0)
    with pytest.warns(mcde.MCDEWarning) as caught:
        found = mcde.select_family(data, ["gaussian", "frank"], rotations=[0], **QUIET)
    assert "could not be fitted: gaussian" in str(caught[0].message)
    assert found.table.index.tolist() == ["frank", "gaussian"]
    assert found.table.loc["gaussian", ["score", "excess", "excess_std_err", "aic"]].isna().all()
    assert "190 correlations" in found.table.loc["gaussian", "failure"]
    assert "gaussian failed: 190 correlations" in repr(found)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"families": []}, ValueError, "families is empty"),
        ({"families": ["claton"]}, ValueError, "Did you mean 'clayton'"),
        ({"rotations": [45]}, ValueError, "rotation must be"),
        ({"rotation": 90}, TypeError, "rotations="),
        ({"family": "t"}, TypeError, "families="),
        ({"fixed": {"nu": 4}}, ValueError, "'nu', which no candidate has"),
        ({"fixed": 4}, TypeError, "fixed must map"),
        ({"divergence": "ks"}, ValueError, "Unknown divergence"),
        ({"powr": 1}, TypeError, "powr"),
        ({"folds": 100}, ValueError, "too few for 100 folds"),
    ],
)
def test_bad_options_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        mcde.select_family(DATA[:60], **options)
