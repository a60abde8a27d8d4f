from itertools import product

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import mcde
from mcde.estimation._box_mass import Cells, Side, Strips
from mcde.families._copula import law_of

TIES = {
    "levels": lambda u: np.floor(5 * u),
    "zeros": lambda u: np.maximum(u, 0.4),
    "mixed": lambda u: np.column_stack([u[:, 0] > 0.7, u[:, 1:]]),
}


def fitted(x, family, **options):
    return mcde.PseudoMLE(x, family, ties="interval", **options).fit()


def test_it_is_the_polychoric_correlation():
    u = mcde.Gaussian(-0.6).rvs(600, rng=0)
    x = np.column_stack([np.digitize(u[:, 0], [0.1, 0.3, 0.8]), np.digitize(u[:, 1], [0.5, 0.9])])
    counts = stats.contingency.crosstab(*x.T).count
    cuts = [stats.norm.ppf(np.r_[0, counts.sum(axis=j).cumsum()] / 600).clip(-9, 9) for j in (1, 0)]

    def loss(rho):
        law = stats.multivariate_normal(cov=[[1, rho], [rho, 1]])
        cdf = np.array([[law.cdf([a, b]) for b in cuts[1]] for a in cuts[0]])
        return -np.sum(counts * np.log(np.diff(np.diff(cdf, axis=0))))

    best = optimize.minimize_scalar(loss, bounds=(-0.8, -0.3), options={"xatol": 1e-8}).x
    assert fitted(x, "gaussian").params.item() == pytest.approx(best, abs=1e-6)


def ends(*values):
    return np.array([values, [1 - value for value in values]], dtype=float)


@pytest.mark.parametrize("theta", [0.5, 12.0])
def test_the_mass_of_a_box_keeps_its_digits_far_from_the_diagonal(theta):
    def cdf(u, v):
        u, v = mpmath.mpf(u), mpmath.mpf(v)
        return u * v and (u**-theta + v**-theta - 1) ** (-1 / mpmath.mpf(theta))

    sides = [(0, 0.05), (0.1, 0.1005), (0.3, 0.6), (0.9, 1), (0.999, 1)]
    copula = law_of(mcde.Clayton(theta))
    for first, (low, high) in product(sides, repeat=2):
        side, at = Side(ends(low), ends(high)), sum(first) / 2
        with mpmath.workdps(80):
            mass = sum((-1) ** i * (cdf(a, low) - cdf(a, high)) for i, a in enumerate(first))
            strip = mpmath.diff(lambda u, low=low, high=high: cdf(u, high) - cdf(u, low), at)
            expected = [float(mpmath.log(each)) for each in (mass, strip, strip)]
        with np.errstate(all="ignore"):
            shapes = [
                Cells(Side(*map(ends, first)), side),
                *(Strips(j, ends(at), side) for j in (0, 1)),
            ]
            assert_allclose([each.log_mass(copula)[0] for each in shapes], expected, atol=1e-8)


def test_the_mass_of_cells_does_not_depend_on_the_copulas_that_came_before():
    low = np.random.default_rng(0).uniform(0.01, 0.98, (2, 300))
    high = low + np.geomspace(1e-4, 1e-2, 300)
    sides = [
        Side(np.array([a, 1 - a]), np.array([b, 1 - b])) for a, b in zip(low, high, strict=True)
    ]
    used = Cells(*sides)
    for theta in 1.0, 1.1, 8.0, 1.05, 2.0, 30.0:
        copula = law_of(mcde.Gumbel(theta))
        with np.errstate(all="ignore"):
            assert_allclose(used.log_mass(copula), Cells(*sides).log_mass(copula), rtol=1e-14)


@pytest.mark.parametrize("dim", [2, 3])
def test_without_ties_it_is_the_usual_fit(dim):
    x = mcde.Gumbel(2.0, dim).rvs(300, rng=0)
    usual, found = mcde.PseudoMLE(x, "gumbel").fit(), fitted(x, "gumbel")
    assert (found.params.item(), found.llf) == (usual.params.item(), usual.llf)
    x[0] = x[1, 0], *x[0, 1:]
    found = fitted(x, "gumbel")
    assert found.llf == pytest.approx(mcde.PseudoMLE(x, "gumbel").fit().llf, abs=0.05)


COPULAS = {
    "clayton": mcde.Clayton(3.0),
    "joe": mcde.Joe(2.5, 3),
    "frank": mcde.Frank(-6.0),
    "t": mcde.StudentT(0.6, 4.0),
    "bb1": mcde.BB1(1.0, 1.5),
}


@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize("family", COPULAS)
def test_ties_leave_it_consistent(family, ties):
    copula = COPULAS[family]
    results = fitted(TIES[ties](copula.rvs(1500, rng=0)), family)
    assert results.converged and results.model.pairwise == (copula.dim > 2)
    assert np.all(np.abs(results.params - copula.params) < 3.5 * results.bse)


def test_a_rotation_is_a_negated_column():
    x = TIES["zeros"](mcde.Clayton(3.0).rvs(300, rng=0))
    plain, rotated = fitted(x, "clayton"), fitted(x * [-1, 1], "clayton", rotation=90)
    assert_allclose([rotated.params, rotated.bse], [plain.params, plain.bse], rtol=1e-9)


def test_the_bootstrap_and_saved_files_keep_it():
    results = fitted(TIES["levels"](mcde.Clayton(3.0).rvs(300, rng=0)), "clayton")
    assert results.bootstrap(30, rng=0).bse.item() == pytest.approx(results.bse.item(), rel=0.35)
    loaded = mcde.from_json(results.to_json())
    assert loaded.model.ties == "interval" and str(loaded.summary()) == str(results.summary())
    assert_allclose(loaded.model.fit().params, results.params)


def test_bad_options_and_sizes_are_refused():
    with pytest.raises(ValueError, match="ties"):
        mcde.PseudoMLE(np.eye(5), "frank", ties="max")
    with pytest.raises(ValueError, match="With tied values, 4,950 pairs"):
        fitted(np.random.default_rng(0).integers(3, size=(2500, 100)), "frank")
