import numpy as np
import pytest

import mcde
from tests.estimation.brute_force import ignoring, model_of

OPPOSED = mcde.Frank(-5.0).rvs(300, rng=0)


@pytest.mark.parametrize("divergence", [None, "alpha", "beta", "gamma"])
@pytest.mark.parametrize(("family", "bound"), [("clayton", 0), ("gumbel", 1), ("joe", 1)])
def test_negative_dependence_ends_at_the_bound_with_no_interval(family, bound, divergence):
    with pytest.warns(mcde.BoundaryWarning, match="rotation=90") as caught:
        results = model_of(OPPOSED, family, divergence).fit()
    assert caught[0].filename == __file__
    assert results.params.item() == bound and results.at_bound.item() and results.converged
    assert results.conf_int().isna().all(axis=None) and results.pvalues.isna().all()
    assert results.implied_dependence().ci_low.isna().all()
    with pytest.raises(ValueError, match="at a bound"):
        results.t_test("theta = 2")


@pytest.mark.parametrize("divergence", [None, "beta"])
def test_an_infinite_df_points_to_the_gaussian(divergence):
    data = mcde.Frank(3.0).rvs(1000, rng=0)
    data[:, 1] = data[:, 0] + np.random.default_rng(0).uniform(size=1000)  # no joint extremes
    with pytest.warns(mcde.BoundaryWarning, match="Gaussian copula, its limit, fits as well"):
        results = model_of(data, "t", divergence).fit()
    gaussian = model_of(data, "gaussian", divergence).fit()
    assert results.at_bound.tolist() == [False, True]
    assert results.params["rho"] == pytest.approx(gaussian.params["rho"], abs=1e-3)
    assert results.bse["rho"] == pytest.approx(gaussian.bse["rho"], rel=0.02)


def test_self_counting_is_named_with_its_remedy():
    data = mcde.Clayton(0.2, 20).rvs(500, rng=0)
    with pytest.warns(mcde.SelfCountingWarning, match="leave_one_out=True"):
        biased = mcde.MCDE(data, "clayton").fit()
    mended = mcde.MCDE(data, "clayton", leave_one_out=True).fit()
    assert abs(mended.params.item() - 0.2) < 3 * mended.bse.item()
    assert biased.params.item() - 0.2 > 3 * biased.bse.item()


@pytest.mark.parametrize("family", ["clayton", "gumbel", "frank", "joe"])
@pytest.mark.parametrize("divergence", ["alpha", "beta", "gamma"])
def test_self_counting_warns_just_when_the_shift_spoils_the_interval(family, divergence):
    rng = np.random.default_rng(0)
    for _ in range(12):
        size, dim = rng.choice([40, 150, 600]), rng.choice([2, 4, 8, 15])
        data = mcde.Frank.from_tau(rng.uniform(0.05, 0.7), dim).rvs(size, rng)
        with ignoring(mcde.MCDEWarning):
            paper = mcde.MCDE(data, family, divergence).fit()
            other = mcde.MCDE(data, family, divergence, leave_one_out=True).fit()
            shift = abs(paper.params - other.params).item() / paper.bse.item()
            assert ("leave_one_out=True" in paper.summary().extra_txt) == (
                shift > (1 if dim == 2 else 0.5)
            )


def test_running_out_of_iterations_is_reported():
    data = mcde.StudentT(0.5, 3.0).rvs(300, rng=0)
    with pytest.warns(mcde.ConvergenceWarning, match="Raise maxiter"):
        results = mcde.MCDE(data, "t").fit(maxiter=1)
    assert not results.converged and "did not confirm" in str(results.summary())


def test_few_rows_are_reported():
    with pytest.warns(mcde.SmallSampleWarning, match="With 20 rows"):
        mcde.PseudoMLE(OPPOSED[:20], "frank").fit()


def test_too_many_correlations_name_the_structures():
    data = mcde.Gaussian(0.3, 120).rvs(150, rng=0)
    for divergence in None, "beta":
        with pytest.raises(ValueError, match=r"more than 150 rows can support.*'exchangeable'"):
            model_of(data, "gaussian", divergence)
    with pytest.warns(mcde.SmallSampleWarning, match="'toeplitz'"):
        mcde.PseudoMLE(data[:60, :20], "gaussian").fit()
    results = mcde.PseudoMLE(data, "gaussian", structure="exchangeable").fit()
    assert abs(results.params.item() - 0.3) < 3 * results.bse.item()


def test_pairwise_correlations_stay_positive_definite():
    rng = np.random.default_rng(0)
    data = rng.normal(size=(60, 2)) @ rng.normal(size=(2, 8)) + 0.1 * rng.normal(size=(60, 8))
    with pytest.warns(mcde.SmallSampleWarning):
        results = mcde.MCDE(data, "gaussian", pairwise=True).fit()
    assert np.linalg.eigvalsh(results.copula.corr)[0] > 1e-3
    assert (results.bse > 0).all()


