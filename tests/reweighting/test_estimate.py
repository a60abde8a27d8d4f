import numpy as np
import pytest
from scipy import optimize, stats

import mcde
from mcde.api._model import problem_of
from mcde.families._copula import law_of
from mcde.reweighting import _mixture
from tests.reweighting.samples import reweighted, spoiled

BANDED = 0.7 ** np.abs(np.subtract.outer(np.arange(5), np.arange(5)))
COPULAS = [
    mcde.Clayton(4.0),
    mcde.Gumbel(3.0),
    mcde.Frank(8.0),
    mcde.Joe(3.0),
    mcde.Gaussian(0.85),
    mcde.StudentT(0.7, 3.0),
    mcde.Gumbel(2.0, 3),
    mcde.Frank(6.0, 5),
    mcde.Joe(2.0, 5),
    mcde.Gaussian(BANDED),
    mcde.StudentT(0.7, 4.0, 4, structure="ar1"),
    mcde.Clayton(2.0, 20),
    mcde.Gaussian(0.5, 20),
]


def options_of(copula):
    return {
        "family": law_of(copula).name,
        "structure": getattr(copula, "structure", "unstructured"),
    }


def mixture_by_brute_force(data):
    """The correlations, background share and weights, from SciPy's normal densities."""
    rows, dim = data.shape
    scores = stats.norm.ppf(stats.rankdata(data, axis=0) / (rows + 1))
    margins, upper = stats.norm.logpdf(scores).sum(axis=1), np.triu_indices(dim, 1)

    def parts(x):
        corr = np.eye(dim)
        corr[upper] = corr.T[upper] = x[:-1]
        density = np.exp(stats.multivariate_normal(cov=corr).logpdf(scores) - margins)
        return (1 - x[-1]) * density, x[-1]

    def loss(x):
        return -np.log(sum(parts(x))).sum() - np.sqrt(rows) * np.log1p(-x[-1])

    start = np.append(np.full(upper[0].size, 0.8), 0.1)
    best = optimize.minimize(loss, start, method="Nelder-Mead", options={"xatol": 1e-8}).x
    return best[:-1], best[-1], parts(best)[0] / sum(parts(best))


@pytest.mark.parametrize("dim", [2, 3])
def test_it_maximises_the_penalised_mixture_likelihood(dim):
    data = spoiled(mcde.Gaussian(0.85, dim), "independent", rows=400, bad=40)
    found = reweighted(data, "gaussian")
    kept = found.weights > 0
    correlations, background, weights = mixture_by_brute_force(data[kept])
    assert background > 0.03
    np.testing.assert_allclose(found.params, correlations, atol=1e-6)
    np.testing.assert_allclose(found.weights[kept], weights, atol=1e-5)
    assert found.model.loss(found.params) == pytest.approx(found.loss)


@pytest.mark.parametrize("copula", COPULAS, ids=lambda each: f"{law_of(each).name}-{each.dim}")
class TestEveryFamily:
    def test_a_corner_is_set_aside(self, copula):
        data = spoiled(copula, "corner")
        found = reweighted(data, **options_of(copula))
        oracle = mcde.PseudoMLE(data[30:], **options_of(copula)).fit()
        assert found.converged
        assert (found.weights[:30] == 0).all()
        assert found.outliers[30:].mean() <= 0.01
        assert (abs(found.params - oracle.params) < oracle.bse).all()

    def test_clean_data_keep_their_fit(self, copula):
        plain = mcde.PseudoMLE(copula.rvs(600, 1), **options_of(copula)).fit()
        found = plain.reweight()
        assert found.outliers.mean() <= 0.01
        assert (abs(found.params - plain.params) < plain.bse).all()


@pytest.mark.parametrize(("kind", "bad"), [("corner", 0), ("independent", 3000), ("corner", 3000)])
@pytest.mark.filterwarnings("ignore::mcde.DependentRowsWarning")  # the bad rows lie together
def test_a_large_sample_leaves_no_bias(kind, bad):
    found = reweighted(spoiled(mcde.Clayton(4.0), kind, 30_000, bad), "clayton")
    assert found.bse["theta"] < 0.06
    assert abs(found.params["theta"] - 4) < 3 * found.bse["theta"]
    assert found.contamination == pytest.approx(bad / 30_000, abs=0.01)


def test_a_wide_corner_is_not_taken_for_background():
    found = reweighted(spoiled(mcde.Gaussian(0.85), "wide corner", 2000, 100), "gaussian")
    assert found.contamination == pytest.approx(0.05, abs=0.02)
    assert found.outliers[:100].mean() > 0.9
    assert found.outliers[100:].mean() < 0.01


@pytest.mark.parametrize(("family", "copula"), [("frank", COPULAS[2]), ("gaussian", COPULAS[4])])
def test_negative_dependence_mirrors_positive(family, copula):
    data = spoiled(copula, "corner")
    found, mirrored = reweighted(data, family), reweighted(data * [1, -1], family)
    np.testing.assert_allclose(mirrored.params, -found.params, rtol=1e-6)
    assert mirrored.outliers.equals(found.outliers)


@pytest.mark.parametrize(("rotation", "signs"), [(90, [-1, 1]), (180, [-1, -1]), (270, [1, -1])])
def test_a_rotated_fit_is_the_plain_fit_of_flipped_data(rotation, signs):
    data = spoiled(mcde.Gumbel(3.0), "corner", 300, 15)
    plain, found = reweighted(data, "gumbel"), reweighted(data * signs, "gumbel", rotation=rotation)
    assert found.params.equals(plain.params)
    assert found.bse.equals(plain.bse)
    assert found.outlier_scores.equals(plain.outlier_scores)
    assert isinstance(found.copula, mcde.Rotated)


def test_only_the_ranks_matter_and_not_their_order_or_the_first_estimator():
    data = spoiled(mcde.Clayton(4.0), "independent")
    order = np.random.default_rng(1).permutation(len(data))
    found = reweighted(data, "clayton")
    other = mcde.MCDE(np.log(data[order]), "clayton", power=1).fit().reweight()
    np.testing.assert_allclose(other.params, found.params, rtol=1e-6)
    np.testing.assert_allclose(other.weights, found.weights[order], atol=1e-5)
    assert found.reweight().outlier_scores.equals(found.outlier_scores)


@pytest.mark.parametrize("fixed", [{"df": 4.0}, {"rho": 0.8}, {"rho": 0.8, "df": 4.0}])
def test_fixed_parameters_stay(fixed):
    found = reweighted(spoiled(mcde.StudentT(0.8, 4.0), "corner"), "t", fixed=fixed)
    assert found.params[list(fixed)].to_dict() == fixed
    assert set(found.bse.index[found.bse.isna()]) == set(fixed)
    assert found.outliers[:30].all()


def test_the_standard_error_is_the_jackknife_s():
    data = spoiled(mcde.Gaussian(0.9), "independent", 300, 45)
    found = reweighted(data, "gaussian")
    data = data[found.weights > 0]
    rows, thetas = len(data), []
    for i in range(rows):
        model = mcde.PseudoMLE(np.delete(data, i, axis=0), "gaussian")
        criterion = _mixture.MixtureCriterion.over(problem_of(model).margins, False)
        grid = found.params["rho"] + np.array([-1e-3, 0, 1e-3])
        below, at, above = (criterion.value(law_of(mcde.Gaussian(rho))) for rho in grid)
        thetas.append(grid[1] + 5e-4 * (below - above) / (below - 2 * at + above))
    assert found.bse["rho"] == pytest.approx(np.sqrt((rows - 1) * np.var(thetas)), rel=0.1)
