"""R counts as wrong only where a referee upholds mcde. None of this needs R."""

import numpy as np
import pytest

import mcde
from mcde_rpy2._compare_fits import compare_fit
from mcde_rpy2._compare_values import compare_cdf
from mcde_rpy2._referee import precise_value
from mcde_rpy2._verdicts import Row


@pytest.mark.parametrize(
    ("quantity", "copula", "point", "known"),
    [
        ("cdf", mcde.Frank(80), [0.5, 0.5], 0.491335660243),
        ("cdf", mcde.Clayton(10000), [0.5, 0.5], 0.499965343842),
        ("cdf", mcde.Joe(2.5, dim=3), [0.3, 0.6, 0.8], 0.254939738582),
        ("cdf", mcde.Rotated(mcde.Frank(80), [True, False]), [0.5, 0.5], 0.5 - 0.491335660243),
        ("logpdf", mcde.Gumbel(20, dim=3), [0.7] * 3, np.log(469.150923992)),
        ("logpdf", mcde.Frank(60), [0.7, 0.66], np.log(4.5752999547)),
        ("logpdf", mcde.Frank(4000), [0.5, 0.5], np.log(1000)),
        ("cdf", mcde.AMH(0.5), [0.5, 0.5], 2 / 7),
        ("cdf", mcde.Rotated(mcde.AMH(0.5), [False, True]), [0.5, 0.5], 0.5 - 2 / 7),
        ("logpdf", mcde.AMH(1), [0.5, 0.5], np.log(32 / 27)),
        ("cdf", mcde.BB1(1, 2), [0.5, 0.5], 1 / (1 + 2**0.5)),
        ("logpdf", mcde.BB1(1, 1), [0.5, 0.5], np.log(32 / 27)),
    ],
)
def test_the_referee_gives_known_values(quantity, copula, point, known):
    assert precise_value(quantity, copula, np.array(point)) == pytest.approx(known, rel=1e-10)


@pytest.mark.parametrize(
    "numbers", [(np.nan, np.nan, 1), (1, np.nan, 1), (1, 1, np.nan), (1, 2, np.inf), (1, np.inf, 1)]
)
def test_what_is_not_a_number_never_agrees(numbers):
    assert Row.compared("x", *numbers).verdict == "differ"


def test_r_is_not_blamed_when_both_sides_are_wrong(monkeypatch):
    copula, u, answer = mcde.Clayton(2), np.array([[0.5, 0.5]]), {"cdf": np.array([0.0])}
    assert compare_cdf(copula, u, answer)[0].verdict == "R is wrong"
    monkeypatch.setattr(mcde.Clayton, "cdf", lambda self, u: np.array([7**-0.5 + 1e-8]))
    assert compare_cdf(copula, u, answer)[0].verdict == "differ"


@pytest.mark.parametrize(
    ("losses", "shift", "verdict"),
    [([1, 2], 0, "R is wrong"), ([2, 1], 0, "differ"), ([1, 2], 1e-3, "differ")],
)
def test_an_estimate_is_upheld_only_at_the_minimum_of_rs_loss(losses, shift, verdict):
    results = mcde.MCDE(mcde.Frank(5).rvs(200, rng=0), "frank").fit()
    ours = results.params.to_numpy()
    answer = {"params": ours + 1, "losses": np.array(losses), "reviewed": ours + shift}
    assert [row.verdict for row in compare_fit(results, answer)] == [verdict]
