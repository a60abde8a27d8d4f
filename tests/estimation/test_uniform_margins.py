import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import mcde

U = mcde.Gumbel(2.0).rvs(500, rng=0)


def fitted(u, family="gumbel", **options):
    return mcde.PseudoMLE(u, family, margins="uniform", **options).fit()


def test_it_is_maximum_likelihood_with_its_sandwich():
    def logs(theta):
        return mcde.Gumbel(theta).logpdf(U)

    results, step = fitted(U), 1e-4
    best = optimize.minimize_scalar(
        lambda t: -logs(t).sum(), bounds=(1, 4), options={"xatol": 1e-9}
    )
    assert_allclose([results.params.item(), results.llf], [best.x, -best.fun], rtol=1e-7)
    below, at, above = (logs(best.x + shift) for shift in (-step, 0, step))
    scores, bend = (above - below) / (2 * step), (above - 2 * at + below).sum() / step**2
    assert results.bse.item() == pytest.approx(np.linalg.norm(scores) / -bend, rel=1e-5)
    assert results.cov_type == "sandwich" and "uniform, as given" in str(results.summary())
    assert_allclose(results.model.pseudo_observations(), U, rtol=0)


def test_the_mcde_has_the_covariance_of_the_paper():
    model = mcde.MCDE(mcde.Clayton(2.0).rvs(20_000, rng=0), "clayton", margins="uniform")
    assert_allclose(model.fit().bse, model.fit(cov_type="known-margins").bse, rtol=0.03)


def test_a_rotation_keeps_the_far_tail():
    u = np.vstack([1 - U, [1e-30, 1e-30]])
    with pytest.warns(mcde.DataWarning, match="not uniform"):
        results = fitted(u, rotation=180)
    assert results.llf == pytest.approx(results.copula.logpdf(u).sum(), rel=1e-10)


@pytest.mark.parametrize(
    ("value", "remedy"), [(0.0, "better one"), (1.0, "better one"), (1.5, "Transform"), (-1, "Tr")]
)
def test_values_outside_are_refused(value, remedy):
    frame = pd.DataFrame(U, columns=["a", "b"], copy=True)
    frame.loc[7, "b"] = value
    with pytest.raises(ValueError, match=rf"'b' has 1 value.*\(0, 1\).*row 7.*{remedy}"):
        fitted(frame)


@pytest.mark.parametrize(
    ("column", "sign"),
    [(U[:, 1] ** 1.5, "is up to 0.1"), (stats.norm.cdf(stats.t.ppf(U[:, 1], 6) / 1.1), "too many")],
)
def test_a_column_that_is_not_uniform_warns(column, sign):
    with pytest.warns(mcde.DataWarning, match=f"'x2' is not uniform: .*{sign}"):
        fitted(np.column_stack([U[:, 0], column]))


def test_uniform_columns_seldom_warn():
    from mcde.api._model import problem_of

    rng = np.random.default_rng(0)
    models = [
        mcde.PseudoMLE(rng.random((rows, 3)), "frank", margins="uniform")
        for rows in (20, 200, 2000) * 100
    ]
    assert sum(bool(problem_of(model).sample.findings) for model in models) <= 3


def test_intervals_need_ranks():
    with pytest.raises(ValueError, match="margins='uniform'"):
        fitted(U, ties="interval")


def test_further_analyses_keep_the_values():
    u = U.copy()
    u[::50] = [0.01, 0.99] + 0.005 * np.random.default_rng(0).uniform(-1, 1, (10, 2))
    robust, clean = fitted(u).reweight(), fitted(np.delete(u, np.s_[::50], axis=0))
    assert robust.outliers[::50].all()
    assert abs(robust.params.item() - clean.params.item()) < clean.bse.item() / 2
    assert clean.bootstrap(99, rng=0).bse.item() == pytest.approx(clean.bse.item(), rel=0.25)
    assert clean.goodness_of_fit(39, rng=0).pvalue > 0.025
    loaded = mcde.from_json(robust.to_json())
    assert loaded.model.margins == "uniform"
    assert_allclose(loaded.model.fit().params, robust.params, rtol=1e-12)
    assert "uniform, as given" in str(mcde.from_json(robust.to_json(remove_data=True)).summary())