@pytest.mark.parametrize(
    ("shape", "family", "options", "remedy"),
    [
        ((2500, 50), "t", {}, "pairwise=True"),
        ((2500, 12), "gaussian", {"structure": "ar1"}, "pairwise=True"),
        ((3000, 500), "clayton", {"pairwise": True}, "fewer columns"),
    ],
)
def test_too_much_work_is_refused_before_any_is_done(shape, family, options, remedy):
    with pytest.raises(ValueError, match=remedy):
        mcde.MCDE(np.zeros(shape), family, **options)  # ranking would object to constant columns


def test_five_columns_need_more_rows_than_two():
    data = mcde.Gaussian(0.9, 5).rvs(100, rng=0)
    options = {"structure": "exchangeable", "pairwise": True}
    for estimator in (mcde.PseudoMLE, mcde.MCDE):
        with pytest.warns(mcde.MCDEWarning) as caught:
            estimator(data, "gaussian", **options).fit()
        assert "at least 125 rows" in str(caught.pop(mcde.SmallSampleWarning).message)
        estimator(data[:, :2], "gaussian").fit()
    mcde.MCDE(data, "gaussian", leave_one_out=True, **options).fit()


def test_self_counting_is_found_in_a_large_table():
    data = mcde.Clayton(0.2, 20).rvs(5000, rng=0)
    with pytest.warns(mcde.SelfCountingWarning):
        mcde.MCDE(data, "clayton").fit()


@pytest.mark.parametrize(("rows", "floor"), [(120, 0.0), (250, 0.5)])
def test_a_df_that_is_barely_determined_is_reported(rows, floor):
    rng, notes = np.random.default_rng(0), []
    for _ in range(5):
        data = np.maximum(mcde.StudentT(0.5, 5.0).rvs(rows, rng), floor)
        with pytest.warns(mcde.MCDEWarning):
            results = mcde.MCDE(data, "t").fit()
        if not results.at_bound["df"]:
            notes.append(results.summary().extra_txt)
        assert "Warning" not in mcde.MCDE(data, "t", fixed={"df": 5}).fit().summary().extra_txt
    assert notes and all("barely determine df" in note for note in notes)


@pytest.mark.parametrize(("rows", "df"), [(1000, 5.0), (200, 0.8)])
def test_many_rows_or_very_heavy_tails_determine_df(rows, df):
    results = mcde.MCDE(mcde.StudentT(0.5, df).rvs(rows, rng=0), "t").fit()
    assert "Warning" not in results.summary().extra_txt


@pytest.mark.parametrize("family", ["frank", "joe"])
def test_a_small_gamma_fit_warns_and_its_remedies_do_not(family):
    data = mcde.Joe(2.0).rvs(150, rng=0)
    with pytest.warns(mcde.SmallSampleWarning, match="too wide. Use divergence='beta'"):
        mcde.MCDE(data[1:], family, "gamma").fit()
    for model in (mcde.MCDE(data[1:], family, "beta"), mcde.MCDE(data, family, "gamma")):
        assert "too wide" not in model.fit().summary().extra_txt


@pytest.mark.parametrize("rows", [100, 1000])
@pytest.mark.parametrize(
    "divergence",
    [
        ["geometric-mean"],
        ["harmonic-mean"],
        ["itakura-saito"],
        ["gamma", -1],
        ["beta", -2],
        [mcde.UDivergence(lambda x: -2 * np.sqrt(-x))],  # of the kind of beta -2
    ],
)
def test_a_loss_that_the_lowest_rows_rule_is_reported(divergence, rows):
    model = mcde.MCDE(mcde.Clayton(2.0).rvs(rows, rng=0), "clayton", *divergence)
    with pytest.warns(mcde.SmallSampleWarning, match="lowest rows dominate") as caught:
        model.fit()
    assert not any("at least 150 rows" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "divergence",
    [["beta", -0.75], ["alpha", -2], ["alpha", 2], [mcde.PsiDivergence(lambda t: (t - 1) ** 2)]],
)
def test_other_unusual_losses_fit_a_pair_without_warning(divergence):
    results = mcde.MCDE(mcde.Clayton(2.0).rvs(1000, rng=0), "clayton", *divergence).fit()
    assert "Warning" not in results.summary().extra_txt
    assert abs(results.params.item() - 2) < 3 * results.bse.item()


@pytest.mark.parametrize("divergence", [["alpha", 1], [mcde.PsiDivergence(lambda t: (t - 1) ** 2)]])
def test_self_counting_is_reported_where_leaving_out_is_undefined(divergence):
    copula = mcde.Gumbel.from_tau(0.1, 10)
    data = copula.rvs(100, rng=0)
    alone = np.mean((data[:, None] >= data).all(axis=2).sum(axis=1) == 1)
    with pytest.warns(mcde.SelfCountingWarning, match=f"{alone:.0%} of the rows count only"):
        mcde.MCDE(data, "gumbel", *divergence).fit()
    remedied = mcde.MCDE(data, "gumbel", "alpha", 0.5, leave_one_out=True).fit()
    assert abs(remedied.params - copula.params).item() < 3 * remedied.bse.item()
