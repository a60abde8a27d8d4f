import numpy as np
import pandas as pd
import pytest

import mcde

DATA = pd.DataFrame(mcde.Clayton(2.0, 3).rvs(100, rng=0), columns=["a", "b", "c"])
ESTIMATORS = [mcde.MCDE, mcde.PseudoMLE]


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (DATA.assign(c=3), "'c' is constant.*Drop"),
        (DATA.assign(c=DATA.a), "'a' and 'c' show perfect dependence"),
        (DATA.assign(c=np.exp(DATA.b)), "'b' and 'c' show perfect dependence"),
        (DATA.round(1).assign(c=-DATA.a.round(1)), "perfect dependence.*decreasing"),
        (DATA[["a"]], "one column"),
        (DATA.a, "one column"),
        (DATA[:4], "too few rows: 4"),
        (DATA.T, "transposed"),
        ([DATA.a.tolist(), DATA.b.tolist()], "transposed"),
    ],
)
def test_tables_that_cannot_be_fitted(estimator, data, message):
    with pytest.raises(ValueError, match=message):
        estimator(data, "clayton")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "gumble"}, "Did you mean 'gumbel'"),
        ({"divergence": "delta"}, "Unknown divergence 'delta'.*'beta'"),
        ({"power": np.nan}, "power must be a finite"),
        ({"power": "0.1"}, "power must be a real number"),
        ({"rotation": 45}, "rotation must be 0, 90, 180 or 270"),
        ({"structure": "ar2"}, "Unknown structure"),
        ({"structure": "ar1"}, "Gaussian and t families only"),
        ({"missing": "skip"}, "Unknown missing.*'drop'"),
        ({"pairwise": "no"}, "pairwise must be True or False"),
        ({"leave_one_out": None}, "leave_one_out must be True or False"),
        ({"fixed": 4}, "fixed must map parameter names"),
        ({"fixed": {"df": 4}}, "'df', which this Clayton copula lacks.*theta"),
        ({"fixed": {"theta": -1}}, r"fixed\['theta'\] is out of range"),
        ({"family": "t", "fixed": {"df": 0}}, "at least 0.2"),
        (
            {"family": "normal", "fixed": {"rho_1_2": 0.9, "rho_1_3": 0.9, "rho_2_3": -0.9}},
            "No positive definite matrix",
        ),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mcde.MCDE(DATA, **{"family": "clayton"} | options)


@pytest.mark.parametrize(
    ("spelling", "name"), [("CLAYTON", "clayton"), ("Normal", "gaussian"), ("student", "t")]
)
def test_family_names(spelling, name):
    assert mcde.PseudoMLE(DATA, spelling).family == name


def test_the_loss_takes_parameters_in_order_or_by_name():
    results = mcde.PseudoMLE(DATA, "gaussian").fit()
    model, params = results.model, results.params
    assert model.loss(params.to_numpy()) == model.loss(params[::-1])
    assert model.loglike(params) == pytest.approx(results.llf, rel=1e-12)
    with pytest.raises(ValueError, match="all 3 parameters"):
        model.loss([0.5])
    with pytest.raises(ValueError, match="positive definite"):
        model.loss([0.9, 0.9, -0.9])


def test_a_model_does_not_follow_later_changes_to_its_data():
    data = DATA.to_numpy().copy()
    model = mcde.MCDE(data, "clayton")
    data[:] = 0
    assert model.fit().params.equals(mcde.MCDE(DATA, "clayton").fit().params)
