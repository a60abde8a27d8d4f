import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from statsmodels.datasets import engel

import mcde
from tests.estimation.brute_force import (
    NAMES,
    Loss,
    ignoring,
    model_of,
    names_by_dimension,
    with_tau,
)

ENGEL = engel.load_pandas().data.sort_values("income")  # as given, neighbouring rows are alike
METHODS = [(None, 0), ("alpha", 0.1), ("beta", 0.1), ("gamma", 0.1)]
LIMITS = [("alpha", 0), ("alpha", 1), ("beta", 0), ("beta", -1), ("gamma", 0), ("gamma", -1)]
OTHER_POWERS = [("alpha", 2), ("alpha", -0.5), ("beta", 2), ("beta", -0.5), ("gamma", -2)]
AT_MOST_MINUS_ONE = [("beta", -1), ("gamma", -1), ("gamma", -2)]


def polished(loss, params):
    found = optimize.minimize(
        loss, params * 1.01, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-14}
    )
    return found.x


@pytest.mark.parametrize(
    ("family", "expected"),
    [
        ("clayton", [7.19362, 7.41817, 4.23032, 9.25950]),
        ("gumbel", [5.57652, 5.50436, 6.05054, 4.96924]),
        ("gaussian", [0.94809, 0.94811, 0.94842, 0.94759]),
    ],
)
def test_known_answers_for_engel(family, expected):
    methods = [*METHODS[1:], ("beta", 1)]
    found = [mcde.MCDE(ENGEL, family, *method).fit().params.item() for method in methods]
    assert_allclose(found, expected, rtol=1e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("family", "dim"), names_by_dimension(2, 3))
def test_estimates_minimise_the_defined_loss(family, dim, method):
    data = with_tau(family, 0.4, dim).rvs(150, rng=0)
    options = {"structure": "exchangeable"}
    with ignoring(mcde.BoundaryWarning, mcde.SelfCountingWarning, mcde.SmallSampleWarning):
        results = model_of(data, family, *method, **options).fit()
    loss, free = Loss(data, family, *method, **options), ~results.at_bound.to_numpy()
    params = results.params.to_numpy()
    best = polished(lambda values: loss(np.append(values, params[~free])), params[free])
    assert results.converged and free[0]
    assert_allclose(params[free], best, rtol=2e-4 if family == "t" else 2e-6)


@pytest.mark.filterwarnings("ignore:.*the few lowest rows dominate")
@pytest.mark.parametrize("leave_one_out", [False, True])
@pytest.mark.parametrize("method", LIMITS + OTHER_POWERS)
def test_limiting_and_other_powers(method, leave_one_out):
    data = mcde.Frank(5.0).rvs(200, rng=0).round(2)
    if leave_one_out and method in [("alpha", 1), ("alpha", 2), *AT_MOST_MINUS_ONE]:
        data[:2] = [0.0, 0.5], [0.011, -1.0]
        data[2] = [0.005, -0.5]  # above one row in each column, and above none in both
        with pytest.raises(ValueError, match="no other row below"):
            mcde.MCDE(data, "frank", *method, leave_one_out=True).fit()
        return
    with ignoring(mcde.SelfCountingWarning):
        params = mcde.MCDE(data, "frank", *method, leave_one_out=leave_one_out).fit().params
    loss = Loss(data, "frank", *method, leave_one_out=leave_one_out)
    assert_allclose(params, polished(loss, params.to_numpy()), rtol=2e-6)


@pytest.mark.filterwarnings("ignore:.*the few lowest rows dominate")
@pytest.mark.parametrize(("divergence", "limit"), LIMITS)
@pytest.mark.parametrize("offset", [1e-12, -1e-7])
def test_fits_are_continuous_at_limiting_powers(divergence, limit, offset):
    at, near = (mcde.MCDE(ENGEL, "gumbel", divergence, p).fit() for p in (limit, limit + offset))
    assert_allclose([near.params, near.bse], [at.params, at.bse], rtol=1e-5)


@pytest.mark.parametrize("method", [(None, 0), ("beta", 0.1), ("gamma", 0.5)])
@pytest.mark.parametrize(
    ("family", "structure"),
    [("joe", "unstructured"), ("gaussian", "toeplitz"), ("t", "ar1"), ("gaussian", "unstructured")],
)
def test_pairwise_estimates_minimise_the_sum_over_pairs(family, structure, method):
    data = with_tau(family, 0.4, 3).rvs(200, rng=0)
    options = {"structure": structure, "pairwise": True}
    with ignoring(mcde.SelfCountingWarning):
        params = model_of(data, family, *method, **options).fit().params.to_numpy()
    assert_allclose(params, polished(Loss(data, family, *method, **options), params), rtol=1e-4)


