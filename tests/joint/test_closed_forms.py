"""Answers of fixed models, against formulas."""

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import mcde

RHO, MEANS, SCALES = 0.6, np.array([1.0, -2.0]), np.array([2.0, 0.5])
NORMAL = mcde.Joint(mcde.Gaussian(RHO), {"a": stats.norm(1, 2), "b": stats.norm(-2, 0.5)})
EXACT = stats.multivariate_normal(MEANS, np.outer(SCALES, SCALES) * [[1, RHO], [RHO, 1]])
B_GIVEN_A = stats.norm(-2 + RHO * 0.25 * (-3 - 1), 0.5 * np.sqrt(1 - RHO**2))  # at a = -3
GUMBEL = mcde.Joint(mcde.Gumbel(2.0), {"a": stats.gumbel_r(), "b": stats.expon()})


def test_density_distribution_and_maps():
    x = NORMAL.rvs(5, rng=0)
    assert list(x) == ["a", "b"]
    assert_allclose(NORMAL.logpdf(x[["b", "a"]]), EXACT.logpdf(x), rtol=1e-12)
    assert_allclose(NORMAL.cdf(x), EXACT.cdf(x), atol=1e-4)
    assert NORMAL.cdf({"b": -2, "a": 1}) == pytest.approx(0.25 + np.arcsin(RHO) / (2 * np.pi))
    assert NORMAL.cdf([np.inf, -2]) == pytest.approx(0.5)
    assert_allclose(NORMAL.to_unit(x), stats.norm.cdf(x, MEANS, SCALES))
    pd.testing.assert_frame_equal(NORMAL.from_unit(NORMAL.to_unit(x)), x)
    assert GUMBEL.logpdf([0, -1]) == -np.inf


def test_conditioning_on_a_value():
    given = {"a": -3.0}
    assert NORMAL.quantile("b", 0.99, given).value == pytest.approx(B_GIVEN_A.ppf(0.99), rel=1e-9)
    assert NORMAL.quantile("b", 1e-9, given).value == pytest.approx(B_GIVEN_A.ppf(1e-9), rel=1e-9)
    found = NORMAL.probability(above={"b": 0.2}, given=given).value
    assert found == pytest.approx(B_GIVEN_A.sf(0.2), rel=1e-8, abs=0)
    draws = NORMAL.rvs(4096, 0, given=given, quasi=True)
    assert set(draws["a"]) == {-3.0}
    assert stats.kstest(draws["b"], B_GIVEN_A.cdf).statistic < 1e-3


def test_conditioning_on_a_range():
    draws = NORMAL.rvs(4096, 0, given={"a": (5, None)}, quasi=True)
    mills = stats.norm.pdf(2) / stats.norm.sf(2)
    assert draws["a"].min() > 5
    assert_allclose(draws.mean(), MEANS + SCALES * [1, RHO] * mills, atol=2e-3)
    assert GUMBEL.quantile("b", 0.5, {"b": (3, None)}).value == pytest.approx(3 + np.log(2))


@pytest.mark.parametrize("x", [2.0, 12.0, 31.5])
@pytest.mark.parametrize("name", ["gumbel", "clayton"])
def test_joint_exceedances_keep_their_digits(name, x):
    copula, x = (mcde.Gumbel(2.0), x) if name == "gumbel" else (mcde.Clayton(2.0), x / 1.9)
    with mp.workdps(60):
        u, v = 1 - mp.exp(-x), 1 - mp.exp(-x - 0.5)
        both = mp.exp(-mp.hypot(mp.log(u), mp.log(v)))
        both = both if name == "gumbel" else (u**-2 + v**-2 - 1) ** -0.5
        expected, either = float(1 - u - v + both), float(1 - both)
    joint, event = mcde.Joint(copula, 2 * [stats.expon()]), {"x1": x, "x2": x + 0.5}
    assert joint.probability(event).value == pytest.approx(expected, rel=1e-6, abs=0)
    assert joint.return_period(event, "or").value == pytest.approx(1 / either, rel=1e-6)


def test_the_three_return_periods():
    u, v = stats.gumbel_r.cdf(4), stats.expon.cdf(5)
    t = np.exp(-np.hypot(np.log(u), np.log(v)))
    chances = {"and": 1 - u - v + t, "or": 1 - t, "kendall": 1 - t + t * np.log(t) / 2}
    for kind, chance in chances.items():
        period = GUMBEL.return_period({"b": 5, "a": 4}, kind, rate=4)
        assert period.value == pytest.approx(1 / (4 * chance), rel=1e-9)
        assert GUMBEL.return_period({"a": 4}, kind).value == pytest.approx(1 / (1 - u))


@pytest.mark.parametrize("kind", ["and", "or", "kendall"])
def test_the_design_event_is_the_peak_of_the_density_on_its_curve(kind):
    joint = mcde.Joint(mcde.Gumbel(2.0), {"a": stats.genextreme(-0.3), "b": stats.gamma(3)})
    a, b = joint.design_event(50, kind, rate=2).value

    def on_curve(a):
        def excess(b):
            return np.log(joint.return_period({"a": a, "b": b}, kind, 2).value / 50)

        return [a, optimize.brentq(excess, b - 1, b + 1, xtol=1e-8)]

    assert on_curve(a)[1] == pytest.approx(b, rel=1e-6)
    heights = joint.logpdf([on_curve(a * factor) for factor in (0.999, 1, 1.001)])
    assert heights.argmax() == 1
    again = joint.return_period({"b": b, "a": a}, kind, 2).design_event.value
    assert_allclose(again[["a", "b"]], [a, b], rtol=1e-4)


