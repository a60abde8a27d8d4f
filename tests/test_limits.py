"""Work that would take hours is refused before any of it is done."""

import numpy as np
import pytest

import mcde
from mcde.divergences import _between
from mcde.selection import _family

WIDE = np.random.default_rng(0).random((2000, 341))


@pytest.mark.parametrize("model", [mcde.MCDE, mcde.PseudoMLE])
def test_a_wide_pairwise_t_is_refused_and_the_remedies_are_accepted(model):
    with pytest.raises(ValueError, match="the limit is 340 columns"):
        model(WIDE, "t", pairwise=True)
    for data, family in (WIDE[:, :340], "t"), (WIDE[:1000], "t"), (WIDE, "gaussian"):
        assert model(data, family, pairwise=True).dim == data.shape[1]


def test_a_selection_is_refused_before_any_fit(monkeypatch):
    monkeypatch.setattr(_family, "gross_outliers", pytest.fail)
    with pytest.raises(ValueError, match=r"too large for t\..*families=\['frank'\]"):
        mcde.select_family(WIDE, ["frank", "t"])
    monkeypatch.setattr("mcde.empirical._dominance.MAX_COMPARISONS", 1e6)
    with pytest.raises(ValueError, match=r"too large for frank, joe\..*pairwise=True"):
        mcde.select_family(WIDE[:, :3], ["gaussian", "frank", "joe"])


NORMAL, STUDENT = mcde.Gaussian(0.5, 60), mcde.StudentT(0.5, 4, 60)


@pytest.mark.parametrize(
    ("first", "second", "options", "message"),
    [
        (NORMAL, STUDENT, {}, "limit is 16,384. Lower n_points"),
        (NORMAL, STUDENT, {"n_points": 16_385}, "at 32,768 points"),
        (mcde.Rotated(NORMAL, [True] * 60), STUDENT, {}, "Lower n_points"),
        (mcde.Frank(2, 60), mcde.Mixture([NORMAL, STUDENT], [0.5, 0.5]), {}, "Lower n_points"),
        (mcde.Frank(2, 1000), mcde.Joe(2, 1000), {"n_points": 2**24}, "Lower n_points"),
    ],
    ids=range(5),
)
def test_a_long_divergence_is_refused(first, second, options, message):
    with pytest.raises(ValueError, match=message):
        mcde.divergence(first, second, **options)


def test_a_divergence_at_the_limit_is_accepted(monkeypatch):
    monkeypatch.setattr(_between, "_integral", lambda *given: mcde.DivergenceResult(given[3], 0))
    assert mcde.divergence(NORMAL, STUDENT, n_points=16_384).value == 16_384


def test_a_long_sum_over_rows_is_refused(monkeypatch):
    monkeypatch.setattr(_between, "_MOST_SECONDS", 10)
    with pytest.raises(ValueError, match=r"2,000 points.*sample of the rows"):
        mcde.divergence(mcde.EmpiricalCopula(WIDE[:, :60]), NORMAL)