@pytest.mark.filterwarnings("ignore:The data barely determine df")
@pytest.mark.parametrize("method", METHODS[::2])
@pytest.mark.parametrize(("name", "value"), [("df", 6.5), ("rho", 0.45)])
def test_fixed_parameters(name, value, method):
    data = mcde.StudentT(0.5, 3.0).rvs(400, rng=0)
    results = model_of(data, "t", *method, fixed={name: value}).fit()
    loss = Loss(data, "t", *method)
    free = results.params.drop(name).to_numpy()
    best = polished(lambda x: loss([x[0], value] if name == "df" else [value, x[0]]), free)
    assert results.params[name] == value and np.isnan(results.bse[name])
    assert results.df_model == 1
    assert_allclose(free, best, rtol=1e-5)


def test_all_parameters_fixed():
    results = mcde.PseudoMLE(ENGEL, "frank", fixed={"theta": 9}).fit()
    u = mcde.pseudo_observations(ENGEL, "average")
    assert results.llf == pytest.approx(mcde.Frank(9).logpdf(u).sum(), rel=1e-12)
    assert "Fixed, not estimated: theta" in str(results.summary())


@pytest.mark.parametrize("method", METHODS[::2])
@pytest.mark.parametrize(
    ("rotation", "signs"), [(90, [-1, 1]), (270, [1, -1]), (180, [-1, -1]), (180, [-1, -1, -1])]
)
def test_a_rotated_fit_is_the_plain_fit_to_flipped_data(rotation, signs, method):
    data = mcde.Clayton(2.0, len(signs)).rvs(200, rng=0).round(2)
    plain = model_of(data, "clayton", *method).fit()
    rotated = model_of(data * signs, "clayton", *method, rotation=rotation).fit()
    assert_array_equal([rotated.params, rotated.bse], [plain.params, plain.bse])
    assert rotated.copula == mcde.Rotated(plain.copula, np.less(signs, 0))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", NAMES)
def test_shuffling_tied_rows_changes_nothing(family, method):
    data = np.ceil(with_tau(family, 0.5).rvs(2000, rng=0) * 40)
    shuffled = np.random.default_rng(0).permutation(data)
    one, other = (model_of(rows, family, *method).fit() for rows in (data, shuffled))
    assert_allclose([one.params, one.bse], [other.params, other.bse], rtol=1e-6)


def test_only_the_divergence_is_consistent_under_heavy_ties():
    data = np.maximum(mcde.Clayton(2.0).rvs(20_000, rng=0), 0.5)
    robust = mcde.MCDE(data, "clayton").fit()
    with pytest.warns(mcde.TiesWarning, match="or MCDE"):
        likelihood = mcde.PseudoMLE(data, "clayton").fit()
    assert abs(robust.params.item() - 2) < 3 * robust.bse.item()
    assert likelihood.params.item() - 2 > 6 * likelihood.bse.item()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", ["frank", "gaussian", "t"])
def test_negative_dependence_gives_a_negative_estimate(family, method):
    truth = with_tau(family, -0.5)
    results = model_of(truth.rvs(2000, rng=0), family, *method).fit()
    assert abs(results.params.iloc[0] - truth.params[0]) < 3 * results.bse.iloc[0]


@pytest.mark.parametrize("structure", ["unstructured", "exchangeable", "ar1", "toeplitz"])
@pytest.mark.parametrize(
    ("divergence", "pairwise"), [(None, False), ("beta", False), ("beta", True)]
)
def test_structures_recover_the_truth(structure, divergence, pairwise):
    rho = {"unstructured": [0.6, -0.3, 0.2, 0.1, 0.4, -0.5], "toeplitz": [0.5, -0.1, -0.3]}
    truth = mcde.Gaussian(rho.get(structure, 0.55), 4, structure=structure)
    options = {"structure": structure, "pairwise": pairwise}
    with ignoring(mcde.SelfCountingWarning):
        results = model_of(truth.rvs(400, rng=0), "normal", divergence, **options).fit()
    assert tuple(results.params.index) == truth.param_names
    assert np.all(np.abs(results.params - truth.params) < 3.5 * results.bse)


def test_a_fit_leaves_data_and_global_state_alone():
    data = np.asfortranarray(mcde.StudentT(0.5, 4.0).rvs(300, rng=0))
    data.flags.writeable = False
    state, errors = np.random.get_state()[1].copy(), np.geterr()  # noqa: NPY002
    assert mcde.MCDE(data, "t").fit().bse.notna().all()
    assert_array_equal(np.random.get_state()[1], state)  # noqa: NPY002
    assert np.geterr() == errors