@pytest.mark.parametrize("given", [None, {"a": -3.0}])
def test_risk_of_a_normal_sum_is_within_its_monte_carlo_error(given):
    mean, sd = MEANS.sum(), np.sqrt(EXACT.cov.sum())
    if given:
        mean, sd = B_GIVEN_A.mean() - 3, B_GIVEN_A.std()
    z = stats.norm.ppf(0.99)
    expected = mean + sd * np.array([z, stats.norm.pdf(z) / 0.01, 0])
    risk = NORMAL.risk(lambda x: x.sum(axis=1), given=given, rng=0)
    assert np.all(np.abs(risk.value - expected) < 4 * risk.numerical_error)
    assert risk.numerical_error.max() < 0.005 * sd
    assert "Monte Carlo error" in repr(risk) and "Monte Carlo error" in repr(risk.value_at_risk)


def test_shortfall_at_an_atom():
    risk = GUMBEL.risk(lambda x: x["b"] > -np.log(0.004), rng=0)
    assert risk.value_at_risk.value == 0
    assert risk.expected_shortfall.value == pytest.approx(0.4, rel=0.03)


def test_a_loss_with_no_mean_is_warned_of():
    joint = mcde.Joint(mcde.Gaussian(0.3), 2 * [stats.pareto(0.9)])
    with pytest.warns(mcde.AccuracyWarning, match="tail index"):
        joint.risk(lambda x: x.sum(axis=1), rng=0)


def test_discrete_and_mixed_margins():
    copula, count, size = mcde.Clayton(2.0), stats.poisson(2), stats.expon()
    joint = mcde.Joint(copula, {"n": count, "x": size})
    low, high, v = *count.cdf([2, 3]), size.cdf(1.0)
    inside = copula.cdf([high, v]) - copula.cdf([low, v])
    found = joint.probability(below={"x": 1}, given={"n": 3}).value
    assert found == pytest.approx(inside / count.pmf(3))
    slope = joint.cdf([[3, 1 + 1e-6], [2, 1]]).sum() - joint.cdf([[3, 1], [2, 1 + 1e-6]]).sum()
    assert np.exp(joint.logpdf([3, 1.0])) == pytest.approx(slope / 1e-6, rel=1e-4)
    assert joint.logpdf([2.5, 1.0]) == -np.inf
    with pytest.raises(ValueError, match="cannot happen"):
        joint.rvs(1, given={"n": 2.5})
    both = mcde.Joint(copula, [stats.binom(3, 0.4), stats.bernoulli(0.3)])
    masses = np.exp(both.logpdf([[i, j] for i in range(4) for j in range(2)])).reshape(4, 2)
    assert_allclose(masses.sum(axis=1), stats.binom.pmf(range(4), 3, 0.4))


def test_a_fixed_model_says_that_it_has_no_sampling_error():
    answer = GUMBEL.probability(above={"a": 2}, below={"b": 1})
    assert answer.conf_int() == (answer.value, answer.value) and not answer.has_sampling_error
    assert "No sampling error" in repr(answer) and "no sampling error" in str(GUMBEL.summary())
    assert float(answer) == answer.value


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mcde.Joint(mcde.Gumbel(2), [stats.norm()]), "2 columns"),
        (lambda: mcde.Joint(mcde.Gumbel(2), [stats.norm, stats.t]), "with its parameters"),
        (lambda: mcde.Joint(mcde.Gumbel(2), 2 * [stats.norm(0, -1)]), "no member"),
        (lambda: GUMBEL.probability(), "Give a threshold"),
        (lambda: GUMBEL.probability({"c": 1}), "no column 'c'"),
        (lambda: GUMBEL.probability({"a": np.nan}), "finite"),
        (lambda: GUMBEL.probability({"a": 2}, {"a": 1}), "lower end first"),
        (lambda: GUMBEL.rvs(1, given={"b": -1}), "cannot happen"),
        (lambda: GUMBEL.quantile("a", 99), "between 0 and 1"),
        (lambda: GUMBEL.quantile("a", 0.5, {"a": 1}), "itself"),
        (lambda: GUMBEL.return_period({"a": 1}, rate=0), "positive"),
        (lambda: GUMBEL.design_event(0.5), "1 / rate"),
        (lambda: GUMBEL.risk(lambda x: x.sum()), "axis=1"),
        (lambda: GUMBEL.risk(lambda x: np.log(x["a"])), "not finite"),
        (lambda: GUMBEL.risk(lambda x: x["a"], size=100), "too few"),
        (lambda: GUMBEL.cdf([1, 2, 3]), "2 values"),
        (lambda: GUMBEL.from_unit([0.5, 2]), "between 0 and 1"),
        (lambda: GUMBEL.plot_margins(), "data="),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
