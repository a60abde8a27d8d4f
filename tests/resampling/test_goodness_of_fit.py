from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import mcde
from mcde.empirical._ranks import Ranks, with_ties_of

DATA = mcde.Clayton(2.0).rvs(200, rng=0)
QUIET = {"rng": 0, "progress": False}


def by_brute_force(x, copula):
    below = x[None] <= x[:, None]
    return copula.cdf(below.sum(axis=1) / (len(x) + 1)), below.all(axis=2).sum(1) / (len(x) + 1)


@pytest.mark.parametrize("data", [DATA, np.ceil(DATA * 6), mcde.Clayton(1.0, 3).rvs(80, rng=0)])
@pytest.mark.parametrize(
    ("options", "term"),
    [
        ({}, lambda m, c: (m - c) ** 2),
        ({"divergence": "extended-kl"}, lambda m, c: 2 * (c * np.log(c / m) - c + m)),
        ({"divergence": "alpha", "power": 0.5}, lambda m, c: 4 * (m**0.5 - c**0.5) ** 2),
    ],
)
def test_the_statistic_matches_its_definition(data, options, term):
    fit = mcde.MCDE(data, "clayton", leave_one_out=True).fit()
    expected = term(*by_brute_force(data, fit.copula)).sum()
    assert fit.goodness_of_fit(2, **options, **QUIET).statistic == pytest.approx(expected, 1e-8)


def test_elliptical_families_are_tested_by_pairs():
    data = mcde.Gaussian([[1, 0.6, -0.2], [0.6, 1, 0.3], [-0.2, 0.3, 1]]).rvs(80, rng=0)
    fit = mcde.PseudoMLE(data, "gaussian").fit()
    pairs = [
        by_brute_force(data[:, pair], mcde.Gaussian(fit.copula.corr[pair]))
        for pair in combinations(range(3), 2)
    ]
    test = fit.goodness_of_fit(2, **QUIET)
    assert test.statistic == pytest.approx(sum(((m - c) ** 2).sum() for m, c in pairs))
    assert test.pairwise and "pairwise cramer-von-mises" in str(test.summary())


def test_the_pvalue_counts_the_data_among_the_replicates():
    wrong = mcde.MCDE(DATA, "gumbel").fit().goodness_of_fit(19, **QUIET)
    assert wrong.pvalue == 1 / 20 and "pvalue=0.05" in repr(wrong)
    right = mcde.MCDE(DATA, "clayton").fit().goodness_of_fit(19, **QUIET)
    assert right.pvalue == (1 + (right.replicates >= right.statistic).sum()) / 20
    assert (right.n_boot, right.n_failed, right.n_at_bound) == (19, 0, 0)


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize("change", [lambda u: u, lambda u: np.ceil(4 * u**2)])
def test_pvalues_of_the_true_family_are_uniform(change, rotation):
    rng, signs = np.random.default_rng(0), [-1 if rotation else 1, 1]
    samples = (change(mcde.Frank(5.0).rvs(100, rng)) * signs for _ in range(30))
    fits = (mcde.MCDE(data, "frank", rotation=rotation).fit() for data in samples)
    pvalues = [fit.goodness_of_fit(4, rng=rng, progress=False).pvalue for fit in fits]
    assert np.mean(pvalues) == pytest.approx(0.6, abs=3 * np.sqrt(0.08 / 30))


def test_replicates_have_the_ties_of_the_data_and_the_order_of_the_draws():
    tied = np.column_stack([np.ceil(DATA[:, 0] ** 2 * 5), np.maximum(DATA[:, 1], 0.4)])
    draws = mcde.Frank(3.0).rvs(200, rng=1)
    found = with_ties_of(Ranks.of(tied.T).pattern(), draws)
    values = np.take_along_axis(np.sort(tied, axis=0), draws.argsort(0).argsort(0), axis=0)
    assert_array_equal(found.high.T, stats.rankdata(values, "max", axis=0))
    assert_array_equal(found.low.T, stats.rankdata(values, "min", axis=0))


def test_the_order_of_tied_rows_has_no_effect():
    tied = np.ceil(DATA * 6)
    one, other = (
        mcde.MCDE(data, "clayton").fit().goodness_of_fit(9, **QUIET) for data in (tied, tied[::-1])
    )
    assert one.statistic == pytest.approx(other.statistic)
    assert one.replicates == pytest.approx(other.replicates)


def test_a_fixed_parameter_is_part_of_the_hypothesis():
    fit = mcde.MCDE(DATA, "clayton", fixed={"theta": 0.7}).fit()
    assert fit.goodness_of_fit(19, **QUIET).pvalue == 1 / 20


@pytest.mark.parametrize("reweighted", [False, True])
def test_a_loaded_fit_gives_the_same_test(reweighted):
    fit = mcde.MCDE(DATA, "clayton").fit()
    fit = fit.reweight() if reweighted else fit
    one, other = (each.goodness_of_fit(3, **QUIET) for each in (fit, mcde.from_json(fit.to_json())))
    assert one.statistic == other.statistic
    assert_array_equal(one.replicates, other.replicates)
    with pytest.raises(ValueError, match="remove_data=True"):
        mcde.from_json(fit.to_json(remove_data=True)).goodness_of_fit(3)


def test_a_fit_that_did_not_converge_is_named():
    with pytest.warns(mcde.ConvergenceWarning):
        fit = mcde.PseudoMLE(DATA, "t").fit(maxiter=1)
    with pytest.warns(mcde.ConvergenceWarning, match="The fit did not converge"):
        fit.goodness_of_fit(2, **QUIET)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"n_boot": 0}, "n_boot"), ({"divergence": "ks"}, "Unknown"), ({"power": 0.3}, "conflicts")],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        mcde.MCDE(DATA, "clayton").fit().goodness_of_fit(**options)
